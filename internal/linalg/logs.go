package linalg

import "math"

// Logs takes the logarithms of several SPD matrices at once, one in each SIMD
// lane. It needs no eigenvectors: each matrix is reduced to a tridiagonal T,
// log T is a sum of tridiagonal inverses, and the reduction is undone.
//
// A matrix's result does not depend on its lane or on the matrices beside it.
// Logs holds scratch space, so each goroutine needs its own.
type Logs struct {
	k      *kernels
	n      int
	stride int // from one row of a or log to the next

	// Lower triangles with the lanes innermost. a ends up holding the reflectors.
	a, log []float64

	panel, diag, off, w, p []float64
	ratio, peak            []float64
	shift, weight          []float64
	ones, zeros, c, coef   []float64
	strides                [6]int
}

// NewLogs returns a Logs for matrices of order n.
func NewLogs(n int) *Logs {
	lanes := active.lanes
	vectors := func(count int) []float64 { return Aligned(count * lanes) }
	// Tiles spill past the edges, and an odd stride spreads rows over the cache.
	padded := (n + tileRows + tileCols) | 1
	l := &Logs{
		k: active, n: n, stride: padded * lanes,
		a: vectors(padded * padded), log: vectors(padded * padded),
		panel: vectors(n * tileCols), diag: vectors(n), off: vectors(n), w: vectors(n), p: vectors(n),
		ratio: vectors(n * nodeBlock), peak: vectors(n * nodeBlock),
		shift: vectors(nodeBlock), weight: vectors(nodeBlock),
		ones: vectors(1), zeros: vectors(n), c: vectors(1), coef: vectors(4),
	}
	Fill(l.ones, 1)
	return l
}

// Compute takes log(G·X·Gᵀ) for one to Lanes() symmetric matrices X, where G
// is the frame's. The result is NaN for a matrix that is not positive definite.
func (l *Logs) Compute(frame *Frame, matrices [][]float64) {
	l.whiten(frame.G, matrices)
	l.reduce()
	l.logTridiagonal()
	l.restore()
}

// PackedSize is the length of an n×n lower triangle stored by rows.
func PackedSize(n int) int { return n * (n + 1) / 2 }

// Packed stores the lower triangle of one lane's logarithm by rows.
func (l *Logs) Packed(dst []float64, lane int) {
	lanes := l.k.lanes
	for i := range l.n {
		row := l.log[i*l.stride+lane:]
		for j := range dst[:i+1] {
			dst[j] = row[j*lanes]
		}
		dst = dst[i+1:]
	}
}

// Unpack fills the symmetric n×n matrix dst from a packed triangle.
func Unpack(dst, packed []float64, n int) {
	for i := range n {
		for j, v := range packed[:i+1] {
			dst[i*n+j], dst[j*n+i] = v, v
		}
		packed = packed[i+1:]
	}
}

// PackedSquares returns the squared Frobenius norm of a packed symmetric matrix.
func PackedSquares(packed []float64, n int) float64 {
	sum := 2 * Dot(packed, packed)
	for i := range n {
		v := packed[PackedSize(i+1)-1]
		sum -= v * v
	}
	return sum
}

// row returns the first count entries of row i.
func (l *Logs) row(m []float64, i, count int) []float64 {
	return m[i*l.stride:][:count*l.k.lanes]
}

// interleave copies some entries of the matrices into dst's lanes. Spare lanes
// repeat the last matrix.
func (l *Logs) interleave(dst []float64, matrices [][]float64, from, to int) {
	lanes := l.k.lanes
	part := func(lane int) []float64 { return matrices[min(lane, len(matrices)-1)][from:to] }
	if lanes == 1 {
		copy(dst, part(0))
		return
	}
	for lane := 0; lane < lanes; lane += 4 {
		spread4(dst[lane:], lanes, part(lane), part(lane+1), part(lane+2), part(lane+3))
	}
}

func spread4(dst []float64, stride int, a, b, c, d []float64) {
	b, c, d = b[:len(a)], c[:len(a)], d[:len(a)]
	for k := range a {
		four := (*[4]float64)(dst[k*stride:])
		four[0], four[1], four[2], four[3] = a[k], b[k], c[k], d[k]
	}
}

// whiten sets a to G·X·Gᵀ, skipping the zeros of G and the upper triangle.
func (l *Logs) whiten(g []float64, matrices [][]float64) {
	n, lanes := l.n, l.k.lanes
	g = g[:(n+tileRows)*n]
	l.strides = [6]int{aRow: n, aStep: 1, bCol: n * lanes, bStep: lanes, cRow: l.stride, cCol: lanes}
	for j := 0; j < n; j += tileCols {
		// X is symmetric, so its rows serve as its columns.
		l.interleave(l.panel, matrices, j*n, min(j+tileCols, n)*n)
		for i := j; i < n; i += tileRows {
			l.k.tile(min(i+tileRows, n), g[i*n:], l.panel, l.a[i*l.stride+j*lanes:], &l.strides)
		}
	}
	// Going right to left, a tile overwrites only what no later one reads.
	l.strides = [6]int{aRow: n, aStep: 1, bCol: l.stride, bStep: lanes, cRow: lanes, cCol: l.stride}
	for i := 0; i < n; i += tileCols {
		rows, end := l.a[i*l.stride:], min(i+tileCols, n)
		for j := (end - 1) / tileRows * tileRows; j >= 0; j -= tileRows {
			l.k.tile(min(j+tileRows, end), g[j*n:], rows, rows[j*lanes:], &l.strides)
		}
	}
}

// reduce brings a to tridiagonal form from the last row up. Row i keeps its
// reflector u, scaled so that H = I − uuᵀ, and ends in a zero. One reflector's
// update waits for the sweep that multiplies by the next.
func (l *Logs) reduce() {
	lanes := l.k.lanes
	v := l.zeros
	clear(l.w)
	clear(l.off[(l.n-1)*lanes:])
	for i := l.n - 1; ; i-- {
		row := l.row(l.a, i, i+1)
		l.subtract(row, v[i*lanes:], l.w)
		l.subtract(row, l.w[i*lanes:], v)
		copy(l.diag[i*lanes:], row[i*lanes:])
		clear(row[i*lanes:])
		if i == 0 {
			return
		}
		u := row[:i*lanes]
		l.makeReflector(u, l.off[(i-1)*lanes:])
		l.reflect(l.a, v, u)
		v = u
	}
}

// subtract takes alpha·x from y, lane by lane.
func (l *Logs) subtract(y, alpha, x []float64) {
	for lane := range l.c {
		l.c[lane] = -alpha[lane]
	}
	l.k.laneAxpby(y, l.c, x, l.ones, y)
}

// makeReflector turns x into the reflector that maps it onto its last axis,
// and stores its image there in off.
func (l *Logs) makeReflector(x, off []float64) {
	last := x[len(x)-l.k.lanes:]
	l.k.laneDot(l.c, x, x)
	for lane, squares := range l.c {
		if squares < 1e-290 {
			off[lane], l.c[lane] = last[lane], 0
			continue
		}
		norm := math.Copysign(math.Sqrt(squares), last[lane])
		off[lane], l.c[lane] = -norm, 1/math.Sqrt(squares+norm*last[lane])
		last[lane] += norm
	}
	l.k.laneAxpby(x, l.c, x, l.zeros, x)
}

// reflect applies the waiting update m −= vwᵀ + wvᵀ, and leaves in w the
// partner of u for which the same update is m ← HmH.
func (l *Logs) reflect(m, v, u []float64) {
	p := l.p[:len(u)]
	l.k.laneSym(m, l.stride, v, l.w, u, p)
	l.k.laneDot(l.c, u, p)
	for lane := range l.c {
		l.c[lane] *= -0.5
	}
	l.k.laneAxpby(l.w[:len(u)], l.c, u, l.ones, p)
}

// spectrum bounds one lane's eigenvalues: above by Gershgorin's discs, below by
// 1/trace(T⁻¹). The lower bound is NaN unless T is positive definite.
func (l *Logs) spectrum(lane int) (low, high float64) {
	var trace, before, carry, slope float64
	for i := lane; i < len(l.diag); i += l.k.lanes {
		a, b := l.diag[i], math.Abs(l.off[i])
		if disc := a + before + b; disc > high {
			high = disc
		}
		if !(a > carry) {
			return math.NaN(), high
		}
		inverse := 1 / (a - carry)
		trace += (1 + slope) * inverse
		ratio := b * inverse
		before, carry, slope = b, b*ratio, ratio*ratio*(1+slope)
	}
	return 1 / trace, high
}

// logTridiagonal sets log to the logarithm of the tridiagonal matrix.
func (l *Logs) logTridiagonal() {
	lanes := l.k.lanes
	var lows [maxLanes]float64
	var chosen [maxLanes]*rule
	nodes := 0
	for lane := range lanes {
		low, high := l.spectrum(lane)
		lows[lane], chosen[lane], l.c[lane] = low, &noRule, math.NaN()
		if blocks := blocksFor(high / low); blocks > 0 {
			chosen[lane] = rules[blocks]()
			l.c[lane] = math.Log(low) + chosen[lane].constant
			nodes = max(nodes, blocks*nodeBlock)
		}
	}
	for i := range l.n {
		row := l.row(l.log, i, i+1)
		clear(row)
		copy(row[i*lanes:], l.c)
	}
	for first := 0; first < nodes; first += nodeBlock {
		for lane, r := range chosen[:lanes] {
			for k := range nodeBlock {
				// A lane whose rule has ended adds exact zeros.
				shift, weight := lows[lane], 0.0
				if first < len(r.node) {
					shift, weight = shift*r.node[first+k], -shift*r.weight[first+k]
				}
				l.shift[k*lanes+lane], l.weight[k*lanes+lane] = shift, weight
			}
		}
		l.k.laneFactor(l.ratio, l.peak, l.diag, l.off, l.shift, l.weight)
		l.k.laneSpread(l.log, l.stride, l.n, l.ratio, l.peak)
	}
}

// restore undoes the reduction on log. Reflector i acts on the first i rows
// from both sides, and on each later row from the right alone.
func (l *Logs) restore() {
	n, lanes := l.n, l.k.lanes
	for first := 0; first < n; first += 4 {
		rows := l.log[first*l.stride:]
		clear(l.coef)
		for i := 1; i <= first; i++ {
			l.k.laneRows(rows, l.stride, l.row(l.a, i-1, i), l.row(l.a, i, i), l.coef)
		}
		l.k.laneRows(rows, l.stride, l.row(l.a, first, first), l.zeros, l.coef)
		for r := first + 1; r < min(first+4, n); r++ {
			for i := first + 1; i <= r; i++ {
				row, u := l.row(l.log, r, i), l.row(l.a, i, i)
				l.k.laneDot(l.coef, row, u)
				l.subtract(row, l.coef, u)
			}
		}
	}
	clear(l.w)
	for i := 1; i < n; i++ {
		l.reflect(l.log, l.row(l.a, i-1, i), l.row(l.a, i, i))
	}
	l.k.laneSym(l.log, l.stride, l.row(l.a, n-1, n-1), l.w, l.zeros, l.p[:(n-1)*lanes])
}
