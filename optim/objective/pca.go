package objective

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// PCA is the problem of the subspace U of rank K that minimises −tr(UᵀCU), where
// C is the mean of ddᵀ over the samples d. They are not centred here. Its error
// is 1 − tr(UᵀCU)/(λ₁ + … + λ_K).
type PCA struct {
	terms
	eigen     *Eigen // multiplies by C
	dim, rank int
	reference cached[*leadingSpace]
}

// NewPCA returns the problem for vectors of length dim stored one after another.
// weights may be nil. Neither slice is copied.
func NewPCA(values []float64, dim, rank int, weights []float64) (*PCA, error) {
	eigen, err := NewEigen(values, dim, weights)
	if err != nil {
		return nil, err
	}
	return newPCA(eigen, rank)
}

// NewSparsePCA is [NewPCA] for sparse samples.
func NewSparsePCA(samples Sparse, rank int, weights []float64) (*PCA, error) {
	eigen, err := NewSparseEigen(samples, weights)
	if err != nil {
		return nil, err
	}
	return newPCA(eigen, rank)
}

func newPCA(eigen *Eigen, rank int) (*PCA, error) {
	dim := eigen.rows.width()
	if err := checkRank(rank, dim); err != nil {
		return nil, err
	}
	return &PCA{terms: eigen.terms, eigen: eigen, dim: dim, rank: rank}, nil
}

// Manifold implements [optim.Problem].
func (p *PCA) Manifold() geometry.Manifold { return geometry.NewGrassmann(p.dim, p.rank) }

// Start implements [optim.Problem]. It is a random subspace.
func (p *PCA) Start(seed uint64) []float64 { return krylov.RandomFrame(p.dim, p.rank, seed) }

// Scale implements [optim.Problem]. It comes from the reference solution.
func (p *PCA) Scale() optim.Scale {
	s, err := p.leading(optim.Options{})
	if err != nil {
		return optim.Scale{Curvature: 1, TermCurvature: 1} // Gauge reports why
	}
	return optim.Scale{Curvature: 2 * s.values[0], TermCurvature: 2 * s.trace}
}

// GradientUnit makes a solver's tolerance relative to the variance in the subspace.
func (p *PCA) GradientUnit(objective float64) float64 { return math.Abs(objective) }

// SampleCost is described at [optim.Problem].
func (p *PCA) SampleCost() float64 { return p.eigen.SampleCost() }

// Components is a subspace resolved into its directions of greatest variance.
type Components struct {
	// Vectors holds K unit vectors one after another, by falling eigenvalue. The
	// largest entry of each is positive.
	Vectors []float64
	// Eigenvalues are the variances along them, and Shares their fractions of the total.
	Eigenvalues, Shares []float64
}

// Components resolves the subspace x, by the Rayleigh–Ritz method.
func (p *PCA) Components(x []float64, options optim.Options) (Components, error) {
	s, err := p.leading(options)
	if err != nil {
		return Components{}, err
	}
	images, small := make([]float64, len(x)), make([]float64, p.rank*p.rank)
	if s.images != nil && slices.Equal(x, s.vectors[:len(x)]) {
		copy(images, s.images)
	} else {
		p.multiplier(options, s.moment)(appendRows(nil, images, p.dim), appendRows(nil, x, p.dim))
	}
	if stopped(options) {
		return Components{}, ErrStopped
	}
	var block linalg.Block
	var eigen mat.EigenSym
	var mixtures mat.Dense
	block.Inners(small, x, images, p.dim)
	if math.IsNaN(linalg.Norm(small)) || !eigen.Factorize(mat.NewSymDense(p.rank, small), true) {
		return Components{}, errors.New("the subspace is not finite, so it has no components")
	}
	eigen.VectorsTo(&mixtures)
	c := Components{Vectors: make([]float64, len(x)), Eigenvalues: eigen.Values(nil)}
	slices.Reverse(c.Eigenvalues)
	for k, v := range appendRows(nil, c.Vectors, p.dim) {
		block.Combine(v, 1, mat.Col(nil, p.rank-1-k, &mixtures), x, p.dim)
		if -floats.Min(v) > floats.Max(v) {
			linalg.Scale(-1, v)
		}
		c.Eigenvalues[k] = max(c.Eigenvalues[k], 0)
		c.Shares = append(c.Shares, c.Eigenvalues[k]/s.trace)
	}
	return c, nil
}

// multiplier returns a function that multiplies by C: as a matrix if it is
// given, and otherwise by a pass over the samples.
func (p *PCA) multiplier(options optim.Options, moment []float64) func(dst, z [][]float64) {
	if moment == nil {
		return p.eigen.oracle(options).Multiply
	}
	team := parallel.NewTeam(options.Threads, options.Stop)
	return func(dst, z [][]float64) { multiplySymmetric(team, moment, dst, z) }
}

// Oracle implements [optim.Problem]. It is an [optim.SubspaceOracle].
func (p *PCA) Oracle(options optim.Options) optim.Oracle {
	return &pcaOracle{PCA: p, options: options, passes: p.eigen.oracle(options), small: make([]float64, p.rank*p.rank)}
}

type pcaOracle struct {
	*PCA
	options         optim.Options
	passes          *eigenOracle
	block           linalg.Block
	small           []float64
	images, vectors [][]float64
}

func (o *pcaOracle) Close() {}

func (o *pcaOracle) Full(dst, x []float64, _ bool) float64 {
	o.images, o.vectors = appendRows(o.images[:0], dst, o.dim), appendRows(o.vectors[:0], x, o.dim)
	o.passes.Multiply(o.images, o.vectors)
	return o.toGradient(dst, x)
}

func (o *pcaOracle) Batch(dst, points [][]float64, batch []int) {
	o.images, o.vectors = o.images[:0], o.vectors[:0]
	for k, x := range points {
		o.images, o.vectors = appendRows(o.images, dst[k], o.dim), appendRows(o.vectors, x, o.dim)
	}
	o.passes.multiply(o.images, o.vectors, nil, batch)
	for k, x := range points {
		o.toGradient(dst[k], x)
	}
}

// Leading does not take the reference solution from the cache, so that its time is honest.
func (o *pcaOracle) Leading(x, gradient []float64) (objective float64, passes int) {
	s, err := o.findLeading(o.options)
	if err != nil || stopped(o.options) {
		linalg.Fill(gradient, math.NaN())
		return math.NaN(), 1
	}
	copy(x, s.vectors)
	o.multiplier(o.options, s.moment)(appendRows(nil, gradient, o.dim), appendRows(nil, x, o.dim))
	if !stopped(o.options) {
		s.images = slices.Clone(gradient)
		o.reference.offer(s)
	}
	if s.moment != nil {
		return o.toGradient(gradient, x), 1
	}
	return o.toGradient(gradient, x), s.products + 2 // with the trace and the gradient
}

// toGradient turns CU into the gradient −2(CU − U·UᵀCU), and returns the objective.
func (o *pcaOracle) toGradient(images, x []float64) (value float64) {
	o.block.Inners(o.small, images, x, o.dim)
	o.block.Combine(images, -1, o.small, x, o.dim)
	linalg.Scale(-2, images)
	for k := range o.rank {
		value -= o.small[k*o.rank+k]
	}
	return value
}
