package linalg

// Rows is a tall matrix with one sample a row.
type Rows struct {
	Data []float64
	Dim  int
}

// Sweep multiplies vectors by the second moment of some rows, reading each row
// from memory once however many vectors there are. It holds scratch space.
type Sweep struct {
	at   [6]int
	coef [4]float64
	_    [48]byte // keeps two threads' sweeps off one cache line
}

// Accumulate adds Σᵢ wᵢ dᵢ (dᵢᵀ z[k]) to each dst[k]. The rows dᵢ are
// pick[from:to], or from … to−1 if pick is nil. Nil weights are ones.
func (s *Sweep) Accumulate(dst, z [][]float64, rows Rows, pick []int, from, to int, weights []float64) {
	row := func(i int) int {
		i = min(i, to-1)
		if pick != nil {
			return pick[i]
		}
		return i
	}
	for i := from; i < to; i += 4 {
		var next [4]int
		for r := range 4 {
			s.at[r], next[r] = row(i+r)*rows.Dim, row(i+4+r)*rows.Dim
			_ = rows.Data[s.at[r]+rows.Dim-1]
		}
		for k := range z {
			// The next four rows arrive during this block's first four kernels,
			// or its only two.
			s.at[4], s.at[5] = next[min(2*k, 3)], next[min(2*k, 3)]
			if len(z) == 1 {
				s.at[5] = next[2]
			}
			active.dots4(&s.coef, rows.Data, &s.at, z[k][:rows.Dim])
			for r := range s.coef {
				if i+r >= to {
					s.coef[r] = 0
				} else if weights != nil {
					s.coef[r] *= weights[row(i+r)]
				}
			}
			s.at[4], s.at[5] = next[min(2*k+1, 3)], next[min(2*k+1, 3)]
			if len(z) == 1 {
				s.at[5] = next[3]
			}
			active.axpy4(&s.coef, rows.Data, &s.at, dst[k][:rows.Dim])
		}
	}
}
