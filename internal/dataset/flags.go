package dataset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// flag is one field of Options on the command line.
type flag struct {
	name  string
	only  Shape // the shape that it applies to
	value flagValue
	help  string // what it does
}

// flagValue is a field bound to a flag.
type flagValue struct {
	register func(fs *pflag.FlagSet, name, help string)
	given    bool
	operands []string // what follows the flag on a command line
	choices  []string // nil if any value will do
	accepted string   // the values in words, if the help leaves them out
}

func bind[T comparable](field *T, define func(*pflag.FlagSet, *T, string, T, string)) flagValue {
	var zero T
	return flagValue{
		register: func(fs *pflag.FlagSet, name, help string) { define(fs, field, name, *field, help) },
		given:    *field != zero,
		operands: []string{fmt.Sprint(*field)},
	}
}

func intValue(field *int) flagValue { return bind(field, (*pflag.FlagSet).IntVar) }

func textValue(field *string, choices ...string) flagValue {
	v := bind(field, (*pflag.FlagSet).StringVar)
	v.choices = choices
	return v
}

// takes adds the words that follow the flag's help on the command line.
func (v flagValue) takes(accepted string) flagValue {
	v.accepted = accepted
	return v
}

func boolValue(field *bool) flagValue {
	v := bind(field, (*pflag.FlagSet).BoolVar)
	v.operands = nil
	return v
}

func (f flag) checkChoice() error {
	if v := f.value; v.given && v.choices != nil && !slices.Contains(v.choices, v.operands[0]) {
		return fmt.Errorf("--%s must be one of %s, not %q", f.name, strings.Join(v.choices, ", "), v.operands[0])
	}
	return nil
}

// Register adds the data flags to fs. Their defaults are the present values of o.
func (o *Options) Register(fs *pflag.FlagSet) {
	for _, f := range o.flags() {
		help := f.help
		if f.value.accepted != "" {
			help += ": " + f.value.accepted
		}
		f.value.register(fs, f.name, help)
	}
}

// FlagPurpose says what a data flag does, without listing its values. It is empty for any other name.
func FlagPurpose(name string) string {
	for _, f := range new(Options).flags() {
		if f.name == name {
			return strings.ReplaceAll(f.help, "`", "") // pflag's marks around the placeholder
		}
	}
	return ""
}

// Args returns the flags that reproduce o, unquoted.
func (o Options) Args() []string {
	var args []string
	for _, f := range o.flags() {
		if f.value.given {
			args = append(append(args, "--"+f.name), f.value.operands...)
		}
	}
	return args
}

// misfit finds a flag that was given and does not apply to data of this shape.
func (o Options) misfit(shape Shape) (flag, bool) {
	for _, f := range o.flags() {
		if f.value.given && f.only != AnyShape && f.only != shape {
			return f, true
		}
	}
	return flag{}, false
}
