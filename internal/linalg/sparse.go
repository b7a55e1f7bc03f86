package linalg

// SparseDot returns the product of z with the vector that has these values at these indices.
func SparseDot(indices []int32, values, z []float64) float64 {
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

// SparseAxpy adds to y alpha times the vector that has these values at these indices.
func SparseAxpy(alpha float64, indices []int32, values, y []float64) {
	values = values[:len(indices)]
	for k, j := range indices {
		y[j] += alpha * values[k]
	}
}

// SparseDots is [SparseDot] for two vectors that are interleaved, so that one fetch serves both.
func SparseDots(indices []int32, values []float64, z [][2]float64) (a, b float64) {
	values = values[:len(indices)]
	for k, j := range indices {
		pair := &z[j]
		a += values[k] * pair[0]
		b += values[k] * pair[1]
	}
	return a, b
}

// SparseAxpys is [SparseAxpy] for two interleaved vectors.
func SparseAxpys(a, b float64, indices []int32, values []float64, y [][2]float64) {
	values = values[:len(indices)]
	for k, j := range indices {
		v, pair := values[k], &y[j]
		pair[0] += a * v
		pair[1] += b * v
	}
}
