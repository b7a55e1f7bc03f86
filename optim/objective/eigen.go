package objective

import (
	"math"
	"math/rand/v2"
	"sync"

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
	rows    linalg.Rows
	scratch shelf[eigenScratch]

	mu    sync.Mutex
	known *spectrum
}

// NewEigen returns the problem for vectors of length dim stored one after
// another. weights may be nil. Neither slice is copied.
func NewEigen(values []float64, dim int, weights []float64) (*Eigen, error) {
	t, err := newTerms(len(values), dim, weights)
	if err != nil {
		return nil, err
	}
	return &Eigen{terms: t, rows: linalg.Rows{Data: values, Dim: dim}}, nil
}

// Manifold implements [optim.Problem].
func (e *Eigen) Manifold() geometry.Manifold { return geometry.NewSphere(e.rows.Dim) }

// Start implements [optim.Problem]. It is a random unit vector.
func (e *Eigen) Start(seed uint64) []float64 {
	rng, z := rand.New(rand.NewPCG(seed, 0x7374617274)), make([]float64, e.rows.Dim)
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

// Oracle implements [optim.Problem]. It is an [optim.MomentOracle].
func (e *Eigen) Oracle(options optim.Options) optim.Oracle { return e.oracle(options) }

func (e *Eigen) oracle(options optim.Options) *eigenOracle {
	return &eigenOracle{Eigen: e, team: parallel.NewTeam(options.Threads, options.Stop)}
}

type eigenScratch struct {
	sweeps   [maxShards]linalg.Sweep
	partials [maxShards][][]float64
}

type eigenOracle struct {
	*Eigen
	team *parallel.Team

	// The job in hand. A nil batch is all the samples, weighted.
	work         *eigenScratch
	dst, z       [][]float64
	batch        []int
	size, shards int
	single       [2][]float64
}

func (o *eigenOracle) Close() {}

func (o *eigenOracle) Sample(i int) []float64 { return o.rows.Data[i*o.rows.Dim:][:o.rows.Dim] }

func (o *eigenOracle) Multiply(dst, z [][]float64) { o.multiply(dst, z, nil) }

func (o *eigenOracle) Full(dst, x []float64, _ bool) float64 {
	o.single = [2][]float64{dst, x}
	o.multiply(o.single[:1], o.single[1:], nil)
	return toGradient(dst, x)
}

func (o *eigenOracle) Batch(dst, points [][]float64, batch []int) {
	o.multiply(dst, points, batch)
	for k, x := range points {
		toGradient(dst[k], x)
	}
}

// toGradient turns Cx into the gradient −2(Cx − θx), and returns the objective −θ.
func toGradient(image, x []float64) float64 {
	theta := linalg.Dot(x, image)
	linalg.Axpby(2*theta, x, -2, image)
	return -theta
}

func (o *eigenOracle) multiply(dst, z [][]float64, batch []int) {
	w := o.scratch.take(math.MaxInt)
	defer o.scratch.put(w)
	total := o.total
	if o.size = o.count; batch != nil {
		o.size, total = len(batch), float64(len(batch))
	}
	o.work, o.dst, o.z, o.batch = w, dst, z, batch
	o.shards = shardsFor(o.size*(o.rows.Dim+16), 40_000, o.size/16)
	for s := 1; s < o.shards; s++ {
		for len(w.partials[s]) < len(z) {
			w.partials[s] = append(w.partials[s], linalg.Aligned(o.rows.Dim))
		}
	}
	o.team.Run(o, o.shards)
	for k := range z {
		for s := 1; s < o.shards; s++ {
			linalg.Axpy(1, w.partials[s][k], dst[k])
		}
		linalg.Scale(1/total, dst[k])
	}
}

// Shard implements [parallel.Job].
func (o *eigenOracle) Shard(shard, _ int) {
	sums := o.dst
	if shard > 0 {
		sums = o.work.partials[shard]
	}
	for k := range o.z {
		clear(sums[k])
	}
	var weights []float64
	if o.batch == nil {
		weights = o.weights
	}
	// The last span is among the longest, so it goes to the shard that starts first.
	from, to := parallel.Span(o.shards-1-shard, o.shards, o.size, 4)
	o.work.sweeps[shard].Accumulate(sums, o.z, o.rows, o.batch, from, to, weights)
}
