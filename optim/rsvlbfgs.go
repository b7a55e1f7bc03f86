package optim

import (
	"fmt"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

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
		BatchParam(),
		{
			Name: "safeguard", Label: "safeguard", Kind: Switch, Max: 2,
			Help: "Caps ‖Hν‖ at ‖ν‖ over the problem's curvature, against noisy pairs. Off is the algorithm as printed.",
		},
	},
	Rate: "eta2",
	Defaults: func(p Problem) Params {
		step := defaultStep(p)
		return Params{
			"eta1": tidy(step), "eta2": tidy(step * p.Scale().Curvature),
			"R": 1, "M": 2, "option": 1, "batch": defaultBatch(p), "safeguard": 1,
		}
	},
	New: func(b Base) Method {
		return &rsvLBFGS{
			quasiNewton: quasiNewton{Base: b}, curvature: b.problem.Scale().Curvature,
			u: b.Vector(), nuAtU: b.Vector(), lastStep: b.Vector(),
		}
	},
	Hint: rsvLBFGSHint, Diagnostics: pairFacts, ExtraVectors: pairVectors,
	Caution: func(changed string, params Params) string {
		if changed == "eta1" && params["option"] == 1 {
			return "Under Option 1, η1 only matters during warm-up."
		}
		return ""
	},
}

func rsvLBFGSHint(t Trouble) string {
	rate := "η2"
	if t.Metrics["held"] == 0 {
		rate = "η1"
	}
	low, high := t.Metrics["gamma_low"], t.Metrics["gamma_high"]
	switch skipped := skippedShare(t.Metrics); {
	case t.Params["safeguard"] == 0 && high > 100*low:
		return fmt.Sprintf("%s: noisy pairs have stretched H to Γ/γ = %.0e. Turn the safeguard on.", t.Symptom, high/low)
	case !t.BlewUp && !t.Noisy && skipped > 0.5:
		return fmt.Sprintf("%s, with %.0f%% of its pairs skipped: raise the batch or lower R.", t.Symptom, 100*skipped)
	}
	return t.adviseOnRate(rate, "batch")
}

// rsvLBFGS is Algorithm 1 as docs/paper.md reads it.
type rsvLBFGS struct {
	quasiNewton
	curvature float64

	// u is the point at which the last pair was due, and nuAtU is ν there.
	u, nuAtU []float64
	hasU     bool
	sinceU   int       // inner steps begun since then
	lastStep []float64 // transported to the current point
}

func (m *rsvLBFGS) Step() {
	m.Begin()
	size := m.BatchSize()
	if !m.InEpoch(size) {
		m.FullGradient(true)
		return
	}
	m.sinceU++
	due := m.sinceU >= int(m.Params["R"])
	var nu []float64
	if due && m.hasU {
		grads := m.batchDifferences(size, m.X, m.Anchor, m.u)
		m.makePair(grads[0], grads[2])
		nu = m.reduce(grads[0], grads[1], m.Anchor, m.Gradient)
	} else {
		nu = m.ReducedGradient(size)
	}
	if due {
		copy(m.u, m.X)
		copy(m.nuAtU, nu)
		m.hasU, m.sinceU = true, 0
	}

	m.chooseStep(m.lastStep, nu)
	w := m.work
	w.list = m.memory.appendVectors(w.of(m.lastStep))
	m.Move(1, m.lastStep, w.list...)
}

// makePair offers the memory y = ∇f_I(x) − Γ∇f_I(u), on one mini-batch, with
// the z of the chosen Option.
func (m *rsvLBFGS) makePair(gradAtX, gradAtU []float64) {
	w := m.work
	z, y := m.lastStep, gradAtU
	atU := w.of(y)
	if m.Params["option"] == 2 {
		z = w.step
		linalg.ScaleTo(z, -m.Params["eta1"], m.nuAtU)
		atU = w.of(y, z)
	}
	// Where u is the last iterate, the step from it is known, and SPD moves
	// tangents along a step for free.
	if _, isSPD := w.Manifold.(*geometry.SPD); !isSPD || m.sinceU > 1 {
		w.Transport(m.u, m.X, atU...)
	}
	linalg.Axpby(1, gradAtX, -1, y)
	m.addPair(z, y)
}

func (m *rsvLBFGS) chooseStep(step, nu []float64) {
	if len(m.memory) == 0 {
		linalg.ScaleTo(step, -m.Params["eta1"], nu)
		return
	}
	copy(step, nu)
	m.memory.apply(step)
	m.progress.QuasiNewton++
	rate := m.Params["eta2"]
	length, limit := geometry.Norm(step), geometry.Norm(nu)/m.curvature
	if m.Params["safeguard"] != 0 && length > limit {
		rate *= limit / length
		m.progress.Guarded++
	}
	linalg.Scale(-rate, step)
}

func (m *rsvLBFGS) Set(name string, value float64) error {
	option := m.Params["option"]
	if err := m.Base.Set(name, value); err != nil {
		return err
	}
	if m.Params["option"] != option {
		m.keepPairs(0) // the two Options scale z differently
	}
	m.keepPairs(int(m.Params["M"]))
	return nil
}

func (m *rsvLBFGS) Metrics() Metrics {
	metrics := m.quasiNewton.Metrics()
	metrics["guarded"], metrics["quasi_newton"] = float64(m.progress.Guarded), float64(m.progress.QuasiNewton)
	return metrics
}

func (m *rsvLBFGS) Clone() Method {
	clone := *m
	clone.Detach(&clone.u, &clone.nuAtU, &clone.lastStep)
	return &clone
}
