package optim

import (
	"slices"

	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
)

var lanczosSpec = Spec{
	Name: "lanczos", Title: "Lanczos",
	Help: "Full-batch Lanczos iteration. It needs no step size. Eigenvectors only.",
	Params: []Param{{
		Name: "block", Label: "block", Kind: Integer, Min: 1, Max: 16,
		Help: "Vectors multiplied in each pass. More needs fewer passes and more arithmetic.",
	}},
	Requires: requireMoments,
	Defaults: func(Problem) Params { return Params{"block": 1} },
	Hint:     illConditioned,
	New: func(b Base) Method {
		return &lanczos{Base: b, basis: krylov.New(slices.Clone(b.X), b.options.Seed)}
	},
}

type lanczos struct {
	Base
	basis krylov.Basis
}

func (m *lanczos) Step() {
	m.Begin()
	w := m.work
	m.basis.Grow(int(m.Params["block"]), func(dst, z [][]float64) {
		w.oracle.(MomentOracle).Multiply(dst, z)
		m.count(m.samples, len(z))
	})
	best, values := m.basis.Vector(0), m.basis.Values()
	sign := 1.0
	if linalg.Dot(best, m.X) < 0 {
		sign = -1
	}
	linalg.ScaleTo(m.Anchor, sign/linalg.Norm(best), best)
	linalg.ScaleTo(m.Gradient, -2*sign, m.basis.Residual(0))
	m.recordAnchor(-values[0])
	if len(values) > 1 {
		m.progress.Gap = 1 - values[1]/values[0]
		m.progress.GapDoubt = linalg.Norm(m.basis.Residual(1)) / values[0]
	}
	m.progress.StepLength = w.Distance(m.X, m.Anchor)
	copy(m.X, m.Anchor)
}

func (m *lanczos) Clone() Method {
	clone := *m
	clone.Detach()
	return &clone
}
