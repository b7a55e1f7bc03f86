package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/presets"
)

// Settings are what a user may choose about a problem, beside its data. Zero leaves the default.
type Settings struct {
	Rank int      `json:"rank,omitempty"`
	L2   *float64 `json:"l2,omitempty"`
	// L2Auto has the penalty chosen on held-out cells.
	L2Auto    bool    `json:"l2_auto,omitempty"`
	Intercept bool    `json:"intercept,omitempty"`
	Positive  string  `json:"positive,omitempty"`
	Condition float64 `json:"condition,omitempty"`
	Gap       float64 `json:"gap,omitempty"`
}

// Setting describes one field of [Settings], for a flag or a form.
type Setting struct {
	// A setting with no Placeholder is a switch: its flag alone stands for the text "true".
	Name, Placeholder, Help string
	// Presets and Files say which data it applies to.
	Presets, Files bool
	// Set parses text into the field. Its error says what the text must be.
	Set func(s *Settings, text string) error
	// Text formats the field. It is empty for the default.
	Text func(s Settings) string
}

var (
	rankSetting = &Setting{
		Name: "rank", Placeholder: "K", Help: "the number of components", Presets: true, Files: true,
		Set: func(s *Settings, text string) (err error) {
			if s.Rank, err = strconv.Atoi(text); err != nil || s.Rank < 1 {
				return errors.New("it must be a whole number, at least 1 and less than the number of columns")
			}
			return nil
		},
		Text: func(s Settings) string { return unlessZero(s.Rank) },
	}
	l2Setting = &Setting{
		Name: "l2", Placeholder: "X|auto", Presets: true, Files: true,
		Help: "the penalty λ: 1/N by default for logistic; for completion 0, or auto with --triples",
		Set: func(s *Settings, text string) error {
			if s.L2Auto = text == "auto"; s.L2Auto {
				s.L2 = nil
				return nil
			}
			s.L2 = new(float64)
			return parseWithin(s.L2, text, 0, math.MaxFloat64, "a finite number, 0 or more, or auto for completion")
		},
		Text: func(s Settings) string {
			if s.L2Auto {
				return "auto"
			}
			if s.L2 == nil {
				return ""
			}
			return fmt.Sprint(*s.L2)
		},
	}
	interceptSetting = &Setting{
		Name: "intercept", Help: "fit an intercept too, with no penalty", Presets: true, Files: true,
		Set: func(s *Settings, text string) (err error) {
			if s.Intercept, err = strconv.ParseBool(text); err != nil {
				return errors.New("it must be true or false")
			}
			return nil
		},
		Text: func(s Settings) string { return unlessZero(s.Intercept) },
	}
	positiveSetting = &Setting{
		Name: "positive", Placeholder: "LIST", Help: "the labels of one class, as in 0,2,4; all others make the second", Files: true,
		Set: func(s *Settings, text string) error {
			if s.Positive = text; strings.Trim(text, ", ") == "" {
				return errors.New("it must be one or more labels, separated by commas")
			}
			return nil
		},
		Text: func(s Settings) string { return s.Positive },
	}
	conditionSetting = &Setting{
		Name: "condition", Placeholder: "X", Help: "the condition number of its data", Presets: true,
		Set: func(s *Settings, text string) error {
			return parseWithin(&s.Condition, text, 1, 1e14, "a number from 1 to 1e14")
		},
		Text: func(s Settings) string { return unlessZero(s.Condition) },
	}
	gapSetting = &Setting{
		Name: "gap", Placeholder: "X", Help: "the relative gap in the spectrum, after the components sought",
		Presets: true,
		Set: func(s *Settings, text string) error {
			return parseWithin(&s.Gap, text, math.SmallestNonzeroFloat64, 0.5, "a number above 0 and at most 0.5")
		},
		Text: func(s Settings) string { return unlessZero(s.Gap) },
	}
)

// FlagHelp is Help for a command line, where the flags for presets stand among those for files.
func (s *Setting) FlagHelp() string {
	if !s.Files {
		return "reshape a preset: " + s.Help
	}
	return s.Help
}

// AllSettings lists the settings of every problem.
func AllSettings() []*Setting {
	return []*Setting{rankSetting, l2Setting, interceptSetting, positiveSetting, conditionSetting, gapSetting}
}

func parseWithin(dst *float64, text string, least, most float64, wanted string) (err error) {
	if *dst, err = strconv.ParseFloat(text, 64); err != nil || !(*dst >= least && *dst <= most) {
		return errors.New("it must be " + wanted)
	}
	return nil
}

func unlessZero[T int | float64 | bool](v T) string {
	var zero T
	if v == zero {
		return ""
	}
	return fmt.Sprint(v)
}

// Problems names those that take the setting.
func (s *Setting) Problems() []string {
	return namesOf(func(k *Kind) bool { return slices.Contains(k.Settings, s) })
}

// IsSwitch reports whether the setting is only on or off.
func (s *Setting) IsSwitch() bool { return s.Placeholder == "" }

// args returns the flag that gives the setting its value in from.
func (s *Setting) args(from Settings) []string {
	if s.IsSwitch() {
		return []string{"--" + s.Name}
	}
	return []string{"--" + s.Name, s.Text(from)}
}

// given lists the settings that are not at their defaults.
func (s Settings) given() []*Setting {
	return slices.DeleteFunc(AllSettings(), func(setting *Setting) bool { return setting.Text(s) == "" })
}

// Args returns the flags that reproduce s, unquoted.
func (s Settings) Args() []string {
	var args []string
	for _, setting := range s.given() {
		args = append(args, setting.args(s)...)
	}
	return args
}

// Over returns s with the preset's values in place of defaults.
func (s Settings) Over(p presets.Preset) Settings {
	s.Rank, s.Condition, s.Gap = cmp.Or(s.Rank, p.Rank), cmp.Or(s.Condition, p.Condition), cmp.Or(s.Gap, p.Gap)
	return s
}

// CheckPreset reports a setting that is out of range, or that the preset does not take.
func (s Settings) CheckPreset(p presets.Preset) error {
	kind, err := Find(p.Problem)
	if err != nil {
		return err
	}
	return cmp.Or(s.check(true), kind.checkSettings(s))
}

// check reports a setting that is wrong whatever the problem. A saved file can hold any value.
func (s Settings) check(generated bool) error {
	for _, setting := range s.given() {
		switch err := setting.Set(new(Settings), setting.Text(s)); {
		case err != nil:
			return fmt.Errorf("--%s: %w", setting.Name, err)
		case generated && !setting.Presets:
			return fmt.Errorf("--%s applies to your own data, not to a preset: leave it out", setting.Name)
		case !generated && !setting.Files:
			return fmt.Errorf("--%s reshapes a preset, not your data: leave it out", setting.Name)
		}
	}
	return nil
}

// HasL2 reports whether the problem takes a penalty.
func (k *Kind) HasL2() bool { return slices.Contains(k.Settings, l2Setting) }

// TakesLabels reports whether the problem has a use for each sample's class.
func (k *Kind) TakesLabels() bool { return k.labels != labelsUnused }

// TakesGaps reports whether the problem is posed by a table with missing cells. It must then be named.
func (k *Kind) TakesGaps() bool { return k.missing }

// checkSettings reports a setting that the problem does not take.
func (k *Kind) checkSettings(s Settings) error {
	for _, setting := range s.given() {
		if !slices.Contains(k.Settings, setting) {
			return k.misfit(setting.Name, setting.Problems())
		}
	}
	if s.L2Auto && !k.missing {
		return fmt.Errorf("--l2 auto chooses on a table's held-out cells, so it is for completion; "+
			"for %s, give a number", k.Name)
	}
	return nil
}

func (k *Kind) misfit(flag string, problems []string) error {
	choices := []remedy.Note{remedy.Flags("--problem", problems[0])}
	for _, name := range problems[1:] {
		choices = append(choices, remedy.Plain(name))
	}
	return remedy.Errorf("--%s applies to %s, not to %s", flag, remedy.Join(choices, " or "), k.Name)
}
