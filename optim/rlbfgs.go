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
	defaults: func(Problem) Params { return Params{"M": 10} },
	build: func(c core) Method {
		return &rlbfgs{core: c, from: c.vector(), slope: c.vector(), trial: c.vector()}
	},
}

// rlbfgs spends one full gradient a step, on the point that the step before
// proposed, and backtracks if that point was no better.
type rlbfgs struct {
	core
	memory memory // at from

	// The last accepted point, the gradient and objective there, and the step
	// from it that is on trial.
	from, slope, trial []float64
	value              float64
}

func (m *rlbfgs) Step() {
	w := m.begin()
	m.reanchor(false)
	if m.progress.Steps > 1 {
		step := w.step
		copy(step, m.trial)
		w.TransportAlong(m.from, m.trial, w.of(step)...)
		if shrink := m.backtrack(geometry.Inner(m.gradient, step)); shrink < 1 {
			linalg.Scale(shrink, m.trial)
			copy(m.x, m.from)
			m.move(m.trial, nil)
			return
		}
		w.list = m.memory.appendVectors(w.of(m.slope))
		w.TransportAlong(m.from, m.trial, w.list...)
		linalg.Axpby(1, m.gradient, -1, m.slope)
		m.rememberOrForget(&m.memory, step, m.slope)
	}
	copy(m.from, m.x)
	copy(m.slope, m.gradient)
	m.value = m.progress.Objective
	m.propose()
	m.move(m.trial, nil)
}

// backtrack returns 1 if the trial point is acceptable, or else how much to
// shorten the step. after is the derivative along the step at its end.
func (m *rlbfgs) backtrack(after float64) float64 {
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
	if change <= 1e-4*before || before >= 0 {
		return 1
	}
	return min(max(-before/(2*(change-before)), 0.1), 0.5) // a parabola's minimum
}

func (m *rlbfgs) propose() {
	copy(m.trial, m.gradient)
	if len(m.memory) > 0 {
		m.memory.apply(m.trial)
	} else if m.progress.Gradient > 0 {
		linalg.Scale(m.firstRate(), m.trial)
	}
	linalg.Scale(-1, m.trial)
	// On a sphere, a longer step comes round again.
	const longest = math.Pi / 4
	if _, isSphere := m.work.Manifold.(*geometry.Sphere); isSphere && geometry.Norm(m.trial) > longest {
		linalg.Scale(longest/geometry.Norm(m.trial), m.trial)
	}
}

// firstRate is the multiple of the gradient to try while no pair is held.
func (m *rlbfgs) firstRate() float64 {
	if _, isMoment := m.work.oracle.(MomentOracle); isMoment {
		// The step of the power method, which needs no knowledge of the spectrum.
		return math.Atan2(m.progress.Gradient, -2*m.value) / m.progress.Gradient
	}
	return 1 / m.problem.Scale().Curvature
}

func (m *rlbfgs) InverseHessianRange() (low, high float64) {
	return m.memory.extremes(m.problem.Manifold().Dim())
}

func (m *rlbfgs) Clone() Method {
	clone := *m
	clone.detach(&clone.from, &clone.slope, &clone.trial)
	clone.memory = m.memory.clone()
	return &clone
}
