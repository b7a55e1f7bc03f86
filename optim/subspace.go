package optim

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

// minimise sets step to the minimum of the quadratic model over the span of the
// newest pairs that agree on one, given the gradient, and sets predicted to the
// model's gradient there. The model is trusted for a distance of longest.
func (m memory) minimise(step, predicted, gradient []float64, longest float64) {
	clear(step)
	copy(predicted, gradient)
	for ; len(m) > 0; m = m[1:] {
		weights := m.newton(gradient)
		if weights == nil {
			continue
		}
		for i, p := range m {
			linalg.Axpy(weights[i], p.z, step)
		}
		shrink := min(1, longest/geometry.Norm(step))
		linalg.Scale(shrink, step)
		for i, p := range m {
			linalg.Axpy(shrink*weights[i], p.y, predicted)
		}
		return
	}
}

// newton solves Bc = −[⟨zᵢ,g⟩] with B = [⟨zᵢ,yⱼ⟩]. It returns nil unless B is
// positive definite and nearly symmetric, as it would be for one quadratic.
func (m memory) newton(gradient []float64) []float64 {
	const mostSkew, worstCondition = 0.5, 1e10
	k := len(m)
	symmetric, skew, right := mat.NewSymDense(k, nil), mat.NewDense(k, k, nil), mat.NewVecDense(k, nil)
	for i, p := range m {
		// The pairs differ in length by orders of magnitude, so B gets a unit diagonal.
		right.SetVec(i, -geometry.Inner(p.z, gradient)/math.Sqrt(p.zy))
		for j, q := range m[:i+1] {
			unit := 2 * math.Sqrt(p.zy) * math.Sqrt(q.zy)
			ij, ji := geometry.Inner(p.z, q.y)/unit, geometry.Inner(q.z, p.y)/unit
			symmetric.SetSym(j, i, ij+ji)
			skew.Set(i, j, ij-ji)
			skew.Set(j, i, ji-ij)
		}
	}
	var factor mat.Cholesky
	var relative, square mat.Dense
	if !factor.Factorize(symmetric) || !(factor.Cond() < worstCondition) || factor.SolveTo(&relative, skew) != nil {
		return nil
	}
	// This trace is the skew part's squared norm, in the symmetric part's metric.
	if square.Mul(&relative, &relative); !(-mat.Trace(&square)/2 < mostSkew*mostSkew) {
		return nil
	}
	var solution mat.VecDense
	if skew.Add(skew, symmetric); solution.SolveVec(skew, right) != nil {
		return nil
	}
	weights := solution.RawVector().Data
	for i, p := range m {
		weights[i] /= math.Sqrt(p.zy)
	}
	return weights
}
