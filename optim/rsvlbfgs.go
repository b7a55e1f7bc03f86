package optim

import (
	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

var depthParam = Param{
	Name: "M", Label: "M", Kind: Integer, Min: 1, Max: 100,
	Help: "Correction pairs remembered. Lowering it drops the oldest.",
}

var rsvLBFGSSpec = Spec{
	Name: "rsv-lbfgs", Title: "rSV-LBFGS",
	Help: "Riemannian stochastic variance-reduced L-BFGS (Roychowdhury 2017, Algorithm 1).",
	Params: []Param{
		realParam("eta1", "η1", "Gradient step while no pair is held. Under Option 2 it also scales every pair's z."),
		realParam("eta2", "η2", "Step along the quasi-Newton direction. Too small crawls; too large stalls or blows up."),
		{Name: "R", Label: "R", Kind: Integer, Min: 1, Max: 1e6, Help: "Inner steps from one correction pair to the next."},
		depthParam,
		{
			Name: "option", Label: "Option", Kind: Integer, Min: 1, Max: 2,
			Help: "A pair's z is 1: the last step taken, or 2: −η1 times the gradient at the last pair. Switching clears the pairs.",
		},
		batchParam,
		{
			Name: "safeguard", Label: "safeguard", Kind: Switch, Max: 1,
			Help: "Caps ‖Hν‖ at ‖ν‖ over the problem's curvature, against noisy pairs. Off is the algorithm as printed.",
		},
	},
	Rate: "eta2",
	defaults: func(p Problem) Params {
		step := defaultStep(p)
		return Params{
			"eta1": tidy(step), "eta2": tidy(step * p.Scale().Curvature),
			"R": 1, "M": 2, "option": 1, "batch": defaultBatch(p), "safeguard": 1,
		}
	},
	build: func(c core) Method {
		return &rsvLBFGS{
			core: c, curvature: c.problem.Scale().Curvature,
			u: c.vector(), nuAtU: c.vector(), taken: c.vector(),
		}
	},
}

// rsvLBFGS is Algorithm 1 as docs/paper.md reads it.
type rsvLBFGS struct {
	core
	epoch
	memory    memory
	curvature float64

	// u is the point at which the last pair was due, and nuAtU is ν there.
	u, nuAtU []float64
	hasU     bool
	sinceU   int       // inner steps begun since then
	taken    []float64 // the last step, at the current point
}

func (m *rsvLBFGS) Step() {
	w := m.begin()
	size := m.batchSize()
	if !m.next(size, m.samples) {
		m.reanchor(true)
		return
	}
	m.sinceU++
	due := m.sinceU >= int(m.params["R"])
	if due && m.hasU {
		m.sample(size, m.x, m.anchor, m.u)
		m.makePair()
	} else {
		m.sample(size, m.x, m.anchor)
	}
	nu := m.reduced(m.anchor, m.gradient)
	if due {
		copy(m.u, m.x)
		copy(m.nuAtU, nu)
		m.hasU, m.sinceU = true, 0
	}

	m.chooseStep(w.step, nu)
	copy(m.taken, w.step)
	w.list = m.memory.appendVectors(w.of(m.taken))
	m.move(w.step, w.list)
}

// makePair offers the memory y = ∇f_I(x) − Γ∇f_I(u), on one mini-batch, with
// the z of the chosen Option.
func (m *rsvLBFGS) makePair() {
	w := m.work
	z, y := m.taken, w.grads[2]
	atU := w.of(y)
	if m.params["option"] == 2 {
		z = w.step
		linalg.ScaleTo(z, -m.params["eta1"], m.nuAtU)
		atU = w.of(y, z)
	}
	// Where u is the last iterate, the step from it is known, and SPD moves
	// tangents along a step for free.
	if _, isSPD := w.Manifold.(*geometry.SPD); !isSPD || m.sinceU > 1 {
		w.Transport(m.u, m.x, atU...)
	}
	linalg.Axpby(1, w.grads[0], -1, y)
	m.remember(&m.memory, z, y)
}

func (m *rsvLBFGS) chooseStep(step, nu []float64) {
	if len(m.memory) == 0 {
		linalg.ScaleTo(step, -m.params["eta1"], nu)
		return
	}
	copy(step, nu)
	m.memory.apply(step)
	m.progress.QuasiNewton++
	rate := m.params["eta2"]
	length, limit := geometry.Norm(step), geometry.Norm(nu)/m.curvature
	if m.params["safeguard"] == 1 && length > limit {
		rate *= limit / length
		m.progress.Guarded++
	}
	linalg.Scale(-rate, step)
}

func (m *rsvLBFGS) Set(name string, value float64) error {
	option := m.params["option"]
	if err := m.core.Set(name, value); err != nil {
		return err
	}
	if m.params["option"] != option {
		m.memory.trim(0) // the two Options scale z differently
	}
	m.memory.trim(int(m.params["M"]))
	m.progress.Pairs = len(m.memory)
	return nil
}

func (m *rsvLBFGS) InverseHessianRange() (low, high float64) {
	return m.memory.extremes(m.problem.Manifold().Dim())
}

func (m *rsvLBFGS) Clone() Method {
	clone := *m
	clone.detach(&clone.u, &clone.nuAtU, &clone.taken)
	clone.memory = m.memory.clone()
	return &clone
}
