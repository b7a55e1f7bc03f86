package optim

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
)

var vrPCASpec = Spec{
	Name: "vr-pca", Title: "VR-PCA",
	Help:       "Variance-reduced power iteration, one sample a step (Shamir 2015). Eigenvectors only.",
	Params:     []Param{stepParam},
	Rate:       "step",
	momentOnly: true,
	defaults: func(p Problem) Params {
		meanSquare := p.Scale().TermCurvature / 2
		return Params{"step": tidy(1 / (meanSquare * math.Sqrt(float64(p.Samples()))))}
	},
	build: func(c core) Method { return &vrPCA{core: c, image: c.vector()} },
}

// vrPCA steps by w ← normalise(w + η(d(dᵀw − dᵀa) + Ca)).
type vrPCA struct {
	core
	epoch
	image []float64 // Ca
}

func (m *vrPCA) Step() {
	w := m.begin()
	if !m.next(1, m.samples) {
		m.reanchor(false)
		// The gradient is −2(Ca − θa) and the objective is −θ.
		copy(m.image, m.gradient)
		linalg.Axpby(-m.progress.Objective, m.anchor, -0.5, m.image)
		return
	}
	d, rate := w.oracle.(MomentOracle).Sample(m.draw()), m.params["step"]
	m.count(1, 2)
	// Measuring a step costs as much as taking it, so only some are measured.
	measured := m.unread%64 == 0
	if measured {
		copy(w.step, m.x)
	}
	linalg.Axpy(rate*(linalg.Dot(d, m.x)-linalg.Dot(d, m.anchor)), d, m.x)
	linalg.Axpy(rate, m.image, m.x)
	linalg.Scale(1/linalg.Norm(m.x), m.x)
	if measured {
		m.progress.StepLength = w.Distance(w.step, m.x)
	}
}

func (m *vrPCA) Clone() Method {
	clone := *m
	clone.detach(&clone.image)
	return &clone
}
