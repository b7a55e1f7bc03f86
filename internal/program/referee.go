package program

import (
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/stopping"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

// A program's own error may be NaN now and then, as in mixed precision. It has
// diverged after so many in a row.
const maxNotFinite = 10

// referee measures the points of a program that geotune started, and decides
// when its run has ended.
type referee struct {
	data  *problem.Data // nil if there is no problem
	gauge objective.Gauge
	guard func(func() error) error // of the data
	start []float64
	// unlocked runs slow work without the source's lock.
	unlocked func(func())

	rule      stopping.Rule // it has a tolerance once a point is measured
	own       tolerance
	judged    bool // it has logged an error or a point
	measured  bool // it has logged a point
	notFinite int
}

func newReferee(exp *experiment.Experiment, seed uint64, config trace.Config) (*referee, error) {
	f := &referee{
		data: exp.Data(), gauge: exp.Gauge, guard: exp.Guard,
		rule: stopping.Rule{Budget: config.Passes}, own: tolerance{tol: config.Tol},
	}
	return f, f.guard(func() error {
		if f.data != nil {
			f.start = exp.Problem.Start(seed)
		}
		return nil
	})
}

// errorAt measures a point without the source's lock, as that may take long.
func (f *referee) errorAt(x []float64) (value float64, err error) {
	f.unlocked(func() {
		err = f.guard(func() (err error) {
			value, err = f.gauge(x)
			return err
		})
	})
	return value, err
}

// maxLine leaves room for a point written out in decimal.
func (f *referee) maxLine() int { return logs.MaxLine + 32*len(f.start) }

// measure gives an entry the error of its point, and reports whether it is a sample.
func (f *referee) measure(r *record, e *entry, point []byte) bool {
	if f.data == nil {
		return true
	}
	if e.Evaluations < 0 {
		e.Evaluations = int64(min(e.Passes*float64(f.data.Samples), 1e18))
	}
	if len(point) == 0 || string(point) == "null" {
		if f.measured {
			e.Error, e.hasY = math.NaN(), false
		}
		return true
	}
	values, err := decodePoint(point)
	if err == nil && len(values) != len(f.start) {
		err = fmt.Errorf("it logged a point of %d numbers, and the start has %d: log an array of the start's shape", len(values), len(f.start))
	}
	if err == nil && !f.measured {
		err = f.measureStart(r)
	}
	if e.Error, e.hasY = math.NaN(), true; err == nil {
		var x []float64
		var offManifold error
		if f.unlocked(func() { x, offManifold = f.data.Point(values) }); offManifold == nil {
			e.Error, err = f.errorAt(x)
		} else {
			r.warning = fmt.Sprintf("It blew up at pass %.4g: %v.", e.Passes, offManifold)
		}
	}
	if err != nil {
		r.fail(err)
	}
	return err == nil
}

// measureStart begins the trace where geotune's own methods do, and judges it
// as theirs are from here on. Errors that the program gave earlier remain as a curve.
func (f *referee) measureStart(r *record) (err error) {
	first := trace.Blank()
	first.Error, err = f.errorAt(f.start)
	samples := []trace.Sample{first}
	for _, s := range r.run.Trace {
		if s.Error = math.NaN(); r.logged {
			samples = append(samples, s)
		}
	}
	r.run.Trace, r.logged, f.measured = samples, true, true
	f.rule = stopping.ForError(f.own.tol, f.rule.Budget, first.Error)
	return err
}

// changed gives a new setting the full patience.
func (f *referee) changed(now trace.Sample) { f.rule.Restart(now.Error, now.Passes) }

// judge returns the status after a sample, whose y has that name.
func (f *referee) judge(e entry, name string) optim.Status {
	finite := !math.IsNaN(e.Error - e.Error)
	if e.hasY && !f.measured {
		if f.notFinite++; finite {
			f.notFinite = 0
		}
		if finite && f.rule.Ceiling == 0 {
			f.rule.Ceiling = stopping.BlowUp * max(math.Abs(e.Error), 1)
		}
	}
	f.judged = f.judged || e.hasY
	switch {
	case f.notFinite >= maxNotFinite:
		return optim.Diverged
	case !f.measured && f.own.met(e, name) && (finite || !e.hasY):
		return optim.Converged
	case e.hasY && (f.measured || finite):
		f.rule.Observe(e.Error, e.Passes)
		return optim.Status(f.rule.Judge(e.Error, e.Passes, e.Passes))
	case f.rule.Budget > 0 && e.Passes >= f.rule.Budget:
		return optim.Budget
	}
	return optim.Running
}

// warning says how a run's error falls short of what it is judged by, if it does.
func (f *referee) warning() string {
	switch {
	case f.measured || !f.judged:
		return ""
	case f.data == nil:
		return f.own.warning()
	case f.own.warning() != "":
		return "Its error is its own, and the tolerance does not apply to it: log point=x to have geotune measure it."
	}
	return "Its error is its own, and may not compare with the others': log point=x to have geotune measure it."
}
