package linalg

// Rows is a tall matrix with one sample a row.
type Rows struct {
	Data []float64
	Dim  int
}

// Row returns one sample.
func (r Rows) Row(i int) []float64 { return r.Data[i*r.Dim:][:r.Dim] }

// Span is some of the rows: Pick[From:To], or From … To−1 if Pick is nil.
type Span struct {
	Rows
	Pick     []int
	From, To int
	Weights  []float64 // by row; nil weights are ones
}

// At returns the row at a position from From to To−1, and its weight.
func (p *Span) At(position int) (row int, weight float64) {
	if row = position; p.Pick != nil {
		row = p.Pick[position]
	}
	if p.Weights == nil {
		return row, 1
	}
	return row, p.Weights[row]
}

// Sweep multiplies vectors by the second moment of some rows, reading each row
// from memory once however many vectors there are. It holds scratch space.
type Sweep struct {
	// The four rows in hand, then the next four.
	at     [8]int
	weight [8]float64
	coef   [8]float64
	_      [64]byte // keeps two threads' sweeps off one cache line
}

// blocks is the number of times that a span fills four rows.
func (p *Span) blocks() int { return (p.To - p.From + 3) / 4 }

// advance takes the next rows in hand, and makes a block the next. It has a row
// from each quarter of the span, as four long streams keep the processor's own
// prefetcher busiest.
func (s *Sweep) advance(p *Span, block int) {
	quarter := p.blocks()
	for r := range 4 {
		row, w := p.From+r*quarter+min(block, quarter-1), 1.0
		if row >= p.To {
			row, w = p.To-1, 0
		}
		if p.Pick != nil {
			row = p.Pick[row]
		}
		if p.Weights != nil {
			w *= p.Weights[row]
		}
		_ = p.Data[row*p.Dim : (row+1)*p.Dim : len(p.Data)]
		s.at[r], s.at[4+r] = s.at[4+r], row*p.Dim
		s.weight[r], s.weight[4+r] = s.weight[4+r], w
	}
}

func (s *Sweep) weigh() {
	for r, w := range s.weight[:4] {
		s.coef[r] *= w
		s.coef[4+r] *= w
	}
}

// Prefetch asks the processor for one group of eight rows of a span, and reports
// whether it has such a group. It reads none of them, so they may be unmapped.
func (s *Sweep) Prefetch(p Span, group int) bool {
	if 2*group >= p.blocks() {
		return false
	}
	s.advance(&p, 2*group)
	s.advance(&p, 2*group+1)
	active.rowsFetch(p.Data, &s.at, p.Dim)
	return true
}

// Accumulate adds Σᵢ wᵢ dᵢ (dᵢᵀ z[k]) to each dst[k], over the rows dᵢ of a span.
func (s *Sweep) Accumulate(dst, z [][]float64, p Span) {
	if p.From >= p.To {
		return
	}
	n := p.Dim
	s.advance(&p, 0)
	if len(z) == 1 && (n < shortRow || n > longRow) {
		s.relay(dst[0][:n], z[0][:n], &p)
		return
	}
	for block := range p.blocks() {
		s.advance(&p, block+1)
		for k := 0; k+1 < len(z); k += 2 {
			active.rowsDots(&s.coef, p.Data, &s.at, z[k][:n], z[k+1][:n])
			s.weigh()
			active.rowsAddTwo(&s.coef, p.Data, &s.at, dst[k][:n], dst[k+1][:n])
		}
		if k := len(z) - 1; k%2 == 0 {
			active.rowsDot(&s.coef, p.Data, &s.at, z[k][:n])
			s.weigh()
			active.rowsAdd(&s.coef, p.Data, &s.at, dst[k][:n])
		}
	}
}

// Below shortRow a second call a block costs more than its prefetch gains. Above
// longRow the prefetched halves of four rows overflow the first-level cache.
const shortRow, longRow = 32, 2000

// relay is Accumulate in one call a block: new rows stream in while the last are added.
func (s *Sweep) relay(dst, z []float64, p *Span) {
	copy(s.at[:4], s.at[4:])
	clear(s.coef[:])
	for block := range p.blocks() + 1 {
		active.rowsRelay(&s.coef, p.Data, &s.at, z, dst)
		s.advance(p, block+1)
		s.weigh()
	}
}

// Products holds Σᵢ wᵢ (dᵢᵀu)(dᵢᵀv) for each two of the vectors x and z.
type Products struct{ XX, XZ, ZZ float64 }

// Differences adds Σᵢ wᵢ dᵢ (dᵢᵀ gaps[k]) to each dst[k], where gaps[k] is z[k] − x,
// and the products of x and z[k] to sums[k]. It suits rows in random order,
// which reach the speed of memory only with eight in flight and little work on
// each. So the products with z wait until the rows are in cache.
func (s *Sweep) Differences(dst [][]float64, sums []Products, gaps, z [][]float64, p Span) {
	n := p.Dim
	for block := 0; block < p.blocks(); block += 2 {
		s.advance(&p, block)
		s.advance(&p, block+1)
		if block+1 == p.blocks() {
			clear(s.weight[4:])
		}
		for k := range z {
			active.eightDot(&s.coef, p.Data, &s.at, gaps[k][:n])
			changes := s.coef
			for r, w := range s.weight {
				s.coef[r] *= w
			}
			active.eightAddDot(&s.coef, p.Data, &s.at, z[k][:n], dst[k][:n])
			sum := sums[k]
			for r, w := range s.weight {
				dx, dz := s.coef[r]-changes[r], s.coef[r]
				sum.XX += w * dx * dx
				sum.XZ += w * dx * dz
				sum.ZZ += w * dz * dz
			}
			sums[k] = sum
		}
	}
}

// Loss is a function of a row's product with a vector.
type Loss interface {
	// At returns the value and the derivative, for one row.
	At(row int, product float64) (value, slope float64)
}

// Losses adds the gradient of Σᵢ wᵢ loss(dᵢᵀz[k]) to each dst[k], over the rows
// dᵢ of a span, and returns that sum for z[0]. Vectors that are longer than
// the rows end in an intercept, as if each row ended in a one.
func (s *Sweep) Losses(dst, z [][]float64, p Span, loss Loss) (sum float64) {
	if p.From >= p.To {
		return 0
	}
	n := p.Dim
	s.advance(&p, 0)
	for block := range p.blocks() {
		s.advance(&p, block+1)
		for k := range z {
			active.rowsDot(&s.coef, p.Data, &s.at, z[k][:n])
			intercept := 0.0
			if len(z[k]) > n {
				intercept = z[k][n]
			}
			for r, w := range s.weight[:4] {
				value, slope := loss.At(s.at[r]/n, s.coef[r]+intercept)
				if s.coef[r] = w * slope; k == 0 {
					sum += w * value
				}
			}
			if len(z[k]) > n {
				dst[k][n] += s.coef[0] + s.coef[1] + s.coef[2] + s.coef[3]
			}
			active.rowsAdd(&s.coef, p.Data, &s.at, dst[k][:n])
		}
	}
	return sum
}
