package widget

import (
	"errors"
	"strings"
	"unicode"
)

// SplitWords divides a field at spaces, except within single or double quotes.
// A backslash is an ordinary character, as it is in a Windows path.
func SplitWords(text string) ([]string, error) {
	var words []string
	var quote rune
	between := true
	for _, r := range text {
		if quote == 0 && unicode.IsSpace(r) {
			between = true
			continue
		}
		if between {
			words, between = append(words, ""), false
		}
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && (r == '\'' || r == '"'):
			quote = r
		default:
			words[len(words)-1] += string(r)
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	return words, nil
}

// JoinWords is the inverse of [SplitWords].
func JoinWords(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; word == "" || strings.ContainsAny(word, `'"`) || strings.ContainsFunc(word, unicode.IsSpace) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'"'"'`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
