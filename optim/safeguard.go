package optim

import (
	"fmt"
	"math"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

// The values of rsv-lbfgs's parameter safeguard.
const (
	safeguardOff = iota
	safeguardOn
	safeguardAuto
)

// adaptiveCap is safeguard=auto: ‖Hν‖ ≤ c·‖ν‖/L, with a factor c that follows
// the evidence of the pairs and of each epoch. docs/methods.md gives the reasons.
type adaptiveCap struct {
	// The pairs move proposed, but never below least. The epochs move ceiling.
	proposed, least, ceiling float64

	acted bool // on the last step
	noisy bool // some pair has had ⟨z,y⟩ ≤ 0

	// This epoch's quasi-Newton steps, and the sum of their L·‖Hν‖/‖ν‖ once capped.
	steps, gains float64
}

func newAdaptiveCap(p Problem) adaptiveCap {
	// At this factor, an epoch at the default η2 goes about as far as sampling
	// noise lets one of rSVRG go: see defaultStep.
	scale, least := p.Scale(), 1.0
	if c := 0.07 * math.Sqrt(float64(p.Samples())*(scale.Curvature/scale.TermCurvature)); c > 1 && scale.TermCurvature > 0 {
		least = c
	}
	return adaptiveCap{proposed: least, least: least, ceiling: math.Inf(1)}
}

// factor is c.
func (a *adaptiveCap) factor() float64 { return min(a.proposed, a.ceiling) }

// observeStep takes a step's L·‖Hν‖/‖ν‖ before the cap.
func (a *adaptiveCap) observeStep(gain float64) {
	if a.acted = gain > a.factor(); gain > 0 {
		a.steps++
		a.gains += min(gain, a.factor())
	}
}

// observePair halves c after a pair with no curvature, and raises it after a
// sound one if the cap has just acted. Once the pairs have shown noise, it damps
// each sound y by a multiple of z, so that H itself stays near the cap.
func (a *adaptiveCap) observePair(z, y []float64, curvature float64) {
	const growth, damping = 1.2, 0.3
	if !(geometry.Inner(z, y) > 0) {
		a.proposed, a.noisy = max(a.factor()/2, a.least), true
		return
	}
	if a.acted {
		a.proposed = max(growth*a.factor(), a.least)
	}
	if a.noisy {
		linalg.Axpy(damping*curvature/a.factor(), z, y)
	}
}

// observeEpoch takes the exact slopes of the objective at both ends of the
// geodesic between two anchors. If it rises at the end, the epoch overshot or
// was mostly noise, so c is held to what that epoch used. If it still falls,
// longer steps would have helped.
func (a *adaptiveCap) observeEpoch(slopeAtStart, slopeAtEnd float64) {
	const overshoot, release = 0.05, 3
	switch used, ratio := a.gains/a.steps, slopeAtEnd/math.Abs(slopeAtStart); {
	case a.steps == 0:
	case ratio > 1: // for a quadratic, the objective rose
		a.ceiling = used / 2
	case ratio > overshoot:
		a.ceiling = used
	case ratio < 0:
		a.ceiling *= release
	}
	a.steps, a.gains = 0, 0
}

func safeguardFacts(params Params, m Metrics) []Fact {
	facts := []Fact{{
		"safeguarded", formatFact("%.0f%%", 100*guardedShare(m)),
		fmt.Sprintf("%.0f of %.0f steps shortened", m["guarded"], m["quasi_newton"]),
	}}
	if factor, known := m["cap"]; known && params["safeguard"] == safeguardAuto {
		facts = append(facts, Fact{"cap", formatFact("%.3g×", factor), "times the cap of 'on'"})
	}
	return facts
}

func guardedShare(m Metrics) float64 { return m["guarded"] / m["quasi_newton"] }
