package optim

import "github.com/geotune/geotune/internal/linalg"

var rsrgSpec = Spec{
	Name: "rsrg", Title: "rSRG",
	Help:     "Riemannian stochastic recursive gradient (Kasai, Sato and Mishra 2018).",
	Params:   []Param{StepParam(), BatchParam()},
	Rate:     "step",
	Defaults: SVRGDefaults,
	New: func(b Base) Method {
		return &rsrg{Base: b, previous: b.Vector(), estimate: b.Vector(), taken: b.Vector()}
	},
}

// rsrg corrects its last estimate, not the anchor's gradient:
// vₜ = ∇f_I(xₜ) − Γ(∇f_I(xₜ₋₁) − vₜ₋₁).
type rsrg struct {
	Base
	// The last iterate, with the gradient estimate and the step there.
	previous, estimate, taken []float64
}

func (m *rsrg) Step() {
	m.Begin()
	w := m.work
	if size := m.BatchSize(); m.InEpoch(size) {
		grads := m.batchDifferences(size, m.X, m.previous)
		gradAtX, gradAtPrevious := grads[0], grads[1]
		linalg.Axpy(-1, gradAtPrevious, m.estimate)
		w.TransportAlong(m.previous, m.taken, w.of(m.estimate)...)
		linalg.Axpy(1, gradAtX, m.estimate)
	} else {
		m.FullGradient(false)
		copy(m.estimate, m.Gradient)
	}
	copy(m.previous, m.X)
	linalg.ScaleTo(m.taken, -m.Params["step"], m.estimate)
	m.Move(1, m.taken)
}

func (m *rsrg) Clone() Method {
	clone := *m
	clone.Detach(&clone.previous, &clone.estimate, &clone.taken)
	return &clone
}
