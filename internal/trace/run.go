// Package trace is the record of runs, live or finished. It computes no run,
// and knows nothing of data or problems.
package trace

import (
	"maps"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/optim"
)

// Recipe is all that decides a run's numbers, given the experiment.
type Recipe struct {
	Method string
	// Name, if not empty, is the run's label.
	Name   string
	Origin origin.Origin
	// Declared is what its program declared when it last ran, if it has.
	Declared *optim.Spec
	// Optional names the parameters that the program need not have.
	Optional []string
	Columns  Columns
	Params   optim.Params // at the start; those left out take their defaults
	// Changes need only Passes, Name and To.
	Changes []Change
	// Seeds pick the start and the mini-batches. With several, the run is their
	// median. With none, it takes the experiment's seed and Config.Seeds.
	Seeds []uint64
}

// Columns names the columns of a log that stand for passes and error.
type Columns struct {
	X string `json:"x,omitempty"`
	Y string `json:"y,omitempty"`
}

// Ended is the status of a program or log that came to its own end.
const Ended optim.Status = "finished"

// Statuses lists those that a run can have.
var Statuses = []optim.Status{optim.Running, optim.Converged, optim.Budget, optim.Stalled, optim.Diverged, optim.Failed, Ended}

// Change sets a parameter before the first step that begins at or after Passes.
// Once the run is there, Step, Passes and From are exact.
type Change struct {
	Step   int64   `json:"step"`
	Passes float64 `json:"passes"`
	Name   string  `json:"name"`
	From   float64 `json:"from"`
	To     float64 `json:"to"`
}

// Sample is a run's state after some step.
type Sample struct {
	Step        int64
	Passes      float64
	Evaluations int64   // of term gradients
	Seconds     float64 // of this run's own computing
	Error       float64 // not finite if the run blew up
	Gradient    float64 // the norm of a full gradient taken since the last sample, else NaN
	StepLength  float64
	// Curves has the values of Run.Curves. One that is NaN or past its end is missing.
	Curves []float64
}

// Blank is the sample of a program that has yet to log one.
func Blank() Sample { return Sample{Error: math.NaN(), Gradient: math.NaN(), StepLength: math.NaN()} }

// Run is a picture of one run. Its slices and maps are shared: do not change them.
type Run struct {
	ID int // from 1, never reused
	Record
	Schedule
	Display
}

// Record is what a run's source says of it: what it is, and how it has gone.
type Record struct {
	Method string
	// Declared describes a method that is not registered: a program's, or one
	// that another Go program saved.
	Declared *optim.Spec
	Origin   origin.Origin
	Can      Abilities

	Seed uint64
	// Seeds, if not empty, are the runs of which this one is the median.
	Seeds []Run

	Initial, Params optim.Params // at the start, and for the next step
	Changes         []Change     // made so far
	Scheduled       []Change     // still to come
	Budget          float64      // passes; zero is endless

	Status  optim.Status
	Message string // why it failed, or how its program did after the run had ended
	Warning string // a sentence on what the user should know of it, if anything

	// Trace has about 20 samples a pass, from pass 0, and is never empty. A very
	// long one is thinned, keeping its extremes. Now may be a little past its end.
	Trace []Sample
	Now   Sample
	// Curves names the further values in each sample.
	Curves []string
	// Columns has the names that a program or log gave to passes and error.
	Columns Columns
	// Series, if not nil, has every value that a program or log gave, before thinning. See [Record.AllSeries].
	Series *series.Set
	// Brief says that the trace has the main series alone. See [Record.Whole].
	Brief bool
	// GrewAt is when a watched log last grew. It is zero for any other run, and is not saved.
	GrewAt time.Time
	// Output is what its program printed last, a line each. It is not saved.
	Output []string
	// Exiting says that the run has ended, and its program has yet to.
	Exiting bool
	// Metrics are what the method reports of its present state.
	Metrics optim.Metrics
	// Point is the iterate with the least error so far, for a script's objective. It is not saved.
	Point []float64
}

// Abilities is what a run's source declares that it can do.
type Abilities = origin.Abilities

// Schedule is what a session knows of a run: where it came from, and whether it moves.
type Schedule struct {
	Parent   int     // the run it was forked from, or 0
	ForkedAt float64 // passes
	// Twin, if not nil, is this run without its changes from Twin.ForkedAt on.
	Twin       *Run
	TuningCost float64 // passes spent on the races that chose its parameters

	Held bool // it waits to be let go
	// Rebuilding says that the optimizer's state is being recomputed up to Now,
	// after a fork from the past or a resume. Rebuilt is the fraction done.
	Rebuilding bool
	Rebuilt    float64
}

// Display is how the user has chosen to see a run.
type Display struct {
	Name   string // given by the user, else empty
	Style  int    // the lowest number free when the run began, for its colour and line
	Hidden bool
}

// Spec describes the run's method. For an unknown one it has only the name.
func (r Record) Spec() optim.Spec {
	if r.Declared != nil {
		return *r.Declared
	}
	spec, err := optim.Lookup(r.Method)
	if err != nil {
		return optim.Spec{Name: r.Method, Title: r.Method}
	}
	return spec
}

// Recipe returns what reproduces the run.
func (r Run) Recipe() Recipe {
	recipe := Recipe{Method: r.Method, Origin: r.Origin, Params: r.Initial, Changes: r.Plan()}
	if r.Can.ReportValues {
		recipe.Declared = r.Declared
		recipe.Columns = r.Columns
	}
	for _, seed := range r.EachSeed() {
		recipe.Seeds = append(recipe.Seeds, seed.Seed)
	}
	return recipe
}

// Identify gives the record another's method, origin, first parameters and names of values.
func (r *Record) Identify(other *Record) {
	r.Method = other.Method
	r.Declared = other.Declared
	r.Origin = other.Origin
	r.Can = other.Can
	r.Initial = other.Initial
	r.Curves = other.Curves
	r.Columns = other.Columns
}

// Plan returns the changes made and those to come, in a new slice.
func (r Record) Plan() []Change { return slices.Concat(r.Changes, r.Scheduled) }

// Finished reports whether the run has ended, in any way.
func (r Record) Finished() bool { return r.Status != optim.Running }

// BlownUp reports whether the run diverged or failed.
func (r Record) BlownUp() bool { return r.Status == optim.Diverged || r.Status == optim.Failed }

// LastGood returns the sample with the least error, the place to rewind to.
func (r Record) LastGood() Sample {
	best, least := 0, r.Trace[0].Error
	for i := range r.Trace {
		if r.Trace[i].Error <= least || math.IsNaN(least) && r.Can.ReportValues {
			best, least = i, r.Trace[i].Error
		}
	}
	return r.Trace[best]
}

// Through returns the samples up to so many passes, or else the first alone.
func (r Record) Through(passes float64) []Sample {
	count := max(1, sort.Search(len(r.Trace), func(i int) bool { return r.Trace[i].Passes > passes }))
	return r.Trace[:count:count]
}

// SetPlan divides the changes into those made and those to come, as of Now.
func (r *Record) SetPlan(plan []Change) {
	made := sort.Search(len(plan), func(i int) bool { return plan[i].Passes > r.Now.Passes })
	r.Changes, r.Scheduled, r.Params = plan[:made:made], plan[made:], maps.Clone(r.Initial)
	for _, c := range r.Changes {
		r.Params[c.Name] = c.To
	}
}

// PlanWith returns the plan with one more change, made now. It replaces any
// change of that parameter made at this step, and any that a fork inherited.
func (r Record) PlanWith(name string, value float64, inherited []Change) []Change {
	change := Change{Step: r.Now.Step, Passes: r.Now.Passes, Name: name, From: r.Params[name], To: value}
	var plan []Change
	for _, c := range r.Changes {
		if c.Name == name && c.Step == change.Step {
			change.From = c.From
		} else {
			plan = append(plan, c)
		}
	}
	if change.To != change.From {
		plan = append(plan, change)
	}
	for _, c := range r.Scheduled {
		if c.Name != name || !slices.Contains(inherited, c) {
			plan = append(plan, c)
		}
	}
	return plan
}

// Settle returns the plan with the changes that have come due given their
// exact step and passes. The first settled changes of the plan already have theirs.
func Settle(plan []Change, settled int, initial optim.Params, now Sample) []Change {
	due := func(i int) bool { return i < len(plan) && plan[i].Passes <= now.Passes }
	if !due(settled) {
		return plan
	}
	plan = slices.Clone(plan) // pictures share the old one
	params := maps.Clone(initial)
	for i := 0; due(i); i++ {
		c := &plan[i]
		if i >= settled {
			c.Step, c.Passes, c.From = now.Step, now.Passes, params[c.Name]
		}
		params[c.Name] = c.To
	}
	return plan
}
