// Package session runs several optimizers on one experiment, lets a user steer
// and fork them while they go, and keeps the result in a file.
package session

import (
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

// Config holds the settings that all runs share.
type Config struct {
	Passes  float64 // the budget of a run; zero is endless
	Tol     float64 // the error at which a run has converged; at zero it neither converges nor stalls
	Threads int     // zero is one a core
	Speed   float64 // passes a second; zero is as fast as possible
	Paused  bool
}

// Recipe is all that decides a run's numbers, given the experiment.
type Recipe struct {
	Method string
	Params optim.Params // at the start; those left out take their defaults
	// Changes need only Passes, Name and To.
	Changes []Change
}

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
}

// Run is a picture of one run. Its slices and maps are shared: do not change them.
type Run struct {
	ID     int // from 1, never reused
	Method string
	Name   string // given by the user, else empty; see [Snapshot.Labels]
	Style  int    // the lowest number free when the run began, for its colour and line
	Hidden bool

	Parent   int     // the run it was forked from, or 0
	ForkedAt float64 // passes

	Initial, Params optim.Params // at the start, and for the next step
	Changes         []Change     // made so far
	Scheduled       []Change     // still to come
	Budget          float64      // passes; zero is endless
	TuningCost      float64      // passes spent on the races that chose its parameters

	Status  optim.Status
	Message string // why it failed
	Held    bool   // it waits for [Session.Hold] to let it go
	// Rebuilding says that the optimizer's state is being recomputed up to Now,
	// after a fork from the past or a resume. Rebuilt is the fraction done.
	Rebuilding bool
	Rebuilt    float64

	// Trace has about 20 samples a pass, from pass 0. A very long one is
	// thinned, keeping its extremes. Now may be a little past its end.
	Trace []Sample
	Now   Sample

	Progress optim.Progress
	// The extreme eigenvalues of the inverse Hessian (γ and Γ), or NaN.
	GammaLow, GammaHigh float64
}

// Spec describes the run's method. For an unknown one it has only the name.
func (r Run) Spec() optim.Spec {
	spec, err := optim.Lookup(r.Method)
	if err != nil {
		return optim.Spec{Name: r.Method, Title: r.Method}
	}
	return spec
}

// Recipe returns what reproduces the run.
func (r Run) Recipe() Recipe {
	return Recipe{Method: r.Method, Params: r.Initial, Changes: slices.Concat(r.Changes, r.Scheduled)}
}

// Finished reports whether the run has ended, in any way.
func (r Run) Finished() bool { return r.Status != optim.Running }

// LastGood returns the sample with the least error, the place to rewind to.
func (r Run) LastGood() Sample {
	best, least := 0, r.Trace[0].Error
	for i := range r.Trace {
		if r.Trace[i].Error <= least {
			best, least = i, r.Trace[i].Error
		}
	}
	return r.Trace[best]
}

// setPlan divides the changes into those made and those to come, as of Now.
func (r *Run) setPlan(plan []Change) {
	made := sort.Search(len(plan), func(i int) bool { return plan[i].Passes > r.Now.Passes })
	r.Changes, r.Scheduled, r.Params = plan[:made:made], plan[made:], maps.Clone(r.Initial)
	for _, c := range r.Changes {
		r.Params[c.Name] = c.To
	}
}

// planWith returns the plan with one more change, made now. It replaces any
// change of that parameter made at this step, and any that a fork inherited.
func (r Run) planWith(name string, value float64, inherited []Change) []Change {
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

func blankProgress() optim.Progress {
	return optim.Progress{Objective: math.NaN(), Gradient: math.NaN(), Gap: math.NaN()}
}

// Snapshot is a picture of a whole session, live or saved.
type Snapshot struct {
	Info   experiment.Info
	Config Config
	// Kernel names the arithmetic that made the numbers, such as "amd64/avx2/2".
	Kernel string
	Runs   []Run // in drawing order: the last is on top
	Race   *Race // the "tune from here" under way, if any
	// Idle says that nothing will move until the next command.
	Idle bool
}

// Run finds a run by its ID.
func (s Snapshot) Run(id int) (Run, bool) {
	if i := slices.IndexFunc(s.Runs, func(r Run) bool { return r.ID == id }); i >= 0 {
		return s.Runs[i], true
	}
	return Run{}, false
}
