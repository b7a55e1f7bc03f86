package objective

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

func TestCompletionRecoversALowRankTable(t *testing.T) {
	const samples, dim, rank = 80, 21, 2
	var whole mat.Dense
	whole.Mul(mat.NewDense(samples, rank, normals(1, samples*rank)), mat.NewDense(rank, dim, normals(2, rank*dim)))
	want := whole.RawMatrix().Data
	table := slices.Clone(want)
	for i, v := range normals(3, len(table)) {
		if v > 0 || i < 2*dim && i != dim+4 { // the first row has no cell, and the second one
			table[i] = math.NaN()
		}
	}
	table[dim+4] = want[dim+4]
	c := must(NewCompletion(table, dim, rank, nil))
	x, given := solve(c, "rlbfgs").Point, slices.Clone(table)
	c.Fill(table, x)
	if !floats.EqualApprox(table[2*dim:], want[2*dim:], 1e-9) || c.ShortRows() != 2 {
		t.Errorf("off by %g, with %d short rows", floats.Distance(table[2*dim:], want[2*dim:], 2), c.ShortRows())
	}
	for i, v := range given {
		if !math.IsNaN(v) && table[i] != v {
			t.Fatalf("known cell %d went from %v to %v", i, v, table[i])
		}
	}
	// The least-norm fit to one cell is along that cell's row of U.
	short := make([]float64, 2*dim)
	for k := range rank {
		floats.AddScaled(short[dim:], x[k*dim+4]*want[dim+4]/(x[4]*x[4]+x[dim+4]*x[dim+4]), x[k*dim:][:dim])
	}
	if !floats.EqualApprox(table[:2*dim], short, 1e-12) {
		t.Errorf("the short rows are %v, want %v", table[:2*dim], short)
	}
}

func TestCompletionStartsFromTheZeroFilledTable(t *testing.T) {
	for _, dim := range []int{30, 2100} { // the second is too wide for a Gram matrix
		table := must(datagen.LowRank(t.Context(), 2, 2, 8, 0, datagen.Options{Samples: 40, Dim: dim, Seed: 1}))
		c, filled := must(NewCompletion(table, dim, 2, nil)), slices.Clone(table)
		for i, v := range filled {
			if math.IsNaN(v) {
				filled[i] = 0
			}
		}
		var svd mat.SVD
		var vectors mat.Dense
		svd.Factorize(mat.NewDense(40, dim, filled), mat.SVDThinV)
		svd.VTo(&vectors)
		if miss := c.Manifold().Distance(c.Start(0), slices.Concat(mat.Col(nil, 0, &vectors), mat.Col(nil, 1, &vectors))); !(miss < 1e-4) {
			t.Errorf("d=%d: the start is off by %g", dim, miss)
		}
	}
}

func TestWarmStartFindsSmallSingularValues(t *testing.T) {
	for seed := range uint64(3) {
		table := must(datagen.LowRank(t.Context(), 3, 1000, 4, 0, datagen.Options{Samples: 400, Dim: 30, Seed: seed}))
		if best := solve(must(NewCompletion(table, 30, 3, nil)), "newton"); best.Objective > 1e-20 || best.Status != optim.Converged {
			t.Errorf("seed %d: %s at %g", seed, best.Status, best.Objective)
		}
	}
}

func TestAWeakPenaltyFindsSmallSingularValues(t *testing.T) {
	table := must(datagen.LowRank(t.Context(), 3, 100, 6, 0, datagen.Options{Samples: 400, Dim: 30, Seed: 1}))
	c, held, err := must(NewCompletion(table, 30, 3, nil)).HoldOut(0.1, 1)
	if err != nil {
		t.Fatal(err)
	}
	l2 := must(c.ChooseL2(optim.Options{}))
	if got := held.WithL2(l2).RMSE(solve(c.WithL2(l2), "newton").Point); l2 > 1e-4 || got > 1e-2 {
		t.Errorf("with no noise it chose %g, for an RMSE of %g", l2, got)
	}
}

func TestHeldOutCellsChooseTheRank(t *testing.T) {
	const dim, noise = 40, 0.1
	table := must(datagen.LowRank(t.Context(), 3, 2, 8, noise, datagen.Options{Samples: 300, Dim: dim, Seed: 1}))
	for rank, want := range map[int][2]float64{2: {3 * noise, 1}, 3: {noise, 1.3 * noise}} {
		c := must(NewCompletion(table, dim, rank, nil))
		training, held, err := c.HoldOut(0.1, 1)
		if err != nil {
			t.Fatal(err)
		}
		if share := float64(held.Cells()) / float64(c.Known()); training.Known()+held.Cells() != c.Known() || math.Abs(share-0.1) > 0.02 {
			t.Errorf("%d cells became %d and %d", c.Known(), training.Known(), held.Cells())
		}
		if got := held.RMSE(solve(training, "rlbfgs").Point); got < want[0] || got > want[1] {
			t.Errorf("rank %d: RMSE %g, want %v", rank, got, want)
		}
	}
}

func TestCompletionRefusesWhatItCannotFill(t *testing.T) {
	nan := math.NaN()
	var empty *EmptyColumnError
	if _, err := NewCompletion([]float64{1, nan, 2, 3, nan, 4}, 3, 1, nil); !errors.As(err, &empty) || empty.Column != 1 {
		t.Errorf("an empty column gave %v", err)
	}
	for _, table := range [][]float64{{1, nan, nan, 2}, {0, 0, 0, nan}, {1, math.Inf(1), 1, 1}} {
		if _, err := NewCompletion(table, 2, 1, nil); err == nil {
			t.Errorf("accepted %v", table)
		}
	}
}

func TestCellsOfAVeryWideRow(t *testing.T) {
	row, want := make([]float64, 4*longestGap+2), []int{longestGap - 1, 2 * longestGap, 2*longestGap + 1, 4*longestGap + 1}
	linalg.Fill(row, math.NaN())
	for _, j := range want {
		row[j] = 1
	}
	if got := knownCells(linalg.Rows{Data: row, Dim: len(row)}).places(nil, 0); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
