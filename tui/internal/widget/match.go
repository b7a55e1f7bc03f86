package widget

import (
	"slices"
	"strings"
)

// Matches reports whether a name has every word of a filter, in any case. A word such as "loss|acc" offers a choice.
func Matches(filter, name string) bool {
	name = strings.ToLower(name)
	has := func(part string) bool { return part != "" && strings.Contains(name, part) }
	for word := range strings.FieldsSeq(strings.ToLower(filter)) {
		if !slices.ContainsFunc(strings.Split(word, "|"), has) {
			return false
		}
	}
	return true
}
