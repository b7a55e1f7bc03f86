// Package advice reads a run's recent numbers: how fast it is going, and what to
// try if it has stalled or blown up.
package advice

import (
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/stat"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Diagnosis is what a run's recent numbers say. A field that cannot be told yet is NaN.
type Diagnosis struct {
	// Rate is the decades of error gained in a pass, over the last two epochs.
	Rate float64
	// Beta is the factor by which an epoch of two passes multiplies the error:
	// the paper's β, measured.
	Beta float64
	// PassesLeft is how far the tolerance is at that rate; +Inf if the error is not falling.
	PassesLeft float64
	// Hint is one plain sentence, if the run has stalled or blown up.
	Hint string
}

// Diagnose reads a run's numbers.
func Diagnose(r trace.Run, tol float64) Diagnosis {
	d := Diagnosis{Rate: Rate(r.Trace)}
	d.Beta, d.PassesLeft = math.Pow(10, -2*d.Rate), math.NaN()
	switch {
	case r.Status == optim.Converged:
		d.PassesLeft = 0
	case tol > 0 && d.Rate > 0:
		d.PassesLeft = max(0, math.Log10(r.Now.Error/tol)/d.Rate)
	case tol > 0 && d.Rate <= 0:
		d.PassesLeft = math.Inf(1)
	}
	d.Hint = hint(r, d)
	return d
}

// since returns the samples of the last so many passes, and the one before.
func since(samples []trace.Sample, passes float64) []trace.Sample {
	start := samples[len(samples)-1].Passes - passes
	return samples[max(0, sort.Search(len(samples), func(i int) bool { return samples[i].Passes > start+1e-9 })-1):]
}

// Rate is the decades of error gained in a pass over the last two epochs of
// some samples, or NaN if there are too few.
func Rate(samples []trace.Sample) float64 {
	recent := since(samples, 4)
	first, last := recent[0], recent[len(recent)-1]
	value := math.Log10(first.Error/last.Error) / (last.Passes - first.Passes)
	if last.Passes-first.Passes < 1.5 || math.IsInf(value, 0) || last.Error < 0 {
		return math.NaN()
	}
	return value
}

// trend is the decades gained in a pass, by least squares. Unlike Rate it holds
// steady when the error is mostly noise.
func trend(recent []trace.Sample) float64 {
	passes, decades := make([]float64, len(recent)), make([]float64, len(recent))
	for i, s := range recent {
		passes[i], decades[i] = s.Passes, -math.Log10(s.Error)
	}
	_, slope := stat.LinearRegression(passes, decades, nil, false)
	return slope
}

func hint(r trace.Run, d Diagnosis) string {
	// A stall takes a few epochs to tell from noise, and a change starts them afresh.
	const window, crawl = 8, 0.03
	if r.Status == optim.Failed {
		return "It failed: " + r.Message
	}
	// A loss that levels off has not stalled, as it need not reach zero.
	curable := r.Status == optim.Diverged && r.Can.Fork && r.Warning == ""
	if r.Can.EndByItself && r.Status != optim.Stalled && !curable {
		return r.Warning
	}
	settled := r.Now.Passes
	if len(r.Changes) > 0 {
		settled -= r.Changes[len(r.Changes)-1].Passes
	}
	good := r.LastGood()
	blown := r.Status == optim.Diverged || r.Now.Error > 1e4*good.Error && r.Now.Error > 1e-24 && !(d.Rate > 0)
	spec, recent := r.Spec(), since(r.Trace, window)
	// A sublinear method's error is too noisy to give a rate, and always crawls by then.
	stuck := r.Status == optim.Stalled || settled >= window && (spec.Sublinear || trend(recent) < crawl)
	if r.Status == optim.Converged || !blown && !stuck {
		return r.Warning
	}
	symptom := "It has stalled"
	if blown {
		symptom = fmt.Sprintf("It blew up after pass %.1f", good.Passes)
	}
	if !blown && r.Now.Error < 1e-24*max(r.Trace[0].Error, 1e-2) {
		return "The error is down to rounding: no setting will take it lower."
	}
	return spec.Advise(optim.Trouble{
		Symptom: symptom, BlewUp: blown, Noisy: wanders(recent), StepLength: r.Now.StepLength, Params: r.Params, Metrics: r.Metrics,
	})
}

// wanders tells noise from a crawl: under noise the error often rises.
func wanders(recent []trace.Sample) bool {
	rises, moves := 0, 0
	for i := 1; i < len(recent); i++ {
		if recent[i].Error > recent[i-1].Error {
			rises++
		}
		if recent[i].Error != recent[i-1].Error {
			moves++
		}
	}
	return 4*rises > moves
}
