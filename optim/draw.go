package optim

import (
	"math/bits"
	"math/rand/v2"
	"sort"
)

// batches is the mini-batch in hand, and a forecast of the next for an oracle to fetch.
type batches struct {
	batch, next []int
	// Drawing next takes the generator from beforeNext to afterNext.
	beforeNext, afterNext rand.PCG
	// Other cores read batch and next, so single draws would stall on them.
	drawn []int
}

// draw picks a sample, with probability proportional to its weight.
func (c *core) draw() int { return c.pick(c.rng.Uint64()) }

// drawBatch makes that many draws, and foresees as many more without making them.
func (c *core) drawBatch(size int) {
	b := &c.work.batches
	if len(b.next) != size || b.beforeNext != c.rng {
		c.foresee(size)
	}
	b.batch, b.next, c.rng = b.next, b.batch, b.afterNext
	c.foresee(size)
}

func (c *core) foresee(size int) {
	b := &c.work.batches
	drawn, rng := b.drawn[:0], c.rng
	for range size {
		drawn = append(drawn, c.pick(rng.Uint64()))
	}
	b.drawn, b.next = drawn, append(b.next[:0], drawn...)
	b.beforeNext, b.afterNext = c.rng, rng
}

func (c *core) pick(random uint64) int {
	if c.cumulative == nil {
		index, _ := bits.Mul64(random, uint64(c.samples))
		return int(index)
	}
	target := float64(random>>11+1) * 0x1p-53 * c.cumulative[c.samples-1]
	return sort.SearchFloat64s(c.cumulative, target)
}
