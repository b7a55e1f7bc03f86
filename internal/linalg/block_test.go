package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestBlockProductsAgainstGonum(t *testing.T) {
	onEachPath(func(path string) {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 200 {
			m, n, dim := 1+rng.IntN(9), 1+rng.IntN(9), 1+rng.IntN(70)
			a, b, got := normals(rng, m*dim), normals(rng, n*dim), make([]float64, m*n)
			var block Block
			var inners, combined mat.Dense
			inners.Mul(mat.NewDense(m, dim, a), mat.NewDense(n, dim, b).T())
			combined.Mul(&inners, mat.NewDense(n, dim, b))
			want := floats.AddScaledTo(make([]float64, len(a)), a, -0.5, combined.RawMatrix().Data)
			block.Inners(got, a, b, dim)
			block.Combine(a, -0.5, got, b, dim)
			if !floats.EqualApprox(got, inners.RawMatrix().Data, 1e-12) || !floats.EqualApprox(a, want, 1e-12) {
				t.Fatalf("%s: wrong for %d and %d vectors of length %d", path, m, n, dim)
			}
		}
	})
}

func TestGramAgainstGonum(t *testing.T) {
	onEachPath(func(path string) {
		rng := rand.New(rand.NewPCG(1, 2))
		for dim := 1; dim < 80; dim += 1 + dim/12 {
			rows := 1 + rng.IntN(3*gramDepth)
			data, got, gram := Rows{normals(rng, rows*dim), dim}, make([]float64, dim*dim), NewGram(dim)
			for i := range rows {
				scale := float64(i % 3)
				gram.Add(scale, data.Row(i))
				floats.Scale(scale, data.Row(i))
				if i == rows/3 || i == rows-1 {
					gram.MoveTo(got)
				}
			}
			Mirror(got, dim)
			var want mat.Dense
			want.Mul(mat.NewDense(rows, dim, data.Data).T(), mat.NewDense(rows, dim, data.Data))
			if !floats.EqualApprox(got, want.RawMatrix().Data, 1e-11) {
				t.Fatalf("%s: wrong for %d rows of length %d", path, rows, dim)
			}
		}
	})
}
