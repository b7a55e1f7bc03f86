package optim

import (
	"math/bits"
	"math/rand/v2"
	"sort"
)

// batches is the current mini-batch, and the probable next one for an oracle to prefetch.
type batches struct {
	batch, next []int
	// Drawing next takes the generator from beforeNext to afterNext.
	beforeNext, afterNext rand.PCG
	// Other cores read batch and next, so single draws would stall on them.
	drawn []int
}

// draw picks a sample, with probability proportional to its weight.
func (b *Base) draw() int { return b.pick(b.rng.Uint64()) }

// drawBatch makes that many draws. It also works out the next batch, for the
// oracle to prefetch, without advancing the generator past this one.
func (b *Base) drawBatch(size int) {
	w := &b.work.batches
	if len(w.next) != size || w.beforeNext != b.rng {
		b.peekBatch(size)
	}
	w.batch, w.next, b.rng = w.next, w.batch, w.afterNext
	b.peekBatch(size)
}

func (b *Base) peekBatch(size int) {
	w := &b.work.batches
	drawn, rng := w.drawn[:0], b.rng
	for range size {
		drawn = append(drawn, b.pick(rng.Uint64()))
	}
	w.drawn, w.next = drawn, append(w.next[:0], drawn...)
	w.beforeNext, w.afterNext = b.rng, rng
}

func (b *Base) pick(random uint64) int {
	if b.cumulative == nil {
		index, _ := bits.Mul64(random, uint64(b.samples))
		return int(index)
	}
	target := float64(random>>11+1) * 0x1p-53 * b.cumulative[b.samples-1]
	return sort.SearchFloat64s(b.cumulative, target)
}
