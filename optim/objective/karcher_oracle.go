package objective

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/optim"
)

// cacheBytes bounds the anchor caches of all runs on one problem. A run that
// gets none recomputes the same bits.
const cacheBytes = 256 << 20

// anchorCache holds every sample's logarithm at one point.
type anchorCache struct {
	x     []float64
	frame *linalg.Frame
	logs  []float64
}

type karcherScratch struct {
	dense    *linalg.Dense
	frame    *linalg.Frame
	workers  []karcherWorker
	partials [maxShards][]float64
	squares  [maxShards]float64
}

type karcherWorker struct {
	logs   *linalg.Logs
	group  [][]float64
	packed []float64
}

// karcherOracle sums ∇fᵢ = −2·log(F⁻¹XᵢF⁻ᵀ). It works in the triangular frame
// and rotates the sum once.
type karcherOracle struct {
	*Karcher
	team  *parallel.Team
	cache *anchorCache

	// The job in hand. A nil batch is all the samples, weighted.
	work         *karcherScratch
	frame        *linalg.Frame
	batch        []int
	size, shards int
	use          cacheUse
}

type cacheUse int

const (
	bypass cacheUse = iota
	fill
	recall
)

// Oracle implements [optim.Problem].
func (k *Karcher) Oracle(options optim.Options) optim.Oracle {
	return &karcherOracle{Karcher: k, team: parallel.NewTeam(options.Threads, options.Stop)}
}

func (o *karcherOracle) Close() {
	if o.cache != nil {
		o.caches.put(o.cache)
		o.cache = nil
	}
}

func (o *karcherOracle) Full(dst, x []float64, anchor bool) float64 {
	if anchor && o.reserveCache() {
		o.cache.x = append(o.cache.x[:0], x...)
		return o.gradient(dst, x, nil, fill)
	}
	return o.gradient(dst, x, nil, bypass)
}

func (o *karcherOracle) reserveCache() bool {
	size := o.count * linalg.PackedSize(o.n)
	if o.cache == nil {
		o.cache = o.caches.take(cacheBytes / 8 / size)
	}
	if o.cache != nil && o.cache.logs == nil {
		o.cache.logs, o.cache.frame = make([]float64, size), linalg.NewFrame(o.n)
	}
	return o.cache != nil
}

func (o *karcherOracle) Batch(dst, points [][]float64, batch []int) {
	for k, x := range points {
		use := bypass
		if o.cache != nil && slices.Equal(x, o.cache.x) {
			use = recall
		}
		o.gradient(dst[k], x, batch, use)
	}
}

// gradient returns the objective too, if batch is nil.
func (o *karcherOracle) gradient(dst, x []float64, batch []int, use cacheUse) float64 {
	w := o.borrow()
	defer o.scratch.put(w)
	o.work, o.frame, o.batch, o.use = w, w.frame, batch, use
	if use != bypass {
		o.frame = o.cache.frame
	}
	if use != recall {
		w.dense.Split(o.frame, x)
	}
	total := o.total
	if o.size = o.count; batch != nil {
		o.size, total = len(batch), float64(len(batch))
	}
	groups, padded := (o.size+linalg.Lanes()-1)/linalg.Lanes(), o.n+8
	o.shards = shardsFor(groups*padded*padded*padded, 20_000, groups)
	for s := range o.shards {
		if w.partials[s] == nil {
			w.partials[s] = linalg.Aligned(linalg.PackedSize(o.n))
		}
	}
	o.team.Run(o, o.shards)

	sum, squares := w.partials[0], w.squares[0]
	for s := 1; s < o.shards; s++ {
		linalg.Axpy(1, w.partials[s], sum)
		squares += w.squares[s]
	}
	linalg.Scale(-2/total, sum)
	linalg.Unpack(dst, sum, o.n)
	w.dense.Congruence(dst, o.frame.Q, dst, true)
	return squares / total
}

func (o *karcherOracle) borrow() *karcherScratch {
	w := o.scratch.take(math.MaxInt)
	if w.dense == nil {
		w.dense, w.frame = linalg.NewDense(o.n), linalg.NewFrame(o.n)
	}
	for len(w.workers) < o.team.Workers() {
		w.workers = append(w.workers, karcherWorker{
			logs:  linalg.NewLogs(o.n),
			group: make([][]float64, linalg.Lanes()), packed: linalg.Aligned(linalg.PackedSize(o.n)),
		})
	}
	return w
}

func (o *karcherOracle) sample(position int) int {
	if o.batch == nil {
		return position
	}
	return o.batch[position]
}

// Shard implements [parallel.Job].
func (o *karcherOracle) Shard(shard, worker int) {
	w, sum, squares := &o.work.workers[worker], o.work.partials[shard], 0.0
	clear(sum)
	from, to := parallel.Span(shard, o.shards, o.size, len(w.group))
	for ; from < to; from += len(w.group) {
		group := w.group[:min(len(w.group), to-from)]
		if o.use != recall {
			for lane := range group {
				group[lane] = o.matrix(o.sample(from + lane))
			}
			w.logs.Compute(o.frame, group)
		}
		for lane := range group {
			i, log, weight := o.sample(from+lane), w.packed, 1.0
			if o.use != bypass {
				log = o.cache.logs[i*len(sum):][:len(sum)]
			}
			if o.use != recall {
				w.logs.Packed(log, lane)
			}
			if o.batch == nil {
				if weight = o.weight(i); weight == 0 {
					continue
				}
				squares += weight * linalg.PackedSquares(log, o.n)
			}
			linalg.Axpy(weight, log, sum)
		}
	}
	o.work.squares[shard] = squares
}
