package linalg

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Small whole numbers make every order of summation exact.
func TestSparseKernels(t *testing.T) {
	const dim = 20
	rng := rand.New(rand.NewPCG(1, 1))
	small := func() float64 { return float64(rng.IntN(19) - 9) }
	for _, path := range paths {
		for count := range dim {
			z, pairs := make([]float64, dim), make([][2]float64, dim)
			for j := range z {
				z[j] = small()
				pairs[j] = [2]float64{z[j], small()}
			}
			var indices []int32
			var values []float64
			var want [2]float64
			wantZ, wantPairs := slices.Clone(z), slices.Clone(pairs)
			for _, j := range rng.Perm(dim)[:count] {
				v := small()
				indices = append(indices, int32(j))
				values = append(values, v)
				want = [2]float64{want[0] + v*pairs[j][0], want[1] + v*pairs[j][1]}
				wantZ[j] += 2 * v
				wantPairs[j] = [2]float64{wantZ[j], pairs[j][1] - 3*v}
			}
			a, b := path.sparse.dots(indices, values, pairs)
			dot := path.sparse.dot(indices, values, z)
			path.sparse.axpy(2, indices, values, z)
			path.sparse.axpys(2, -3, indices, values, pairs)
			if [2]float64{a, b} != want || dot != want[0] || !slices.Equal(z, wantZ) || !slices.Equal(pairs, wantPairs) {
				t.Errorf("%s is wrong on %d entries", path.name, count)
			}
		}
	}
}
