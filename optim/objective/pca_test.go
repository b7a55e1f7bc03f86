package objective

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/optim"
)

func TestPCAAgainstTheSVD(t *testing.T) {
	// The last is too wide for C to be formed.
	for _, c := range []struct {
		samples, dim, rank int
		tolerance          float64
	}{{50, 6, 5, 1e-9}, {300, 90, 4, 1e-9}, {200, 120, 40, 1e-9}, {40, 300, 3, 1e-2}} {
		values := must(datagen.Spiked(t.Context(), c.rank, 10, 0.3, datagen.Options{Samples: c.samples, Dim: c.dim, Seed: 1}))
		data, p := mat.NewDense(c.samples, c.dim, values), must(NewPCA(values, c.dim, c.rank, nil))
		var svd mat.SVD
		var vectors, scores mat.Dense
		svd.Factorize(data, mat.SVDThinV)
		svd.VTo(&vectors)
		want := svd.Values(nil)
		floats.Mul(want, want)
		floats.Scale(1/float64(c.samples), want)
		best, gauge := floats.Sum(want[:c.rank]), must(p.Gauge(optim.Options{}))

		scores.Mul(data, mat.NewDense(c.rank, c.dim, p.Start(5)).T())
		defined := 1 - math.Pow(mat.Norm(&scores, 2), 2)/float64(c.samples)/best
		if got := must(gauge(p.Start(5))); math.Abs(got/defined-1) > c.tolerance {
			t.Errorf("%+v: error %v, want %v", c, got, defined)
		}
		var x []float64
		for k := range c.rank {
			x = slices.Concat(mat.Col(nil, k, &vectors), x) // smallest first
		}
		found := must(p.Components(x, optim.Options{}))
		for k, v := range appendRows(nil, found.Vectors, c.dim) {
			along := floats.Dot(v, mat.Col(nil, k, &vectors))
			if math.Abs(found.Eigenvalues[k]-want[k])+math.Abs(found.Shares[k]-want[k]/floats.Sum(want))+1-math.Abs(along) > 1e-12 {
				t.Errorf("%+v: component %d has eigenvalue %v, share %v and cosine %v", c, k, found.Eigenvalues[k], found.Shares[k], along)
			}
		}
		// The definition would cancel to noise here.
		floats.AddScaled(x[:c.dim], 1e-9, mat.Col(nil, c.rank, &vectors))
		if got, want := must(gauge(x)), 1e-18*(want[c.rank-1]-want[c.rank])/best; math.Abs(got/want-1) > 1e-2 {
			t.Errorf("%+v: error %v, want %v", c, got, want)
		}
	}
}

func TestPCAFindsATie(t *testing.T) {
	for _, dim := range []int{6, 150} {
		values := make([]float64, dim*dim)
		for j := range dim {
			values[j*dim+j] = 1 / float64(j+1)
		}
		values[2*dim+2] = 0.5 // as the second
		for rank, want := range map[int]bool{1: false, 2: true, 3: false} {
			if got := must(must(NewPCA(values, dim, rank, nil)).Tied(optim.Options{})); got != want {
				t.Errorf("rank %d of %d: tied is %v", rank, dim, got)
			}
		}
		x := make([]float64, 2*dim)
		x[0], x[dim+1], x[dim+2] = 1, 0.6, 0.8
		if got := must(must(must(NewPCA(values, dim, 2, nil)).Gauge(optim.Options{}))(x)); got > 1e-15 {
			t.Errorf("one of the best subspaces has error %g", got)
		}
	}
}
