package linalg

// gramDepth is the number of rows multiplied at a time. A panel of so many
// fills half the first-level cache.
const gramDepth = 128

// Gram sums the outer products of rows, as BLAS's SYRK does. It works on panels
// of columns as wide as a tile, and only from the diagonal down.
type Gram struct {
	dim, width int
	held       int         // rows waiting in the panels
	panels     [][]float64 // gramDepth×width each
	sums       [][]float64 // for each panel, the rows of the result from its diagonal down
	product    []float64
	scaled     []float64
	strides    [6]int
}

// NewGram returns an empty sum for rows of length dim.
func NewGram(dim int) *Gram {
	// A panel is a whole number of tiles both across and down.
	g := &Gram{dim: dim, width: tileCols * max(active.lanes, tileRows), scaled: Aligned(dim)}
	rows := (dim + tileRows - 1) / tileRows * tileRows
	for first := 0; first < dim; first += g.width {
		g.panels = append(g.panels, Aligned(gramDepth*g.width))
		g.sums = append(g.sums, Aligned((rows-first)*g.width))
	}
	g.product = Aligned(g.width * g.width)
	g.strides = [6]int{aRow: 1, aStep: g.width, bCol: active.lanes, bStep: g.width, cRow: g.width, cCol: active.lanes}
	return g
}

// Add adds the outer product of scale·row with itself.
func (g *Gram) Add(scale float64, row []float64) {
	if scale != 1 {
		ScaleTo(g.scaled, scale, row)
		row = g.scaled
	}
	for p, panel := range g.panels {
		copy(panel[g.held*g.width:][:g.width], row[p*g.width:g.dim])
	}
	if g.held++; g.held == gramDepth {
		g.Flush()
	}
}

// Flush multiplies the rows that are waiting.
func (g *Gram) Flush() {
	if g.held == 0 {
		return
	}
	for p, right := range g.panels {
		sum := g.sums[p]
		for _, left := range g.panels[p:] {
			size := min(len(sum), len(g.product))
			for j := 0; j < g.width; j += tileCols * active.lanes {
				for i := 0; i*g.width < size; i += tileRows {
					active.tile(g.held, left[i:], right[j:], g.product[i*g.width+j:], &g.strides)
				}
			}
			Axpy(1, g.product[:size], sum)
			sum = sum[size:]
		}
	}
	g.held = 0
}

// MoveTo adds the sum to the lower triangle of the dim×dim matrix dst, and
// starts a new one.
func (g *Gram) MoveTo(dst []float64) {
	g.Flush()
	for p, sum := range g.sums {
		first := p * g.width
		for i := first; i < g.dim; i++ {
			Axpy(1, sum[(i-first)*g.width:][:min(g.width, i-first+1)], dst[i*g.dim+first:])
		}
		clear(sum)
	}
}

// Mirror copies the lower triangle of the n×n matrix a to the upper.
func Mirror(a []float64, n int) {
	for i := range n {
		for j, v := range a[i*n:][:i] {
			a[j*n+i] = v
		}
	}
}
