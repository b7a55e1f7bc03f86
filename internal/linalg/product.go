package linalg

// Form says how a product reads its factors and what is known of its result.
type Form uint8

// The forms combine with |.
const (
	Plain      Form = 0
	TransposeA Form = 1 << iota
	TransposeB
	// Symmetric promises a symmetric result: half is computed, then mirrored.
	Symmetric
)

// Dense does arithmetic on n×n matrices. It holds scratch space, so each
// goroutine needs its own.
type Dense struct {
	n          int
	panel      []float64
	edge       []float64
	strides    [6]int
	t0, t1, t2 []float64
}

// NewDense returns a Dense for matrices of order n.
func NewDense(n int) *Dense {
	return &Dense{
		n:     n,
		panel: Aligned(n * tileCols * maxLanes),
		edge:  Aligned(tileRows * tileCols * maxLanes),
		t0:    Aligned(n * n), t1: Aligned(n * n), t2: Aligned(n * n),
	}
}

// Mul sets c to the product of a and b. c must overlap neither.
func (d *Dense) Mul(c, a, b []float64, form Form) {
	n := d.n
	c, a, b = c[:n*n], a[:n*n], b[:n*n]
	row, step := steps(n, form&TransposeA != 0)
	if n < tileRows {
		down, across := steps(n, form&TransposeB != 0)
		for i := range n {
			for j := range n {
				sum := 0.0
				for k := range n {
					sum += a[i*row+k*step] * b[k*down+j*across]
				}
				c[i*n+j] = sum
			}
		}
	} else {
		d.tiled(c, a, b, row, step, form)
	}
	if form&Symmetric != 0 {
		Mirror(c, n)
	}
}

func steps(n int, transposed bool) (down, across int) {
	if transposed {
		return 1, n
	}
	return n, 1
}

func (d *Dense) tiled(c, a, b []float64, row, step int, form Form) {
	n, lanes := d.n, active.lanes
	width := tileCols * lanes
	d.strides = [6]int{aRow: row, aStep: step, bCol: lanes, bStep: width, cCol: lanes}
	for j := 0; j < n; j += width {
		columns := min(width, n-j)
		d.pack(b, j, columns, form&TransposeB != 0)
		first := 0
		if form&Symmetric != 0 {
			first = j
		}
		for next := first; next < n; next += tileRows {
			i := min(next, n-tileRows) // the last tile overlaps the one before
			if columns == width {
				d.strides[cRow] = n
				active.tile(n, a[i*row:], d.panel, c[i*n+j:], &d.strides)
				continue
			}
			d.strides[cRow] = width
			active.tile(n, a[i*row:], d.panel, d.edge, &d.strides)
			for r := range tileRows {
				copy(c[(i+r)*n+j:][:columns], d.edge[r*width:])
			}
		}
	}
}

// pack copies some columns of b, or of bᵀ, side by side into the panel.
func (d *Dense) pack(b []float64, first, columns int, transposed bool) {
	n, width := d.n, tileCols*active.lanes
	if columns < width {
		clear(d.panel[:n*width])
	}
	if !transposed {
		for k := range n {
			copy(d.panel[k*width:], b[k*n+first:][:columns])
		}
		return
	}
	for j := range columns {
		for k, v := range b[(first+j)*n:][:n] {
			d.panel[k*width+j] = v
		}
	}
}

// Congruence sets dst to q·x·qᵀ, or to qᵀ·x·q if transposed, for a symmetric x.
// dst may be x.
func (d *Dense) Congruence(dst, q, x []float64, transposed bool) {
	if transposed {
		d.Mul(d.t0, x, q, Plain)
		d.Mul(dst, q, d.t0, TransposeA|Symmetric)
		return
	}
	d.Mul(d.t0, q, x, Plain)
	d.Mul(dst, d.t0, q, TransposeB|Symmetric)
}

// AddIdentity adds alpha·I to the n×n matrix a.
func AddIdentity(a []float64, n int, alpha float64) {
	for i := range n {
		a[i*n+i] += alpha
	}
}
