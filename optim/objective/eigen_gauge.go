package objective

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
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
	var scratch shelf[[]float64]
	return func(z []float64) (float64, error) {
		delta := scratch.take(math.MaxInt)
		defer scratch.put(delta)
		*delta = append((*delta)[:0], z...)
		return s.errorOf(*delta), nil
	}, nil
}

// errorOf uses up its argument.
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
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.known != nil {
		return e.known, nil
	}
	oracle, dim := e.oracle(options), e.rows.Dim
	s := &spectrum{trace: oracle.meanSquare()}
	if !stopped(options) && !(s.trace > 1e-140 && s.trace < 1e140) {
		return nil, errors.New("the samples are all zero, or too large or small to square: rescale them")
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
	e.known = s
	return s, nil
}

// meanSquare is the mean of ‖d‖², which is the trace of C.
func (o *eigenOracle) meanSquare() float64 {
	var sums [maxShards]float64
	o.team.Run(parallel.Func(func(shard, _ int) {
		sum := 0.0
		from, to := parallel.Span(shard, maxShards, o.count, 1)
		for i := from; i < to; i++ {
			sum += o.weight(i) * linalg.Dot(o.Sample(i), o.Sample(i))
		}
		sums[shard] = sum
	}), maxShards)
	return floats.Sum(sums[:]) / o.total
}
