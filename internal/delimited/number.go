package delimited

import (
	"math"
	"strconv"
	"strings"
)

// MarkOrPoint returns the decimal mark, which is a point unless one is given.
func MarkOrPoint(mark byte) byte {
	if mark == 0 {
		return '.'
	}
	return mark
}

// Float reads a number as programs print it: plain, hexadecimal, with underscores, NaN or an infinity.
// One too large is infinite.
func Float(s string, mark byte) (float64, bool) {
	value, length := ScanNumber(s, MarkOrPoint(mark))
	if length > 0 && length == len(s) {
		return value, true
	}
	_, unsigned := cutSign(s)
	switch {
	case strings.EqualFold(unsigned, "nan"): // C's printf gives it a sign
		return math.NaN(), true
	case strings.EqualFold(unsigned, "inf"), strings.EqualFold(unsigned, "infinity"),
		length > 0 && (s[length] == '_' || s[length] == 'x' || s[length] == 'X'):
		value, err := strconv.ParseFloat(s, 64)
		return value, err == nil || value != 0
	}
	return 0, false
}

// Grouped reads a number with thousands marks, such as 2,500 or 1.234,5. They are spaces, apostrophes, or
// whichever of point and comma is not the decimal mark. With a mark of 0, a comma is neither.
func Grouped(s string, mark byte) (float64, bool) {
	sign, unsigned := cutSign(s)
	decimal := MarkOrPoint(mark)
	whole := unsigned
	if at := strings.IndexByte(unsigned, decimal); at >= 0 {
		whole = unsigned[:at]
	}
	fraction := unsigned[len(whole):]
	lead := countDigits(whole)
	if lead == 0 || lead > 3 || lead == len(whole) || whole[0] == '0' {
		return 0, false
	}
	if fraction != "" && countDigits(fraction[1:]) != len(fraction)-1 {
		return 0, false
	}
	thousands := whole[lead]
	known := thousands == ' ' || thousands == '\'' || mark != 0 && (thousands == ',' || thousands == '.')
	if !known || !isGroups(whole[lead:]) {
		return 0, false
	}
	var room [32]byte // keeps all but very long numbers off the heap
	digits := append(room[:0], sign...)
	for i := range len(unsigned) {
		if unsigned[i] != thousands {
			digits = append(digits, unsigned[i])
		}
	}
	value, _ := ScanNumber(string(digits), decimal)
	return value, true
}

// isGroups reports whether s is groups of three digits, each after the mark that s starts with. Between commas,
// all but the last may instead have two, as in India.
func isGroups(s string) bool {
	thousands := s[0]
	size := countDigits(s[1:])
	if size != 3 && (size != 2 || thousands != ',') {
		return false
	}
	const lastGroup = len(",000")
	for len(s) > lastGroup {
		if s[0] != thousands || countDigits(s[1:]) != size {
			return false
		}
		s = s[1+size:]
	}
	return len(s) == lastGroup && s[0] == thousands && countDigits(s[1:]) == 3
}

func cutSign(s string) (sign, rest string) {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[:1], s[1:]
	}
	return "", s
}

// countDigits returns how many digits s starts with.
func countDigits(s string) int {
	n := 0
	for n < len(s) && s[n]-'0' < 10 {
		n++
	}
	return n
}

// ScanNumber reads a plain number at the start of s, correctly rounded, and returns its length. The
// length is 0 if there is none.
func ScanNumber(s string, mark byte) (value float64, length int) {
	i := 0
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		i++
	}
	var mantissa uint64
	start := i
	for ; i < len(s) && s[i]-'0' < 10; i++ {
		mantissa = mantissa*10 + uint64(s[i]-'0')
	}
	digits := i - start
	exponent := 0
	markAt := -1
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
		exponent += e
		i += 1 + n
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
		exponent = min(exponent*10+int(s[i]-'0'), 1e6)
		length = i + 1
	}
	if length > 0 && s[0] == '-' {
		exponent = -exponent
	}
	return exponent, length
}

// parseLong reads a well-formed number. One out of range becomes infinite.
func parseLong(s string, markAt int) float64 {
	if markAt >= 0 && s[markAt] != '.' {
		s = s[:markAt] + "." + s[markAt+1:]
	}
	value, _ := strconv.ParseFloat(s, 64)
	return value
}
