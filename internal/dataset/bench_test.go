package dataset

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
)

func randomValues(n int) []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

func benchmarkLoad(b *testing.B, path string) {
	info, err := os.Stat(path)
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(info.Size())
	for b.Loop() {
		s, err := Load(b.Context(), []string{path}, Options{}, nil)
		if err != nil {
			b.Fatal(err)
		}
		_ = s.Close()
	}
}

// BenchmarkCSV loads and checks a 50,000×100 table. With NumPy installed it also reports x-loadtxt: the
// best of three times of numpy.loadtxt on the same file, over Load's mean time.
func BenchmarkCSV(b *testing.B) {
	for _, c := range []struct{ name, format string }{{"6-digits", "%.6g"}, {"shortest", "%v"}, {"savetxt", "%.18e"}} {
		b.Run(c.name, func(b *testing.B) {
			path := save(b, "table.csv", csvText(c.format, 100, randomValues(50_000*100)))
			benchmarkLoad(b, path)
			for _, python := range []string{os.Getenv("PYTHON"), "python3", "/usr/bin/python3"} {
				out, _ := exec.CommandContext(b.Context(), python, "../../bench/loadtxt.py", path).Output()
				if seconds, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64); err == nil {
					b.ReportMetric(seconds*1e3, "loadtxt-ms")
					b.ReportMetric(seconds*float64(b.N)/b.Elapsed().Seconds(), "x-loadtxt")
					return
				}
			}
			b.Log("no Python with NumPy was found to compare with; set PYTHON")
		})
	}
}

func BenchmarkCheckMatrices(b *testing.B) {
	var values []float64
	for some := covariances(10, 100, 300); len(values) < 1000*100*100; {
		values = append(values, some...)
	}
	benchmarkLoad(b, saveNPY(b, "1000, 100, 100", values))
}

func BenchmarkCheckTable(b *testing.B) {
	path := b.TempDir() + "/table.npy"
	if err := Write(b.Context(), path, Output{Shape: []int{100_000, 1000}, Values: randomValues(100_000 * 1000)}); err != nil {
		b.Fatal(err)
	}
	benchmarkLoad(b, path)
}
