package linalg

import (
	"math"
	"unsafe"
)

// Dot returns xᵀy.
func Dot(x, y []float64) float64 { return active.dot(x, y[:len(x)]) }

// Norm returns ‖x‖.
func Norm(x []float64) float64 {
	squares := active.dot(x, x)
	if squares > 1e-280 && squares < 1e280 {
		return math.Sqrt(squares)
	}
	norm := 0.0
	for _, v := range x {
		norm = math.Hypot(norm, v)
	}
	return norm
}

// Axpy adds alpha·x to y.
func Axpy(alpha float64, x, y []float64) { active.axpby(alpha, x, 1, y[:len(x)]) }

// AxpyDot adds alpha·x to y and then returns uᵀv, in one sweep. v may be y.
func AxpyDot(alpha float64, x, y, u, v []float64) float64 {
	n := len(x)
	return active.axpyDot(alpha, x, y[:n], u[:n], v[:n])
}

// Axpby sets y to alpha·x + beta·y.
func Axpby(alpha float64, x []float64, beta float64, y []float64) {
	active.axpby(alpha, x, beta, y[:len(x)])
}

// Scale multiplies x by alpha.
func Scale(alpha float64, x []float64) { active.axpby(0, x, alpha, x) }

// ScaleTo sets dst to alpha·x, whatever dst held.
func ScaleTo(dst []float64, alpha float64, x []float64) {
	copy(dst, x)
	Scale(alpha, dst)
}

// HandOver copies src to dst, which other cores read. It writes whole cache
// lines, and so does not wait to fetch each one back first, as copy does.
func HandOver(dst, src []float64) { active.handOver(dst[:len(src)], src) }

// Fill sets every entry of x.
func Fill(x []float64, value float64) {
	for i := range x {
		x[i] = value
	}
}

// Aligned returns n zeros that start on a cache line, so that no vector load
// straddles two.
func Aligned(n int) []float64 {
	block := make([]float64, n+maxLanes)
	skip := int(-uintptr(unsafe.Pointer(&block[0])) % (8 * maxLanes) / 8)
	return block[skip : skip+n : skip+n]
}
