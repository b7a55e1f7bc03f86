package plot

import (
	"sync"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/trace"
)

// projections spares a frame the making of samples for runs that have not grown.
var projections cache

// cache holds the latest samples for each slot. When it is full it starts afresh,
// and keeps from before only what is asked for until it is full again.
type cache struct {
	sync.Mutex
	recent, older map[slot]projection
	size          int // samples in recent
}

const cacheSize = 1 << 18 // samples, about 22 MB

// slot is a way of showing a run. Runs of two panels may share one, which only costs time.
type slot struct {
	id     int
	seed   uint64
	method string
	query  series.Query
}

func slotOf(r *trace.Run, q series.Query) slot { return slot{r.ID, r.Seed, r.Method, q} }

// source identifies what samples were made from, as neither curves nor traces change in place.
type source struct {
	points *series.Point
	count  int
	end    float64 // moves when values that are not finite arrive
	last   *trace.Sample
}

type projection struct {
	source
	samples []trace.Sample
}

func (c *cache) get(key slot, from source, build func() []trace.Sample) []trace.Sample {
	c.Lock()
	defer c.Unlock()
	known := c.recent[key]
	if known.source == from {
		return known.samples
	}
	c.size -= len(known.samples)
	known = c.older[key]
	delete(c.older, key)
	if known.source != from {
		known = projection{from, build()}
	}
	if c.recent == nil || c.size > cacheSize {
		c.older = c.recent
		c.recent = map[slot]projection{}
		c.size = 0
	}
	c.recent[key] = known
	c.size += len(known.samples)
	return known.samples
}
