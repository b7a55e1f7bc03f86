package objective

import (
	"sync"

	"github.com/geotune/geotune/optim"
)

// pool lends out scratch space, so that memory follows the runs that are
// computing and not the runs that exist. Unlike a sync.Pool it survives garbage
// collection, which keeps inner steps from allocating.
type pool[T any] struct {
	mu   sync.Mutex
	idle []*T
	made int
}

// take returns an idle item, or else a new zero one unless limit exist already.
func (p *pool[T]) take(limit int) *T {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		item := p.idle[last]
		p.idle = p.idle[:last]
		return item
	}
	if p.made >= limit {
		return nil
	}
	p.made++
	return new(T)
}

func (p *pool[T]) put(item *T) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, item)
}

// cached is a result that is computed when first needed. Unlike sync.OnceValues
// it tries again after a computation that was stopped.
type cached[T any] struct {
	mu    sync.Mutex
	done  bool
	value T
	err   error
}

func (c *cached[T]) get(options optim.Options, compute func(optim.Options) (T, error)) (T, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.done {
		value, err := compute(options)
		if stopped(options) {
			var none T
			return none, ErrStopped
		}
		c.value, c.err, c.done = value, err, true
	}
	return c.value, c.err
}

// offer stores a result that was computed elsewhere, unless there is one.
func (c *cached[T]) offer(value T) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.done {
		c.value, c.done = value, true
	}
}
