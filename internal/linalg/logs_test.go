package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func identityFrame(n int) *Frame {
	frame := NewFrame(n)
	AddIdentity(frame.G, n, 1)
	return frame
}

func logsOf(l *Logs, frame *Frame, matrices ...[]float64) (logs [][]float64) {
	packed := make([]float64, PackedSize(l.n))
	for group := range slices.Chunk(matrices, Lanes()) {
		l.Compute(frame, group)
		for lane := range group {
			full := make([]float64, l.n*l.n)
			l.Packed(packed, lane)
			Unpack(full, packed, l.n)
			logs = append(logs, full)
		}
	}
	return logs
}

func TestRulesReachRounding(t *testing.T) {
	for blocks := minBlocks; blocks <= maxBlocks; blocks++ {
		r := rules[blocks]()
		reach := float64(blocks*nodeBlock-2*tailNodes-1) * spacing
		for s := 0.0; s <= reach; s += reach / 97 {
			terms := []float64{r.constant}
			for k, node := range r.node {
				terms = append(terms, -r.weight[k]/(math.Exp(s)+node))
			}
			if got := floats.SumCompensated(terms); math.Abs(got-s) > 8*eps*r.constant {
				t.Fatalf("%d blocks: log e^%g is off by %g", blocks, s, got-s)
			}
		}
	}
}

// spectra place the i-th of n eigenvalues between 0 and 1 on a log scale.
var spectra = []func(rng *rand.Rand, i int) float64{
	func(rng *rand.Rand, _ int) float64 { return rng.Float64() },                            // spread
	func(_ *rand.Rand, i int) float64 { return float64(i%3) / 2 },                           // repeated
	func(rng *rand.Rand, i int) float64 { return float64(i%2) * (1 - 1e-13*rng.Float64()) }, // clustered
}

func TestLogsAgreeWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for n := 1; n <= maxSize; n++ {
		q := orthogonal(rng, n)
		var matrices, wants [][]float64
		var conditions []float64
		for k, place := range spectra {
			condition := []float64{1, 10, 1e3, 1e6, 1e12}[(n+k)%5]
			scale := []float64{1e-30, 1e-7, 1, 1e30}[(n+k)%4]
			values := make([]float64, n)
			for i := range values {
				values[i] = scale * math.Pow(condition, place(rng, i))
			}
			x := compose(q, values, same)
			matrices, wants, conditions = append(matrices, x), append(wants, gonumFunction(x, n, math.Log)), append(conditions, condition)
		}
		onEachPath(func(path string) {
			for k, got := range logsOf(NewLogs(n), identityFrame(n), matrices...) {
				// Rounding X alone moves log X by eps times its condition number.
				tolerance := eps * (20*math.Sqrt(float64(n))*(conditions[k]+4) + 40*floats.Norm(wants[k], 2))
				expectClose(t, fmt.Sprint(path, " n=", n, " spectrum ", k, " condition ", conditions[k]), got, wants[k], tolerance)
			}
		})
	}
}

// A diagonal matrix has an exact answer at any condition, so this is as strict
// at 1e12 as at 1.
func TestLogsOfWideDiagonals(t *testing.T) {
	values := []float64{1e-30, 3e-12, 1e-3, 1, 7, 1e12, 1e30}
	n := len(values)
	eye := mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	onEachPath(func(path string) {
		got := logsOf(NewLogs(n), identityFrame(n), compose(eye, values, same))[0]
		expectClose(t, path, got, compose(eye, values, math.Log), 1e-12)
	})
}

func TestWhitenedLogs(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for n := 1; n <= maxSize; n++ {
		q, values := orthogonal(rng, n), normals(rng, n)
		f := mat.NewDense(n, n, normals(rng, n*n))
		AddIdentity(f.RawMatrix().Data, n, 4*math.Sqrt(float64(n)))
		var x mat.Dense
		x.Product(f, mat.NewDense(n, n, compose(q, values, math.Exp)), f.T())
		onEachPath(func(path string) {
			d, frame := NewDense(n), NewFrame(n)
			d.Split(frame, f.RawMatrix().Data)
			got := logsOf(NewLogs(n), frame, x.RawMatrix().Data)[0]
			d.Congruence(got, frame.Q, got, true)
			expectClose(t, fmt.Sprint(path, " n=", n), got, compose(q, values, same), 1e-13*float64(n))
		})
	}
}

func TestLanesDoNotAffectEachOther(t *testing.T) {
	const n = 13
	rng := rand.New(rand.NewPCG(7, 7))
	q, values := orthogonal(rng, n), normals(rng, n)
	x, wide := compose(q, values, math.Exp), compose(q, values, func(v float64) float64 { return math.Exp(6 * v) })
	indefinite := compose(q, values, same)
	onEachPath(func(path string) {
		l, frame := NewLogs(n), identityFrame(n)
		alone := logsOf(l, frame, x)[0]
		mixed := logsOf(l, frame, wide, indefinite, x)
		if !floats.HasNaN(mixed[1]) {
			t.Errorf("%s: an indefinite matrix got a logarithm", path)
		}
		if !slices.Equal(mixed[2], alone) || !slices.Equal(logsOf(l, frame, x, x)[1], alone) {
			t.Errorf("%s: a logarithm depends on its neighbours", path)
		}
	})
}

func BenchmarkLogs(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{3, 10, 32, 64, 100, 200} {
		x := compose(orthogonal(rng, n), normals(rng, n), math.Exp)
		l, frame, group := NewLogs(n), identityFrame(n), slices.Repeat([][]float64{x}, Lanes())
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				l.Compute(frame, group)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*Lanes()), "ns/matrix")
		})
	}
}

func TestExtremes(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for n := 1; n <= maxSize; n += 3 {
		values := normals(rng, n)
		x := compose(orthogonal(rng, n), values, same)
		onEachPath(func(path string) {
			got := make([]float64, 2)
			NewLogs(n).Extremes(got[:1], got[1:], [][]float64{x})
			expectClose(t, fmt.Sprint(path, " n=", n), got, []float64{slices.Min(values), slices.Max(values)}, 1e-13)
		})
	}
}
