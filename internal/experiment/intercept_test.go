package experiment

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/optim"
)

// solveWithFlags skips the test if the file is absent.
func solveWithFlags(t *testing.T, file, flags string) (*problem.Data, Answer) {
	t.Helper()
	if _, err := os.Stat(file); err != nil {
		t.Skipf("%s is absent", file)
	}
	source, err := Source{Files: []string{file}}.WithFlags(strings.Fields(flags))
	if err != nil {
		t.Fatal(err)
	}
	data, err := source.Data(t.Context(), 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = data.Close() })
	answer, err := Solve(t.Context(), data, DefaultSolve(), nil)
	if err != nil || answer.Status != optim.Converged {
		t.Fatalf("%s: %s, %v", flags, answer.Status, err)
	}
	return data, answer
}

func tempFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The right values come from scikit-learn's newton-cg and SciPy's eigsh.
func TestSolvePublicSparseSets(t *testing.T) {
	const shared = "../../../shared/data/"
	for name, want := range map[string]struct{ plain, fitted, intercept, first, tenth float64 }{
		"sms-spam.libsvm.gz": {0.172456740592, 0.139167351804, -2.87938651, 0.00872331806799, 0.00374334827555},
		"w8a.gz":             {0.126180686511, 0.0510736481086, -3.37502257, 1.41429330395, 0.148496393199},
	} {
		t.Run(name, func(t *testing.T) {
			file := shared + "sparse/" + name
			_, plain := solveWithFlags(t, file, "--problem logistic")
			data, fitted := solveWithFlags(t, file, "--intercept")
			got := []float64{plain.Objective, fitted.Objective}
			if !floats.EqualApprox(got, []float64{want.plain, want.fitted}, 1e-11) ||
				math.Abs(fitted.Values[data.Dim]-want.intercept) > 1e-8 {
				t.Errorf("objectives %v and intercept %v, want %+v", got, fitted.Values[data.Dim], want)
			}
			data, components := solveWithFlags(t, file, "--rank 10 --center")
			wantEigenvalues(t, data, components.Point, want.first, want.tenth)
		})
	}
	_, got := solveWithFlags(t, shared+"more-cases/logit_intercept.csv", "--labels default --intercept")
	ratios := floats.DivTo(make([]float64, 3), got.Values, []float64{0.00575361290, 1.25224252e-05, -9.66402600})
	if !floats.EqualApprox(ratios, []float64{1, 1, 1}, 1e-8) {
		t.Errorf("logit_intercept.csv gave %v", got.Values)
	}
}

// With one column of zeros and ones and no penalty, the model fits each group's odds exactly.
func TestInterceptFitsTheOdds(t *testing.T) {
	// The odds are 1:3 at zero and 2:1 at one. The column's mean is 3/7, and its variance 12/49.
	dense := tempFile(t, "a.csv", "x,y\n0,1\n0,0\n0,0\n0,0\n1,1\n1,1\n1,0\n") + " --labels y"
	stored := tempFile(t, "a.libsvm", "1\n0\n0\n0\n1 1:1\n1 1:1\n0 1:1\n")
	weights := tempFile(t, "w.txt", "6\n1\n1\n1\n1\n1\n4\n") // these make the odds 2:1 and 1:2
	slope, base := math.Log(6), -math.Log(3)
	for flags, want := range map[string][]float64{
		"":                     {slope, base},
		"--center":             {slope, base + slope*3/7},
		"--center --scale":     {slope * math.Sqrt(12) / 7, base + slope*3/7},
		"--weights " + weights: {-math.Log(4), math.Log(2)},
	} {
		for _, source := range []string{dense, stored} {
			file, own, _ := strings.Cut(source, " ")
			_, got := solveWithFlags(t, file, own+" --intercept --l2 0 "+flags)
			if !floats.EqualApprox(got.Values, want, 1e-10) {
				t.Errorf("%s %s gave %v, want %v", filepath.Base(file), flags, got.Values, want)
			}
		}
	}
	// A penalty that holds the weight at zero leaves the intercept the odds of all the rows.
	if _, got := solveWithFlags(t, stored, "--intercept --l2 1e9"); math.Abs(got.Values[1]-math.Log(0.75)) > 1e-8 {
		t.Errorf("under a heavy penalty the answer is %v", got.Values)
	}
}

func TestEmptyColumnsChangeNothing(t *testing.T) {
	const columns, apart = 12, 10_000
	spread := func(step int) string {
		var text strings.Builder
		for i := range 40 {
			fmt.Fprintf(&text, "%d %d:%d %d:%d\n", i*i%7%2, step*(1+i%5), 1+i%3, step*(6+i%7), 1+i%11)
		}
		return tempFile(t, "a.libsvm", text.String())
	}
	for _, flags := range []string{"--problem logistic", "--intercept --center", "--center", "--rank 3 --center"} {
		_, narrow := solveWithFlags(t, spread(1), flags)
		data, wide := solveWithFlags(t, spread(apart), flags)
		each := len(narrow.Values) / columns
		want := make([]float64, columns*apart*each)
		for j := range columns {
			copy(want[((j+1)*apart-1)*each:], narrow.Values[j*each:][:each])
		}
		want = append(want, narrow.Values[columns*each:]...)
		if !floats.EqualApprox(wide.Values, want, 1e-9) || wide.Shape[0]*each != len(want) || len(wide.Point) > 20*each {
			t.Errorf("%s: a wrong answer of shape %v, from a point of %d", flags, wide.Shape, len(wide.Point))
		}
		array := data.Array(wide.Point)
		point, err := data.Point(array.Values)
		if err != nil || !slices.Equal(array.Shape, wide.Shape) || !floats.EqualApprox(point, wide.Point, 1e-12) {
			t.Errorf("%s: a program's point of shape %v does not come back: %v", flags, array.Shape, err)
		}
	}
}
