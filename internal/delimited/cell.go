package delimited

import (
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind is what a cell holds.
type Kind int

// The kinds of cell.
const (
	Blank   Kind = iota
	Missing      // a mark such as NA or ***; also NaN and Inf
	Number
	Words
)

var (
	missingMark = regexp.MustCompile(`^(?i:[-+]?(nan(\(\w*\))?|inf|infinity|∞|1\.#(inf|ind|qnan)0*)|` +
		`n/?a|n\.a\.|<na>|null|none|nil|missing|\\N|[-*?.#]+|#n/a|#nv|#[\pL/0]+[!?])$`)
	errorValue   = regexp.MustCompile(`^(#[¡¿]?[\p{Lu}\p{Lo}][\p{Lu}\p{Lo}_./]+(/0)?[!?]?|(Err|Fehler|Errore):5\d\d)$`)
	fortranStyle = regexp.MustCompile(`^[-+]?\d*\.\d+[dD][-+]?\d+$`)
)

// Parse reads a cell as people and spreadsheets write it. The value is NaN unless the kind is Number.
func (d Dialect) Parse(cell string) (float64, Kind) {
	if v, n := ScanNumber(cell, MarkOrPoint(d.Mark)); n == len(cell) && n > 0 {
		return v, Number
	}
	s := Plain(cell)
	if s == "" {
		return math.NaN(), Blank
	}
	v, ok := parseDecorated(s, d.Mark)
	if !ok && !d.BasicCells {
		v, ok = parseAccounting(s, d.Mark)
	}
	switch {
	case ok:
		return v, Number
	case IsMissing(s), !d.BasicCells && len(s) < 64 && strings.ContainsAny(s, "#:") && IsErrorValue(s):
		return math.NaN(), Missing
	}
	return math.NaN(), Words
}

// KindWith tells what a cell holds if the decimal mark is as given.
func (d Dialect) KindWith(mark byte, cell string) Kind {
	d.Mark = mark
	_, kind := d.Parse(cell)
	return kind
}

// Plain returns a cell trimmed, with its typographic forms in ASCII.
func Plain(cell string) string { return Trim(strings.Map(PlainRune, cell)) }

// IsMissing reports whether s is a common mark for a missing value, such as NA.
func IsMissing(s string) bool { return len(s) < 32 && missingMark.MatchString(s) }

// IsErrorValue reports whether s is a spreadsheet's error in any language, such as #N/D, #Н/Д or Err:502.
func IsErrorValue(s string) bool { return errorValue.MatchString(s) }

// parseAccounting reads an amount whose currency sign stands outside its parentheses, as in $(1.00), or has
// a country's letters, as in R$ 5. A currency sign with a dash is zero.
func parseAccounting(s string, mark byte) (float64, bool) {
	at := strings.IndexFunc(s, func(r rune) bool { return unicode.Is(unicode.Sc, r) })
	if at < 0 {
		return 0, false
	}
	_, size := utf8.DecodeRuneInString(s[at:])
	before := strings.TrimRightFunc(s[:at], unicode.IsUpper)
	amount := Trim(before) + Trim(s[at+size:])
	if at-len(before) > 3 || strings.ContainsAny(before, "0123456789") && amount != Trim(before) {
		return 0, false
	}
	if amount == "-" {
		return 0, true
	}
	if inside, ok := strings.CutPrefix(amount, "("); ok {
		amount = "(" + Trim(inside)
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
		s = rest
		scale = 100
	}
	sign := ""
	if rest, ok := strings.CutPrefix(s, "-"); ok {
		sign = "-"
		s = rest
	}
	s = sign + strings.TrimFunc(s, func(r rune) bool { return r == ' ' || unicode.Is(unicode.Sc, r) })
	if v, ok := Grouped(s, mark); ok {
		return v / scale, true
	}
	if strings.ContainsAny(s, "dD") && fortranStyle.MatchString(s) {
		s = strings.Replace(strings.ToLower(s), "d", "e", 1)
	}
	v, n := ScanNumber(s, MarkOrPoint(mark))
	return v / scale, n == len(s) && n > 0
}

// PlainRune maps typographic forms to ASCII.
func PlainRune(r rune) rune {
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

// Trim removes spaces, padding and stray byte-order marks.
func Trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' })
}
