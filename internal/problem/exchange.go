package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/linalg"
)

// SampleArray returns the samples, dense or sparse as they are held.
func (d *Data) SampleArray() dataset.Output {
	out := d.Output(d.Kind.missing)
	out.Name = "data"
	return out
}

// Arrays returns the data as the objective sees them, for another program to
// minimise: "data", and "weights" and "labels" (±1) where there are any.
// Objective must have been called, as for the rest of this file.
func (d *Data) Arrays() []dataset.Output {
	arrays := []dataset.Output{d.SampleArray()}
	if fitted, differs := d.fittedArray(); differs {
		arrays[0] = fitted
	}
	if d.Weights != nil {
		arrays = append(arrays, dataset.Output{Name: "weights", Shape: []int{d.Samples}, Values: d.Weights})
	}
	if d.signs != nil {
		arrays = append(arrays, dataset.Output{Name: "labels", Shape: []int{d.Samples}, Values: d.signs})
	}
	return arrays
}

// Array returns a point as other programs hold it: an n×n matrix, a d×K basis or a vector.
func (d *Data) Array(point []float64) dataset.Output {
	out := dataset.Output{Name: "point", Shape: []int{len(point)}, Values: slices.Clone(point)}
	switch m := d.objective.Manifold().(type) {
	case *geometry.SPD:
		out.Shape = []int{d.Dim, d.Dim}
		m.Matrix(out.Values, point)
	case *geometry.Grassmann:
		out.Shape = []int{m.Size() / d.Settings.Rank, d.Settings.Rank}
		m.Matrix(out.Values, point)
	}
	if d.used != nil {
		out.Shape[0] += d.Dim - d.width()
		out.Values = d.widen(out.Values)
	}
	return out
}

// Point is the inverse of Array. It takes the values to the manifold: a matrix
// is symmetrised, a basis orthonormalised, and a direction normalised. It is
// safe for concurrent use.
func (d *Data) Point(values []float64) ([]float64, error) {
	m := d.objective.Manifold()
	if size := m.Size() + (d.Dim-d.width())*d.perColumn(); len(values) != size {
		return nil, fmt.Errorf("a point has %d numbers, not %d", size, len(values))
	}
	values = d.narrow(values, d.perColumn())
	if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(0 * v) }) {
		return nil, errors.New("the point is not finite")
	}
	switch m.(type) {
	case *geometry.SPD:
		return factorOf(values, d.Dim)
	case *geometry.Grassmann:
		return basisOf(values, m.Size()/d.Settings.Rank, d.Settings.Rank)
	case *geometry.Sphere:
		return basisOf(values, m.Size(), 1)
	}
	return slices.Clone(values), nil
}

func factorOf(matrix []float64, n int) ([]float64, error) {
	factor := make([]float64, n*n)
	for k := range factor {
		factor[k] = (matrix[k] + matrix[k%n*n+k/n]) / 2
	}
	if !linalg.Cholesky(factor, n) {
		return nil, errors.New("the matrix is not positive definite")
	}
	return factor, nil
}

// basisOf returns orthonormal vectors, one after another, with the span of the
// columns of a dim×rank matrix. They are its polar factor, the nearest such.
func basisOf(matrix []float64, dim, rank int) ([]float64, error) {
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(dim, rank, matrix), mat.SVDThin) || svd.Rank(1e-14) < rank {
		return nil, errors.New("the point is zero, or its columns are not independent")
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	basis := make([]float64, rank*dim)
	mat.NewDense(rank, dim, basis).Mul(&v, u.T())
	return basis, nil
}
