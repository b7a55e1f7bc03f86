package dataset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/geotune/geotune/internal/remedy"
)

// secondMoment returns DᵀD/N.
func secondMoment(s *Set) *mat.SymDense {
	var c mat.SymDense
	c.SymOuterK(1/float64(s.Samples), mat.NewDense(s.Samples, s.Dim, s.Values).T())
	return &c
}

func topEigenvalue(s *Set) float64 {
	var eigen mat.EigenSym
	eigen.Factorize(secondMoment(s), false)
	return floats.Max(eigen.Values(nil))
}

func TestTextCases(t *testing.T) {
	const plain = 1.85497657469
	for _, c := range []struct {
		file string
		o    Options
		want float64
		note string
	}{
		{"spectra-fractional-header", Options{Center: true}, plain, "line 1 for a header"},
		{"mixed-header", Options{Center: true}, plain, "line 1 for a header"},
		{"multirow-header", Options{Center: true}, plain, "lines 1, 2, 3 for a header"},
		{"multirow-header", Options{Center: true, Header: "yes"}, plain, "lines 2, 3 for a header"},
		{"multirow-header", Options{Center: true, Header: "3"}, plain, "lines 2, 3 above the data"},
		{"timestamps-column", Options{Center: true}, plain, `"timestamps": a counter or a clock; --columns 1-5 keeps it`},
		{"r-resaved-index", Options{Center: true}, plain, `"X": a counter or a clock; --columns 2-6 keeps it`},
		{"standardise", Options{Center: true, Scale: true}, 2.5076465784, "standard deviation"},
		{"hash-rows", Options{}, 41.4290828888, "lines 2, 3, 6 as data"},
		{"accounting", Options{}, 380999.938111, "4 rows and 2 columns"},
		{"covariance-as-input", Options{Covariance: true}, 1.9025400766, "a covariance matrix of 4×4"},
	} {
		t.Run(c.file, func(t *testing.T) {
			s := mustLoad(t, c.o, "testdata/cases/"+c.file+".csv")
			if got := topEigenvalue(s); !(math.Abs(got/c.want-1) < 1e-10) {
				t.Errorf("the eigenvalue is %v, want %v", got, c.want)
			}
			wantNotes(t, s, c.note)
		})
	}
}

// The sizes and eigenvalues are those that the last version to save format 1 gave.
func TestFormat1ReadsAsItDid(t *testing.T) {
	for file, want := range map[string]string{
		"spectra-fractional-header": "41×4 15501.44851",
		"timestamps-column":         "40×5 33.35620673",
		"r-resaved-index":           "40×5 133.2922098",
		"hash-rows":                 "2×2 9.0625",
		"accounting":                "3×1 337568.2222",
	} {
		s := mustLoad(t, Options{Format1: true, Center: true, DropInvalid: true}, "testdata/cases/"+file+".csv")
		if got := fmt.Sprintf("%d×%d %.10g", s.Samples, s.Dim, topEigenvalue(s)); got != want {
			t.Errorf("%s gives %s, want %s", file, got, want)
		}
	}
}

func TestScaleIsWeighted(t *testing.T) {
	values, weights := randomValues(30), []float64{1, 2, 0, 4, 1, 1, 3, 1, 2, 5}
	for i := range 10 {
		values[3*i], values[3*i+2] = 1e9+values[3*i], 7
	}
	path := saveNPY(t, "10, 3", values)
	for _, center := range []bool{false, true} {
		s := mustLoad(t, Options{Scale: true, Center: center, Weights: saveNPY(t, "10,", weights)}, path)
		for j, want := range []float64{1, 1, 0} {
			mean, variance := stat.PopMeanVariance(transposed(s.Values, 3)[10*j:][:10], weights)
			if math.Abs(variance-want) > 1e-6 || center != (math.Abs(mean) < 1e-12) {
				t.Errorf("centred %v: column %d has mean %v and variance %v", center, j+1, mean, variance)
			}
		}
		wantNotes(t, s, "except for the constant column 3")
	}
}

func TestGapsStay(t *testing.T) {
	path := save(t, "t.csv", "user,a,b,c\nu1,,,2\nu2,1,NA,\nu3,,,\nu4,5,7,6\nu5,,,\n")
	s := mustLoad(t, Options{Missing: true, Center: true, Scale: true}, path)
	if got := fmt.Sprint(s.Values); got != "[NaN NaN 2 1 NaN NaN NaN NaN NaN 5 7 6 NaN NaN NaN]" {
		t.Errorf("got %s", got)
	}
	if s := mustLoad(t, Options{Missing: true}, save(t, "t.csv", ",,,2\n,,,\n1,,3,\n4,,,5\n")); s.Samples != 4 || s.Dim != 4 {
		t.Errorf("got %d×%d: %q", s.Samples, s.Dim, s.Notes)
	}
	wantRefusal(t, Options{Missing: true}, save(t, "t.csv", "a,b\n1,\n2,3\n4,x\n5,6\n"), `line 4, column "b" is "x"`)
	wantRefusal(t, Options{Missing: true}, save(t, "t.csv", "a,b,c\n1,,2\n2,3\n4,5,6\n"), "line 3 has 2 cells")
}

func TestTranspose(t *testing.T) {
	text := save(t, "t.csv", "gene,s1,s2,s3\np53,1,2.5,NA\nmyc,4,5,6\n")
	wantRefusal(t, Options{Transpose: true}, text, `line 2, column "s3" is "NA"`)
	s := mustLoad(t, Options{Transpose: true, DropInvalid: true}, text)
	wantValues(t, s, Table, 2, []float64{1, 4, 2.5, 5})
	if wantNotes(t, s, `row 3 (column "s3" of the file)`); !slices.Equal(s.Columns, []string{"p53", "myc"}) {
		t.Errorf("the columns are %q", s.Columns)
	}
	values := []float64{1, 2, 3, 4, 5, 6}
	for _, binary := range []string{saveNPY(t, "2, 3", values), save(t, "f.npy", npyBytes("2, 3", true, transposed(values, 3)))} {
		wantValues(t, mustLoad(t, Options{Transpose: true}, binary), Table, 2, []float64{1, 4, 2, 5, 3, 6})
		wantValues(t, mustLoad(t, Options{Transpose: true, Columns: "3,1"}, binary), Table, 2, []float64{3, 6, 1, 4})
	}
	matrices := covariances(5, 3, 9)
	wantValues(t, mustLoad(t, Options{Transpose: true, Shape: Matrices}, save(t, "m.csv", csvText("%v", 5, transposed(matrices, 9)))), Matrices, 3, matrices)
	wantRefusal(t, Options{Transpose: true}, saveNPY(t, "5, 3, 3", matrices), "--transpose applies to a table")
}

func TestCovariance(t *testing.T) {
	for _, observations := range []int{40, 3} {
		c := covariances(1, 8, observations)
		path := saveNPY(t, "8, 8", c)
		wantNotes(t, mustLoad(t, Options{Center: true}, path), "--covariance")
		if got := secondMoment(mustLoad(t, Options{Covariance: true}, path)); !mat.EqualApprox(got, mat.NewSymDense(8, c), 1e-12) {
			t.Errorf("from %d observations: got %v", observations, got)
		}
	}
	lower := mustLoad(t, Options{Covariance: true, Scale: true}, save(t, "c.csv", ",a,b,c\na,4,,\nb,1,1,\nc,0,-1.5,9\n"))
	if got := secondMoment(lower); !mat.EqualApprox(got, mat.NewSymDense(3, []float64{1, .5, 0, .5, 1, -.5, 0, -.5, 1}), 1e-14) {
		t.Errorf("the correlations are %v", got)
	}
	// The eigenvalues are 1.51, 1.51 and -0.02.
	rounded := mustLoad(t, Options{Covariance: true}, save(t, "c.csv", "1,-.51,-.51\n-.51,1,-.51\n-.51,-.51,1\n"))
	if wantNotes(t, rounded, "down to -0.02"); math.Abs(topEigenvalue(rounded)-1.51) > 1e-12 {
		t.Errorf("the eigenvalue is %v", topEigenvalue(rounded))
	}
	for text, want := range map[string]string{
		"1,2\n3,4\n5,6\n": "one square matrix", "2,1\n0,3\n": "is 0 but row 1, column 2 is 1", "0,1\n1,0\n": "no negative ones",
		"-1,0\n0,1\n": "no variance", "1,NA\nNA,1\n": "each entry needs a number", "0,0\n0,0\n": "all zero",
	} {
		wantRefusal(t, Options{Covariance: true}, save(t, "c.csv", text), want)
	}
}

func TestDominanceIsNamed(t *testing.T) {
	scaled := func(rows, d int, factor float64, where func(i, j int) bool) string {
		values := randomValues(rows * d)
		for k := range values {
			if where(k/d, k%d) {
				values[k] *= factor
			}
		}
		return saveNPY(t, fmt.Sprintf("%d, %d", rows, d), values)
	}
	row, column := func(i, _ int) bool { return i == 17 }, func(_, j int) bool { return j == 2 }
	for _, c := range []struct {
		path string
		o    Options
		want string // "" for no warning
	}{
		{scaled(40, 4, 100, row), Options{}, "row 18 (index [17]) all but decides"},
		{scaled(20_000, 20, 1000, row), Options{Center: true}, "row 18"},
		{saveNPY(t, "4, 2", []float64{400, 402, 1, 2, -1, 0.5, 2, 1}), Options{Center: true}, "row 1 "},
		{scaled(40, 1000, 5, row), Options{}, "row 18"},
		{scaled(40, 4, 30, column), Options{Center: true}, "--columns 1-2,4 leaves it out, and --scale"},
		{scaled(40, 4, 30, column), Options{Columns: "3,4"}, "column 3 all but decides"},
		{scaled(40, 1000, 30, column), Options{}, "column 3"},
		{save(t, "t.csv", "a,b\nNA,1\n1,2\n-2,1\n3,-1\n900,-800\n1,1\n2,-3\n"), Options{DropInvalid: true}, "row 5 (line 6)"},
		{scaled(40, 4, 30, column), Options{Center: true, Scale: true}, ""},
		{scaled(40, 4, 100, row), Options{Weights: save(t, "w", strings.Repeat("1\n", 17)+"0\n"+strings.Repeat("1\n", 22))}, ""},
		{scaled(2000, 4, 10, row), Options{}, ""},
		{scaled(20, 2000, 4, column), Options{}, ""},
		{scaled(40, 4, 2, column), Options{}, ""},
	} {
		notes := remedy.Join(mustLoad(t, c.o, c.path).Notes, "\n").String()
		if wantText(t, notes, c.want); c.want == "" && strings.Contains(notes, "decides") {
			t.Errorf("a false alarm: %s", notes)
		}
	}
}

func TestOrdinaryTablesRaiseNoAlarm(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	remarked := 0
	for range 300 {
		rows, d := 2+rng.IntN(40), 1+rng.IntN(9)
		values := make([]float64, rows*d)
		format := []string{"%.0f", "%.1f", "%.4f"}[rng.IntN(3)]
		for k := range values {
			values[k] = 3 * rng.NormFloat64()
		}
		values[0] = 1
		s := mustLoad(t, Options{Shape: Table}, save(t, "t.csv", "# noise\n"+strings.ReplaceAll(csvText(format, d, values), ",", " ")))
		if s.Samples != rows || s.Dim != d {
			t.Errorf("%d×%d became %d×%d: %q", rows, d, s.Samples, s.Dim, s.Notes)
		}
		if strings.Contains(remedy.Join(s.Notes, "").String(), "--") {
			remarked++
		}
	}
	if remarked > 9 {
		t.Errorf("%d of 300 tables of noise got advice", remarked)
	}
}
