package optim

import (
	"math"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

var rlbfgsSpec = Spec{
	Name: "rlbfgs", Title: "rL-BFGS",
	Help:     "Full-batch Riemannian L-BFGS. It needs no step size.",
	Params:   []Param{depthParam},
	Defaults: fullBatchDefaults,
	Hint:     illConditioned, Diagnostics: pairFacts, ExtraVectors: pairVectors,
	New: func(b Base) Method {
		m := newRLBFGS(b)
		return &m
	},
}

// rlbfgs spends one full gradient a step, on the point that the step before
// proposed. It searches along that line only if the point was no better, or the
// slope there is as steep as before (the Wolfe conditions).
type rlbfgs struct {
	quasiNewton // its pairs are at from

	// The last accepted point, the gradient and objective there, and the step
	// from it that is on trial.
	from, slope, trial []float64
	value              float64
	overshot           bool // on this line
}

func newRLBFGS(b Base) rlbfgs {
	return rlbfgs{quasiNewton: quasiNewton{Base: b}, from: b.Vector(), slope: b.Vector(), trial: b.Vector()}
}

func (m *rlbfgs) Step() {
	m.Begin()
	if m.tryPoint() {
		m.propose()
	}
}

// tryPoint takes the gradient at X, and reports whether that point is accepted.
// If not, it moves X to another point of the same line.
func (m *rlbfgs) tryPoint() bool {
	w := m.work
	m.FullGradient(false)
	if m.progress.Steps > 1 {
		step := w.step
		copy(step, m.trial)
		w.TransportAlong(m.from, m.trial, w.of(step)...)
		if factor := m.search(geometry.Inner(m.Gradient, step)); factor != 1 {
			m.overshot = m.overshot || factor < 1
			linalg.Scale(factor, m.trial)
			copy(m.X, m.from)
			m.Move(1, m.trial)
			return false
		}
		w.list = m.memory.appendVectors(w.of(m.slope))
		w.TransportAlong(m.from, m.trial, w.list...)
		linalg.Axpby(1, m.Gradient, -1, m.slope)
		m.addExactPair(step, m.slope)
	}
	return true
}

// search returns 1 if the trial point is acceptable, or else a factor for the
// step. after is the derivative along the step at its end.
func (m *rlbfgs) search(after float64) float64 {
	before := geometry.Inner(m.slope, m.trial)
	change := m.progress.Objective - m.value
	if math.IsNaN(change - change + after) {
		return 0.1
	}
	// Near the optimum the objective's change drowns in rounding, while the
	// trapezoidal rule on the derivatives becomes exact.
	if math.Abs(before) < 1e-6*math.Abs(m.value) || m.progress.StepLength < 1e-6 {
		change = (before + after) / 2
	}
	room := m.longest() / geometry.Norm(m.trial)
	switch {
	case !(before < 0):
		return 1
	case change > 1e-4*before:
		return min(max(-before/(2*(change-before)), 0.1), 0.5) // a parabola's minimum
	case after > 0.9*before || m.overshot || room < 2:
		return 1
	}
	// Near a saddle the curvature is negative, and unit steps would crawl.
	return min(-before/max(after-before, 0), room, 100)
}

// longest bounds the trial step. On a bounded manifold, a long geodesic comes back.
func (m *rlbfgs) longest() float64 { return diameterAlong(m.work.Manifold, m.trial) / 4 }

func (m *rlbfgs) propose() {
	copy(m.trial, m.Gradient)
	if len(m.memory) > 0 {
		m.memory.apply(m.trial)
	} else if m.progress.Gradient > 0 {
		linalg.Scale(m.firstRate(), m.trial)
	}
	m.beginLine()
}

// beginLine makes X the accepted point, and tries the step −trial from it.
func (m *rlbfgs) beginLine() {
	copy(m.from, m.X)
	copy(m.slope, m.Gradient)
	m.value, m.overshot = m.progress.Objective, false
	linalg.Scale(-1, m.trial)
	if length := geometry.Norm(m.trial); length > m.longest() {
		linalg.Scale(m.longest()/length, m.trial)
	}
	m.Move(1, m.trial)
}

// firstRate is the multiple of the gradient to try while no pair is held.
func (m *rlbfgs) firstRate() float64 {
	if m.hasMoments() {
		// The step of the power method, which needs no knowledge of the spectrum.
		return math.Atan2(m.progress.Gradient, -2*m.progress.Objective) / m.progress.Gradient
	}
	return 1 / m.problem.Scale().Curvature
}

func (m *rlbfgs) Clone() Method {
	clone := *m
	clone.Detach(&clone.from, &clone.slope, &clone.trial)
	return &clone
}
