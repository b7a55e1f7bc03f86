// Package datagen makes synthetic data for each problem. The data
// depend on the seed and not on the number of threads.
package datagen

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/geotune/geotune/internal/parallel"
)

// Options are the settings that all generators share.
type Options struct {
	Samples, Dim int
	Seed         uint64
	// Threads limits the threads used. Zero means one a core.
	Threads int
	// Progress, if not nil, hears the fraction done, from one goroutine at a time.
	Progress func(fraction float64)
}

// stream returns the random numbers of one sample, or of a shared part if the
// index is negative.
func (o Options) stream(index int) *rand.Rand {
	// Neighbouring PCG states give related streams, so the index is scrambled first.
	mix := rand.NewPCG(o.Seed, 0x9e3779b97f4a7c15*uint64(index+1<<20))
	return rand.New(rand.NewPCG(mix.Uint64(), mix.Uint64()))
}

// shards and their spans decide the data, which saved sessions rely on.
const shards = 64

// eachShard does the samples in runs that are multiples of grain, reporting
// progress from begin to end.
func (o Options) eachShard(ctx context.Context, grain int, begin, end float64, do func(shard, worker, from, to int)) error {
	var mu sync.Mutex
	done := 0
	parallel.NewTeam(o.Threads, ctx.Done()).Run(parallel.Func(func(shard, worker int) {
		from, to := parallel.Span(shard, shards, o.Samples, grain)
		do(shard, worker, from, to)
		if o.Progress != nil {
			mu.Lock()
			defer mu.Unlock()
			done++
			o.Progress(begin + (end-begin)*float64(done)/shards)
		}
	}), shards)
	return ctx.Err()
}

func checkCondition(condition float64) error {
	if !(condition >= 1 && condition <= 1e14) {
		return fmt.Errorf("the condition number must be from 1 to 1e14, not %g", condition)
	}
	return nil
}

// logSpaced returns n numbers that fall from 1 to 1/ratio by a constant factor.
func logSpaced(n int, ratio float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Pow(ratio, -float64(i)/float64(max(n-1, 1)))
	}
	return values
}
