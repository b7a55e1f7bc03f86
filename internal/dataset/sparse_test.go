package dataset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/testenv"
)

const sparseRows, sparseColumns = 120, 70

// scattered returns a table in which a twentieth of the cells, and the last one, are not zero.
func scattered(seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	cells := make([]float64, sparseRows*sparseColumns)
	for range len(cells) / 20 {
		cells[rng.IntN(len(cells))] = rng.NormFloat64()
	}
	cells[len(cells)-1] = 1
	return cells
}

// saveMTX lists the cells that are not zero, backwards, and then any further entries.
func saveMTX(t *testing.T, cells []float64, further ...string) string {
	t.Helper()
	var lines []string
	for k, v := range slices.Backward(cells) {
		if v != 0 {
			lines = append(lines, fmt.Sprint(k/sparseColumns+1, k%sparseColumns+1, v))
		}
	}
	lines = append(lines, further...)
	return save(t, "table.mtx", fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n%s\n",
		sparseRows, sparseColumns, len(lines), strings.Join(lines, "\n")))
}

func allCells(t *testing.T, s *Set, gaps bool) []float64 {
	t.Helper()
	if s.Sparse == nil || s.Values != nil {
		t.Fatalf("the table was made dense: %q", s.Notes)
	}
	cells := make([]float64, s.Samples*s.Dim)
	for i := range s.Samples {
		s.Output(gaps).Row(cells[i*s.Dim:][:s.Dim], i)
	}
	return cells
}

// wantAsDense checks that files give the same cells, labels, weights and notes whether or not they are made dense.
func wantAsDense(t *testing.T, o Options, paths ...string) *Set {
	t.Helper()
	o.Shape = Table
	got := mustLoad(t, o, paths...)
	o.Dense = true
	want := mustLoad(t, o, paths...)
	if got.Samples != want.Samples || got.Dim != want.Dim {
		t.Fatalf("with %v the table is %v, and dense it is %v", o.Args(), got.Dims(), want.Dims())
	}
	for k, cell := range allCells(t, got, o.Missing) {
		dense := want.Values[k]
		if math.Abs(cell-dense) > 1e-13*max(1, math.Abs(dense)) || math.IsNaN(cell) != math.IsNaN(dense) {
			t.Fatalf("with %v column %d has %v, and dense it has %v", o.Args(), k%got.Dim+1, cell, dense)
		}
	}
	if !slices.Equal(got.Labels, want.Labels) || !slices.Equal(got.Weights, want.Weights) {
		t.Errorf("with %v the labels or weights differ", o.Args())
	}
	if !slices.Equal(remedy.Strings(got.Notes), remedy.Strings(want.Notes)) {
		t.Errorf("with %v the notes are %q, and dense they are %q", o.Args(), got.Notes, want.Notes)
	}
	return got
}

func TestSparseTablesTakeEveryFlag(t *testing.T) {
	cells := scattered(1)
	weights := make([]float64, sparseRows)
	for i := range sparseRows {
		row := cells[i*sparseColumns:]
		row[1] = 1e12 + float64(i%7) // centring this implicitly would leave three digits
		row[2] = 0.1
		row[3] = float64(i % 2)
		row[4] = 0
		row[5] = 5 * float64(min(i, 1))
		weights[i] = float64(i % 4)
	}
	path := saveMTX(t, cells, "9 5 0", "3 9 2", "3 9 -0.5")
	spoilt := saveMTX(t, cells, "7 8 nan", "50 9 -inf")
	weighted := saveNPY(t, fmt.Sprint(sparseRows, ","), weights)
	dense := saveNPY(t, fmt.Sprint("2,", sparseColumns), cells[:2*sparseColumns])
	for _, o := range []Options{
		{}, {Center: true}, {Center: true, Scale: true}, {Center: true, Weights: weighted},
		{Scale: true, Columns: "3-"}, {Center: true, Scale: true, Weights: weighted},
		{Columns: "40-70,3,6-30"}, {Transpose: true}, {Transpose: true, Columns: "9-70,3", Center: true},
		{Labels: "4"}, {Missing: true}, {Missing: true, Transpose: true},
	} {
		wantAsDense(t, o, path)
	}
	wantAsDense(t, Options{Columns: "10-70,1"}, spoilt)
	wantAsDense(t, Options{DropInvalid: true, Weights: weighted, Labels: "4", Center: true}, spoilt)
	wantAsDense(t, Options{DropInvalid: true, Missing: true}, spoilt)
	wantAsDense(t, Options{DropInvalid: true, Columns: "70,3-60"}, path, dense, spoilt)
	wantRefusal(t, Options{}, spoilt, "2 of 120 rows", "row 7 (index [6]) has NaN in column 8", "--drop-invalid")
	wantRefusal(t, Options{}, saveMTX(t, nil, "1 1 0"), "all zero")
	wantRefusal(t, Options{Center: true, Columns: "3,5"}, path, "all rows are equal")
}

func TestSparseTablesGetWarnings(t *testing.T) {
	for _, center := range []bool{false, true} {
		o := Options{Center: center}
		wantNotes(t, wantAsDense(t, o, saveMTX(t, scattered(2), "9 3 500", "9 8 400")), "row 9 (index [8]) all but decides")
		cells := scattered(3)
		for i := 0; i < sparseRows; i += 3 {
			cells[i*sparseColumns+4] = 100
		}
		wantNotes(t, wantAsDense(t, o, saveMTX(t, cells)), "column 5 all but decides")
	}
	text := "%%MatrixMarket matrix coordinate real symmetric\n100 100 3\n1 1 2\n2 1 1\n2 2 2\n"
	wantNotes(t, wantAsDense(t, Options{}, save(t, "c.mtx", text)), "--covariance")
}

func TestWhatIsMadeDense(t *testing.T) {
	full := slices.Repeat([]float64{1, 0}, sparseRows*sparseColumns/2)
	identity := "%%MatrixMarket matrix coordinate pattern symmetric\n70 70 70\n"
	for i := range 70 {
		identity += fmt.Sprintln(i+1, i+1)
	}
	for name, s := range map[string]*Set{
		"a half-full table": mustLoad(t, Options{}, saveMTX(t, full)),
		"a matrix":          mustLoad(t, Options{Shape: Matrices}, save(t, "i.mtx", identity)),
		"a covariance":      mustLoad(t, Options{Covariance: true}, save(t, "i.mtx", identity)),
		"known zeros":       mustLoad(t, Options{Missing: true}, save(t, "z.libsvm", "1 1:1 9000:2\n1 7:1\n")),
	} {
		if s.Sparse != nil || s.Reading.Sparse || slices.ContainsFunc(s.Values, math.IsNaN) {
			t.Errorf("%s is sparse, or has gaps", name)
		}
	}
}

func TestSparseDigest(t *testing.T) {
	digest := func(o Options, entries ...string) string {
		return mustLoad(t, o, saveMTX(t, nil, entries...)).Digest("")
	}
	plain := digest(Options{}, "1 1 2", "2 2 3")
	if digest(Options{}, "2 2 1", "1 1 2", "5 5 0", "2 2 2") != plain {
		t.Error("the order of the entries, a repeat or a stored zero changes the digest")
	}
	for _, other := range []string{
		digest(Options{}, "1 1 2", "2 2 4"), digest(Options{}, "1 1 2", "2 3 3"), digest(Options{}, "1 1 2", "3 2 3"),
		digest(Options{Center: true}, "1 1 2", "2 2 3"),
	} {
		if other == plain {
			t.Error("another table has the same digest")
		}
	}
}

// The file is several of the reader's chunks long, and its comments leave gaps between their entries.
func TestLongLIBSVM(t *testing.T) {
	const rows = 70_000
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, "%d %d:%d 900:1 # note: %s\r\n", i%3, 1+i%800, i+1, strings.Repeat(":", i%20))
	}
	s := mustLoad(t, Options{Labelled: true}, save(t, "long.libsvm", text.String()))
	for i := range rows {
		columns, values := s.Sparse.Row(i)
		want := []int32{int32(i % 800), 899}
		if !slices.Equal(columns, want) || values[0] != float64(i+1) || s.Labels[i] != fmt.Sprint(i%3) {
			t.Fatalf("row %d has the label %s, and %v in %v", i, s.Labels[i], values, columns)
		}
	}
	wantRefusal(t, Options{}, save(t, "long.libsvm", text.String()+"1 2:x"), fmt.Sprintf("line %d has", rows+1))
}

func TestSparseFilesAsSciPyReadsThem(t *testing.T) {
	testenv.Python(t, "sklearn")
	folder := t.TempDir()
	python(t, "sparse.py", "write", folder)
	tables, _ := filepath.Glob(filepath.Join(folder, "*.npy"))
	if len(tables) == 0 {
		t.Fatal("the peers wrote nothing")
	}
	for _, table := range tables {
		got := mustLoad(t, Options{}, strings.TrimSuffix(table, ".npy"))
		if want := mustLoad(t, Options{}, table); got.Dim != want.Dim || !floats.Equal(allCells(t, got, false), want.Values) {
			t.Errorf("%s differs", filepath.Base(table))
		}
	}
}

func TestWriteSamples(t *testing.T) {
	testenv.Python(t, "sklearn")
	cells := scattered(4)
	for i := range sparseRows {
		cells[(i+1)*sparseColumns-1] = 0 // LIBSVM text does not give its width
	}
	out := mustLoad(t, Options{}, saveMTX(t, cells)).Output(false)
	out.Labels = make([]float64, sparseRows)
	for _, name := range []string{"t.npz", "t.mtx", "t.libsvm", "t.npy", "t.csv", "t.mat"} {
		path := filepath.Join(t.TempDir(), name)
		if err := WriteSamples(t.Context(), path, out); err != nil {
			t.Fatal(err)
		}
		if IsSparseOutput(path) {
			python(t, "sparse.py", "read", path, path+".npy")
			wantValues(t, mustLoad(t, Options{}, path+".npy"), Table, sparseColumns, cells)
		}
		wantValues(t, mustLoad(t, Options{Dense: true, Header: "no", Columns: "1-"}, path), Table, sparseColumns, cells)
	}
	out.Gaps = true
	wantText(t, fmt.Sprint(WriteSamples(t.Context(), filepath.Join(t.TempDir(), "t.libsvm"), out)), "write .npz or .mtx")
}
