package problem

import (
	"context"
	"strings"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

// Data is a data set and the problem that it poses.
type Data struct {
	Kind *Kind
	*dataset.Set
	// Generated says that a preset made the samples.
	Generated bool

	objective objective.Problem
}

// Objective returns what there is to minimise. Only the first call builds it.
func (d *Data) Objective() (objective.Problem, error) {
	if d.objective == nil {
		p, err := d.Kind.pose(d)
		if err != nil {
			return nil, err
		}
		d.objective = p
	}
	return d.objective, nil
}

// Close releases the samples. Nothing may be computing with them.
func (d *Data) Close() error {
	d.objective = nil
	return d.Set.Close()
}

// Digest identifies the problem and its data.
func (d *Data) Digest() string { return d.Set.Digest(d.Kind.Name) }

// Generate makes a preset's data. It takes their size from the preset.
func Generate(ctx context.Context, p presets.Preset, o datagen.Options) (*Data, error) {
	kind, err := Find(p.Problem)
	if err != nil {
		return nil, err
	}
	o.Samples, o.Dim = p.Samples, p.Dim
	set := &dataset.Set{Shape: kind.Shape, Samples: p.Samples, Dim: p.Dim}
	if err := kind.generate(ctx, set, p, o); err != nil {
		return nil, err
	}
	return &Data{Kind: kind, Set: set, Generated: true}, nil
}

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

// Args returns the flags that reproduce o, unquoted.
func (o ReadOptions) Args() []string {
	if o.Problem == "" {
		return o.Options.Args()
	}
	return append([]string{"--problem", o.Problem}, o.Options.Args()...)
}

// Validate reports flags that are wrong whatever the data.
func (o ReadOptions) Validate() error {
	_, options, err := o.request()
	if err != nil {
		return err
	}
	return options.Validate()
}

// request returns the problem, or nil if the data are to decide, and what to ask of the files.
func (o ReadOptions) request() (*Kind, dataset.Options, error) {
	options := o.Options
	options.Remedies = dataset.Remedies{
		AsMatrices: "--problem " + defaultFor(dataset.Matrices).Name,
		AsTable:    "--problem " + defaultFor(dataset.Table).Name,
	}
	if o.Problem == "" {
		return nil, options, nil
	}
	kind, err := Find(o.Problem)
	if err != nil {
		return nil, options, err
	}
	options.Shape = kind.Shape
	return kind, options, nil
}

// Read reads users' files, as [dataset.Load] does. The caller closes the data.
func Read(ctx context.Context, files []string, o ReadOptions, progress func(stage string, fraction float64)) (*Data, error) {
	kind, options, err := o.request()
	if err != nil {
		return nil, err
	}
	set, err := dataset.Load(ctx, files, options, progress)
	if err != nil {
		return nil, err
	}
	if kind == nil {
		kind = defaultFor(set.Shape)
	}
	return &Data{Kind: kind, Set: set}, nil
}
