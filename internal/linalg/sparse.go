package linalg

// The functions here take a sparse vector as its values and their indices. The assembly does not check the indices.

// SparseDot returns the product of a sparse vector with z.
func SparseDot(indices []int32, values, z []float64) float64 {
	return active.sparse.dot(indices, values[:len(indices)], z)
}

// SparseAxpy adds alpha times a sparse vector to y.
func SparseAxpy(alpha float64, indices []int32, values, y []float64) {
	active.sparse.axpy(alpha, indices, values[:len(indices)], y)
}

// SparseDots is [SparseDot] for two vectors that are interleaved, so that one fetch serves both.
func SparseDots(indices []int32, values []float64, z [][2]float64) (a, b float64) {
	return active.sparse.dots(indices, values[:len(indices)], z)
}

// SparseAxpys is [SparseAxpy] for two interleaved vectors.
func SparseAxpys(a, b float64, indices []int32, values []float64, y [][2]float64) {
	active.sparse.axpys(a, b, indices, values[:len(indices)], y)
}

type sparseKernels struct {
	dot   func(indices []int32, values, z []float64) float64
	axpy  func(alpha float64, indices []int32, values, y []float64)
	dots  func(indices []int32, values []float64, z [][2]float64) (a, b float64)
	axpys func(a, b float64, indices []int32, values []float64, y [][2]float64)
}

var sparsePortable = sparseKernels{sparseDot, sparseAxpy, sparseDots, sparseAxpys}

func sparseDot(indices []int32, values, z []float64) float64 {
	values = values[:len(indices)]
	// Separate sums keep each addition from waiting for the last.
	var a, b, c, d float64
	k := 0
	for ; k+4 <= len(indices); k += 4 {
		at, v := indices[k:k+4:k+4], values[k:k+4:k+4]
		a += v[0] * z[at[0]]
		b += v[1] * z[at[1]]
		c += v[2] * z[at[2]]
		d += v[3] * z[at[3]]
	}
	for ; k < len(indices); k++ {
		a += values[k] * z[indices[k]]
	}
	return (a + b) + (c + d)
}

func sparseAxpy(alpha float64, indices []int32, values, y []float64) {
	values = values[:len(indices)]
	for k, j := range indices {
		y[j] += alpha * values[k]
	}
}

func sparseDots(indices []int32, values []float64, z [][2]float64) (a, b float64) {
	values = values[:len(indices)]
	for k, j := range indices {
		pair := &z[j]
		a += values[k] * pair[0]
		b += values[k] * pair[1]
	}
	return a, b
}

func sparseAxpys(a, b float64, indices []int32, values []float64, y [][2]float64) {
	values = values[:len(indices)]
	for k, j := range indices {
		v, pair := values[k], &y[j]
		pair[0] += a * v
		pair[1] += b * v
	}
}
