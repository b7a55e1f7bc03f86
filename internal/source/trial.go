package source

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/stopping"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// How often a run measures its error.
const (
	samplesPerPass       = 20
	costlySamplesPerPass = 4
)

// trial is a run of a method in this process.
type trial struct {
	exp     *experiment.Experiment
	options optim.Options
	method  optim.Method
	spec    optim.Spec
	initial optim.Params
	rule    stopping.Rule

	plan    []trace.Change // in order; replaced, never edited, so that pictures can share it
	applied int

	status  optim.Status
	message string
	samples []trace.Sample
	now     trace.Sample
	metrics optim.Metrics

	fullGradients int64 // at the last sample

	// best is the sampled point with the least error, if a script may ask for it.
	best       []float64
	leastError float64
}

func newTrial(ctx context.Context, exp *experiment.Experiment, recipe trace.Recipe, seed uint64, config trace.Config) (_ Source, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%s could not start: panic: %v", recipe.Method, p)
		}
	}()
	spec, err := optim.Lookup(recipe.Method)
	if err != nil {
		return nil, err
	}
	if exp.Problem == nil {
		return nil, fmt.Errorf("%s needs a problem to run on: start geotune with --preset or --data", spec.Title)
	}
	t := &trial{
		exp: exp, spec: spec, status: optim.Running, plan: slices.Clone(recipe.Changes),
		rule:    stopping.Rule{Tol: config.Tol, Budget: config.Passes},
		options: optim.Options{Seed: seed, Threads: config.Threads, Stop: ctx.Done()},
	}
	if t.initial, err = spec.Complete(exp.Problem, recipe.Params); err != nil {
		return nil, err
	}
	for _, c := range t.plan {
		if err := spec.Check(c.Name, c.To); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(t.plan, func(a, b trace.Change) int { return cmp.Compare(a.Passes, b.Passes) })
	if t.method, err = optim.New(spec.Name, exp.Problem, t.initial, t.options); err != nil {
		return nil, err
	}
	t.sample()
	t.plan, t.metrics = trace.Settle(t.plan, 0, t.initial, t.now), optim.MetricsOf(t.method)
	return t, nil
}

func (t *trial) Close() { t.method.Close() }

func (t *trial) Steer(plan []trace.Change, budget float64) {
	t.plan, t.rule.Budget = trace.Settle(plan, t.applied, t.initial, t.now), budget
}

func (t *trial) Describe(r *trace.Record) {
	*r = trace.Record{
		Method: t.spec.Name, Can: origin.Origin{}.Abilities(), Seed: t.options.Seed,
		Initial: t.initial, Budget: t.rule.Budget, Status: t.status, Message: t.message,
		Trace: slices.Clip(t.samples), Now: t.now, Metrics: t.metrics, Point: t.best,
	}
	r.SetPlan(t.plan)
}

func (t *trial) Clone() Source {
	clone := *t
	clone.method, clone.samples = t.method.Clone(), slices.Clip(t.samples)
	return &clone
}

func (t *trial) Bytes() int { return 8 * len(t.method.Point()) * t.spec.Vectors(t.initial) }

// nextSample returns the passes from which the next sample is due.
func nextSample(passes, perPass float64) float64 {
	return (math.Floor(passes*perPass+1e-9) + 1 - 1e-9) / perPass
}

// guard, deferred, turns a panic into a failed run, and frees a finished run's memory.
func (t *trial) guard() {
	if p := recover(); p != nil {
		t.fail(fmt.Errorf("panic: %v", p))
	}
	if t.status != optim.Running {
		t.Close()
	}
}

func (t *trial) Advance(passes float64, steps int64, yield func() bool) {
	defer t.guard()
	for t.status == optim.Running && t.now.Passes < passes && steps > 0 {
		for ; t.due(t.applied); t.applied++ {
			c := t.plan[t.applied]
			if err := t.method.Set(c.Name, c.To); err != nil {
				t.fail(err)
				return
			}
			last := t.samples[len(t.samples)-1]
			t.rule.Restart(last.Error, last.Passes)
		}
		var interrupted bool
		t.compute(func() { steps, interrupted = t.stepToSample(passes, steps, yield) })
		if closed(t.options.Stop) {
			return
		}
		t.plan = trace.Settle(t.plan, t.applied, t.initial, t.now)
		if interrupted {
			return
		}
	}
}

// stepToSample takes steps back to back until something else is due, as one of
// them can be quicker than reading the clock.
func (t *trial) stepToSample(passes float64, steps int64, yield func() bool) (left int64, interrupted bool) {
	tick := nextSample(t.now.Passes, samplesPerPass)
	if t.exp.CostlyGauge {
		tick = nextSample(t.now.Passes, costlySamplesPerPass)
	}
	until := min(passes, tick)
	if t.applied < len(t.plan) {
		until = min(until, t.plan[t.applied].Passes)
	}
	begin := time.Now()
	var p optim.Progress
	for {
		t.method.Step()
		steps--
		p, interrupted = t.method.Progress(), yield()
		if p.Passes >= until || steps == 0 || interrupted {
			break
		}
	}
	if closed(t.options.Stop) {
		return steps, interrupted
	}
	t.now.Step, t.now.Passes, t.now.Evaluations, t.now.StepLength = p.Steps, p.Passes, p.Evaluations, p.StepLength
	t.now.Seconds += time.Since(begin).Seconds()
	if p.Passes >= tick {
		t.sample()
	}
	return steps, interrupted
}

// compute does work that reads the data. If the data changed meanwhile, the run
// fails and its curve ends where it was.
func (t *trial) compute(work func()) {
	now, samples := t.now, t.samples
	if err := t.exp.Guard(func() error { work(); return nil }); err != nil {
		t.now, t.samples = now, samples
		t.fail(err)
	}
}

func (t *trial) due(i int) bool { return i < len(t.plan) && t.plan[i].Passes <= t.now.Passes }

func (t *trial) fail(err error) { t.status, t.message = optim.Failed, safetext.Line(err.Error()) }

// measure updates the current error, and reports whether that could be done.
func (t *trial) measure() bool {
	value, err := t.exp.Gauge(t.method.Point())
	if err != nil {
		t.fail(err)
	}
	t.now.Error = value
	return err == nil
}

func (t *trial) sample() {
	measured := t.measure()
	t.now.Gradient = t.gradientNorm()
	value, passes := t.now.Error, t.now.Passes
	if t.samples = trace.Append(t.samples, t.now); len(t.samples) == 1 {
		t.rule = stopping.ForError(t.rule.Tol, t.rule.Budget, value)
	}
	if t.exp.Info.Source.Objective != "" && (t.best == nil || value < t.leastError) {
		t.best = slices.Clone(t.method.Point())
		t.leastError = value
	}
	if t.rule.Observe(value, passes); measured {
		t.status = optim.Status(t.rule.Judge(value, passes, passes))
	}
}

// gradientNorm returns the norm of the full gradient that the method has taken
// since the last sample. For a method that takes none, it measures one every
// other pass, at no cost to the run.
func (t *trial) gradientNorm() float64 {
	p := t.method.Progress()
	if p.FullGradients > t.fullGradients {
		t.fullGradients = p.FullGradients
		return p.Gradient
	}
	if p.FullGradients > 0 || len(t.samples) == 0 || int(p.Passes+1)/2 == int(t.samples[len(t.samples)-1].Passes+1)/2 {
		return math.NaN()
	}
	oracle, gradient := t.exp.Problem.Oracle(t.options), slices.Clone(t.method.Point())
	defer oracle.Close()
	oracle.Full(gradient, t.method.Point(), false)
	return linalg.Norm(gradient)
}

// UpdateDiagnostics recomputes the method's metrics, and the error between samples.
func (t *trial) UpdateDiagnostics() {
	if t.status == optim.Failed {
		return
	}
	defer t.guard()
	if t.status == optim.Running && !t.exp.CostlyGauge && t.now.Step > t.samples[len(t.samples)-1].Step {
		t.compute(func() { t.measure() })
	}
	t.metrics = optim.MetricsOf(t.method)
}
