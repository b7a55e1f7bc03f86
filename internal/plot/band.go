package plot

import "math"

// Band returns the least and greatest value among the line's seeds at each of
// some rising x, or nil if it has no band. Both are NaN where there is none.
// A seed that has ended keeps its last value until the last one ends.
func (s *Series) Band(xs []float64) (lows, highs []float64) {
	if len(s.seeds) < 2 {
		return nil, nil
	}
	lows, highs = make([]float64, len(xs)), make([]float64, len(xs))
	for i := range xs {
		lows[i], highs[i] = math.Inf(1), math.Inf(-1)
	}
	for i := range s.seeds {
		s.seeds[i].widen(xs, lows, highs)
	}
	end := s.End()
	for i, x := range xs {
		if x < s.Start || x > end || lows[i] > highs[i] {
			lows[i], highs[i] = math.NaN(), math.NaN()
		}
	}
	return lows, highs
}

// widen takes one seed into a band.
func (s *Series) widen(xs, lows, highs []float64) {
	next, stride := 0, 0 // the first sample at or after x, and how far that last moved
	for i, x := range xs {
		// Samples are nearly even, and skipping to just short of the same stride spares most cache misses.
		from := next
		if guess := next + stride - 2; guess > next && guess < len(s.Samples) && s.x.of(&s.Samples[guess]) < x {
			next = guess + 1
		}
		for near := min(next+3, len(s.Samples)); next < near && s.x.of(&s.Samples[next]) < x; {
			next++
		}
		if next < len(s.Samples) && s.x.of(&s.Samples[next]) < x {
			next += s.x.Gallop(s.Samples[next:], x)
		}
		stride = next - from
		before, after := next-1, next
		for before >= 0 && math.IsNaN(s.Of(&s.Samples[before])) {
			before--
		}
		for after < len(s.Samples) && math.IsNaN(s.Of(&s.Samples[after])) {
			after++
		}
		y := math.NaN()
		switch {
		case before >= 0 && after < len(s.Samples):
			from, to := &s.Samples[before], &s.Samples[after]
			y = between(s.Of(from), s.Of(to), (x-s.x.of(from))/(s.x.of(to)-s.x.of(from)))
		case before >= 0 && s.Run.Finished():
			y = s.Of(&s.Samples[before])
		case after < len(s.Samples) && s.x.of(&s.Samples[after]) == x:
			y = s.Of(&s.Samples[after])
		}
		if y < lows[i] {
			lows[i] = y
		}
		if y > highs[i] {
			highs[i] = y
		}
	}
}

// between interpolates as a straight line on a log axis does, where it can.
func between(a, b, share float64) float64 {
	const near = 1.1 // within which a straight line will do, and costs less
	if a > 0 && b > 0 && (a > near*b || b > near*a) {
		return a * math.Exp(share*math.Log(b/a))
	}
	return a + share*(b-a)
}
