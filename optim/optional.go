package optim

import (
	"errors"
	"math"

	"github.com/geotune/geotune/geometry"
)

// This file asks manifolds, problems and oracles for their optional methods.

// diameter is the greatest distance on a manifold.
func diameter(m geometry.Manifold) float64 {
	if bounded, ok := m.(interface{ Diameter() float64 }); ok {
		return bounded.Diameter()
	}
	return math.Inf(1)
}

// diameterAlong is the diameter as it limits a step in the direction v.
func diameterAlong(m geometry.Manifold, v []float64) float64 {
	if product, ok := m.(interface{ DiameterAlong(v []float64) float64 }); ok {
		return product.DiameterAlong(v)
	}
	return diameter(m)
}

// curvedNorm is the length of v in a product's curved factors, whose unit is 1
// whatever [lengthUnit] says of the flat ones. It is zero on other manifolds.
func curvedNorm(m geometry.Manifold, v []float64) float64 {
	if product, ok := m.(interface{ CurvedNorm(v []float64) float64 }); ok {
		return product.CurvedNorm(v)
	}
	return 0
}

// hasParallelFrame reports whether tangents keep their coordinates along a step.
func hasParallelFrame(m geometry.Manifold) bool {
	framed, ok := m.(interface{ ParallelFrame() bool })
	return ok && framed.ParallelFrame()
}

// carrier is a manifold that moves stored vectors more cheaply than it transports
// them, by letting them leave the tangent space.
type carrier interface {
	Carry(x, step []float64, vectors ...[]float64)
}

// lengthUnit is the size of a long step from x, where the gradient has this norm.
// Curved manifolds have a unit of their own. On a flat one it depends on the data.
func lengthUnit(b *Base, x []float64, gradient float64) float64 {
	if flat, ok := b.Manifold().(interface{ Magnitude(x []float64) float64 }); ok {
		return max(flat.Magnitude(x), gradient/b.problem.Scale().Curvature)
	}
	return 1
}

// gradientUnit is the gradient norm to which a tolerance is relative.
func gradientUnit(b *Base, objective float64) float64 {
	if p, ok := b.problem.(interface{ GradientUnit(float64) float64 }); ok {
		return p.GradientUnit(objective)
	}
	if b.problem != nil && b.hasMoments() {
		return math.Abs(objective)
	}
	return 1
}

// roughCurvature is the size of the Hessian. On a bounded manifold a large
// gradient gives it, which saves the passes that Scale may take.
func roughCurvature(b *Base, objective float64) float64 {
	_, hasUnit := b.problem.(interface{ GradientUnit(float64) float64 })
	if b.hasMoments() || hasUnit && !math.IsInf(diameter(b.Manifold()), 0) {
		return 2 * gradientUnit(b, objective)
	}
	return b.problem.Scale().Curvature
}

func (b *Base) hasMoments() bool {
	_, ok := b.workspace().oracle.(MomentOracle)
	return ok
}

func isMoment(p Problem) bool {
	oracle := p.Oracle(Options{Threads: 1})
	defer oracle.Close()
	_, ok := oracle.(MomentOracle)
	return ok
}

func requireMoments(p Problem) error {
	if !isMoment(p) {
		return errors.New("only finds leading eigenvectors: try rsvrg or rlbfgs on this problem")
	}
	return nil
}
