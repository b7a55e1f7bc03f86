package format

import (
	"bytes"
	"iter"
	"strings"
	"unsafe"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Text returns data without a byte-order mark, decoded if that marks UTF-16. It may share data's memory.
func Text(data []byte) string {
	if bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")) {
		data, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	}
	return strings.TrimRight(strings.TrimPrefix(unsafe.String(unsafe.SliceData(data), len(data)), "\ufeff"), "\x1a\x00")
}

// LineEnd returns what divides the lines of text.
func LineEnd(text string) string {
	if strings.Contains(text, "\n") {
		return "\n"
	}
	return "\r"
}

// Lines yields the lines of text with their numbers from 1, trimmed, and without blank ones and comments.
func Lines(text, comment string) iter.Seq2[int, string] {
	end := LineEnd(text)
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.SplitSeq(text, end) {
			number++
			line, _, _ = strings.Cut(line, comment)
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// Field splits off the first word of a line that has no leading space.
func Field(line string) (word, rest string) {
	end := 0
	for end < len(line) && line[end] != ' ' && line[end] != '\t' {
		end++
	}
	next := end
	for next < len(line) && (line[next] == ' ' || line[next] == '\t') {
		next++
	}
	return line[:end], line[next:]
}
