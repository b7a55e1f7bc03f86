package problem

import (
	"io"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/dataset"
)

// Suggestion is another way to read the same files.
type Suggestion struct {
	Args    []string    // the flags to add, unquoted
	Options ReadOptions // with them added
}

// Suggestions returns what a refusal or a note of Read recommends, if it was given these options.
func (o ReadOptions) Suggestions(message string) (suggestions []Suggestion) {
	valid := func(args []string) bool {
		_, err := o.with(args)
		return err == nil
	}
	for _, args := range dataset.Suggestions(message, valid) {
		if changed, _ := o.with(args); changed != o {
			suggestions = append(suggestions, Suggestion{args, changed})
		}
	}
	return suggestions
}

func (o ReadOptions) with(args []string) (ReadOptions, error) {
	fs := pflag.NewFlagSet("", pflag.ContinueOnError)
	fs.SetOutput(io.Discard)
	o.Register(fs)
	if err := fs.Parse(args); err != nil {
		return o, err
	}
	return o, o.Validate(Settings{})
}
