package linalg

// Rows is a tall matrix with one sample a row.
type Rows struct {
	Data []float64
	Dim  int
}

// Sweep multiplies vectors by the second moment of some rows, reading each row
// from memory once however many vectors there are. It holds scratch space.
type Sweep struct {
	at   [8]int // where the four rows in hand start, then the next four
	coef [8]float64
	_    [64]byte // keeps two threads' sweeps off one cache line
}

// Accumulate adds Σᵢ wᵢ dᵢ (dᵢᵀ z[k]) to each dst[k]. The rows dᵢ are
// pick[from:to], or from … to−1 if pick is nil. Nil weights are ones.
func (s *Sweep) Accumulate(dst, z [][]float64, rows Rows, pick []int, from, to int, weights []float64) {
	if from >= to {
		return
	}
	// A row comes from each quarter of the range, as four long streams keep the
	// processor's own prefetcher busiest.
	quarter, n := (to-from+3)/4, rows.Dim
	var weight, nextWeight [4]float64
	advance := func(i int) {
		weight = nextWeight
		for r := range 4 {
			row, w := from+r*quarter+min(i, quarter-1), 1.0
			if row >= to {
				row, w = to-1, 0
			}
			if pick != nil {
				row = pick[row]
			}
			if weights != nil {
				w *= weights[row]
			}
			_ = rows.Data[row*n:][:n]
			s.at[r], s.at[4+r], nextWeight[r] = s.at[4+r], row*n, w
		}
	}
	weigh := func() {
		for r, w := range weight {
			s.coef[r] *= w
			s.coef[4+r] *= w
		}
	}
	advance(0)
	if len(z) == 1 {
		// One vector is bound by memory, so new rows stream in while the last are added.
		copy(s.at[:4], s.at[4:])
		clear(s.coef[:])
		for i := range quarter + 1 {
			active.rowsRelay(&s.coef, rows.Data, &s.at, z[0][:n], dst[0][:n])
			advance(i + 1)
			weigh()
		}
		return
	}
	for i := range quarter {
		advance(i + 1)
		for k := 0; k < len(z); k += 2 {
			partner := min(k+1, len(z)-1)
			active.rowsDots(&s.coef, rows.Data, &s.at, z[k][:n], z[partner][:n])
			weigh()
			active.rowsAdd(&s.coef, rows.Data, &s.at, dst[k][:n], dst[partner][:n])
		}
	}
}
