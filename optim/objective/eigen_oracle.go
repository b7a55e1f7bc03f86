package objective

import (
	"math"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
)

// eigenShard is what one shard writes.
type eigenShard struct {
	partials [][]float64
	products [2]linalg.Products
	sweep    linalg.Sweep
}

type eigenScratch [maxShards]eigenShard

type eigenOracle struct {
	*Eigen
	team   *parallel.Team
	dense  linalg.Rows // the samples, if the kernels for dense rows can take them
	sample []float64

	// The job in progress. A nil batch is all the samples, weighted. If there are
	// gaps, each z less one x, they are multiplied in place of z.
	work           *eigenScratch
	dst, z, gaps   [][]float64
	batch, next    []int
	size, shards   int
	single, shared [2][]float64
	products       [2]linalg.Products

	ahead []lookahead // by worker
}

// lookahead is the rows that a helper will probably be given next. It fetches
// them while the method does its serial part of the step.
type lookahead struct {
	span  linalg.Span
	group int
	sweep linalg.Sweep
}

func (o *eigenOracle) Close() {}

func (o *eigenOracle) Sample(i int) []float64 {
	if o.sample == nil {
		o.sample = make([]float64, o.rows.width())
	}
	return o.rows.row(i, o.sample)
}

func (o *eigenOracle) Multiply(dst, z [][]float64) { o.multiply(dst, z, nil, nil) }

func (o *eigenOracle) Full(dst, x []float64, _ bool) float64 {
	o.single = [2][]float64{dst, x}
	o.multiply(o.single[:1], o.single[1:], nil, nil)
	return toGradient(dst, x)
}

func (o *eigenOracle) Batch(dst, points [][]float64, batch []int) {
	o.multiply(dst, points, nil, batch)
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

// denseEigenOracle adds a method that needs the kernels for dense rows.
type denseEigenOracle struct{ *eigenOracle }

// Changes sets dst[k] to ∇f_I(z) − Γ∇f_I(x), for one or two points z. It needs
// only C(z − x) and three scalars, which saves a quarter of the arithmetic and
// half of what the threads exchange.
func (o denseEigenOracle) Changes(dst [][]float64, x []float64, points [][]float64, batch, next []int) {
	o.next = next
	for k, z := range points {
		if o.shared[k] == nil {
			o.shared[k] = linalg.Aligned(len(x))
		}
		copy(dst[k], z)
		linalg.Axpy(-1, x, dst[k])
		linalg.HandOver(o.shared[k], dst[k])
	}
	o.multiply(dst, points, o.shared[:], batch)
	for k, z := range points {
		// Transport takes ⟨z,∇f_I(x)⟩/(1 + ⟨x,z⟩) times x + z from ∇f_I(x).
		sum, cos, turn, count := o.products[k], linalg.Dot(x, z), 0.0, float64(len(batch))
		if 1+cos > 1e-12 { // opposite points share their tangent space
			turn = -2 * (sum.XZ - sum.XX*cos) / count / (1 + cos)
		}
		linalg.Axpby(turn+2*sum.ZZ/count, z, -2, dst[k])
		linalg.Axpy(turn-2*sum.XX/count, x, dst[k])
	}
}

func (o *eigenOracle) multiply(dst, z, gaps [][]float64, batch []int) {
	w := o.scratch.take(math.MaxInt)
	defer o.scratch.put(w)
	total := o.total
	if o.size = o.count; batch != nil {
		o.size, total = len(batch), float64(len(batch))
	}
	o.work, o.dst, o.z, o.gaps, o.batch = w, dst, z, gaps, batch
	work := o.size * (o.rows.cost() + 16)
	// A shard must also repay the clearing and adding of its partial sums.
	o.shards = shardsFor(work, 40_000, work/(16*(o.rows.width()+16)))
	for s := 1; s < o.shards; s++ {
		for len(w[s].partials) < len(z) {
			w[s].partials = append(w[s].partials, linalg.Aligned(o.rows.width()))
		}
	}
	o.team.Run(o, o.shards)
	o.products = w[0].products
	for k := range z {
		for s := 1; s < o.shards; s++ {
			linalg.Axpy(1, w[s].partials[k], dst[k])
			if gaps != nil {
				o.products[k].XX += w[s].products[k].XX
				o.products[k].XZ += w[s].products[k].XZ
				o.products[k].ZZ += w[s].products[k].ZZ
			}
		}
		linalg.Scale(1/total, dst[k])
	}
}

// Shard implements [parallel.Job].
func (o *eigenOracle) Shard(shard, worker int) {
	own, sums := &o.work[shard], o.dst
	if shard > 0 {
		sums = own.partials
	}
	for k := range o.z {
		clear(sums[k])
	}
	span := linalg.Span{Rows: o.dense, Pick: o.batch}
	if o.batch == nil {
		span.Weights = o.weights
	}
	span.From, span.To = parallel.Span(shard, o.shards, o.size, 4)
	if o.dense.Data == nil {
		o.rows.addLosses(&own.sweep, sums, o.z, span, squareLoss{})
		return
	}
	if o.gaps == nil {
		own.sweep.Accumulate(sums, o.z, span)
		return
	}
	fetched := o.size*o.dense.Dim <= 1<<17 // a megabyte stays in cache
	if fetched && o.shards == 2 {
		// A helper's rows have been fetched ahead, so it can take more of them.
		// The caller's two fifths are whole groups of eight.
		cut := (o.size*2/5 + 4) / 8 * 8
		span.From, span.To = shard*cut, cut+shard*(o.size-cut)
	}
	clear(own.products[:])
	own.sweep.Differences(sums, own.products[:], o.gaps, o.z, span)
	if ahead := &o.ahead[worker]; worker > 0 && fetched {
		ahead.span.Pick = append(ahead.span.Pick[:0], o.next[span.From:span.To]...)
		ahead.span.Rows, ahead.span.To, ahead.group = o.dense, span.To-span.From, 0
	}
}

// Idle implements [parallel.Idler].
func (o *eigenOracle) Idle(worker int) bool {
	ahead := &o.ahead[worker]
	ahead.group++
	return ahead.sweep.Prefetch(ahead.span, ahead.group-1)
}
