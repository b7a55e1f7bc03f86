package canvas

import (
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/safetext"
)

var spellings = map[rune]string{
	'η': "eta", 'γ': "gamma", 'Γ': "Gamma", 'β': "beta", 'ν': "nu", 'λ': "lambda", 'κ': "kappa",
	'×': "x", '−': "-", '–': "-", '—': "-", '·': "-", '²': "^2", '‖': "|", '…': "...", '∞': "inf", '≈': "~", '’': "'",
	'↑': "^", '↓': "v", '←': "<", '→': ">", '‹': "<", '›': ">", '▸': ">", '▲': "^", '▼': "v",
	'●': "o", '○': "@", '◆': "#", '★': "*", '✓': "+", '✗': "x", '■': "=", '█': "#", '░': ".", '▒': "+", '≡': "E", '◂': "<",
	'─': "-", '│': "|", '┤': "|", '┼': "+", '└': "+", '┬': "+", '┊': ":", '┈': ".",
}

// arrowKeys are named, since <, > and v are keys of their own.
var arrowKeys = strings.NewReplacer("↑↓", "up/dn", "↑ ↓", "up/dn", "←→", "lt/rt", "← →", "lt/rt")

func spellRune(r rune) string {
	if r < utf8.RuneSelf {
		return string(r)
	}
	if spelled, ok := spellings[r]; ok {
		return spelled
	}
	return "?"
}

// spell returns text as the canvas will hold it.
func (c Canvas) spell(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	text = safetext.Line(text)
	if !c.ASCII() {
		return text
	}
	var spelled strings.Builder
	for _, r := range arrowKeys.Replace(text) {
		spelled.WriteString(spellRune(r))
	}
	return spelled.String()
}

// Width is the number of cells that text takes.
func (c Canvas) Width(text string) int { return ansi.StringWidth(c.spell(text)) }

// Fit cuts text to a width, with an ellipsis.
func (c Canvas) Fit(text string, width int) string {
	if text = c.spell(text); len(text) <= width {
		return text
	}
	if width <= 0 {
		return ""
	}
	ellipsis := c.spell("…")
	if width <= len(ellipsis) {
		ellipsis = ""
	}
	return ansi.Truncate(text, width, ellipsis)
}

// Wrap breaks text into lines at spaces, and within a word that is too long.
func (c Canvas) Wrap(text string, width int) []string {
	width = max(width, 2)
	var lines []string
	for paragraph := range strings.Lines(text) {
		line := ""
		for _, word := range strings.Fields(c.spell(strings.TrimSuffix(paragraph, "\n"))) {
			if line != "" && ansi.StringWidth(line)+1+ansi.StringWidth(word) <= width {
				line += " " + word
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			pieces := strings.Split(ansi.Hardwrap(word, width, true), "\n")
			lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
		}
		lines = append(lines, line)
	}
	return lines
}
