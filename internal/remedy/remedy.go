// Package remedy lets refusals and notes carry the flags that they recommend. One value gives both the words of a
// message and the choices on the screen, so the two cannot differ.
//
// Pass each complete set of flags as an argument, where it would have been written in the format:
//
//	skip := remedy.Flags("--skip", strconv.Itoa(line))
//	advice := remedy.Notef("correct it, or pass %s to ignore it", skip) // a whole note, or a part of a message
//	err := remedy.Errorf("line %d is too short; %s", line, advice)
//	remedy.Of(fmt.Errorf("%s: %w", path, err)) // [[--skip 2]]
//
// A flag that is only mentioned, as in "--columns picks other columns", stays in the format. Passing a [Note]
// through fmt.Sprintf or String keeps its words and drops its remedies.
//
// Flags do not reach a file that is read beside the data, such as the weights. A message that may concern one ends
// with [Advicef], so that [Note.Cause] can leave that part out:
//
//	note := remedy.Notef("took line 1 for names; %s", remedy.Advicef("%s reads it as data", flag))
//	cause, _ := note.Cause() // "took line 1 for names"; for an error, remedy.NoteOf(err).Cause()
package remedy

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/safetext"
)

// Args is one remedy: flags and their values, unquoted, to add to a command line.
type Args []string

// Note is a message, or a part of one, with the remedies that it names. The zero value says nothing.
type Note struct {
	text     string
	remedies []Args
	warning  bool
	advice   string // the text of the first part that came from Advicef
}

// Flags returns a remedy, which prints as its arguments with spaces between them.
func Flags(args ...string) Note {
	return Note{text: strings.Join(args, " "), remedies: []Args{args}}
}

// Quoted returns a remedy of one flag, whose value prints in single quotes for a shell.
func Quoted(flag, value string) Note {
	return Note{text: flag + " '" + value + "'", remedies: []Args{{flag, value}}}
}

// Plain returns a note that recommends no flags.
func Plain(text string) Note { return Note{text: text} }

// Notef formats as fmt.Sprintf does, and keeps the remedies of the notes and errors among args.
func Notef(format string, args ...any) Note {
	return gather(fmt.Sprintf(format, args...), args)
}

// Warningf is [Notef] for a reason to doubt the answer. The text starts with "warning: ".
func Warningf(format string, args ...any) Note {
	note := gather("warning: "+fmt.Sprintf(format, args...), args)
	note.warning = true
	return note
}

// Advicef is [Notef] for the closing part of a message, which says what to do with flags. It follows "; ".
func Advicef(format string, args ...any) Note {
	note := gather(fmt.Sprintf(format, args...), args)
	note.advice = note.text
	return note
}

// Join joins notes as strings.Join does.
func Join(notes []Note, separator string) Note {
	joined := Note{text: strings.Join(Strings(notes), separator)}
	for _, note := range notes {
		joined.include(note)
	}
	return joined
}

// Strings returns the words of each note.
func Strings(notes []Note) []string {
	texts := make([]string, len(notes))
	for i, note := range notes {
		texts[i] = note.text
	}
	return texts
}

func (n Note) String() string { return n.text }

// MarshalJSON writes the words alone, as a string.
func (n Note) MarshalJSON() ([]byte, error) { return json.Marshal(n.text) }

// IsZero reports whether the note says nothing.
func (n Note) IsZero() bool { return n.text == "" }

// IsWarning reports whether the note, or a part of it, came from [Warningf].
func (n Note) IsWarning() bool { return n.warning }

// Remedies returns each remedy once, in the order of the arguments that brought them.
func (n Note) Remedies() []Args { return n.remedies }

// Cause returns the words before the note's advice, and whether it has any. See [Advicef].
func (n Note) Cause() (cause string, advised bool) {
	if n.advice == "" {
		return n.text, false
	}
	cause, _, advised = strings.Cut(n.text, "; "+n.advice)
	return cause, advised
}

// Safe returns the note as one harmless terminal line. Its remedies keep their exact values.
func (n Note) Safe() Note {
	n.text = safetext.Line(n.text)
	n.advice = safetext.Line(n.advice)
	return n
}

func gather(text string, args []any) Note {
	note := Note{text: text}
	for _, arg := range args {
		switch part := arg.(type) {
		case Note:
			note.include(part)
		case error:
			note.includeError(part)
		}
	}
	return note
}

func (n *Note) include(part Note) {
	n.warning = n.warning || part.warning
	n.advice = cmp.Or(n.advice, part.advice)
	for _, args := range part.remedies {
		if !slices.ContainsFunc(n.remedies, func(known Args) bool { return slices.Equal(known, args) }) {
			n.remedies = append(n.remedies, args)
		}
	}
}

// refusal is an error with remedies, which include those of the errors that it wraps.
type refusal struct {
	error
	parts Note
}

func (r *refusal) Unwrap() error { return r.error }

// Errorf formats and wraps as fmt.Errorf does, and keeps the remedies of the notes and errors among args.
func Errorf(format string, args ...any) error {
	return &refusal{fmt.Errorf(format, args...), gather("", args)}
}

// Of returns the remedies of an error and of all that it wraps or joins.
func Of(err error) []Args { return NoteOf(err).remedies }

// NoteOf returns an error's words with its remedies. For nil it returns the zero Note.
func NoteOf(err error) (note Note) {
	if err != nil {
		note.text = err.Error()
		note.includeError(err)
	}
	return note
}

func (n *Note) includeError(err error) {
	switch err := err.(type) { //nolint:errorlint // errors.As would stop at the first of several joined errors.
	case *refusal:
		n.include(err.parts)
	case interface{ Unwrap() error }:
		n.includeError(err.Unwrap())
	case interface{ Unwrap() []error }:
		for _, part := range err.Unwrap() {
			n.includeError(part)
		}
	}
}
