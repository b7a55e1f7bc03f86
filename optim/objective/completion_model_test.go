package objective

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/optim"
)

func gappyTable(t *testing.T, rank, samples, dim int, oversampling, noise float64) []float64 {
	t.Helper()
	o := datagen.Options{Samples: samples, Dim: dim, Seed: 1}
	return must(datagen.LowRank(t.Context(), rank, 2, oversampling, noise, o))
}

func withoutGaps(table []float64, dim int) *sparse.Matrix {
	return sparse.FromDense(table, dim, func(v float64) bool { return !math.IsNaN(v) })
}

func asSparse(m *sparse.Matrix) Sparse {
	return Sparse{Columns: m.Columns, Starts: m.Starts, Indices: m.Indices, Values: m.Values}
}

func valueAndGradient(c *Completion, x []float64) (float64, []float64) {
	gradient := make([]float64, len(x))
	return c.Oracle(optim.Options{}).Full(gradient, x, false), gradient
}

func TestSparseAndDenseCellsGiveTheSameBits(t *testing.T) {
	const dim = 20
	table := gappyTable(t, 3, 90, dim, 2, 0.1)
	for _, model := range []CompletionModel{{}, {L2: 0.1, Center: true, Scale: true}} {
		var results [2][]float64
		for n, whole := range []*Completion{
			must(model.Dense(table, dim, 3, nil)), must(model.Sparse(asSparse(withoutGaps(table, dim)), 3, nil)),
		} {
			c, held, err := whole.HoldOut(0.1, 1)
			if err != nil {
				t.Fatal(err)
			}
			x := c.Start(0)
			value, gradient := valueAndGradient(c, x)
			filled := make([]float64, len(table))
			whole.Fill(filled, x)
			results[n] = slices.Concat(gradient, filled, []float64{value, held.RMSE(x), held.OffsetsRMSE()})
		}
		if !slices.Equal(results[0], results[1]) {
			t.Errorf("%+v: they differ by %g", model, floats.Distance(results[0], results[1], 2))
		}
	}
}

// The least of ‖Uw − d‖² + λ‖w‖² is λ·dᵀ(UUᵀ + λI)⁻¹d, for rows shorter and longer than the rank.
func TestPenalisedCompletionHasItsClosedForm(t *testing.T) {
	const samples, dim, rank, l2 = 60, 30, 8, 0.2
	table := gappyTable(t, 2, samples, dim, 2, 0.3)
	c := must(CompletionModel{L2: l2}.Dense(table, dim, rank, nil))
	rows := withoutGaps(table, dim)
	closedForm := func(x []float64) (mean float64) {
		for i := range samples {
			columns, values := rows.Row(i)
			if len(columns) == 0 {
				continue
			}
			system := mat.NewDense(len(columns), len(columns), nil)
			system.Apply(func(a, b int, _ float64) (sum float64) {
				for k := range rank {
					sum += x[k*dim+int(columns[a])] * x[k*dim+int(columns[b])]
				}
				if a == b {
					sum += l2
				}
				return sum
			}, system)
			var solved mat.VecDense
			if err := solved.SolveVec(system, mat.NewVecDense(len(values), values)); err != nil {
				t.Fatal(err)
			}
			mean += l2 * floats.Dot(solved.RawVector().Data, values) / samples
		}
		return mean
	}
	x := c.Start(0)
	value, gradient := valueAndGradient(c, x)
	if want := closedForm(x); math.Abs(value/want-1) > 1e-12 || c.ShortRows() == 0 || c.ShortRows() == samples {
		t.Errorf("got %v, want %v, with %d short rows", value, want, c.ShortRows())
	}
	direction := normals(2, len(x))
	c.Manifold().Project(x, direction)
	along := func(step float64) float64 {
		y := make([]float64, len(x))
		c.Manifold().Exp(y, x, floats.ScaleTo(make([]float64, len(x)), step, direction))
		return closedForm(y)
	}
	if got, want := floats.Dot(gradient, direction), (along(1e-6)-along(-1e-6))/2e-6; math.Abs(got/want-1) > 1e-6 {
		t.Errorf("the slope is %v, want %v", got, want)
	}
	all := make([]int, samples)
	for i := range all {
		all[i] = i
	}
	batch := make([]float64, len(x))
	c.Oracle(optim.Options{}).Batch([][]float64{batch}, [][]float64{x}, all)
	if !floats.EqualApprox(batch, gradient, 1e-12) {
		t.Error("a batch of all the rows is not the gradient")
	}
}

func TestScaledFillsFollowTheColumnsUnits(t *testing.T) {
	const samples, dim = 50, 8
	table := gappyTable(t, 2, samples, dim, 3, 0.2)
	convert := func(values []float64) []float64 {
		values = slices.Clone(values)
		for k := range values {
			values[k] = values[k]*math.Pow(10, float64(k%dim-3)) + float64(100*(k%dim))
		}
		return values
	}
	for _, transposed := range []bool{false, true} {
		fill := func(values []float64) []float64 {
			stored := withoutGaps(values, dim)
			if transposed {
				stored = stored.Transposed()
			}
			model := CompletionModel{L2: 0.1, Center: true, Scale: true, Transposed: transposed}
			c := must(model.Sparse(asSparse(stored), 2, nil))
			filling := c.Filling(solve(c, "newton").Point)
			filled := make([]float64, len(values))
			for k := range filled {
				if transposed {
					filled[k], _ = filling.At(k%dim, k/dim)
				} else {
					filled[k], _ = filling.At(k/dim, k%dim)
				}
			}
			return filled
		}
		if got, want := fill(convert(table)), convert(fill(table)); !floats.EqualApprox(got, want, 1e-7) {
			t.Errorf("transposed %v: off by %g", transposed, floats.Distance(got, want, 2))
		}
	}
}

func TestHeldOutCellsReachNeitherOffsetsNorPenalty(t *testing.T) {
	const dim = 20
	table := gappyTable(t, 2, 120, dim, 4, 0.5)
	pose := func() (results []float64, held *HeldOut) {
		c, held, err := must(CompletionModel{L2: 1, Center: true, Scale: true}.Dense(table, dim, 2, nil)).HoldOut(0.2, 1)
		if err != nil {
			t.Fatal(err)
		}
		return append(c.Fitted().Values, must(c.ChooseL2(optim.Options{}))), held
	}
	before, held := pose()
	held.cells.each(func(i int, row *cellRow) {
		for _, j := range row.columns {
			table[i*dim+j] = 1000
		}
	})
	if after, _ := pose(); !slices.Equal(before, after) {
		t.Error("the fitted cells or the penalty changed with the cells held out")
	}
}

func TestThePenaltyFollowsTheNoise(t *testing.T) {
	const dim, rank = 30, 2
	for _, noise := range []float64{0.1, 1} {
		c := must(NewCompletion(gappyTable(t, rank, 400, dim, 5, noise), dim, rank, nil))
		// Bayes' penalty is the noise's variance over a coordinate's, which is about dim/rank.
		bayes := noise * noise * rank / dim
		if got := must(c.ChooseL2(optim.Options{})); got < bayes/10 || got > 10*bayes {
			t.Errorf("noise %g: chose %g, want about %g", noise, got, bayes)
		}
	}
}

func TestOffsetsOfAFullTable(t *testing.T) {
	const samples, dim = 15, 5
	table := normals(1, samples*dim)
	b := must(CompletionModel{Center: true}.Dense(table, dim, 1, nil)).baseline
	mean := stat.Mean(table, nil)
	// With no gaps the two sides do not interact, so each offset is its deviation times count/(count + 5).
	want := mean + (stat.Mean(table[:dim], nil)-mean)*dim/(dim+5)
	if got := b.restore(0, -1, 0); math.Abs(got-want) > 1e-12 {
		t.Errorf("the first row gets %v, want %v", got, want)
	}
	want = mean + (stat.Mean(mat.Col(nil, 2, mat.NewDense(samples, dim, table)), nil)-mean)*samples/(samples+5)
	if got := b.restore(-1, 2, 0); math.Abs(got-want) > 1e-12 {
		t.Errorf("the third column gets %v, want %v", got, want)
	}
}
