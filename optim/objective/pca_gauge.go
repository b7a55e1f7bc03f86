package objective

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// leadingSpace is the reference solution of a [PCA].
type leadingSpace struct {
	// Ritz pairs, largest first. The first K have converged, and there is at least one more.
	values, vectors []float64
	images          []float64 // C times the first K, if they are known
	trace           float64
	moment          []float64 // C, or nil if it is too large to form
	products        int       // by C, that finding it took
}

func (p *PCA) leading(options optim.Options) (*leadingSpace, error) {
	return p.reference.get(options, p.findLeading)
}

func (p *PCA) findLeading(options optim.Options) (*leadingSpace, error) {
	team, rows, s := parallel.NewTeam(options.Threads, options.Stop), p.eigen.rows, new(leadingSpace)
	if p.dim <= min(maxGramDim, max(4*p.count, 256)) {
		s.moment = rows.gram(team, p.count, p.weight)
		linalg.Scale(1/p.total, s.moment)
		for j := range p.dim {
			s.trace += s.moment[j*p.dim+j]
		}
	} else {
		s.trace = p.meanSquare(team, rows)
	}
	if err := checkMeanSquare(s.trace); err != nil {
		return nil, err
	}
	var residual float64
	if stored, ok := rows.(*sparseTable); ok && s.moment == nil {
		residual = p.findSparse(s, stored, options)
	} else {
		residual = p.findByBlocks(s, options)
	}
	if !(residual <= 100*leadingTolerance) {
		return nil, fmt.Errorf("no reference components could be certified: their residual is still %.2g", residual)
	}
	return s, nil
}

// leadingTolerance is the residual sought, relative to the first eigenvalue.
const leadingTolerance = 1e-14

// findByBlocks fills in the Ritz pairs of s, and returns their residual.
func (p *PCA) findByBlocks(s *leadingSpace, options optim.Options) float64 {
	multiply := p.multiplier(options, s.moment)
	basis, residual := krylov.Leading(p.dim, p.rank, leadingTolerance, referencePasses, func(dst, z [][]float64) bool {
		multiply(dst, z)
		s.products++
		return !stopped(options)
	})
	s.values, s.vectors = basis.Values(), basis.Vectors(len(basis.Values()))
	return residual
}

// Tied reports whether the K-th eigenvalue equals the next, as far as rounding
// can tell. The best subspace is then not unique.
func (p *PCA) Tied(options optim.Options) (bool, error) {
	s, err := p.leading(options)
	if err != nil {
		return false, err
	}
	last := s.values[p.rank-1]
	return last-s.values[p.rank] <= 1e-10*last+1e-15*s.values[0], nil
}

// Gauge implements [Problem]. With Δ the part of U outside the solution, and δⱼ
// the part of the j-th eigenvector outside U, the shortfall of the trace is
// Σ λⱼ‖δⱼ‖² − tr(ΔᵀCΔ). Both terms vanish at the solution, so small errors keep
// their digits.
func (p *PCA) Gauge(options optim.Options) (Gauge, error) {
	s, err := p.leading(options)
	if err != nil {
		return nil, err
	}
	solution, best := s.vectors[:p.rank*p.dim], floats.Sum(s.values[:p.rank])
	return func(x []float64) (float64, error) {
		m, lost := p.Manifold(), 0.0
		outside := slices.Clone(solution)
		m.Project(x, outside)
		for j, delta := range appendRows(nil, outside, p.dim) {
			lost += s.values[j] * linalg.Dot(delta, delta)
		}
		copy(outside, x)
		m.Project(solution, outside)
		return max(lost-s.variance(outside, p.dim), 0) / best, nil
	}, nil
}

// variance returns tr(ΔᵀCΔ). Without C it takes the Ritz pairs for eigenpairs,
// and gives every other eigenvalue their mean.
func (s *leadingSpace) variance(delta []float64, dim int) float64 {
	var block linalg.Block
	if s.moment != nil {
		images := make([]float64, len(delta))
		block.Inners(images, delta, s.moment, dim)
		return linalg.Dot(delta, images)
	}
	held := len(s.values)
	rest := max(0, s.trace-floats.Sum(s.values)) / float64(max(dim-held, 1))
	parts, sum := make([]float64, len(delta)/dim*held), rest*linalg.Dot(delta, delta)
	block.Inners(parts, delta, s.vectors, dim)
	for i, part := range parts {
		sum += (s.values[i%held] - rest) * part * part
	}
	return sum
}
