package optim

import (
	"fmt"
	"math"
	"slices"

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
			Name: "safeguard", Label: "safeguard", Kind: Switch, Max: safeguardAuto,
			Help: "Caps the step, against noisy pairs. Auto adapts the cap, on fixes it, and off is the algorithm as printed.",
		},
	},
	Rate:     "eta2",
	Defaults: rsvLBFGSDefaults,
	New: func(b Base) Method {
		return &rsvLBFGS{
			quasiNewton: quasiNewton{Base: b}, curvature: b.problem.Scale().Curvature, cap: newAdaptiveCap(b.problem),
			u: b.Vector(), nuAtU: b.Vector(), lastStep: b.Vector(),
		}
	},
	Hint: rsvLBFGSHint, ExtraVectors: pairVectors,
	Diagnostics: func(params Params, m Metrics) []Fact {
		return slices.Insert(pairFacts(params, m), 2, safeguardFacts(params, m)...)
	},
	Caution: func(changed string, params Params) string {
		if changed == "eta1" && params["option"] == 1 {
			return "Under Option 1, η1 only matters during warm-up."
		}
		return ""
	},
}

// rsvLBFGSDefaults is explained in docs/methods.md.
func rsvLBFGSDefaults(p Problem) Params {
	const epochLength = 7 // η2 summed over an epoch: with an exact H, that leaves e⁻⁷ of the distance
	samples := float64(p.Samples())
	batch := quasiNewtonBatch(p)
	// Finding γ and Γ costs M² vectors' work, and M pairs of large matrices would fill the memory.
	depth := math.Floor(math.Sqrt(0x1p21 / float64(p.Manifold().Size())))
	depth = affordableDepth(p, min(max(depth, 2), 50), batch)
	return Params{
		"eta1": tidy(defaultStep(p)), "eta2": tidy(min(0.4, epochLength*batch/samples)),
		"R": 1, "M": depth, "option": 1, "batch": batch, "safeguard": safeguardAuto,
	}
}

func rsvLBFGSHint(t Trouble) string {
	rate := "η2"
	if t.Metrics["held"] == 0 {
		rate = "η1"
	}
	low, high := t.Metrics["gamma_low"], t.Metrics["gamma_high"]
	switch skipped := skippedShare(t.Metrics); {
	case t.Params["safeguard"] == safeguardOff && high > 100*low:
		return fmt.Sprintf("%s: noisy pairs have stretched H to Γ/γ = %.0e. Turn the safeguard on.", t.Symptom, high/low)
	case skipped > 0.5 && t.Params["option"] == 2 && t.Params["R"] == 1:
		return fmt.Sprintf("%s, with %.0f%% of its pairs skipped: try Option 1, whose z is the real step.", t.Symptom, 100*skipped)
	case !t.BlewUp && !t.Noisy && skipped > 0.5:
		return fmt.Sprintf("%s, with %.0f%% of its pairs skipped: raise the batch or lower R.", t.Symptom, 100*skipped)
	case !t.BlewUp && !t.Noisy && t.Params["safeguard"] == safeguardOn && guardedShare(t.Metrics) > 0.5 && t.Params["eta2"] >= 0.1:
		return t.Symptom + ": the fixed cap shortens most steps. Set the safeguard to auto."
	}
	return t.adviseOnRate(rate, "batch")
}

// rsvLBFGS is Algorithm 1 as docs/paper.md reads it. Comments give its line
// numbers. One Step is either line 7 or one turn of the inner loop:
//
//	for each epoch                                       line 5
//	    anchor at x, and take the full gradient there    6–7
//	    for N/batch inner steps                          8
//	        ν = the variance-reduced gradient            9–11
//	        every R steps, store a pair (z, y)           12–22
//	        x = Exp(x, −η1·ν), or Exp(x, −η2·Hν)         23–28
type rsvLBFGS struct {
	quasiNewton
	curvature float64 // L
	cap       adaptiveCap

	// u is the point at which the last pair was due, and nuAtU is ν there: the
	// paper's x_prev and ν_prev.
	u, nuAtU []float64
	hasU     bool      // r ≥ 1
	sinceU   int       // c mod R, counted so that R can change
	lastStep []float64 // transported to x
}

func (m *rsvLBFGS) Step() {
	m.Begin()
	if size := m.BatchSize(); m.InEpoch(size) {
		m.innerStep(size)
	} else {
		m.startEpoch()
	}
}

func (m *rsvLBFGS) adaptive() bool { return m.Params["safeguard"] == safeguardAuto }

// startEpoch is lines 6–7. The adaptive safeguard also judges the epoch just ended.
func (m *rsvLBFGS) startEpoch() {
	if m.cap.steps == 0 {
		m.FullGradient(true)
		return
	}
	w := m.work
	w.Log(w.step, m.Anchor, m.X)
	slopeAtStart := geometry.Inner(m.Gradient, w.step)
	w.Log(w.step, m.X, m.Anchor) // before the anchor moves
	m.FullGradient(true)
	m.cap.observeEpoch(slopeAtStart, -geometry.Inner(m.Gradient, w.step))
}

func (m *rsvLBFGS) innerStep(size int) {
	m.sinceU++                                // line 29
	pairDue := m.sinceU >= int(m.Params["R"]) // line 12

	var nu []float64
	if pairDue && m.hasU { // line 14
		// One mini-batch serves both ν and y.
		grads := m.batchDifferences(size, m.X, m.Anchor, m.u) // lines 9–10
		gradAtX, gradAtAnchor, gradAtU := grads[0], grads[1], grads[2]
		nu = m.reduce(gradAtX, gradAtAnchor, m.Anchor, m.Gradient) // line 11
		// This must come before u, nuAtU and lastStep are overwritten below.
		m.storePair(gradAtX, gradAtU)
	} else {
		nu = m.ReducedGradient(size) // lines 9–11
	}
	if pairDue { // line 21
		copy(m.u, m.X)
		copy(m.nuAtU, nu)
		m.hasU, m.sinceU = true, 0
	}

	m.chooseStep(m.lastStep, nu)
	// The pairs travel with x, so the recursion needs no transport of its own.
	w := m.work
	w.list = m.memory.appendVectors(w.of(m.lastStep))
	transported := w.list
	if manifold, ok := w.Manifold.(carrier); ok {
		manifold.Carry(m.X, m.lastStep, w.list[1:]...)
		transported = w.list[:1]
	}
	m.Move(1, m.lastStep, transported...)
}

// storePair is lines 15–19. It overwrites gradAtU.
func (m *rsvLBFGS) storePair(gradAtX, gradAtU []float64) {
	w := m.work
	z, tangentsAtU := m.lastStep, w.of(gradAtU) // line 16
	if m.Params["option"] == 2 {                // line 17
		z = w.step
		linalg.ScaleTo(z, -m.Params["eta1"], m.nuAtU)
		tangentsAtU = w.of(gradAtU, z)
	}
	// If u is the last iterate, transport from it is transport along the last step.
	if m.sinceU > 1 || !hasParallelFrame(w.Manifold) {
		w.Transport(m.u, m.X, tangentsAtU...)
	}
	y := gradAtU
	linalg.Axpby(1, gradAtX, -1, y) // line 18
	if m.adaptive() {
		m.cap.observePair(z, y, m.curvature)
	}
	m.addPair(z, y) // line 19
}

// chooseStep is lines 23–28, with the safeguard.
func (m *rsvLBFGS) chooseStep(step, nu []float64) {
	if len(m.memory) == 0 { // line 23: c < 2R, or every pair was skipped
		linalg.ScaleTo(step, -m.Params["eta1"], nu)
		return
	}
	copy(step, nu)
	m.memory.apply(step) // line 26
	if _, ok := m.work.Manifold.(carrier); ok {
		m.work.Project(m.X, step) // carried pairs are not tangents
	}
	m.progress.QuasiNewton++
	rate := m.Params["eta2"]
	length, limit := geometry.Norm(step), geometry.Norm(nu)/m.curvature
	if m.adaptive() {
		m.cap.observeStep(length / limit)
		limit *= m.cap.factor()
	}
	if m.Params["safeguard"] != safeguardOff && length > limit {
		rate *= limit / length
		m.progress.Guarded++
	}
	linalg.Scale(-rate, step) // line 27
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
	if m.adaptive() {
		metrics["cap"] = m.cap.factor()
	}
	return metrics
}

func (m *rsvLBFGS) Clone() Method {
	clone := *m
	clone.Detach(&clone.u, &clone.nuAtU, &clone.lastStep)
	return &clone
}
