package study

import (
	"slices"
	"strings"
)

// Shorten leaves words out of a label until it fits. It keeps those at which
// the label first parts from each of the others, so the result may still be too long.
func Shorten(label string, others []string, fits func(string) bool) string {
	if fits(label) {
		return label
	}
	parts := words(label)
	needed := make([]bool, len(parts))
	for _, other := range others {
		for i, word := range parts {
			rest, shared := strings.CutPrefix(other, word)
			if last := i == len(parts)-1; !shared || last && rest != "" {
				needed[i] = true
				break
			}
			other = rest
		}
	}
	short := label
	for i := range slices.Backward(parts) {
		if needed[i] || i == 0 && !slices.Contains(needed, true) {
			continue
		}
		parts[i] = "…"
		if short = strings.Join(slices.Compact(slices.Clone(parts)), ""); fits(short) {
			break
		}
	}
	return short
}

// words cuts a label after each space or, if it is a file's name, after each separator.
func words(label string) []string {
	separators := " /"
	if !strings.Contains(label, "=") || !strings.Contains(label, " ") {
		separators = " /_-,"
	}
	var all []string
	for {
		end := strings.IndexAny(label, separators) + 1
		if end == 0 || end == len(label) {
			return append(all, label)
		}
		all = append(all, label[:end])
		label = label[end:]
	}
}
