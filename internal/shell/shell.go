// Package shell writes commands that a user can paste into their shell.
package shell

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Join quotes each word for the user's shell, and joins them with spaces. The
// result has no control characters, so it is safe to print.
func Join(words ...string) string {
	quote, quoted := quoter(runtime.GOOS, os.Getenv), make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

// quoter tells the shell from the environment.
func quoter(system string, getenv func(string) string) func(string) string {
	name := strings.TrimSuffix(filepath.Base(getenv("SHELL")), ".exe")
	switch {
	case system == "windows" && getenv("SHELL") == "" && getenv("PROMPT") != "": // only cmd.exe exports its prompt
		return quoteCmd
	case system == "windows" && getenv("SHELL") == "", name == "pwsh", name == "powershell",
		system != "windows" && getenv("PSModulePath") != "": // PowerShell leaves SHELL as it found it
		return quotePowerShell
	case name == "fish":
		return quoteFish
	}
	return quotePOSIX
}

var (
	plainPOSIX = regexp.MustCompile(`^[\w./:,+@%-][\w./:=,+@%-]*$`)
	// In PowerShell a comma makes an array, and a word such as -a.b is split.
	plainWindows = regexp.MustCompile(`^([\w./\\][\w./\\:=+-]*|-[\w-]*)$`)
)

func unprintable(r rune) bool { return !strconv.IsPrint(r) || r == utf8.RuneError }

func quotePOSIX(word string) string {
	switch {
	case plainPOSIX.MatchString(word):
		return word
	case strings.ContainsFunc(word, unprintable):
		quoted := strconv.Quote(word)
		return "$'" + strings.ReplaceAll(quoted[1:len(quoted)-1], "'", `\'`) + "'"
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func quoteFish(word string) string {
	if plainPOSIX.MatchString(word) {
		return word
	}
	word = strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(word)
	return "'" + spellOut(word, `'\U%08x'`) + "'"
}

func quotePowerShell(word string) string {
	switch {
	case plainWindows.MatchString(word):
		return word
	case strings.ContainsFunc(word, unprintable):
		return `"` + spellOut(escape(word, "`", "`$\"“”„"), "$([char]::ConvertFromUtf32(%d))") + `"`
	}
	// Typographic quotes count as quotes, and each is escaped by a quote before it.
	return "'" + escape(word, "'", "'‘’‚‛") + "'"
}

func quoteCmd(word string) string {
	if plainWindows.MatchString(word) {
		return word
	}
	// Backslashes are special only before a quote, and % is special even inside quotes.
	word = regexp.MustCompile(`(\\+)("|%|$)`).ReplaceAllString(word, "$1$1$2")
	word = strings.NewReplacer(`"`, `""`, "%", `"^%"`).Replace(word)
	return `"` + spellOut(word, "%U") + `"`
}

// escape puts a mark before each special character.
func escape(word, mark, special string) string {
	var text strings.Builder
	for _, r := range word {
		if strings.ContainsRune(special, r) {
			text.WriteString(mark)
		}
		text.WriteRune(r)
	}
	return text.String()
}

// spellOut writes each unprintable character by its number, in a format.
func spellOut(word, format string) string {
	var text strings.Builder
	for _, r := range word {
		if unprintable(r) {
			fmt.Fprintf(&text, format, r)
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}
