package objective

import (
	"math"
	"slices"
	"sync"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// Karcher is the problem of the SPD matrix whose mean squared distance from the
// samples is least. Its error is ‖W − W*‖²_F.
type Karcher struct {
	// Relative divides the error by ‖W*‖²_F. Set it before calling Gauge.
	Relative bool

	terms
	n      int
	values []float64
	start  func() []float64
	scale  func() optim.Scale

	scratch pool[karcherScratch]
	caches  pool[anchorCache]
}

// NewKarcher returns the problem for n×n matrices stored one after another.
// Each must be symmetric and positive definite. weights may be nil. Neither
// slice is copied.
func NewKarcher(values []float64, n int, weights []float64) (*Karcher, error) {
	t, err := newTerms(len(values), max(n, 0)*n, weights)
	if err != nil {
		return nil, err
	}
	k := &Karcher{terms: t, n: n, values: values}
	k.start, k.scale = sync.OnceValue(k.arithmeticMean), sync.OnceValue(k.estimateScale)
	return k, nil
}

// Manifold implements [optim.Problem].
func (k *Karcher) Manifold() geometry.Manifold { return geometry.NewSPD(k.n) }

// Start implements [optim.Problem]. It is the arithmetic mean.
func (k *Karcher) Start(uint64) []float64 { return slices.Clone(k.start()) }

// Scale implements [optim.Problem].
func (k *Karcher) Scale() optim.Scale { return k.scale() }

func (k *Karcher) matrix(i int) []float64 { return k.values[i*k.n*k.n:][:k.n*k.n] }

func (k *Karcher) arithmeticMean() []float64 {
	mean := make([]float64, k.n*k.n)
	for i := range k.count {
		linalg.Axpy(k.weight(i)/k.total, k.matrix(i), mean)
	}
	if !linalg.Cholesky(mean, k.n) {
		linalg.Fill(mean, math.NaN())
	}
	return mean
}

// estimateScale looks at a few samples from the start. Where a whitened sample
// has log-eigenvalues r apart, its term has curvature r·coth(r/2).
func (k *Karcher) estimateScale() optim.Scale {
	looks := min(k.count, 16)
	logs, frame := linalg.NewLogs(k.n), linalg.NewFrame(k.n)
	linalg.NewDense(k.n).Split(frame, k.start())
	var chosen [][]float64
	for i := range looks {
		chosen = append(chosen, k.matrix(i*k.count/looks))
	}
	packed, n, variance := make([]float64, linalg.PackedSize(k.n)), float64(k.n), 0.0
	for group := range slices.Chunk(chosen, linalg.Lanes()) {
		logs.Compute(frame, group)
		for lane := range group {
			logs.Packed(packed, lane)
			mean := 0.0
			for i := range k.n {
				mean += packed[linalg.PackedSize(i+1)-1] / n
			}
			variance += (linalg.PackedSquares(packed, k.n) - n*mean*mean) / max(n-1, 1) / float64(looks)
		}
	}
	curvature := 2.0
	if r := math.Sqrt(2 * variance); r > 1e-6 {
		curvature = r / math.Tanh(r/2)
	}
	return optim.Scale{Curvature: curvature, TermCurvature: curvature}
}
