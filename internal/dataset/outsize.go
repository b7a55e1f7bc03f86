package dataset

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/remedy"
)

// A Karcher mean averages logarithms, so only a matrix of quite another size can sway it, and only among few.
const (
	minOutsize      = 1000 // times the size of the others, or one over this
	minSway         = 1.25 // the factor by which it changes the mean's size
	maxSwayedSample = 10_000
)

// warnOfOutsize names a matrix that is far larger or smaller than the others, and accounts for 90% of the spread
// in their sizes. Size is the geometric mean of the variances.
func (l *loader) warnOfOutsize(s *samples) {
	set, n := l.set, l.set.Dim
	if set.Samples < 4 || set.Samples > maxSwayedSample {
		return
	}
	sizes := make([]float64, set.Samples)
	for i := range sizes {
		for k := range n {
			sizes[i] += math.Log(set.Values[i*n*n+k*(n+1)]) / float64(n)
		}
	}
	median := slices.Sorted(slices.Values(sizes))[len(sizes)/2]
	odd, spread, total := 0, 0.0, 0.0
	weight := func(i int) float64 {
		if set.Weights == nil {
			return 1
		}
		return set.Weights[i]
	}
	part := func(i int) float64 { return weight(i) * (sizes[i] - median) * (sizes[i] - median) }
	for i := range sizes {
		if spread, total = spread+part(i), total+weight(i); part(i) > part(odd) {
			odd = i
		}
	}
	gap := sizes[odd] - median
	sway := math.Exp(math.Abs(gap) * weight(odd) / total)
	if part(odd) < 0.9*spread || math.Abs(gap) < math.Log(minOutsize) || sway < minSway {
		return
	}
	l.addNote(remedy.Warningf("%s is %.2g times the size of the others, "+
		"and alone changes the size of their mean by a factor of %.3g; it may be in other units",
		s.place(s.nthValid(odd)), math.Exp(gap), sway))
}

// nthValid returns the sample that is at an index of the Set, as a batch of one.
func (s *samples) nthValid(index int) batch {
	b, _ := s.firstWhere(func(v spd.Verdict) bool {
		if v.Valid() {
			index--
		}
		return index < 0
	})
	return b
}
