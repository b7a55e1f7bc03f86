// Package safetext keeps users' text from acting as commands in a terminal or a spreadsheet.
package safetext

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line returns s as one harmless terminal line. Control characters, direction overrides and invalid
// bytes become visible Go escapes. Applying it twice changes nothing more.
func Line(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, isActive) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, s[0])
		case isActive(r):
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			b.WriteRune(r)
		}
		s = s[size:]
	}
	return b.String()
}

func isActive(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Cell returns s as a CSV cell that a spreadsheet will not run as a formula. The CSV writer still has
// to quote it.
func Cell(s string) string {
	s = Line(s)
	first, _ := utf8.DecodeRuneInString(strings.TrimSpace(s))
	if !strings.ContainsRune("=+-@＝＋－＠", first) {
		return s
	}
	if _, err := strconv.ParseFloat(s, 64); err == nil && !strings.ContainsAny(s, "iIxX") {
		return s
	}
	return "'" + s
}
