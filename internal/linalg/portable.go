package linalg

// The portable path has a single lane, so its lane kernels are the plain
// algorithms. On the other paths each entry of a lane kernel's arguments is a
// vector that holds the same entry of several matrices.
var portable = kernels{
	name: "portable", lanes: 1, sparse: sparsePortable,
	dot: dotGo, axpby: axpbyGo, axpyDot: axpyDotGo, handOver: func(dst, src []float64) { copy(dst, src) }, tile: tileGo,
	rowsRelay: rowsRelayGo, rowsFetch: rowsFetchGo, rowsDot: rowsDotGo, rowsAdd: rowsAddGo,
	rowsDots: rowsDotsGo, rowsAddTwo: rowsAddTwoGo, eightDot: eightDotGo, eightAddDot: eightAddDotGo,
	laneDot:    func(dst, x, y []float64) { dst[0] = dotGo(x, y) },
	laneAxpby:  laneAxpbyGo,
	laneSym:    laneSymGo,
	laneRows:   laneRowsGo,
	laneFactor: laneFactorGo,
	laneSpread: laneSpreadGo,
}

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpbyGo(alpha float64, x []float64, beta float64, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] = alpha*v + beta*y[i]
	}
}

func axpyDotGo(alpha float64, x, y, u, v []float64) float64 {
	axpbyGo(alpha, x, 1, y)
	return dotGo(u, v)
}

// rowsRelayGo adds to y a combination of the rows of data that start at at[0:4],
// and replaces its coefficients by z's products with the rows at at[4:8].
func rowsRelayGo(coef *[8]float64, data []float64, at *[8]int, z, y []float64) {
	addFour(coef[:4], data, at[:4], y)
	dotFour(coef[:4], data, at[4:], z)
}

// rowsFetchGo does nothing. The assembly prefetches all eight rows.
func rowsFetchGo([]float64, *[8]int, int) {}

// rowsDotGo sets coef[0:4] to the products of z with the rows at at[0:4].
// The assembly prefetches their second halves.
func rowsDotGo(coef *[8]float64, data []float64, at *[8]int, z []float64) {
	dotFour(coef[:4], data, at[:4], z)
}

// rowsAddGo adds a combination of those rows to y. The assembly prefetches the
// first halves of the rows at at[4:8].
func rowsAddGo(coef *[8]float64, data []float64, at *[8]int, y []float64) {
	addFour(coef[:4], data, at[:4], y)
}

// rowsDotsGo is rowsDotGo for two vectors.
func rowsDotsGo(coef *[8]float64, data []float64, at *[8]int, z0, z1 []float64) {
	dotFour(coef[:4], data, at[:4], z0)
	dotFour(coef[4:], data, at[:4], z1)
}

// rowsAddTwoGo is rowsAddGo for two vectors.
func rowsAddTwoGo(coef *[8]float64, data []float64, at *[8]int, y0, y1 []float64) {
	addFour(coef[:4], data, at[:4], y0)
	addFour(coef[4:], data, at[:4], y1)
}

// eightDotGo is rowsDotGo for all eight rows.
func eightDotGo(coef *[8]float64, data []float64, at *[8]int, z []float64) {
	dotFour(coef[:4], data, at[:4], z)
	dotFour(coef[4:], data, at[4:], z)
}

// eightAddDotGo adds a combination of the eight rows to y, and replaces its
// coefficients by their products with z.
func eightAddDotGo(coef *[8]float64, data []float64, at *[8]int, z, y []float64) {
	addFour(coef[:4], data, at[:4], y)
	addFour(coef[4:], data, at[4:], y)
	eightDotGo(coef, data, at, z)
}

func dotFour(out, data []float64, at []int, z []float64) {
	n := len(z)
	r0, r1, r2, r3 := data[at[0]:][:n], data[at[1]:][:n], data[at[2]:][:n], data[at[3]:][:n]
	var s0, s1, s2, s3 float64
	for i, v := range z {
		s0 += r0[i] * v
		s1 += r1[i] * v
		s2 += r2[i] * v
		s3 += r3[i] * v
	}
	out[0], out[1], out[2], out[3] = s0, s1, s2, s3
}

func addFour(coef, data []float64, at []int, y []float64) {
	n := len(y)
	r0, r1, r2, r3 := data[at[0]:][:n], data[at[1]:][:n], data[at[2]:][:n], data[at[3]:][:n]
	c0, c1, c2, c3 := coef[0], coef[1], coef[2], coef[3]
	for i := range y {
		y[i] += (c0*r0[i] + c1*r1[i]) + (c2*r2[i] + c3*r3[i])
	}
}

// The places in a tile's strides.
const (
	aRow = iota
	aStep
	bCol
	bStep
	cRow
	cCol
)

// A tile is tileRows scalars of a against tileCols vectors of b.
const (
	tileRows = 4
	tileCols = 3
)

// tileGo sets c[r][col] to the sum over k < depth of a[r][k]·b[k][col]. It
// reads everything before it writes, so c may overlap b.
func tileGo(depth int, a, b, c []float64, s *[6]int) {
	var sums [tileRows][tileCols]float64
	row, col, da, db := s[aRow], s[bCol], s[aStep], s[bStep]
	for r := 0; r < tileRows; r += 2 {
		var s0, s1, s2, t0, t1, t2 float64
		for k, i, j := 0, r*row, 0; k < depth; k, i, j = k+1, i+da, j+db {
			a0, a1, b0, b1, b2 := a[i], a[i+row], b[j], b[j+col], b[j+2*col]
			s0, s1, s2 = s0+a0*b0, s1+a0*b1, s2+a0*b2
			t0, t1, t2 = t0+a1*b0, t1+a1*b1, t2+a1*b2
		}
		sums[r], sums[r+1] = [tileCols]float64{s0, s1, s2}, [tileCols]float64{t0, t1, t2}
	}
	for r := range sums {
		for k, sum := range sums[r] {
			c[r*s[cRow]+k*s[cCol]] = sum
		}
	}
}

func laneAxpbyGo(dst, alpha, x, beta, y []float64) {
	a, b := alpha[0], beta[0]
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// laneSymGo subtracts vwᵀ + wvᵀ from the symmetric matrix in a's lower
// triangle and, in the same sweep, sets p = a·u. The order is len(p).
func laneSymGo(a []float64, stride int, v, w, u, p []float64) {
	for i := range p {
		row := a[i*stride:][:i]
		vi, wi, ui, sum := v[i], w[i], u[i], 0.0
		v, w, u, left := v[:i], w[:i], u[:i], p[:i]
		for j, x := range row {
			x -= vi*w[j] + wi*v[j]
			row[j] = x
			sum += x * u[j]
			left[j] += x * ui
		}
		a[i*stride+i] -= 2 * vi * wi
		p[i] = sum + a[i*stride+i]*ui
	}
}

// laneRowsGo subtracts coef[r]·v from each of four rows, then sets coef[r] to
// the row's product with u.
func laneRowsGo(a []float64, stride int, v, u, coef []float64) {
	u = u[:len(v)]
	for r := range 4 {
		row, c, sum := a[r*stride:][:len(v)], coef[r], 0.0
		for j, x := range row {
			x -= c * v[j]
			row[j] = x
			sum += x * u[j]
		}
		coef[r] = sum
	}
}

// laneFactorGo describes weight·(T + shift)⁻¹ for a block of shifts, T being
// tridiagonal. peak is its diagonal, and left of the diagonal each entry is
// that column's ratio times the entry to its right.
func laneFactorGo(ratio, peak, diag, off, shift, weight []float64) {
	var carry, below [nodeBlock]float64
	for i, a := range diag {
		for k := range carry {
			inverse := 1 / (a + shift[k] + carry[k])
			peak[i*nodeBlock+k], ratio[i*nodeBlock+k] = inverse, -off[i]*inverse
			carry[k] = off[i] * ratio[i*nodeBlock+k]
		}
	}
	for i := len(diag) - 1; i >= 0; i-- {
		for k := range below {
			r := ratio[i*nodeBlock+k]
			below[k] = r*(r*below[k]) + peak[i*nodeBlock+k]
			peak[i*nodeBlock+k] = weight[k] * below[k]
		}
	}
}

// laneSpreadGo adds those inverses to out's lower triangle.
func laneSpreadGo(out []float64, stride, n int, ratio, peak []float64) {
	for i := range n {
		z, row := peak[i*nodeBlock:][:nodeBlock], out[i*stride:][:i+1]
		z0, z1, z2, z3, z4, z5, z6, z7 := z[0], z[1], z[2], z[3], z[4], z[5], z[6], z[7]
		for j := i; ; j-- {
			row[j] += ((z0 + z1) + (z2 + z3)) + ((z4 + z5) + (z6 + z7))
			if j == 0 {
				break
			}
			r := ratio[(j-1)*nodeBlock:][:nodeBlock]
			z0, z1, z2, z3, z4, z5, z6, z7 = z0*r[0], z1*r[1], z2*r[2], z3*r[3], z4*r[4], z5*r[5], z6*r[6], z7*r[7]
		}
	}
}
