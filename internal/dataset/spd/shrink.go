package spd

// Shrinkage replaces a matrix X by (1-Amount) X + Amount T. The target T is tr(X)/n I, or else the diagonal of X.
type Shrinkage struct {
	Amount     float64
	ToDiagonal bool
}

// commonLift returns what shrinking towards the identity adds to every variance.
func (s Shrinkage) commonLift(m []float64, n int) float64 {
	if s.Amount == 0 {
		return 0
	}
	var mean float64
	for i := range n {
		mean += m[i*n+i] / float64(n)
	}
	return s.Amount * mean
}

// lift returns what the target adds to a variance.
func (s Shrinkage) lift(variance, common float64) float64 {
	if s.ToDiagonal {
		return s.Amount * variance
	}
	return common
}

// variance returns a variance as it is after shrinking.
func (s Shrinkage) variance(before, common float64) float64 {
	if s.ToDiagonal {
		return before
	}
	return (1-s.Amount)*before + common
}

// Prepare makes the n×n matrix m exactly symmetric, and shrinks it.
func (s Shrinkage) Prepare(m []float64, n int) {
	common := s.commonLift(m, n)
	for i := range n {
		for j := range i {
			v := m[i*n+j]
			if mirror := m[j*n+i]; v != mirror {
				v = v/2 + mirror/2
			}
			v *= 1 - s.Amount
			m[i*n+j], m[j*n+i] = v, v
		}
		m[i*n+i] = s.variance(m[i*n+i], common)
	}
}

// Swamping is a channel whose variance shrinking mostly replaces.
type Swamping struct {
	Channel       int // from 0
	Before, After float64
	// Flat says that some channel has no variance to speak of, which shrinking towards the diagonal leaves so.
	Flat bool
}

// Swamps returns the weakest channel of m if it has under 1% of the mean variance, as one in other units does,
// and shrinking would more than double it.
func (s Shrinkage) Swamps(m []float64, n int) (w Swamping, found bool) {
	if s.Amount == 0 || s.ToDiagonal {
		return w, false
	}
	common := s.commonLift(m, n)
	limit := min(common, common/s.Amount/100)
	var largest float64
	for i := range n {
		if largest = max(largest, m[i*n+i]); m[i*n+i] > 0 && m[i*n+i] < limit {
			w.Channel, limit, found = i, m[i*n+i], true
		}
	}
	for i := range n {
		w.Flat = w.Flat || m[i*n+i] <= flatRatio*largest
	}
	w.Before, w.After = limit, s.variance(limit, common)
	return w, found
}
