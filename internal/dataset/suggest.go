package dataset

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/remedy"
)

var (
	// quotedText is how messages show users' own cells and names, which may look like flags.
	quotedText     = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	flagName       = regexp.MustCompile(`^--[a-z][a-z0-9-]*`)
	flagValueAfter = regexp.MustCompile(`^ ('[^']*'|[^ ]*[^ ,;:.)])`)
)

// Suggestions returns each complete set of flags that a refusal or a note of Load recommends. Flags that stand
// side by side are one set. Valid reports whether arguments parse, and suit the options in force.
//
// A flag that takes any text, such as --columns, counts only if its value starts with a digit or is in single
// quotes. Otherwise "--columns picks from a table" would recommend a column named picks.
func Suggestions(message string, valid func(args []string) bool) (sets [][]string) {
	message = quotedText.ReplaceAllString(message, `""`)
	for {
		at := strings.Index(message, "--")
		if at < 0 {
			return sets
		}
		var set []string
		set, message = cutFlags(message[at:], valid)
		if set != nil && valid(set) && !slices.ContainsFunc(sets, func(s []string) bool { return slices.Equal(s, set) }) {
			sets = append(sets, set)
		}
	}
}

// cutFlags reads the flags at the start of text. It returns nil if one lacks its value.
func cutFlags(text string, valid func(args []string) bool) (set []string, rest string) {
	for {
		name := flagName.FindString(text)
		if name == "" {
			return nil, text[len("--"):]
		}
		if set, text = append(set, name), text[len(name):]; !valid([]string{name}) {
			m := flagValueAfter.FindStringSubmatch(text)
			if m == nil || strings.HasPrefix(m[1], "--") || !strings.ContainsAny(m[1][:1], "'0123456789") && valid([]string{name, "anything"}) {
				return nil, text
			}
			set, text = append(set, strings.Trim(m[1], "'")), text[len(m[0]):]
		}
		if !strings.HasPrefix(text, " --") {
			return set, text
		}
		text = text[1:]
	}
}

// tableNotes finds the remedies in the notes of package table. This file goes once those carry their own:
// parseText then drops its calls of tableNotes and tableError.
func tableNotes(texts []string) (notes []remedy.Note) {
	for _, text := range texts {
		notes = append(notes, remedy.Notef("%s%.0s", text, remediesIn(text)))
	}
	return notes
}

func tableError(err error) error {
	if err == nil {
		return nil
	}
	return remedy.Errorf("%w%.0s", err, remediesIn(err.Error()))
}

func remediesIn(text string) remedy.Note {
	valid := func(args []string) bool {
		var o Options
		fs := pflag.NewFlagSet("", pflag.ContinueOnError)
		fs.SetOutput(io.Discard)
		o.Register(fs)
		return fs.Parse(args) == nil && o.Validate() == nil
	}
	var flags []remedy.Note
	for _, args := range Suggestions(text, valid) {
		flags = append(flags, remedy.Flags(args...))
	}
	return remedy.Join(flags, "")
}
