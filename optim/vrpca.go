package optim

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
)

var vrPCASpec = Spec{
	Name: "vr-pca", Title: "VR-PCA",
	Help:     "Variance-reduced power iteration, one sample a step (Shamir 2015). Eigenvectors only.",
	Params:   []Param{StepParam()},
	Rate:     "step",
	Requires: requireMoments,
	Defaults: func(p Problem) Params {
		meanSquare := p.Scale().TermCurvature / 2
		return Params{"step": tidy(1 / (meanSquare * math.Sqrt(float64(p.Samples()))))}
	},
	New: func(b Base) Method { return &vrPCA{Base: b, image: b.Vector()} },
}

// vrPCA steps by w ← normalise(w + η(d(dᵀw − dᵀa) + Ca)).
type vrPCA struct {
	Base
	image []float64 // Ca
}

func (m *vrPCA) Step() {
	m.Begin()
	w := m.work
	if !m.InEpoch(1) {
		m.FullGradient(false)
		// The gradient is −2(Ca − θa) and the objective is −θ.
		copy(m.image, m.Gradient)
		linalg.Axpby(-m.progress.Objective, m.Anchor, -0.5, m.image)
		return
	}
	d, rate := w.oracle.(MomentOracle).Sample(m.draw()), m.Params["step"]
	m.count(1, 2)
	// Measuring a step costs as much as taking it, so only some are measured.
	measured := m.unread%64 == 0
	if measured {
		copy(w.step, m.X)
	}
	linalg.Axpy(rate*(linalg.Dot(d, m.X)-linalg.Dot(d, m.Anchor)), d, m.X)
	linalg.Axpy(rate, m.image, m.X)
	linalg.Scale(1/linalg.Norm(m.X), m.X)
	if measured {
		m.progress.StepLength = w.Distance(w.step, m.X)
	}
}

func (m *vrPCA) Clone() Method {
	clone := *m
	clone.Detach(&clone.image)
	return &clone
}
