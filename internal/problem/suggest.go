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

// Suggestions returns what a refusal or a note of Read recommends, if it was given these options and settings.
func (o ReadOptions) Suggestions(message string, s Settings) (suggestions []Suggestion) {
	valid := func(args []string) bool {
		changed, err := o.with(args)
		return err == nil && changed.Validate(s) == nil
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
	err := fs.Parse(args)
	return o, err
}
