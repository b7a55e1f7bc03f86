package process

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"
	"unicode"
)

// shellSyntax matches an unquoted word that only a shell would understand.
var shellSyntax = regexp.MustCompile(`^(\|\|?|&&?|;|\d?>.*|<)$`)

// Split divides a command into words. Quotes group, a backslash protects the
// next character except on Windows, and a leading ~/ is the home folder.
// Nothing else is expanded.
func Split(command string) ([]string, error) {
	var words []string
	for rest := strings.TrimSpace(command); rest != ""; {
		word, after, err := firstWord(rest)
		if err != nil {
			return nil, err
		}
		raw := rest[:len(rest)-len(after)]
		if shellSyntax.MatchString(raw) {
			return nil, fmt.Errorf("the command is started with no shell, so %s would not work: put it in a script, or use sh -c \"...\"", raw)
		}
		if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(raw, "~/") {
			word = home + word[1:]
		}
		words, rest = append(words, word), strings.TrimSpace(after)
	}
	if len(words) == 0 {
		return nil, errors.New("the command is empty: give one such as 'python3 mine.py'")
	}
	return words, nil
}

func firstWord(text string) (word, rest string, err error) {
	var b strings.Builder
	var quote rune
	escaped := false
	for i, r := range text {
		switch {
		case escaped:
			if quote == '"' && r != '"' && r != '\\' {
				b.WriteByte('\\')
			}
			b.WriteRune(r)
			escaped = false
		case r == '\\' && quote != '\'' && runtime.GOOS != "windows":
			escaped = true
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote == 0 && unicode.IsSpace(r):
			return b.String(), text[i:], nil
		default:
			b.WriteRune(r)
		}
	}
	if quote != 0 {
		return "", "", fmt.Errorf("the command has an unclosed %c", quote)
	}
	return b.String(), "", nil
}
