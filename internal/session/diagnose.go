package session

import (
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/stat"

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
	// Skipped is the share of pairs refused, and Guarded the share of
	// quasi-Newton steps that the safeguard shortened.
	Skipped, Guarded float64
	// Hint is one plain sentence, if the run has stalled or blown up.
	Hint string
}

// Diagnose reads a run's numbers.
func Diagnose(r Run, tol float64) Diagnosis {
	p := r.Progress
	d := Diagnosis{
		Rate:    rate(r.Trace, 4),
		Skipped: float64(p.Skipped) / float64(p.Kept+p.Skipped),
		Guarded: float64(p.Guarded) / float64(p.QuasiNewton),
	}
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
func since(trace []Sample, passes float64) []Sample {
	start := trace[len(trace)-1].Passes - passes
	return trace[max(0, sort.Search(len(trace), func(i int) bool { return trace[i].Passes > start+1e-9 })-1):]
}

func rate(trace []Sample, passes float64) float64 {
	recent := since(trace, passes)
	first, last := recent[0], recent[len(recent)-1]
	value := math.Log10(first.Error/last.Error) / (last.Passes - first.Passes)
	if last.Passes-first.Passes < 1.5 || math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

// trend is the decades gained in a pass, by least squares. Unlike rate it holds
// steady when the error is mostly noise.
func trend(recent []Sample) float64 {
	passes, decades := make([]float64, len(recent)), make([]float64, len(recent))
	for i, s := range recent {
		passes[i], decades[i] = s.Passes, -math.Log10(s.Error)
	}
	_, slope := stat.LinearRegression(passes, decades, nil, false)
	return slope
}

func hint(r Run, d Diagnosis) string {
	// A stall takes a few epochs to tell from noise, and a change starts them afresh.
	const window, crawl = 8, 0.03
	if r.Status == optim.Failed {
		return "It failed: " + r.Message
	}
	settled := r.Now.Passes
	if len(r.Changes) > 0 {
		settled -= r.Changes[len(r.Changes)-1].Passes
	}
	good := r.LastGood()
	blown := r.Status == optim.Diverged || r.Now.Error > 1e4*good.Error && r.Now.Error > 1e-24 && !(d.Rate > 0)
	// rSGD's error is too noisy to give a rate, and always crawls by then.
	stuck := r.Status == optim.Stalled || settled >= window && (r.Method == "rsgd" || trend(since(r.Trace, window)) < crawl)
	if r.Status == optim.Converged || !blown && !stuck {
		return ""
	}

	spec := r.Spec()
	knob, _ := spec.Param(spec.Rate)
	if r.Method == "rsv-lbfgs" && r.Progress.Pairs == 0 {
		knob, _ = spec.Param("eta1")
	}
	safeguard, guardable := r.Params["safeguard"]
	symptom := "It has stalled"
	if blown {
		symptom = fmt.Sprintf("It blew up after pass %.1f", good.Passes)
	}
	switch {
	case !blown && r.Now.Error < 1e-24*max(r.Trace[0].Error, 1e-2):
		return "The error is down to rounding: no setting will take it lower."
	case spec.Rate == "":
		return symptom + ": the data may be too ill-conditioned to go further."
	case r.Method == "rsgd" && !blown:
		return "Without variance reduction the error falls only like 1/passes: try rSVRG."
	case guardable && safeguard == 0 && r.GammaHigh > 100*r.GammaLow:
		return fmt.Sprintf("%s: noisy pairs have stretched H to Γ/γ = %.0e. Turn the safeguard on.", symptom, r.GammaHigh/r.GammaLow)
	case blown:
		return fmt.Sprintf("%s: the steps were too long. Lower %s.", symptom, knob.Label)
	case wanders(since(r.Trace, window)):
		return fmt.Sprintf("%s, jumping about with steps of %.0e: lower %s or raise the batch.", symptom, r.Now.StepLength, knob.Label)
	case d.Skipped > 0.5:
		return fmt.Sprintf("%s, with %.0f%% of its pairs skipped: raise the batch or lower R.", symptom, 100*d.Skipped)
	}
	return fmt.Sprintf("%s, creeping with steps of %.0e: raise %s.", symptom, r.Now.StepLength, knob.Label)
}

// wanders tells noise from a crawl: under noise the error often rises.
func wanders(recent []Sample) bool {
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
