package objective

import (
	"testing"
	"time"

	"github.com/geotune/geotune/datagen"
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
