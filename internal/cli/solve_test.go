package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// solveJSON is what solve --json prints.
type solveJSON struct {
	solveReport
	Eigenvalue     float64
	Eigenvalues    []float64
	VarianceShares []float64 `json:"variance_shares"`
	HoldoutCells   int       `json:"holdout_cells"`
	HoldoutRMSE    float64   `json:"holdout_rmse"`
}

// solved returns the report and the answer of a solve that must converge.
func solved(t *testing.T, args string) (solveJSON, []float64) {
	t.Helper()
	stdout, _ := expect(t, 0, "solve --json --out answer.npy "+args)
	return decode[solveJSON](t, stdout), readArray(t, "answer.npy")
}

// spread returns matrices whose log eigenvalues have some standard deviation, on random axes.
func spread(count, n int, deviation float64) (values []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range count {
		log := mat.NewSymDense(n, nil)
		for i := range n {
			for j := range i + 1 {
				log.SetSym(j, i, deviation*rng.NormFloat64()/math.Sqrt(float64(n)))
			}
		}
		values = append(values, apply(math.Exp, log).RawMatrix().Data...)
	}
	return values
}

// apply maps a symmetric matrix's eigenvalues.
func apply(f func(float64) float64, a mat.Matrix) *mat.Dense {
	n, _ := a.Dims()
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(a).RawMatrix().Data), true)
	values := eigen.Values(nil)
	for i, v := range values {
		values[i] = f(v)
	}
	var vectors, out mat.Dense
	eigen.VectorsTo(&vectors)
	out.Product(&vectors, mat.NewDiagDense(n, values), vectors.T())
	return &out
}

func sandwich(outer, inner mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Product(outer, inner, outer)
	return &out
}

func inverseRoot(v float64) float64 { return 1 / math.Sqrt(v) }

func TestSolveGivesTheObviousMeans(t *testing.T) {
	emptyFolder(t)
	one := []float64{2, 1, 1, 3}
	for name, c := range map[string]struct {
		n          int
		data, want []float64
	}{
		"diag(e², 1) and I": {2, []float64{math.E * math.E, 0, 0, 1, 1, 0, 0, 1}, []float64{math.E, 0, 0, 1}},
		"one matrix":        {2, one, one},
		"identical":         {2, slices.Repeat(one, 7), one},
		"1×1":               {1, []float64{1, 4, 16}, []float64{4}},
	} {
		writeArray(t, "in.npy", c.data, len(c.data)/c.n/c.n, c.n, c.n)
		_, mean := solved(t, "in.npy")
		near(t, name, mean, c.want, 1e-13)
		for _, r := range runs(t, "run in.npy --method rsv-lbfgs:batch=1000 --method rsvrg:batch=1000 --method rsv-anchor") {
			if r.Status != "converged" {
				t.Errorf("%s: %s ends %s, at error %g", name, r.Method, r.Status, r.Error)
			}
		}
	}
}

func TestSolveTakesFilesByFlagToo(t *testing.T) {
	emptyFolder(t)
	writeArray(t, "a.npy", []float64{4, 0, 0, 1}, 2, 2)
	writeArray(t, "b.npy", []float64{1, 0, 0, 9}, 2, 2)
	for _, args := range []string{"--data a.npy --data b.npy", "--data a.npy b.npy"} {
		_, mean := solved(t, args)
		near(t, args, mean, []float64{2, 0, 0, 3}, 1e-13)
	}
}

func TestSolveScalesWithTheData(t *testing.T) {
	emptyFolder(t)
	data := spread(30, 4, 1)
	writeArray(t, "in.npy", data, 30, 4, 4)
	_, want := solved(t, "in.npy")
	passes := runs(t, "run in.npy")[0].Passes
	for _, scale := range []float64{1e-26, 1e11} {
		writeArray(t, "in.npy", floats.ScaleTo(slices.Clone(data), scale, data), 30, 4, 4)
		_, mean := solved(t, "in.npy")
		if m := mat.NewDense(4, 4, mean); !mat.Equal(m, m.T()) {
			t.Errorf("the mean at scale %g is not exactly symmetric", scale)
		}
		floats.Scale(1/scale, mean)
		near(t, fmt.Sprint("the mean at scale ", scale), mean, want, 1e-12)
		if r := runs(t, "run in.npy")[0]; r.Status != "converged" || math.Abs(r.Passes-passes) > 0.5 {
			t.Errorf("at scale %g the run ends %s after %g passes, and at scale 1 after %g", scale, r.Status, r.Passes, passes)
		}
	}
}

func TestWeightsWorkInEveryMethod(t *testing.T) {
	emptyFolder(t)
	data := spread(2, 3, 0.7)
	writeArray(t, "two.npy", data, 2, 3, 3)
	writeText(t, "weights.txt", "7\n3\n")
	a, b := mat.NewDense(3, 3, data[:9]), mat.NewDense(3, 3, data[9:])
	along := apply(func(v float64) float64 { return math.Pow(v, 0.3) }, sandwich(apply(inverseRoot, a), b))
	onGeodesic := sandwich(apply(math.Sqrt, a), along).RawMatrix().Data
	for _, method := range []string{"rsv-lbfgs", "rsvrg", "rsrg", "rsv-anchor", "rlbfgs"} {
		_, mean := solved(t, "two.npy --weights weights.txt --method "+method)
		near(t, method+"'s mean", mean, onGeodesic, 1e-11)
	}
	// Plain SGD only nears the answer. The unweighted mean is 0.2 of the geodesic away.
	stdout, _ := expect(t, exitNotConverged, "solve two.npy --weights weights.txt --method rsgd --json")
	if r, length := decode[solveJSON](t, stdout), apply(math.Log, along).Norm(2)/0.3; float64(r.GradientNorm)/2 > 0.05*length {
		t.Errorf("rsgd ends with gradient norm %g on a geodesic of length %g", r.GradientNorm, length)
	}

	// Without the weights, the second axis leads.
	writeText(t, "table.csv", strings.Repeat("2,0\n0,3\n", 20))
	writeText(t, "weights.txt", strings.Repeat("9\n1\n", 20))
	for _, method := range []string{"rsv-lbfgs", "rsvrg", "vr-pca", "rsrg", "rsv-anchor", "rlbfgs", "lanczos"} {
		r, vector := solved(t, "table.csv --weights weights.txt --method "+method)
		near(t, method+"'s eigenpair", append(vector, r.Eigenvalue), []float64{1, 0, 3.6}, 1e-11)
	}
}

func TestSolveConvergesWhereTheUnitStepDoesNot(t *testing.T) {
	emptyFolder(t)
	const count, n = 20, 3
	data := spread(count, n, 5)
	meanLog := func(mean mat.Matrix) *mat.Dense {
		sum, whiten := mat.NewDense(n, n, nil), apply(inverseRoot, mean)
		for sample := range slices.Chunk(data, n*n) {
			sum.Add(sum, apply(math.Log, sandwich(whiten, mat.NewDense(n, n, sample))))
		}
		sum.Scale(1.0/count, sum)
		return sum
	}
	unit := mat.NewDense(n, n, data[:n*n])
	for range 200 {
		unit = sandwich(apply(math.Sqrt, unit), apply(math.Exp, meanLog(unit)))
	}
	if meanLog(unit).Norm(2) < 1e-3 {
		t.Fatal("these matrices are too close to trouble the unit step")
	}
	writeArray(t, "in.npy", data, count, n, n)
	_, mean := solved(t, "in.npy")
	if residual := meanLog(mat.NewDense(n, n, mean)).Norm(2); !(residual < 1e-7) {
		t.Errorf("gonum finds a residual of %g", residual)
	}
}

func TestSolveOnDegenerateTables(t *testing.T) {
	emptyFolder(t)
	writeText(t, "equal.csv", "2,0,0\n0,2,0\n0,0,1\n0,0,1\n")
	stdout, stderr := expect(t, 0, "solve equal.csv --json")
	contains(t, stderr, "not unique")
	near(t, "the eigenvalue", []float64{float64(decode[solveJSON](t, stdout).Eigenvalue)}, []float64{1}, 1e-14)

	writeText(t, "zero.csv", "0,0\n0,0\n0,0\n")
	refused(t, exitData, "solve zero.csv", "zero")

	writeText(t, "named.csv", "Id,height,mass\n1,3,-4\n2,-3,4\n3,6,-8\n")
	if _, stderr := expect(t, 0, "solve named.csv --out vector.csv"); strings.Contains(stderr, "not unique") {
		t.Error("a simple eigenvalue is called repeated")
	}
	var height, mass float64
	if _, err := fmt.Sscanf(readText(t, "vector.csv"), "height,mass\n%g,%g", &height, &mass); err != nil {
		t.Fatal(err)
	}
	near(t, "the eigenvector", []float64{height, mass}, []float64{-0.6, 0.8}, 1e-14)
}

func TestSolveOutOfBudgetWritesItsBest(t *testing.T) {
	emptyFolder(t)
	writeArray(t, "in.npy", spread(30, 4, 1), 30, 4, 4)
	_, want := solved(t, "in.npy")
	stdout, stderr := expect(t, exitNotConverged, "solve in.npy --passes 4 --json --out best.npy")
	contains(t, stdout, `"status":"budget"`)
	contains(t, stderr, "--passes")
	near(t, "the best mean", readArray(t, "best.npy"), want, 1e-2)
}

func TestSolveRefusesSingularMatricesUntilShrunk(t *testing.T) {
	emptyFolder(t)
	writeArray(t, "in.npy", slices.Repeat([]float64{1, 1, 1, 1}, 3), 3, 2, 2)
	writeText(t, "old.csv", "old")
	refused(t, exitData, "solve in.npy --out old.csv", "rank is 1", "--shrink")
	contains(t, readText(t, "old.csv"), "old")
	_, mean := solved(t, "in.npy --shrink 0.25")
	near(t, "the shrunk mean", mean, []float64{1, 0.75, 0.75, 1}, 1e-14)
}
