package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/presets"
)

func gaussian(rows, columns int) *mat.Dense {
	rng, m := rand.New(rand.NewPCG(uint64(rows), uint64(columns))), mat.NewDense(rows, columns, nil)
	m.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, m)
	return m
}

func TestComponentsMatchGonum(t *testing.T) {
	const rows, columns, rank = 80, 7, 3
	emptyFolder(t)
	var table mat.Dense
	table.Mul(gaussian(rows, columns), gaussian(columns, columns))
	writeArray(t, "t.npy", table.RawMatrix().Data, rows, columns)
	r, got := solved(t, "t.npy --center --rank 3")

	var pc stat.PC
	var vectors mat.Dense
	pc.PrincipalComponents(&table, nil)
	pc.VectorsTo(&vectors)
	variances := pc.VarsTo(nil)
	near(t, "the shares", r.VarianceShares, floats.ScaleTo(make([]float64, rank), 1/floats.Sum(variances), variances[:rank]), 1e-10)
	floats.Scale(float64(rows-1)/rows, variances)
	near(t, "the eigenvalues", r.Eigenvalues, variances[:rank], 1e-10)
	for k := range rank {
		want := mat.Col(nil, k, &vectors)
		floats.Scale(math.Copysign(1, floats.Max(want)+floats.Min(want)), want)
		near(t, fmt.Sprint("component ", k+1), mat.Col(nil, k, mat.NewDense(columns, rank, got)), want, 1e-8)
	}
	if r.Problem != presets.PCA || r.Rank != rank {
		t.Errorf("solved %s of rank %d", r.Problem, r.Rank)
	}
}

func TestCompletionRecoversALowRankTable(t *testing.T) {
	const rows, columns = 120, 15
	emptyFolder(t)
	var table mat.Dense
	table.Mul(gaussian(rows, 2), gaussian(2, columns))
	whole := table.RawMatrix().Data
	gapped := slices.Clone(whole)
	for i := 0; i < len(gapped); i += 4 {
		gapped[i] = math.NaN()
	}
	writeArray(t, "t.npy", gapped, rows, columns)
	writeArray(t, "t.csv", gapped, rows, columns)
	for _, file := range []string{"t.npy", "t.csv"} {
		r, filled := solved(t, file+" --problem completion --rank 2 --holdout 0.1")
		near(t, "the filled table", filled, whole, 1e-8)
		for i, v := range gapped {
			if !math.IsNaN(v) && filled[i] != v {
				t.Fatalf("known cell %d went from %v to %v", i, v, filled[i])
			}
		}
		if r.HoldoutCells < 90 || r.HoldoutCells > 180 || !(r.HoldoutRMSE < 1e-8) {
			t.Errorf("%d cells were held out, with RMSE %g", r.HoldoutCells, r.HoldoutRMSE)
		}
	}
	if r, _ := solved(t, "t.npy --problem completion --rank 1 --holdout 0.1"); !(r.HoldoutRMSE > 0.1) {
		t.Errorf("too low a rank has a hold-out RMSE of %g", r.HoldoutRMSE)
	}
	if !math.IsNaN(readArray(t, "t.npy")[0]) {
		t.Error("the input was filled in")
	}
}

func TestLogisticWeightsAreStationary(t *testing.T) {
	const rows, columns = 60, 3
	emptyFolder(t)
	table, names := gaussian(rows, columns), []string{"ant", "bee", "cat"}
	class := func(i int) int { return (i + int(2*math.Abs(table.At(i, 0)+1))) % 3 }
	text := "a,kind,b,c\n0.5,,1.5,2.5\n0.5,cat,,1.5\n"
	for i := range rows {
		text += fmt.Sprintf("%v,%s,%v,%v\n", table.At(i, 0), names[class(i)], table.At(i, 1), table.At(i, 2))
	}
	writeText(t, "t.csv", text)
	for flags, l2 := range map[string]float64{"": 1.0 / rows, " --l2 0": 0, " --l2 0.5": 0.5} {
		r, w := solved(t, "t.csv --labels kind --positive cat,ant --drop-invalid"+flags)
		gradient := floats.ScaleTo(make([]float64, columns), l2, w)
		for i := range rows {
			y := []float64{1, -1, 1}[class(i)]
			floats.AddScaled(gradient, -y/(1+math.Exp(y*floats.Dot(w, table.RawRowView(i))))/rows, table.RawRowView(i))
		}
		if norm := floats.Norm(gradient, 2); !(norm < 1e-10) || r.Samples != rows {
			t.Errorf("with%s, %d rows give a gradient of %g", flags, r.Samples, norm)
		}
	}
}

func TestTheLabelThatSortsLastIsPositive(t *testing.T) {
	emptyFolder(t)
	writeText(t, "t.csv", "1.5\n-2.5\n0.5\n")
	for labels, sign := range map[string]float64{"10\n9\n10\n": 1, "b\nc\nb\n": -1, "+1\n-1\n1.0\n": 1} {
		writeText(t, "y.txt", labels)
		if _, w := solved(t, "t.csv --labels y.txt"); !(w[0]*sign > 0) {
			t.Errorf("the labels %q give the weight %g", labels, w[0])
		}
	}
}

// The mean of diagonal matrices is the geometric mean of their entries.
func TestAMeanForEachClass(t *testing.T) {
	emptyFolder(t)
	writeArray(t, "m.npy", []float64{1, 0, 0, 2, 5, 0, 0, 7, 0, 0, 0, 0, 16, 0, 0, 32}, 4, 2, 2)
	writeText(t, "y.txt", "10\n9\n3\n10\n")
	writeText(t, "w.txt", "3\n1\n1\n1\n")
	stdout, _ := expect(t, 0, "solve m.npy --labels y.txt --weights w.txt --drop-invalid --json --out means.npy")
	near(t, "the means", readArray(t, "means.npy"), []float64{5, 0, 0, 7, 2, 0, 0, 4}, 1e-12)
	contains(t, stdout, `"labels":[9,10]`, `"class_samples":[1,2]`, "left out 1 of 4")
	contains(t, readText(t, "means.npy"), "(2, 2, 2)")

	writeText(t, "w.txt", "3\n0\n1\n1\n")
	refused(t, exitData, "solve m.npy --labels y.txt --weights w.txt --drop-invalid", `class "9"`, "weights are 0")
	refused(t, exitData, "run m.npy --labels y.txt --drop-invalid", "geotune solve")
}

func TestBadProblems(t *testing.T) {
	emptyFolder(t)
	writeText(t, "t.csv", "a,b,c\n1.5,2,1\n-3,1.5,2\n2,-1,0.5\n-1,1,3\n")
	writeText(t, "gaps.csv", "a,b,c,d\n1.5,2,,1\n3,,,2.5\n2,-1,,4\n")
	writeText(t, "tie.csv", "2.5,0,0\n0,1,0\n0,0,1\n0,0,0\n")
	writeArray(t, "m.npy", spread(3, 2, 1), 3, 2, 2)
	for name, labels := range map[string]string{"one": "a a a a", "two": "a b a b", "three": "a b c a", "short": "a b a", "long": "a b a b a", "gap": "1 NaN 0 1"} {
		writeText(t, name, strings.ReplaceAll(labels, " ", "\n"))
	}
	for line, words := range map[string]string{
		"solve t.csv --rank 0":                            "at least 1",
		"solve t.csv --problem pca":                       "needs --rank",
		"solve t.csv --problem lasso":                     "karcher, eigen, pca",
		"solve t.csv --problem eigen --rank 2":            "--problem pca or completion",
		"solve t.csv --problem pca --rank 2 --labels two": "--labels applies to",
		"solve t.csv --rank 2 --l2 1":                     "no problem takes all",
		"solve t.csv --rank 2 --holdout 0.1":              "--problem completion",
		"solve t.csv --labels two --l2 -1":                "0 or more",
		"solve t.csv --labels two --l2 auto":              "for logistic, give a number",
		"solve t.csv --rank 2 --predict two":              "--problem completion",
		"run t.csv --gap 0.1":                             "reshapes a preset",
		"run --preset karcher-quick --gap 0.1":            "not to karcher",
		"run --preset fig2 --condition 10":                "not to eigen",
		"run --preset eig-quick --gap 0.7":                "at most 0.5",
		"run --preset logistic-quick --positive 1":        "your own data",
	} {
		refused(t, exitUsage, line, words)
	}
	for line, words := range map[string]string{
		"t.csv --rank 3":                         "from 1 to 2",
		"m.npy --rank 1":                         "--problem pca reads it as a table",
		"gaps.csv --rank 1 --columns a,b,d":      "--problem completion --rank 1 fills",
		"gaps.csv --columns a,b,d":               "--problem completion --rank 2 fills",
		"gaps.csv --problem completion --rank 1": `"c" has no known cell`,
		"t.csv --problem logistic":               "needs a label for each row",
		"t.csv --labels one":                     "every label is a",
		"t.csv --labels three":                   "--positive a",
		"t.csv --labels three --positive z":      "the labels are a, b, c",
		"t.csv --labels two --positive a,b":      "leaves one class",
		"t.csv --labels short":                   "3 labels for 4 rows",
		"t.csv --labels long":                    "5 labels for 4 rows",
		"t.csv --labels gap":                     "row 2 is missing",
		"t.csv --labels absent.txt":              "absent.txt",
		"t.csv --labels two --l2 0":              "separable",
	} {
		refused(t, exitData, "solve "+line, words)
	}
	writeText(t, "units.csv", "2.5e7,1.5,0.5\n-1e7,2,1\n3e7,-1,2.5\n1e7,3,-1\n")
	refused(t, 0, "solve units.csv --rank 2", "from component 2 on", "--rank 1")
	refused(t, 0, "solve t.csv --labels two --center", "no intercept")
	refused(t, 0, "solve tie.csv --rank 2", "eigenvalues 2 and 3 are equal")
	refused(t, 0, "run tie.csv --rank 2 --passes 2", "eigenvalues 2 and 3 are equal")
}

// Each problem's generated files pose the preset's own problem, and its sessions replay and resume.
func TestEveryProblemIsWhole(t *testing.T) {
	emptyFolder(t)
	for _, kind := range problem.All() {
		all := presets.All()
		preset := all[slices.IndexFunc(all, func(p presets.Preset) bool { return p.Problem == kind.Name })]
		source := fmt.Sprintf("--preset %s --samples 150 --dim %d", preset.Name, 6+4*preset.Rank)
		const settings = " --passes 4 --method rsvrg:step=0.001,batch=5"
		want := runs(t, "run "+source+settings)[0].Error
		var objectives []float64
		for _, file := range []string{"d.npy", "d.csv"} {
			_, notes := expect(t, 0, "gen "+source+" --out "+file)
			_, flags, _ := strings.Cut(notes, "to read it back, give")
			r, _ := solved(t, file+flags)
			objectives = append(objectives, float64(r.Objective)+1)
			got := runs(t, "run --save s.json "+file+flags+settings)[0].Error
			if kind.ErrorFormula(true) == kind.ErrorFormula(false) && got != want {
				t.Errorf("%s: the error is %v on the preset and %v on %s", kind.Name, want, got, file)
			}
			refused(t, 0, "replay s.json", "matches")
			expect(t, 0, "run --resume s.json --passes 6 --save s.json")
		}
		near(t, kind.Name+"'s objective from CSV", objectives[1:], objectives[:1], 1e-12)
		expect(t, 0, "sweep "+source+" --method rsvrg --grid step=0.001,0.01 --passes 4")
	}
}

func TestSavedSessionsNoticeChangedLabels(t *testing.T) {
	emptyFolder(t)
	writeText(t, "t.csv", "1.5,2\n-3,1.5\n2,-1\n")
	writeText(t, "y.txt", "a\nb\nb\n")
	expect(t, 0, "run t.csv --labels y.txt --l2 0.25 --passes 3 --save s.json")
	saved, _ := filepath.Abs("s.json")
	t.Chdir(t.TempDir())
	refused(t, 0, "replay "+saved, "matches")
	writeText(t, filepath.Join(filepath.Dir(saved), "y.txt"), "a\na\nb\n")
	refused(t, exitData, "replay "+saved, "the data changed")
}

func TestReshapedPresets(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, "gen --preset karcher-quick --dim 4 --samples 1 --condition 37 --out m.npy")
	near(t, "the condition number", []float64{mat.Cond(mat.NewDense(4, 4, readArray(t, "m.npy")), 2)}, []float64{37}, 1e-6)
	expect(t, 0, "gen --preset eig-quick --dim 8 --samples 50 --gap 0.25 --out t.npy")
	r, _ := solved(t, "t.npy --rank 2")
	near(t, "the eigenvalues", r.Eigenvalues, []float64{1, 0.75 * 0.75}, 1e-10)
	expect(t, 0, "run --preset pca-quick --dim 8 --samples 50 --rank 2 --gap 0.25 --condition 3 --passes 3 --save s.json")
	refused(t, 0, "replay s.json", "matches")
}

func TestPublicProblems(t *testing.T) {
	tables := filepath.Join(publicData(t), "tables")
	emptyFolder(t)
	for args, want := range map[string]float64{
		"heart_scale":                                   -2.77445872812,
		"heart_scale --problem logistic":                0.363802961141,
		"jester5k.csv.gz --problem completion --rank 5": 1049.07281042,
	} {
		r, _ := solved(t, filepath.Join(tables, args))
		near(t, args, []float64{float64(r.Objective)}, []float64{want}, 1e-10)
	}
}

func TestFashionMNISTComponents(t *testing.T) {
	slow(t)
	images := testenv.FashionMNIST(t)
	emptyFolder(t)
	r, _ := solved(t, images+" --center --rank 10")
	for i, want := range []float64{1288111.14501, 58297.7651142, 3193342.01643} {
		got := []float64{r.Eigenvalues[0], r.Eigenvalues[9], floats.Sum(r.Eigenvalues)}[i]
		near(t, fmt.Sprint(want), []float64{got}, []float64{want}, 1e-10)
	}
}
