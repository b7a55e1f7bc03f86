package logs

import (
	"bytes"
	"unicode/utf8"
)

// plain appends a line without what only a terminal needs: colours, cursor moves and
// backspaces. The characters that draw boxes become those of ASCII.
func plain(out, line []byte) []byte {
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		switch {
		case r == 0x1b:
			size = escapeLength(line)
		case r == '\b':
		case r == '│', r == '┃', r == '║', r == '┆':
			out = append(out, '|')
		case '─' <= r && r <= '╿':
			out = append(out, '-')
		case r == '\u00a0', r == '\u202f':
			out = append(out, ' ')
		case r == '−':
			out = append(out, '-')
		default:
			out = append(out, line[:size]...)
		}
		line = line[size:]
	}
	return out
}

func isPlain(line []byte) bool {
	for _, first := range [...]byte{0x1b, '\b', 0xc2, 0xe2} { // of the characters that plain changes
		if bytes.IndexByte(line, first) >= 0 {
			return false
		}
	}
	return true
}

func escapeLength(text []byte) int {
	if len(text) < 2 || text[1] != '[' {
		return 1
	}
	for i := 2; i < len(text); i++ {
		if text[i] >= '@' {
			return i + 1
		}
	}
	return len(text)
}
