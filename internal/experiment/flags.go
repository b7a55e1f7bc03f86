package experiment

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
)

// fileFlags returns the flags that say how to read files, and the settings of their problem.
func (s *Source) fileFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	s.Read.Register(flags)
	for _, setting := range problem.AllSettings() {
		add := flags.Func
		if setting.IsSwitch() {
			add = flags.BoolFunc
		}
		add(setting.Name, setting.Help, func(text string) error { return setting.Set(&s.Settings, text) })
	}
	return flags
}

// ReadingFlags names the flags that say how to read files, whatever their problem.
func ReadingFlags() (names []string) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	new(dataset.Options).Register(flags)
	flags.VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return names
}

// WithFlags returns the source with more of its files' flags. It does not check that they fit together.
func (s Source) WithFlags(args []string) (Source, error) {
	flags := s.fileFlags()
	err := flags.Parse(args)
	if errors.Is(err, pflag.ErrHelp) {
		err = errors.New("'geotune solve --help' lists the flags")
	} else if err == nil && flags.NArg() > 0 {
		err = fmt.Errorf("%q is not a flag: write them as on the command line, such as --skip 2", flags.Arg(0))
	}
	return s, err
}

// Remedy is another way to read the same files.
type Remedy struct {
	Args   []string // the flags to add, unquoted
	Help   string   // what they do
	Source Source   // with them added
}

// Remedies returns those of a refusal or a note that suit the source, and change it.
func (s Source) Remedies(message remedy.Note) (remedies []Remedy) {
	for _, args := range message.Remedies() {
		changed, err := s.WithFlags(args)
		if err == nil && changed.Validate() == nil && !slices.Equal(changed.Args(), s.Args()) {
			remedies = append(remedies, Remedy{args, describeFlags(args), changed})
		}
	}
	return remedies
}

func describeFlags(args []string) string {
	var purposes []string
	for _, arg := range args {
		if name, isFlag := strings.CutPrefix(arg, "--"); isFlag {
			purposes = append(purposes, problem.FlagPurpose(name))
		}
	}
	return strings.Join(purposes, "; ")
}
