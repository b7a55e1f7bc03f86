package problem

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strings"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

// Data is a data set and the problem that it poses.
type Data struct {
	Kind *Kind
	*dataset.Set
	Settings Settings
	// Generated says that a preset made the samples.
	Generated bool

	// Choices may be replaced by saved ones before Objective is called.
	Choices Choices

	// Disposable lets the answer take the samples' memory, for a caller that will only close them afterwards.
	Disposable bool

	read      dataset.Options
	asked     completionRequest
	signs     []float64 // ±1 for each sample, if the objective has two classes
	used      []int32   // see usedColumns
	objective objective.Problem
}

// Choices are what geotune chose in posing a problem. A saved session keeps them,
// so that it resumes with the same problem even where the choice would now differ.
type Choices struct {
	// L2 is the penalty that held-out cells chose.
	L2 *float64 `json:"l2,omitempty"`
	// StagedStart is that of [presets.Preset].
	StagedStart bool `json:"staged_start,omitempty"`
}

// Generate makes a preset's data. It takes their size from the preset.
func Generate(ctx context.Context, p presets.Preset, s Settings, o datagen.Options) (*Data, error) {
	if err := s.CheckPreset(p); err != nil {
		return nil, err
	}
	kind, err := Find(p.Problem)
	if err != nil {
		return nil, err
	}
	o.Samples, o.Dim = p.Samples, p.Dim
	d := &Data{Kind: kind, Set: &dataset.Set{Shape: kind.Shape, Samples: p.Samples, Dim: p.Dim}, Settings: s.Over(p), Generated: true}
	if err := cmp.Or(d.checkRank(), d.checkMemory(Bytes(p), o.Threads)); err != nil {
		return nil, err
	}
	if err := kind.generate(ctx, d, p, o); err != nil {
		return nil, err
	}
	return d, nil
}

// Objective returns what there is to minimise. Only the first call builds it,
// and that may add to the notes.
func (d *Data) Objective(o optim.Options) (objective.Problem, error) {
	if d.objective != nil {
		return d.objective, nil
	}
	if err := cmp.Or(d.checkRank(), d.checkMemory(0, o.Threads)); err != nil {
		return nil, err
	}
	p, err := d.Kind.pose(d, o)
	if err != nil {
		return nil, err
	}
	d.objective = p
	return p, nil
}

// checkMemory refuses a problem whose work would not fit beside some bytes that are still to be allocated.
func (d *Data) checkMemory(bytes float64, threads int) error {
	what := fmt.Sprintf("the work on %s numbers", sysmem.Shape(d.Dims()))
	return sysmem.Check(what, bytes+8*d.Kind.workspace(d, cmp.Or(threads, runtime.GOMAXPROCS(0))))
}

func (d *Data) notef(format string, args ...any) {
	d.Notes = append(d.Notes, remedy.Notef(format, args...))
}

// Order is Dim as the user counts it: half, for complex matrices.
func (d *Data) Order() int {
	if d.Complex {
		return d.Dim / 2
	}
	return d.Dim
}

// Close releases the samples. Nothing may be computing with them.
func (d *Data) Close() error {
	d.objective = nil
	return d.Set.Close()
}

// ReadArgs returns the flags with which a file of these samples poses the same problem.
func (d *Data) ReadArgs() []string {
	args := []string{"--problem", d.Kind.Name}
	for _, setting := range d.Settings.given() {
		if setting.Files {
			args = append(args, setting.args(d.Settings)...)
		}
	}
	return args
}

// Digest identifies the problem, its settings and its data.
func (d *Data) Digest() string {
	return d.Set.Digest(strings.Join(append([]string{d.Kind.Name}, d.Settings.Args()...), " "))
}
