package objective

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/optim"
)

// twins is one table stored both ways.
type twins struct {
	Sparse
	dense, labels, weights []float64
}

func newTwins(count, dim int, density float64, centred bool) twins {
	rng := rand.New(rand.NewPCG(uint64(count), uint64(dim)))
	t := twins{dense: make([]float64, count*dim)}
	for row := range slices.Chunk(t.dense, dim) {
		for j := range row {
			if rng.Float64() < density {
				row[j] = (1 + rng.NormFloat64()) * (0.2 + 3/float64(j+1))
			}
		}
		t.labels = append(t.labels, math.Copysign(1, row[0]-row[1]+0.5+rng.NormFloat64()))
		t.weights = append(t.weights, float64(rng.IntN(4)))
	}
	m := sparse.FromDense(t.dense, dim, func(v float64) bool { return v != 0 })
	t.Sparse = Sparse{Columns: dim, Starts: m.Starts, Indices: m.Indices, Values: m.Values}
	if centred {
		t.Means = make([]float64, dim)
		for i, row := range appendRows(nil, t.dense, dim) {
			floats.AddScaled(t.Means, t.weights[i]/floats.Sum(t.weights), row)
		}
		for row := range slices.Chunk(t.dense, dim) {
			floats.Sub(row, t.Means)
		}
	}
	return t
}

func built[T any](p T, err error) T {
	if err != nil {
		panic(err)
	}
	return p
}

// problems returns each problem on the dense table and on the sparse one.
func (t twins) problems() map[string][2]Problem {
	dense := built(NewLogistic(t.dense, t.Columns, t.labels, 0.01, t.weights))
	stored := built(NewSparseLogistic(t.Sparse, t.labels, 0.01, t.weights))
	return map[string][2]Problem{
		"eigen":     {built(NewEigen(t.dense, t.Columns, t.weights)), built(NewSparseEigen(t.Sparse, t.weights))},
		"pca":       {built(NewPCA(t.dense, t.Columns, 3, t.weights)), built(NewSparsePCA(t.Sparse, 3, t.weights))},
		"logistic":  {dense, stored},
		"intercept": {dense.WithIntercept(), stored.WithIntercept()},
	}
}

func TestTablesAgreeWithTheirRows(t *testing.T) {
	const count, dim = 50, 13
	for _, density := range []float64{0.1, 0.7} {
		for _, centred := range []bool{false, true} {
			data := newTwins(count, dim, density, centred)
			dense := &denseTable{Rows: linalg.Rows{Data: data.dense, Dim: dim}}
			stored := built(NewSparseEigen(data.Sparse, nil)).rows
			for kind, rows := range []table{dense, stored, dense.withOnes(), stored.withOnes()} {
				n := dim + kind/2
				w := data.weights[:n]
				got := map[string][]float64{"squares": make([]float64, n), "moment": make([]float64, n)}
				want := map[string][]float64{"squares": make([]float64, n), "moment": make([]float64, n)}
				want["gram"] = make([]float64, n*n)
				for i, weight := range data.weights {
					row := append(slices.Clone(dense.Row(i)), 1)[:n]
					want["rows"] = append(append(want["rows"], row...), floats.Dot(row, w), floats.Dot(row, row))
					got["rows"] = append(got["rows"], rows.row(i, make([]float64, n))...)
					got["rows"] = append(got["rows"], rows.products(w)(i), rows.squares()(i))
					floats.AddScaled(want["moment"], weight*floats.Dot(row, w), row)
					for j, v := range row {
						want["squares"][j] += weight * v * v
						floats.AddScaled(want["gram"][j*n:][:n], weight*v, row)
					}
				}
				weight := func(i int) float64 { return data.weights[i] }
				got["gram"] = rows.gram(parallel.NewTeam(2, nil), count, weight)
				rows.addSquares(got["squares"], 0, count, weight)
				all := linalg.Span{To: count, Weights: data.weights}
				rows.addLosses(new(linalg.Sweep), [][]float64{got["moment"]}, [][]float64{w}, all, squareLoss{})
				for name := range want {
					if !floats.EqualApprox(got[name], want[name], 1e-12) {
						t.Errorf("table %d, density %g, centred %v: wrong %s", kind, density, centred, name)
					}
				}
			}
		}
	}
}

// Each method's answer on sparse rows is judged by the dense problem.
func TestEveryMethodSolvesSparseRows(t *testing.T) {
	for _, centred := range []bool{false, true} {
		for name, pair := range newTwins(600, 40, 0.1, centred).problems() {
			gauge := built(pair[0].Gauge(optim.Options{}))
			for _, p := range pair {
				if err := CheckGradient(p); err != nil {
					t.Errorf("%s: %v", name, err)
				}
			}
			for _, spec := range optim.Specs() {
				if spec.Requires != nil && spec.Requires(pair[0]) != nil {
					continue
				}
				t.Run(fmt.Sprint(name, "/", spec.Name, "/", centred), func(t *testing.T) {
					method := built(optim.New(spec.Name, pair[1], nil, optim.Options{Seed: 1}))
					defer method.Close()
					solver := optim.NewSolver(method, 1e-7, 1000)
					for solver.Next() {
					}
					most := 1e-8
					if spec.Name == "rsgd" { // its noise never dies away
						most = 0.1
					}
					if got := built(gauge(solver.Best().Point)); !(got < most) {
						t.Errorf("the error is %g, and the status %s", got, solver.Best().Status)
					}
				})
			}
		}
	}
}

func TestSparseRunsIgnoreThreadsAndForks(t *testing.T) {
	for name, pair := range newTwins(4000, 150, 0.1, true).problems() {
		for _, spec := range optim.Specs() {
			if spec.Requires != nil && spec.Requires(pair[1]) != nil {
				continue
			}
			alone := built(optim.New(spec.Name, pair[1], nil, optim.Options{Seed: 1, Threads: 1}))
			shared := built(optim.New(spec.Name, pair[1], nil, optim.Options{Seed: 1, Threads: 3}))
			for step := range 6 {
				alone.Step()
				shared.Step()
				if step == 2 {
					fork := shared.Clone()
					shared.Close()
					shared = fork
				}
			}
			if !slices.Equal(alone.Point(), shared.Point()) {
				t.Errorf("%s on %s depends on the threads or the fork", spec.Name, name)
			}
			alone.Close()
			shared.Close()
		}
	}
}

func TestMalformedSparseRowsAreRefused(t *testing.T) {
	values := []float64{1, 2}
	for name, s := range map[string]Sparse{
		"empty":      {},
		"short":      {Columns: 3, Starts: []int{0, 1}, Indices: []int32{0, 1}, Values: values},
		"falling":    {Columns: 3, Starts: []int{0, 3, 2}, Indices: []int32{0, 1}, Values: values},
		"no indices": {Columns: 3, Starts: []int{0, 2}, Values: values},
		"repeated":   {Columns: 3, Starts: []int{0, 2}, Indices: []int32{1, 1}, Values: values},
		"negative":   {Columns: 3, Starts: []int{0, 2}, Indices: []int32{-1, 1}, Values: values},
		"outside":    {Columns: 3, Starts: []int{0, 2}, Indices: []int32{1, 3}, Values: values},
		"means":      {Columns: 3, Starts: []int{0, 2}, Indices: []int32{0, 1}, Values: values, Means: values},
	} {
		if _, err := NewSparseEigen(s, nil); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestWideSparseComponents(t *testing.T) {
	repeated := twins{dense: make([]float64, 300*2100)}
	for i := range 300 {
		repeated.dense[i*2100+i] = 1 / float64(max(i, 3)) // the first eigenvalue has four copies
	}
	m := sparse.FromDense(repeated.dense, 2100, func(v float64) bool { return v != 0 })
	repeated.Sparse = Sparse{Columns: m.Columns, Starts: m.Starts, Indices: m.Indices, Values: m.Values}
	for name, data := range map[string]twins{
		"few rows": newTwins(4, 300, 0.2, false), "one row": newTwins(1, 300, 0.2, false),
		"wide": newTwins(100, 500, 0.05, true), "square": newTwins(1100, 2100, 0.002, true), "repeated": repeated,
	} {
		if name == "one row" {
			data.weights = nil
		}
		const rank = 5
		p := built(NewSparsePCA(data.Sparse, rank, data.weights))
		got := built(p.leading(optim.Options{}))
		// The eigenvalues are the squares of the singular values, which take too long on a large table.
		if name != "square" {
			var svd mat.SVD
			scaled := mat.NewDense(p.count, p.dim, nil)
			for i, row := range appendRows(nil, data.dense, p.dim) {
				floats.ScaleTo(scaled.RawRowView(i), math.Sqrt(p.weight(i)/p.total), row)
			}
			svd.Factorize(scaled, mat.SVDNone)
			want := append(svd.Values(nil), make([]float64, rank)...)[:rank]
			if floats.Mul(want, want); !floats.EqualApprox(got.values[:rank], want, 1e-13) {
				t.Errorf("%s: the eigenvalues are %v, want %v", name, got.values[:rank], want)
			}
		}
		gradient := make([]float64, rank*p.dim)
		oracle := built(NewPCA(data.dense, p.dim, rank, data.weights)).Oracle(optim.Options{})
		value := oracle.Full(gradient, got.vectors[:len(gradient)], false)
		if linalg.Norm(gradient) > -1e-12*value || math.Abs(floats.Sum(got.values[:rank])/value+1) > 1e-12 {
			t.Errorf("%s: the objective is %g, with a gradient of %g", name, value, linalg.Norm(gradient))
		}
	}
}
