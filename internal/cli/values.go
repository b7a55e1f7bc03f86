package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// parsed is a flag whose text goes to a function as it is read, so that a bad
// value is refused before any work.
type parsed struct {
	placeholder string
	parse       func(string) error
}

func (p parsed) String() string        { return "" }
func (p parsed) Type() string          { return p.placeholder }
func (p parsed) Set(text string) error { return p.parse(text) }

func addFlag(flags *pflag.FlagSet, name, placeholder, help string, parse func(string) error) {
	flags.Var(parsed{placeholder, parse}, name, help)
}

// addCount adds a flag for a whole number in a range.
func addCount(flags *pflag.FlagSet, dst *int, name, help string, least, most int) {
	addFlag(flags, name, "N", help, func(text string) error {
		value, err := strconv.ParseFloat(text, 64) // so that 1e6 works
		if err != nil || value != math.Trunc(value) || value < float64(least) || value > float64(most) {
			return fmt.Errorf("it must be a whole number from %d to %d", least, most)
		}
		*dst = int(value)
		return nil
	})
}

// addAmount adds a flag for a number that is zero or more.
func addAmount(flags *pflag.FlagSet, dst **float64, name, help string) {
	addFlag(flags, name, "X", help, func(text string) error {
		value, err := parseAmount(text)
		*dst = &value
		return err
	})
}

func parseAmount(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= 0) || math.IsInf(value, 0) {
		return 0, errors.New("it must be a finite number, 0 or more")
	}
	return value, nil
}

// addChoice adds a flag that takes one of some words, and completes them.
func addChoice(cmd *cobra.Command, name, help string, words []string, choose func(index int)) {
	addFlag(cmd.Flags(), name, strings.Join(words, "|"), help, func(text string) error {
		for i, word := range words {
			if word == text {
				choose(i)
				return nil
			}
		}
		return fmt.Errorf("it must be %s", strings.Join(words, " or "))
	})
	complete(cmd, name, words)
}

func complete(cmd *cobra.Command, flag string, words []string) {
	// This fails only for a flag that does not exist, which the tests would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// allParams lists each parameter of any method once, with the methods that have it.
func allParams() (params []optim.Param, owners map[string][]string) {
	owners = map[string][]string{}
	for _, spec := range optim.Specs() {
		for _, p := range spec.Params {
			if i := slices.IndexFunc(params, func(q optim.Param) bool { return q.Name == p.Name }); i < 0 {
				params = append(params, p)
			} else { // each run checks its own range later
				params[i].Min, params[i].Max = min(params[i].Min, p.Min), max(params[i].Max, p.Max)
			}
			owners[p.Name] = append(owners[p.Name], spec.Name)
		}
	}
	return params, owners
}

// anyParam finds a parameter of any method.
func anyParam(name string) (optim.Param, error) {
	params, _ := allParams()
	var names []string
	for _, p := range params {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	return optim.Param{}, fmt.Errorf("unknown parameter %q: the parameters are %s", name, strings.Join(names, ", "))
}

// parseSettings reads "key=value,key=value", and passes on each in order.
func parseSettings(text string, find paramFinder, set func(name string, value float64)) error {
	for setting := range strings.SplitSeq(text, ",") {
		name, valueText, found := strings.Cut(setting, "=")
		if !found {
			return fmt.Errorf("%q is not of the form key=value", setting)
		}
		p, err := find(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		value, err := p.Parse(valueText)
		if err != nil {
			return err
		}
		set(p.Name, value)
	}
	return nil
}

// parseMethod reads "NAME[:key=value,...]".
func parseMethod(text string) (trace.Recipe, error) {
	name, settings, _ := strings.Cut(text, ":")
	recipe := trace.Recipe{Method: strings.ToLower(name), Params: optim.Params{}}
	spec, err := optim.Lookup(recipe.Method)
	if err != nil || settings == "" {
		return recipe, err
	}
	return recipe, parseSettings(settings, spec.Param, func(name string, value float64) { recipe.Params[name] = value })
}

// parseChanges reads "PASS:key=value,...".
func parseChanges(text string, find paramFinder) (changes []trace.Change, err error) {
	pass, settings, found := strings.Cut(text, ":")
	passes, err := parseAmount(pass)
	if !found || err != nil {
		return nil, errors.New("it must be PASS:key=value with PASS at least 0, such as 6:eta2=0.05")
	}
	err = parseSettings(settings, find, func(name string, value float64) {
		changes = append(changes, trace.Change{Passes: passes, Name: name, To: value})
	})
	return changes, err
}

func methodNames() (names []string) {
	for _, spec := range optim.Specs() {
		names = append(names, spec.Name)
	}
	return names
}
