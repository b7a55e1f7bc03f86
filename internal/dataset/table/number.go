package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// cellKind is what a cell holds.
type cellKind int

const (
	blank   cellKind = iota
	missing          // a mark such as NA or ***; also NaN and Inf
	number
	words
)

// scanNumber reads a plain number at the start of s, correctly rounded, and returns its length. The
// length is 0 if there is none.
func scanNumber(s string, mark byte) (value float64, length int) {
	i := 0
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		i++
	}
	var mantissa uint64
	start := i
	for ; i < len(s) && s[i]-'0' < 10; i++ {
		mantissa = mantissa*10 + uint64(s[i]-'0')
	}
	digits, exponent, markAt := i-start, 0, -1
	if i < len(s) && s[i] == mark {
		markAt = i
		for i++; i < len(s) && s[i]-'0' < 10; i++ {
			mantissa = mantissa*10 + uint64(s[i]-'0')
		}
		exponent = markAt + 1 - i
		digits -= exponent
	}
	if digits == 0 {
		return 0, 0
	}
	if i < len(s) && s[i]|0x20 == 'e' {
		e, n := scanExponent(s[i+1:])
		if n == 0 {
			return 0, 0
		}
		exponent, i = exponent+e, i+1+n
	}
	if digits > 19 {
		// Leading zeros did not overflow the mantissa.
		for at := start; at < i && (s[at] == '0' || at == markAt); at++ {
			if at != markAt {
				digits--
			}
		}
	}
	value, ok := roundDecimal(mantissa, exponent)
	if !ok || digits > 19 {
		return parseLong(s[:i], markAt), i
	}
	if s[0] == '-' {
		value = -value
	}
	return value, i
}

func scanExponent(s string) (exponent, length int) {
	i := 0
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		i++
	}
	for ; i < len(s) && s[i]-'0' < 10; i++ {
		exponent, length = min(exponent*10+int(s[i]-'0'), 1e6), i+1
	}
	if length > 0 && s[0] == '-' {
		exponent = -exponent
	}
	return exponent, length
}

// parseLong reads a well-formed number. One out of range becomes infinite, and is refused later.
func parseLong(s string, markAt int) float64 {
	if markAt >= 0 && s[markAt] != '.' {
		s = s[:markAt] + "." + s[markAt+1:]
	}
	value, _ := strconv.ParseFloat(s, 64)
	return value
}

var (
	missingMark = regexp.MustCompile(`^(?i:[-+]?(nan(\(\w*\))?|inf|infinity|∞|1\.#(inf|ind|qnan)0*)|n/?a|n\.a\.|<na>|null|none|nil|missing|\\N|[-*?.#]+|#n/a|#nv|#[\pL/0]+[!?])$`)
	// errorValue is a spreadsheet's error in any language, such as #N/D, #¡VALOR!, #Н/Д or Err:502.
	errorValue = regexp.MustCompile(`^(#[¡¿]?[\p{Lu}\p{Lo}][\p{Lu}\p{Lo}_./]+(/0)?[!?]?|(Err|Fehler|Errore):5\d\d)$`)

	// Groups are of three digits, or of two before the last as in India.
	pointGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+|(,\d\d)+,\d{3}|( \d{3})+|('\d{3})+)(\.\d*)?$`)
	commaGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|('\d{3})+)(,\d*)?$`)
	complexStyle = regexp.MustCompile(`^\(?[-+]?[\d.]+([eE][-+]?\d+)?[-+][\d.]+([eE][-+]?\d+)?[ij]\)?$`)
	fortranStyle = regexp.MustCompile(`^[-+]?\d*\.\d+[dD][-+]?\d+$`)
)

// parse reads a cell. The value is NaN unless the kind is number.
func (d dialect) parse(cell string) (float64, cellKind) {
	if v, n := scanNumber(cell, markOrPoint(d.mark)); n == len(cell) && n > 0 {
		return v, number
	}
	s := plain(cell)
	if s == "" {
		return math.NaN(), blank
	}
	v, ok := parseDecorated(s, d.mark)
	if !ok && !d.format1 {
		v, ok = parseAccounting(s, d.mark)
	}
	switch {
	case ok:
		return v, number
	case isMissing(s), !d.format1 && len(s) < 64 && strings.ContainsAny(s, "#:") && errorValue.MatchString(s):
		return math.NaN(), missing
	}
	return math.NaN(), words
}

// kindWith tells what a cell holds if the decimal mark is as given.
func (d dialect) kindWith(mark byte, cell string) cellKind {
	d.mark = mark
	_, kind := d.parse(cell)
	return kind
}

func plain(cell string) string { return trim(strings.Map(plainRune, cell)) }

func isMissing(s string) bool { return len(s) < 32 && missingMark.MatchString(s) }

// parseAccounting reads an amount whose currency sign stands outside its parentheses, as in $(1.00), or has
// a country's letters, as in R$ 5. A currency sign with a dash is zero.
func parseAccounting(s string, mark byte) (float64, bool) {
	at := strings.IndexFunc(s, func(r rune) bool { return unicode.Is(unicode.Sc, r) })
	if at < 0 {
		return 0, false
	}
	_, size := utf8.DecodeRuneInString(s[at:])
	before := strings.TrimRightFunc(s[:at], unicode.IsUpper)
	amount := trim(before) + trim(s[at+size:])
	if at-len(before) > 3 || strings.ContainsAny(before, "0123456789") && amount != trim(before) {
		return 0, false
	}
	if amount == "-" {
		return 0, true
	}
	if inside, ok := strings.CutPrefix(amount, "("); ok {
		amount = "(" + trim(inside)
	}
	return parseDecorated(amount, mark)
}

// parseDecorated reads the ways in which spreadsheets, accountants and old programs write a number.
func parseDecorated(s string, mark byte) (float64, bool) {
	if !strings.ContainsAny(s, "0123456789") {
		return 0, false
	}
	s = strings.TrimRight(strings.TrimLeft(s, "[ "), "]; ")
	scale := 1.0
	if len(s) > 2 && s[0] == '(' && s[len(s)-1] == ')' {
		s = "-" + s[1:len(s)-1]
	} else if rest, ok := strings.CutSuffix(s, "-"); ok {
		s = "-" + rest
	}
	if rest, ok := strings.CutSuffix(s, "%"); ok {
		s, scale = rest, 100
	}
	sign := ""
	if rest, ok := strings.CutPrefix(s, "-"); ok {
		sign, s = "-", rest
	}
	s = sign + strings.TrimFunc(s, func(r rune) bool { return r == ' ' || unicode.Is(unicode.Sc, r) })
	switch {
	case !strings.ContainsAny(s, ",. '"):
	case mark == '.' && pointGrouped.MatchString(s), mark == ',' && commaGrouped.MatchString(s),
		mark == 0 && !strings.Contains(s, ",") && pointGrouped.MatchString(s):
		s = strings.Map(func(r rune) rune {
			if r != rune(markOrPoint(mark)) && strings.ContainsRune(",. '", r) {
				return -1
			}
			return r
		}, s)
	case strings.ContainsAny(s, "dD") && fortranStyle.MatchString(s):
		s = strings.Replace(strings.ToLower(s), "d", "e", 1)
	}
	v, n := scanNumber(s, markOrPoint(mark))
	return v / scale, n == len(s) && n > 0
}

func markOrPoint(mark byte) byte {
	if mark == 0 {
		return '.'
	}
	return mark
}

// plainRune maps typographic forms to ASCII.
func plainRune(r rune) rune {
	switch {
	case r < 0x80:
		return r
	case r >= '！' && r <= '～':
		return r - '！' + '!'
	case r == '−' || r >= '‐' && r <= '—':
		return '-'
	case r == '’':
		return '\''
	case unicode.Is(unicode.Zs, r):
		return ' '
	case unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}

// trim removes spaces, padding and stray byte-order marks.
func trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' })
}
