package optim

import "github.com/geotune/geotune/internal/linalg"

var rsrgSpec = Spec{
	Name: "rsrg", Title: "rSRG",
	Help:     "Riemannian stochastic recursive gradient (Kasai, Sato and Mishra 2018).",
	Params:   []Param{stepParam, batchParam},
	Rate:     "step",
	defaults: stepAndBatch,
	build: func(c core) Method {
		return &rsrg{core: c, previous: c.vector(), estimate: c.vector(), taken: c.vector()}
	},
}

// rsrg corrects its last estimate, not the anchor's gradient:
// vₜ = ∇f_I(xₜ) − Γ(∇f_I(xₜ₋₁) − vₜ₋₁).
type rsrg struct {
	core
	epoch
	// The last iterate, with the gradient estimate and the step there.
	previous, estimate, taken []float64
}

func (m *rsrg) Step() {
	w := m.begin()
	if size := m.batchSize(); m.next(size, m.samples) {
		m.sample(size, m.x, m.previous)
		linalg.Axpy(-1, w.grads[1], m.estimate)
		w.TransportAlong(m.previous, m.taken, w.of(m.estimate)...)
		linalg.Axpy(1, w.grads[0], m.estimate)
	} else {
		m.reanchor(false)
		copy(m.estimate, m.gradient)
	}
	copy(m.previous, m.x)
	linalg.ScaleTo(m.taken, -m.params["step"], m.estimate)
	m.move(m.taken, nil)
}

func (m *rsrg) Clone() Method {
	clone := *m
	clone.detach(&clone.previous, &clone.estimate, &clone.taken)
	return &clone
}
