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
	momentOnly: true,
	defaults:   func(Problem) Params { return Params{"block": 1} },
	build: func(c core) Method {
		return &lanczos{core: c, basis: krylov.New(slices.Clone(c.x), c.options.Seed)}
	},
}

type lanczos struct {
	core
	basis krylov.Basis
}

func (m *lanczos) Step() {
	w := m.begin()
	m.basis.Grow(int(m.params["block"]), func(dst, z [][]float64) {
		w.oracle.(MomentOracle).Multiply(dst, z)
		m.count(m.samples, len(z))
	})
	best, values := m.basis.Vector(0), m.basis.Values()
	sign := 1.0
	if linalg.Dot(best, m.x) < 0 {
		sign = -1
	}
	linalg.ScaleTo(m.anchor, sign/linalg.Norm(best), best)
	linalg.ScaleTo(m.gradient, -2*sign, m.basis.Residual(0))
	m.anchored(-values[0])
	if len(values) > 1 {
		m.progress.Gap = 1 - values[1]/values[0]
		m.progress.GapDoubt = linalg.Norm(m.basis.Residual(1)) / values[0]
	}
	m.progress.StepLength = w.Distance(m.x, m.anchor)
	copy(m.x, m.anchor)
}

func (m *lanczos) Clone() Method {
	clone := *m
	clone.detach()
	return &clone
}
