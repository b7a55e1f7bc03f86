package widget

import (
	"fmt"
	"slices"
)

// Form is some fields that are accepted together.
type Form struct {
	Title string
	// Verb says what Enter does, for the key bar.
	Verb   string
	Fields []Field
	At     int
	// Refusal says why the form was not accepted, until the next key.
	Refusal string
	// Accept acts on the values, once every field has been read.
	Accept func() error
	// Changed, if set, runs after a choice has been turned. It may replace the fields.
	Changed func()
}

// Field is one line of a form.
type Field struct {
	Label, Help string
	Input
	// Blank is shown in place of an empty value.
	Blank string
	// Choices, if any, are the only values.
	Choices []string
	// Pick, if set, offers values for a field that is typed.
	Pick func()
	// Read takes the value, or says what is wrong with it.
	Read func(value string) error
	// Edited, if not nil, is told of each new text that is typed.
	Edited func(value string)
}

// Text returns a field that is typed.
func Text(label, value, help string, read func(string) error) Field {
	return Field{Label: label, Help: help, Input: Suggest(value), Read: read}
}

// Choice returns a field that is one of some words.
func Choice(label string, choices []string, at int, help string, read func(at int)) Field {
	field := Text(label, choices[at], help, func(value string) error {
		read(slices.Index(choices, value))
		return nil
	})
	field.Choices = choices
	return field
}

// Switch returns a field that sets a value to yes or no.
func Switch(label string, value *bool, help string) Field {
	return Choice(label, []string{"yes", "no"}, slices.Index([]bool{true, false}, *value), help, func(at int) { *value = at == 0 })
}

// Field returns the field in hand.
func (f *Form) Field() *Field { return &f.Fields[f.At] }

// Move goes to the next field, or the previous one if way is -1.
func (f *Form) Move(way int) { f.At = wrap(f.At+way, len(f.Fields)) }

// Turn takes the next of the choices, or the previous one if way is -1.
func (f *Field) Turn(way int) {
	f.Set(f.Choices[wrap(slices.Index(f.Choices, f.Value())+way, len(f.Choices))])
}

// Submit reads the fields and accepts them. If it cannot, it says why in
// Refusal, and goes to the field at fault.
func (f *Form) Submit() bool {
	for i := range f.Fields {
		if err := f.Fields[i].Read(f.Fields[i].Value()); err != nil {
			f.At, f.Refusal = i, fmt.Sprintf("%s: %v", f.Fields[i].Label, err)
			return false
		}
	}
	if err := f.Accept(); err != nil {
		f.Refusal = err.Error()
		return false
	}
	return true
}
