// Package linalg holds the kernels that the optimizers spend their time in:
// assembly for AVX-512, AVX2 and NEON, chosen at run time, and portable twins.
// Matrices are square, row-major slices.
package linalg

import (
	"fmt"
	"os"
	"strings"
)

//go:generate go run ./asm -out kernels_amd64.s -stubs kernels_amd64.go -pkg linalg
//go:generate go run ./neon

// PathVariable names the environment variable that forces a kernel path.
const PathVariable = "GEOTUNE_KERNEL"

// maxLanes is the width of the widest path.
const maxLanes = 8

// kernels is one path. portable.go says what each kernel computes.
type kernels struct {
	name   string
	lanes  int
	sparse sparseKernels

	dot         func(x, y []float64) float64
	axpby       func(alpha float64, x []float64, beta float64, y []float64)
	axpyDot     func(alpha float64, x, y, u, v []float64) float64
	handOver    func(dst, src []float64)
	rowsRelay   func(coef *[8]float64, data []float64, at *[8]int, z, y []float64)
	rowsFetch   func(data []float64, at *[8]int, n int)
	rowsDot     func(coef *[8]float64, data []float64, at *[8]int, z []float64)
	rowsAdd     func(coef *[8]float64, data []float64, at *[8]int, y []float64)
	rowsDots    func(coef *[8]float64, data []float64, at *[8]int, z0, z1 []float64)
	rowsAddTwo  func(coef *[8]float64, data []float64, at *[8]int, y0, y1 []float64)
	eightDot    func(coef *[8]float64, data []float64, at *[8]int, z []float64)
	eightAddDot func(coef *[8]float64, data []float64, at *[8]int, z, y []float64)
	tile        func(depth int, a, b, c []float64, strides *[6]int)
	laneDot     func(dst, x, y []float64)
	laneAxpby   func(dst, alpha, x, beta, y []float64)
	laneSym     func(a []float64, stride int, v, w, u, p []float64)
	laneRows    func(a []float64, stride int, v, u, coef []float64)
	laneFactor  func(ratio, peak, diag, off, shift, weight []float64)
	laneSpread  func(out []float64, stride, n int, ratio, peak []float64)
}

// paths lists what this processor can run, fastest first.
var paths = append(nativePaths(), &portable)

var active, errForced = choosePath(os.Getenv(PathVariable))

func choosePath(name string) (*kernels, error) {
	var names []string
	for _, p := range paths {
		if name == "" || name == p.name {
			return p, nil
		}
		names = append(names, p.name)
	}
	return paths[0], fmt.Errorf("%s=%q is not a kernel path of this processor: use %s, or unset it",
		PathVariable, name, strings.Join(names, " or "))
}

// Path names the kernels in use. Results repeat bit for bit on one path.
func Path() string { return active.name }

// CheckPath reports a forced path that this processor cannot run.
func CheckPath() error { return errForced }

// Lanes is the number of matrices whose logarithms cost the same as one.
func Lanes() int { return active.lanes }
