package objective

import (
	"testing"
	"time"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// BenchmarkEigen is for profiling at the paper's size. bench/peers has the ratios.
func BenchmarkEigen(b *testing.B) {
	const samples, dim = 100_000, 1000
	values, err := datagen.Eigengap(b.Context(), 0.01, datagen.Options{Samples: samples, Dim: dim, Seed: 1})
	if err != nil {
		b.Fatal(err)
	}
	problem, _ := NewEigen(values, dim, nil)
	b.Run("gradient", func(b *testing.B) {
		oracle, x, gradient := problem.Oracle(optim.Options{}), problem.Start(1), make([]float64, dim)
		best(b, func() { oracle.Full(gradient, x, false) })
	})
	b.Run("epoch", func(b *testing.B) {
		params := optim.Params{"eta1": 0.001, "eta2": 0.1, "R": 10, "M": 10, "option": 2}
		start, _ := optim.New("rsv-lbfgs", problem, params, optim.Options{Seed: 1})
		for start.Progress().Passes < 4 { // to fill the pair memory
			start.Step()
		}
		best(b, func() {
			for m := start.Clone(); m.Progress().Passes < 6; {
				m.Step()
			}
		})
	})
}

// best also reports the quickest round, which a busy host disturbs least.
func best(b *testing.B, run func()) {
	least := time.Hour
	for b.Loop() {
		begin := time.Now()
		run()
		least = min(least, time.Since(begin))
	}
	b.ReportMetric(1000*least.Seconds(), "best-ms")
}

// BenchmarkTables times a gradient of each problem on a table, and the Gram matrix, on one core.
func BenchmarkTables(b *testing.B) {
	o, one := datagen.Options{Samples: 5000, Dim: 100, Seed: 1}, optim.Options{Threads: 1}
	gradient := func(name string, p optim.Problem) {
		b.Run(name, func(b *testing.B) {
			oracle, x, gradient := p.Oracle(one), p.Start(1), p.Start(1)
			best(b, func() { oracle.Full(gradient, x, false) })
		})
	}
	gradient("completion", must(NewCompletion(must(datagen.LowRank(b.Context(), 5, 10, 14, 0.1, o)), o.Dim, 5, nil)))
	o.Samples, o.Dim = 2000, 784
	values, labels, _ := datagen.TwoClasses(b.Context(), 1e4, o)
	gradient("logistic", must(NewLogistic(values, o.Dim, labels, 1e-3, nil)))
	gradient("pca", must(NewPCA(values, o.Dim, 10, nil)))
	b.Run("gram", func(b *testing.B) {
		sum, rows := linalg.NewGram(o.Dim), linalg.Rows{Data: values, Dim: o.Dim}
		best(b, func() {
			for i := range 256 {
				sum.Add(1, rows.Row(i))
			}
		})
	})
}
