package study

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

type fileRun struct {
	ID       int                `json:"id"`
	Method   string             `json:"method"`
	Declared *trace.Declaration `json:"declared,omitempty"`
	origin.Origin
	Columns    trace.Columns           `json:"columns,omitzero"`
	Name       string                  `json:"name,omitempty"`
	Style      int                     `json:"style"`
	Hidden     bool                    `json:"hidden,omitempty"`
	Held       bool                    `json:"held,omitempty"`
	Parent     int                     `json:"parent,omitempty"`
	ForkedAt   float64                 `json:"forked_at,omitempty"`
	Seed       *uint64                 `json:"seed,omitempty"`
	Params     optim.Params            `json:"params"`
	Changes    []trace.Change          `json:"changes"`
	Budget     float64                 `json:"budget"`
	TuningCost float64                 `json:"tuning_cost,omitempty"`
	Status     optim.Status            `json:"status"`
	Message    string                  `json:"message,omitempty"`
	Warning    string                  `json:"warning,omitempty"`
	Pairs      map[string]trace.Number `json:"pairs"` // every metric, under the name that version 1 gave its own
	Curves     []string                `json:"curves,omitempty"`
	Now        fileSample              `json:"now"`
	Trace      []fileSample            `json:"trace"`
	Seeds      []fileRun               `json:"seeds,omitempty"`
	Twin       *fileRun                `json:"twin,omitempty"`
}

// blankMetrics are those of version 1, which scripts can count on whatever the method.
var blankMetrics = map[string]trace.Number{
	"held": 0, "kept": 0, "skipped": 0, "guarded": 0, "quasi_newton": 0,
	"gamma_low": trace.Number(math.NaN()), "gamma_high": trace.Number(math.NaN()),
}

func packRun(r trace.Run) fileRun {
	r.Record = r.Whole()
	saved := fileRun{
		ID: r.ID, Method: r.Method, Declared: trace.Declare(r.Spec()), Origin: r.Origin, Columns: r.Columns,
		Name: r.Name, Style: r.Style, Hidden: r.Hidden, Held: r.Held,
		Parent: r.Parent, ForkedAt: r.ForkedAt, TuningCost: r.TuningCost, Seed: &r.Seed,
		Params: r.Initial, Changes: append([]trace.Change{}, r.Plan()...), Budget: r.Budget,
		Status: r.Status, Message: r.Message, Warning: r.Warning, Curves: r.Curves, Now: fileSample(r.Now),
		Pairs: maps.Clone(blankMetrics), Trace: make([]fileSample, len(r.Trace)),
	}
	for name, value := range r.Metrics {
		saved.Pairs[name] = trace.Number(value)
	}
	for i, s := range r.Trace {
		saved.Trace[i] = fileSample(s)
	}
	for _, seed := range r.Seeds {
		saved.Seeds = append(saved.Seeds, packRun(seed))
	}
	if r.Twin != nil {
		saved.Twin = new(packRun(*r.Twin))
	}
	return saved
}

// unpack takes the seed of a run that names none, as in version 1.
func (f fileRun) unpack(seed uint64) (r trace.Run, err error) {
	if f.Seed != nil {
		seed = *f.Seed
	}
	r = trace.Run{
		ID: f.ID,
		Record: trace.Record{
			Method: safetext.Line(f.Method), Origin: f.Origin, Can: f.Abilities(), Seed: seed,
			Columns: trace.Columns{X: safetext.Line(f.Columns.X), Y: safetext.Line(f.Columns.Y)},
			Initial: f.Params, Budget: f.Budget,
			Status: f.Status, Message: safetext.Line(f.Message), Warning: safetext.Line(f.Warning),
			Now: trace.Sample(f.Now), Trace: make([]trace.Sample, len(f.Trace)), Metrics: optim.Metrics{},
		},
		Schedule: trace.Schedule{Parent: f.Parent, ForkedAt: f.ForkedAt, TuningCost: f.TuningCost, Held: f.Held},
		Display:  trace.Display{Name: safetext.Line(f.Name), Style: f.Style, Hidden: f.Hidden},
	}
	for i, s := range f.Trace {
		r.Trace[i] = trace.Sample(s)
	}
	for _, name := range f.Curves {
		r.Curves = append(r.Curves, safetext.Line(name))
	}
	if _, err = optim.Lookup(f.Method); f.Declared != nil && (err != nil || r.Can.ReportValues) {
		r.Declared, err = f.Declared.Spec(r.Method)
	}
	if err != nil {
		return r, err
	}
	for name, value := range f.Pairs {
		// A method that does not explain its metrics lists them all, so it must not get the blanks.
		if blank, padded := blankMetrics[name]; !padded || cmp.Compare(value, blank) != 0 || r.Spec().Diagnostics != nil {
			r.Metrics[safetext.Line(name)] = float64(value)
		}
	}
	if err := checkRun(r, f.Changes); err != nil {
		return r, err
	}
	r.SetPlan(f.Changes)
	if r.Can.ReportValues {
		r.Series = r.AllSeries()
	}
	return r, f.unpackRelatives(&r)
}

func (f fileRun) unpackRelatives(r *trace.Run) error {
	nested := func(seed fileRun) bool { return seed.Seeds != nil || seed.Twin != nil }
	if len(f.Seeds) > trace.MaxSeeds || slices.ContainsFunc(f.Seeds, nested) || f.Twin != nil && f.Twin.Twin != nil {
		return errors.New("it has too many seeds, or seeds or twins within them")
	}
	for _, saved := range f.Seeds {
		seed, err := saved.unpack(r.Seed)
		if err != nil {
			return err
		}
		r.Seeds = append(r.Seeds, seed)
	}
	if f.Twin == nil {
		return nil
	}
	twin, err := f.Twin.unpack(r.Seed)
	r.Twin = &twin
	return err
}

// checkRun finds what is wrong with a run that was read, and with its plan.
func checkRun(r trace.Run, plan []trace.Change) error {
	spec := r.Spec()
	if r.Style < 0 || r.Initial == nil || len(r.Trace) == 0 || !slices.Contains(trace.Statuses, r.Status) {
		return errors.New("its style, params, status or trace is missing or wrong")
	}
	for name, value := range r.Initial {
		if err := spec.Check(name, value); err != nil {
			return err
		}
	}
	for i, c := range plan {
		if err := spec.Check(c.Name, c.To); err != nil {
			return err
		}
		if i > 0 && c.Passes < plan[i-1].Passes {
			return errors.New("its changes are out of order")
		}
	}
	var before trace.Sample
	for _, samples := range [][]trace.Sample{r.Trace, {r.Now}} {
		if !r.Can.Fork { // a log's other series may go on past its main one
			before = trace.Sample{}
		}
		for _, s := range samples {
			later := s.Passes >= before.Passes && s.Seconds >= before.Seconds // false for NaN
			if !later || s.Step < before.Step || s.Evaluations < before.Evaluations {
				return errors.New("its trace goes backwards")
			}
			before = s
		}
	}
	return nil
}
