package objective

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// spectrum is what is known of C: its leading Ritz pairs, or all its eigenpairs
// where those are cheap, and the mean of the other eigenvalues.
type spectrum struct {
	values      []float64 // largest first
	vectors     [][]float64
	rest, trace float64
}

// Gauge implements [Problem]. With δ the part of z orthogonal to the solution,
// the error is δᵀ(e*I − C)δ/e*, which neither cancels nor needs a pass.
func (e *Eigen) Gauge(options optim.Options) (Gauge, error) {
	s, err := e.spectrum(options)
	if err != nil {
		return nil, err
	}
	var scratch pool[[]float64]
	return func(z []float64) (float64, error) {
		delta := scratch.take(math.MaxInt)
		defer scratch.put(delta)
		*delta = append((*delta)[:0], z...)
		return s.errorOf(*delta), nil
	}, nil
}

// errorOf overwrites its argument.
func (s *spectrum) errorOf(delta []float64) float64 {
	shortfall := func(value float64) float64 {
		if gap := 1 - value/s.values[0]; gap > 1e-13 {
			return gap
		}
		return 0 // a repeated leading eigenvalue
	}
	sum := 0.0
	for k, v := range s.vectors {
		part := linalg.Dot(v, delta)
		linalg.Axpy(-part, v, delta)
		sum += part * part * shortfall(s.values[k])
	}
	return sum + linalg.Dot(delta, delta)*shortfall(s.rest)
}

func (e *Eigen) spectrum(options optim.Options) (*spectrum, error) {
	return e.reference.get(options, e.findSpectrum)
}

func (e *Eigen) findSpectrum(options optim.Options) (*spectrum, error) {
	oracle, dim := e.oracle(options), e.rows.width()
	s := &spectrum{trace: e.meanSquare(oracle.team, e.rows)}
	if err := checkMeanSquare(s.trace); err != nil {
		return nil, err
	}
	// A block finds a repeated eigenvalue. One as wide as the space finds them all.
	block := 4
	if dim <= 200 && e.count*dim*dim <= 1e9 {
		block = dim
	}
	basis := krylov.New(e.Start(0x726566), 0)
	for passes := 1; ; passes++ {
		basis.Grow(block, oracle.Multiply)
		if stopped(options) {
			return nil, ErrStopped
		}
		residual := linalg.Norm(basis.Residual(0)) / basis.Values()[0]
		if residual <= 1e-13 {
			break
		}
		if passes == referencePasses || math.IsNaN(residual) {
			return nil, fmt.Errorf("no reference eigenvector could be certified: its residual is still %.2g", residual)
		}
	}
	s.values = basis.Values()
	for k := range s.values {
		s.vectors = append(s.vectors, basis.Vector(k))
	}
	if others := dim - len(s.values); others > 0 {
		s.rest = max(0, s.trace-floats.Sum(s.values)) / float64(others)
	}
	return s, nil
}
