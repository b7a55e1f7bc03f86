package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
)

// ReadOptions says how to read users' files, and which problem they pose. The
// zero value works both out from the files.
type ReadOptions struct {
	Problem string `json:"problem,omitempty"`
	dataset.Options
}

// Register adds --problem and the data flags to fs.
func (o *ReadOptions) Register(fs *pflag.FlagSet) {
	var choices []string
	for _, k := range All() {
		choices = append(choices, k.Name+" ("+k.Title+")")
	}
	fs.StringVar(&o.Problem, "problem", o.Problem, "the `problem` that the data poses: "+strings.Join(choices, ", "))
	o.Options.Register(fs)
}

// FlagPurpose says what --problem, a setting or a data flag does, without listing its values.
func FlagPurpose(name string) string {
	if name == "problem" {
		return "the problem that the data poses"
	}
	for _, setting := range AllSettings() {
		if setting.Name == name {
			return setting.Help
		}
	}
	return dataset.FlagPurpose(name)
}

// Args returns the flags that reproduce o, unquoted.
func (o ReadOptions) Args() []string {
	if o.Problem == "" {
		return o.Options.Args()
	}
	return append([]string{"--problem", o.Problem}, o.Options.Args()...)
}

// Validate reports flags that are wrong whatever the files hold.
func (o ReadOptions) Validate(s Settings) error {
	options, err := o.request(s)
	if err != nil {
		return err
	}
	return options.Validate()
}

// request returns what to ask of the files.
func (o ReadOptions) request(s Settings) (dataset.Options, error) {
	options := o.Options
	if o.Triples && o.Problem != "" && o.Problem != completion.Name {
		return options, fmt.Errorf("--triples lists the known cells of a table, for --problem %s and not %s; "+
			"leave out one of the two flags", completion.Name, o.Problem)
	}
	if o.Triples && s.Rank == 0 {
		return options, remedy.Errorf("--triples needs the rank of the table that it completes, as in %s",
			remedy.Flags("--rank", triplesRank))
	}
	if err := s.check(false); err != nil {
		return options, err
	}
	forMatrices, matricesErr := o.choose(dataset.Matrices, s)
	forTable, tableErr := o.choose(dataset.Table, s)
	if matricesErr != nil && tableErr != nil {
		return options, tableErr
	}
	options.Remedies = dataset.Remedies{AsMatrices: forMatrices.flag(), AsTable: forTable.flag()}
	if o.named() != "" {
		options.Shape, options.Missing = forTable.Shape, forTable.missing
		options.Remedies = dataset.Remedies{
			AsMatrices: firstFor(dataset.Matrices).flag(), AsTable: firstFor(dataset.Table).flag(),
		}
	}
	if !options.Missing && !o.Covariance && o.fits(&completion, s) == nil {
		const smallRank = 2
		rank := strconv.Itoa(cmp.Or(s.Rank, smallRank))
		options.Remedies.KeepMissing = remedy.Flags("--problem", completion.Name, "--rank", rank)
	}
	options.Remedies.AsTriples = o.asTriples(s)
	options.Labelled = tableErr == nil && forTable.labels == labelsNeeded
	return options, nil
}

// triplesRank is the rank that is suggested for triples.
const triplesRank = "5"

// asTriples returns the flags to add so that the files are read as triples.
func (o ReadOptions) asTriples(s Settings) remedy.Note {
	args := []string{"--triples"}
	if o.Problem != "" && o.Problem != completion.Name {
		args = append(args, "--problem", completion.Name)
	}
	if s.Rank == 0 {
		args = append(args, "--rank", triplesRank)
	}
	if o.Labels != "" || o.Weights != "" {
		return remedy.Plain(strings.Join(args, " ") + ", without labels or weights,")
	}
	return remedy.Flags(args...)
}

// named returns the problem that the flags name or imply, or "".
func (o ReadOptions) named() string {
	if o.Triples {
		return completion.Name
	}
	return o.Problem
}

// choose returns the problem that was named, or else the first that takes this
// shape and all the flags given. If there is none, the error says why the first
// of this shape, which it returns, does not.
func (o ReadOptions) choose(shape dataset.Shape, s Settings) (*Kind, error) {
	if o.named() != "" {
		kind, err := Find(o.named())
		if err != nil {
			return nil, err
		}
		return kind, cmp.Or(o.fits(kind, s), kind.checkRankGiven(s))
	}
	if shape == dataset.Table && s.L2Auto && o.Labels != "" {
		return &logistic, logistic.checkSettings(s)
	}
	for _, kind := range All() {
		// Completion must be named, since the files are then read with their gaps.
		if kind.Shape == shape && !kind.missing && o.fits(kind, s) == nil {
			return kind, nil
		}
	}
	first := firstFor(shape)
	if shape == dataset.Table {
		flags := append(s.Args(), dataset.Options{Labels: o.Labels}.Args()...)
		return first, fmt.Errorf("no problem takes all of %s: name one with --problem, and leave out the rest", strings.Join(flags, " "))
	}
	return first, o.fits(first, s)
}

func (o ReadOptions) fits(kind *Kind, s Settings) error {
	if o.Labels != "" && kind.labels == labelsUnused {
		return kind.misfit("labels", namesOf(func(k *Kind) bool { return k.labels != labelsUnused }))
	}
	return kind.checkSettings(s)
}

// Read reads users' files, as [dataset.Load] does. The caller closes the data.
func Read(ctx context.Context, files []string, o ReadOptions, s Settings, progress func(stage string, fraction float64)) (*Data, error) {
	options, err := o.request(s)
	if err != nil {
		return nil, err
	}
	set, err := dataset.Load(ctx, files, options, progress)
	if err != nil {
		return nil, err
	}
	kind, err := o.choose(set.Shape, s)
	if err != nil {
		err = remedy.Errorf("this reads as %s, and %w; %s reads it as a table",
			set.Shape, err, options.Remedies.AsTable)
		return nil, errors.Join(err, set.Close())
	}
	return &Data{Kind: kind, Set: set, Settings: s, read: options}, nil
}
