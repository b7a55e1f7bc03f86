package session

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/optim"
)

const (
	samplesPerPass = 20
	// A run has diverged when its error is blowUp times the start's, and has
	// stalled when stallPasses bring neither a change nor a tenth off its error.
	blowUp      = 1e8
	stallPasses = 40
)

// Trial is one run with no goroutine of its own. Sessions, sweeps and replays
// all compute through it, so they get the same numbers.
type Trial struct {
	exp     *experiment.Experiment
	options optim.Options
	method  optim.Method
	name    string
	initial optim.Params
	tol     float64
	budget  float64

	plan    []Change // in order; replaced, never edited, so that pictures can share it
	applied int

	status  optim.Status
	message string
	trace   []Sample
	now     Sample

	fullGradients int64  // at the last sample
	record        Sample // the last real improvement, or change
	gammas        [2]float64
}

// NewTrial starts a run. It stops making sense when ctx is done.
func NewTrial(ctx context.Context, exp *experiment.Experiment, recipe Recipe, config Config) (*Trial, error) {
	spec, err := optim.Lookup(recipe.Method)
	if err != nil {
		return nil, err
	}
	t := &Trial{
		exp: exp, name: spec.Name, tol: config.Tol, budget: config.Passes, status: optim.Running,
		options: optim.Options{Seed: exp.Info.Source.Seed, Threads: config.Threads, Stop: ctx.Done()},
		plan:    slices.Clone(recipe.Changes), gammas: [2]float64{math.NaN(), math.NaN()},
	}
	if t.initial, err = spec.Complete(exp.Problem, recipe.Params); err != nil {
		return nil, err
	}
	for _, c := range t.plan {
		if err := spec.Check(c.Name, c.To); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(t.plan, func(a, b Change) int { return cmp.Compare(a.Passes, b.Passes) })
	if t.method, err = optim.New(spec.Name, exp.Problem, t.initial, t.options); err != nil {
		return nil, err
	}
	t.sample()
	t.settleChanges()
	return t, nil
}

// Advance runs until the run ends or has made this many passes.
func (t *Trial) Advance(passes float64) {
	t.advance(passes, math.MaxInt64, func() bool { return false })
}

// Close gives back the run's scratch memory. It can still be advanced.
func (t *Trial) Close() { t.method.Close() }

// Run returns a picture of the run.
func (t *Trial) Run() Run {
	var r Run
	t.fill(&r)
	return r
}

func (t *Trial) fill(r *Run) {
	r.Method, r.Initial, r.Budget = t.name, t.initial, t.budget
	r.Status, r.Message, r.Trace, r.Now = t.status, t.message, slices.Clip(t.trace), t.now
	r.Progress, r.GammaLow, r.GammaHigh = t.method.Progress(), t.gammas[0], t.gammas[1]
	r.setPlan(t.plan)
}

func (t *Trial) clone() *Trial {
	clone := *t
	clone.method, clone.trace = t.method.Clone(), slices.Clip(t.trace)
	return &clone
}

func (t *Trial) stopped() bool {
	select {
	case <-t.options.Stop:
		return true
	default:
		return false
	}
}

// guard, deferred, turns a panic into a failed run, and frees a finished run's memory.
func (t *Trial) guard() {
	if p := recover(); p != nil {
		t.fail(fmt.Errorf("panic: %v", p))
	}
	if t.status != optim.Running {
		t.Close()
	}
}

// advance also stops after so many steps, or when yield says so.
func (t *Trial) advance(passes float64, steps int64, yield func() bool) {
	defer t.guard()
	for t.status == optim.Running && t.now.Passes < passes && steps > 0 {
		for ; t.due(t.applied); t.applied++ {
			c := t.plan[t.applied]
			if err := t.method.Set(c.Name, c.To); err != nil {
				t.fail(err)
				return
			}
			t.record = t.trace[len(t.trace)-1]
		}
		// Steps run back to back until something else is due, as one of them
		// can be quicker than reading the clock.
		tick := (math.Floor(t.now.Passes*samplesPerPass+1e-9) + 1 - 1e-9) / samplesPerPass
		until := min(passes, tick)
		if t.applied < len(t.plan) {
			until = min(until, t.plan[t.applied].Passes)
		}
		begin := time.Now()
		var p optim.Progress
		var interrupted bool
		for {
			t.method.Step()
			steps--
			p, interrupted = t.method.Progress(), yield()
			if p.Passes >= until || steps == 0 || interrupted {
				break
			}
		}
		if t.stopped() {
			return
		}
		t.now.Step, t.now.Passes, t.now.Evaluations, t.now.StepLength = p.Steps, p.Passes, p.Evaluations, p.StepLength
		t.now.Seconds += time.Since(begin).Seconds()
		if p.Passes >= tick {
			t.sample()
		}
		t.settleChanges()
		if interrupted {
			return
		}
	}
}

func (t *Trial) due(i int) bool { return i < len(t.plan) && t.plan[i].Passes <= t.now.Passes }

// settleChanges gives the changes that have come due their exact place.
func (t *Trial) settleChanges() {
	if !t.due(t.applied) {
		return
	}
	t.plan = slices.Clone(t.plan)
	params := maps.Clone(t.initial)
	for i := 0; t.due(i); i++ {
		c := &t.plan[i]
		if i >= t.applied {
			c.Step, c.Passes, c.From = t.now.Step, t.now.Passes, params[c.Name]
		}
		params[c.Name] = c.To
	}
}

func (t *Trial) fail(err error) { t.status, t.message = optim.Failed, safetext.Line(err.Error()) }

// measure updates the current error, and reports whether that could be done.
func (t *Trial) measure() bool {
	value, err := t.exp.Gauge(t.method.Point())
	if err != nil {
		t.fail(err)
	}
	t.now.Error = value
	return err == nil
}

func (t *Trial) sample() {
	measured := t.measure()
	t.now.Gradient = t.gradientNorm()
	if t.trace = append(t.trace, t.now); len(t.trace) > maxTrace {
		t.trace = thin(t.trace)
	}
	if len(t.trace) == 1 || t.now.Error < 0.9*t.record.Error {
		t.record = t.now
	}
	switch value := t.now.Error; {
	case !measured:
	case math.IsNaN(value) || value > blowUp*max(t.trace[0].Error, 1e-6):
		t.status = optim.Diverged
	case t.tol > 0 && value <= t.tol:
		t.status = optim.Converged
	case t.budget > 0 && t.now.Passes >= t.budget:
		t.status = optim.Budget
	case t.tol > 0 && t.now.Passes >= t.record.Passes+stallPasses:
		t.status = optim.Stalled
	}
}

// gradientNorm returns the norm of the full gradient that the method has taken
// since the last sample. For a method that takes none, it measures one every
// other pass, at no cost to the run.
func (t *Trial) gradientNorm() float64 {
	p := t.method.Progress()
	if p.FullGradients > t.fullGradients {
		t.fullGradients = p.FullGradients
		return p.Gradient
	}
	if p.FullGradients > 0 || len(t.trace) == 0 || int(p.Passes+1)/2 == int(t.trace[len(t.trace)-1].Passes+1)/2 {
		return math.NaN()
	}
	oracle, gradient := t.exp.Problem.Oracle(t.options), slices.Clone(t.method.Point())
	defer oracle.Close()
	oracle.Full(gradient, t.method.Point(), false)
	return linalg.Norm(gradient)
}

// inspect brings up to date what is too dear to compute at every sample.
func (t *Trial) inspect() {
	defer t.guard()
	if t.status == optim.Running && t.now.Step > t.trace[len(t.trace)-1].Step {
		t.measure()
	}
	t.gammas[0], t.gammas[1] = t.method.InverseHessianRange()
}
