package objective

import (
	"math/rand/v2"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// Eigen is the problem of the unit vector z that minimises −zᵀCz, where C is
// the mean of ddᵀ over the samples d. Its error is 1 − zᵀCz/e*, e* being the
// leading eigenvalue.
type Eigen struct {
	terms
	rows      table
	scratch   pool[eigenScratch]
	reference cached[*spectrum]
}

// NewEigen returns the problem for vectors of length dim stored one after
// another. weights may be nil. Neither slice is copied.
func NewEigen(values []float64, dim int, weights []float64) (*Eigen, error) {
	t, err := newTerms(len(values), dim, weights)
	if err != nil {
		return nil, err
	}
	return &Eigen{terms: t, rows: &denseTable{Rows: linalg.Rows{Data: values, Dim: dim}}}, nil
}

// NewSparseEigen is [NewEigen] for sparse samples.
func NewSparseEigen(samples Sparse, weights []float64) (*Eigen, error) {
	t, rows, err := newSparseTable(samples, weights)
	if err != nil {
		return nil, err
	}
	return &Eigen{terms: t, rows: rows}, nil
}

// Manifold implements [optim.Problem].
func (e *Eigen) Manifold() geometry.Manifold { return geometry.NewSphere(e.rows.width()) }

// Start implements [optim.Problem]. It is a random unit vector.
func (e *Eigen) Start(seed uint64) []float64 {
	rng, z := rand.New(rand.NewPCG(seed, 0x7374617274)), make([]float64, e.rows.width())
	for i := range z {
		z[i] = rng.NormFloat64()
	}
	linalg.Scale(1/linalg.Norm(z), z)
	return z
}

// Scale implements [optim.Problem]. It comes from the reference solution.
func (e *Eigen) Scale() optim.Scale {
	s, err := e.spectrum(optim.Options{})
	if err != nil {
		return optim.Scale{Curvature: 1, TermCurvature: 1} // Gauge reports why
	}
	return optim.Scale{Curvature: 2 * s.values[0], TermCurvature: 2 * s.trace}
}

// SampleCost is described at [optim.Problem].
func (e *Eigen) SampleCost() float64 { return sampleCost(e.rows) }

// Oracle implements [optim.Problem]. It is an [optim.MomentOracle].
func (e *Eigen) Oracle(options optim.Options) optim.Oracle {
	o := e.oracle(options)
	if o.dense.Data != nil {
		return denseEigenOracle{o}
	}
	return o
}

func (e *Eigen) oracle(options optim.Options) *eigenOracle {
	team := parallel.NewTeam(options.Threads, options.Stop)
	o := &eigenOracle{Eigen: e, team: team, ahead: make([]lookahead, team.Workers())}
	if t, ok := e.rows.(*denseTable); ok && t.ones == 0 {
		o.dense = t.Rows
	}
	return o
}
