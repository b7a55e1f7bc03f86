package series

// thinner divides points into buckets of equal counts, and keeps the least and
// the greatest of each, so that spikes survive. Too many buckets merge in pairs.
type thinner struct {
	most        int // points; zero keeps all
	first, last Point
	buckets     []bucket
	size        int // of a full bucket
	filled      int // of the last one
}

type bucket struct{ low, high Point }

func (b *bucket) include(other bucket) {
	if other.low.Y < b.low.Y {
		b.low = other.low
	}
	if other.high.Y > b.high.Y {
		b.high = other.high
	}
}

func (t *thinner) add(p Point) {
	if t.buckets == nil {
		t.first = p
		t.size = 2
		t.filled = 2
	}
	t.last = p
	// An even count, so that merging leaves only full buckets.
	if t.filled == t.size && t.most > 0 && len(t.buckets) == max(t.most/4, 1)*2 {
		half := len(t.buckets) / 2
		for i := range half {
			t.buckets[i] = t.buckets[2*i]
			t.buckets[i].include(t.buckets[2*i+1])
		}
		t.buckets = t.buckets[:half]
		t.size *= 2
		t.filled = t.size
	}
	if t.filled == t.size {
		t.buckets = append(t.buckets, bucket{p, p})
		t.filled = 1
		return
	}
	b := &t.buckets[len(t.buckets)-1]
	if t.size == 2 && p.Y == b.low.Y { // until it must thin, it keeps equal values too
		b.high = p
	}
	b.include(bucket{p, p})
	t.filled++
}

// points returns a new slice, which also has the first and the last point.
func (t *thinner) points() []Point {
	if t.buckets == nil {
		return nil
	}
	points := append(make([]Point, 0, 2*len(t.buckets)+2), t.first)
	add := func(p Point) {
		if p.row > points[len(points)-1].row {
			points = append(points, p)
		}
	}
	for _, b := range t.buckets {
		if b.high.row < b.low.row {
			add(b.high)
		}
		add(b.low)
		add(b.high)
	}
	add(t.last)
	return points
}
