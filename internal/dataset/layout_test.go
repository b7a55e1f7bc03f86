package dataset

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// pick returns, from each n×n matrix, the entries for which keep holds, by rows.
func pick(values []float64, n int, keep func(i, j int) bool) (out []float64) {
	for k, v := range values {
		if keep(k/n%n, k%n) {
			out = append(out, v)
		}
	}
	return out
}

func correlations(count, n, observations int) []float64 {
	values := covariances(count, n, observations)
	for m := range slices.Chunk(values, n*n) {
		c := slices.Clone(m)
		for k := range m {
			m[k] /= math.Sqrt(c[k/n*(n+1)] * c[k%n*(n+1)])
		}
	}
	return values
}

func TestLayoutsAreFound(t *testing.T) {
	small, large, unit := covariances(24, 3, 9), covariances(24, 6, 18), correlations(24, 7, 12)
	var tensors []float64
	for m := range slices.Chunk(small, 9) {
		tensors = append(tensors, m[0], m[4], m[8], m[1], m[2], m[5])
	}
	for _, c := range []struct {
		name, shape string
		fortran     bool
		stored      []float64
		n           int
		want        []float64
	}{
		{"stack", "24, 3, 3", false, small, 3, small},
		{"stack in Fortran order", "24, 3, 3", true, transposed(small, 9), 3, small},
		{"MATLAB's axes", "3, 3, 24", true, small, 3, small},
		{"MATLAB's axes in C order", "3, 3, 24", false, transposed(small, 9), 3, small},
		{"cube", "6, 6, 6", false, large[:216], 6, large[:216]},
		{"cube from MATLAB", "6, 6, 6", false, transposed(large[:216], 36), 6, large[:216]},
		{"one matrix with spare axes", "1, 1, 3, 3", false, small[:9], 3, small[:9]},
		{"image of tensors", "2, 3, 4, 3, 3", false, small, 3, small},
		{"image of triangles", "2, 2, 6, 6", false, upperOf(small, 3), 3, small},
		{"image with the diagonal first", "4, 3, 2, 1, 6", false, tensors, 3, small},
		{"one matrix", "6, 6", false, large[:36], 6, large[:36]},
		{"matrices one below another", "144, 6", false, large, 6, large},
		{"whole rows", "24, 36", false, large, 6, large},
		{"upper triangles", "24, 21", false, upperOf(large, 6), 6, large},
		{"lower triangles", "24, 21", false, pick(large, 6, func(i, j int) bool { return j <= i }), 6, large},
		{"correlations above", "24, 21", false, pick(unit, 7, func(i, j int) bool { return j > i }), 7, unit},
		{"correlations below", "24, 21", false, pick(unit, 7, func(i, j int) bool { return j < i }), 7, unit},
		{"1×1 stack", "3, 1, 1", false, []float64{0.5, 0.25, 4}, 1, []float64{0.5, 0.25, 4}},
		{"1×1 column", "3,", false, []float64{0.5, 0.25, 0.1}, 1, []float64{0.5, 0.25, 0.1}},
		{"scalar", "", false, []float64{7}, 1, []float64{7}},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := save(t, "data.npy", npyBytes(c.shape, c.fortran, c.stored))
			wantValues(t, mustLoad(t, Options{Shape: Matrices}, path), Matrices, c.n, c.want)
		})
	}
}

func TestTwoReadingsAreNamed(t *testing.T) {
	// Weak correlations are positive definite in any order.
	path := save(t, "weak.csv", ".11,.02,-.03,.04,.05,-.06\n-.02,.12,.03,-.07,.01,.02\n")
	wantRefusal(t, Options{Shape: Matrices}, path, "--layout strict-upper", "--layout strict-lower")
	if s := mustLoad(t, Options{Layout: "strict-lower"}, path); s.Dim != 4 || s.Values[3] != .04 || s.Values[6] != -.03 {
		t.Errorf("strict-lower gave %v", s.Values)
	}
	wantRefusal(t, Options{Layout: "full"}, path, "does not fit 2×6")
}

func TestTinyValuesAreNotCorrelations(t *testing.T) {
	path := save(t, "dti.csv", "-1e-3,2e-4,1e-4,-1e-3,3e-4,-2e-3\n")
	wantRefusal(t, Options{Shape: Matrices}, path, "too small for correlations", "indefinite")
}

func TestTableSaysThatItIsAlsoMatrices(t *testing.T) {
	values := covariances(5, 4, 12)
	s := mustLoad(t, Options{}, save(t, "rows.csv", csvText("%v", 16, values)))
	wantValues(t, s, Table, 16, values)
	wantNotes(t, s, "5 SPD matrices of 4×4", "--problem karcher")
}

func TestShapeWithoutMatrices(t *testing.T) {
	path := saveNPY(t, "2, 3, 7", covariances(42, 1, 2))
	wantRefusal(t, Options{}, path, "2×3×7", "--problem eigen")
	wantValues(t, mustLoad(t, Options{Shape: Table}, path), Table, 7, covariances(42, 1, 2))
}

func TestFolderAndFiles(t *testing.T) {
	values, folder := covariances(3, 4, 12), t.TempDir()
	for name, data := range map[string][]byte{
		"a.csv":       []byte(csvText("%v", 4, values[:16])),
		"b.npy":       npyBytes("4, 4", false, values[16:32]),
		"c.txt.gz":    gzipped([]byte(csvText("%.18e", 4, values[32:]))),
		"weights.txt": []byte("1\n2\n3\n"),
		"README.txt":  []byte("Three subjects."),
		".DS_Store":   {0},
	} {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s := mustLoad(t, Options{Weights: filepath.Join(folder, "weights.txt")}, folder)
	wantValues(t, s, Matrices, 4, values)
	wantNotes(t, s, "3 files", "README.txt", "3 weights")
	wantValues(t, mustLoad(t, Options{}, filepath.Join(folder, "[ab].*")), Matrices, 4, values[:32])

	_, err := Load(t.Context(), []string{filepath.Join(folder, "a.csv"), save(t, "small.csv", "2,1\n1,2\n")}, Options{}, nil)
	wantText(t, fmt.Sprint(err), "a.csv holds 4×4", "small.csv holds 2×2")
	wantRefusal(t, Options{}, t.TempDir(), "no file ending in")
}

func TestLabelledMatricesAreMatchedByName(t *testing.T) {
	s := mustLoad(t, Options{},
		save(t, "a.csv", ",Fz,Cz\nFz,2,1\nCz,1,5\n"),
		save(t, "rows-differ.csv", ",Cz,Fz\nFz,1,3\nCz,6,1\n"),
		save(t, "files-differ.csv", ",Cz,Fz\nCz,7,1\nFz,1,4\n"))
	wantValues(t, s, Matrices, 2, []float64{2, 1, 1, 5, 3, 1, 1, 6, 4, 1, 1, 7})
	wantNotes(t, s, "matched by name", "order of the rows' labels")
}

func TestTablesAreJoined(t *testing.T) {
	paths := []string{save(t, "a.csv", "x,y\n1,2\n"), save(t, "b.csv", "y,x\n4,3\n")}
	_, err := Load(t.Context(), paths, Options{Remedies: remedies}, nil)
	wantText(t, fmt.Sprint(err), "--problem eigen")
	_, err = Load(t.Context(), paths, Options{Shape: Table}, nil)
	wantText(t, fmt.Sprint(err), "different column names")
	wantValues(t, mustLoad(t, Options{Shape: Table, Columns: "x,y"}, paths...), Table, 2, []float64{1, 2, 3, 4})
}

func TestHeaderNamesTheEntries(t *testing.T) {
	tensor, unit := []float64{9, 1, 2, 1, 8, 3, 2, 3, 7}, []float64{1, .1, .2, .1, 1, .3, .2, .3, 1}
	for text, want := range map[string][]float64{
		"Dxx,Dxy,Dxz,Dyy,Dyz,Dzz\n9,1,2,8,3,7\n":                   tensor,
		"id,ZZ,XX,YZ,YY,ZX,XY\n4,7,9,3,8,2,1\n":                    tensor,
		"c11,c21,c31,c12,c22,c32,c13,c23,c33\n9,1,2,1,8,3,2,3,7\n": tensor,
		"r_9_10,r_8_9,r_8_10\n.3,.1,.2\n":                          unit,
	} {
		wantValues(t, mustLoad(t, Options{Shape: Matrices}, save(t, "named.csv", text)), Matrices, 3, want)
	}
	// These count the columns, and name no entries.
	wantValues(t, mustLoad(t, Options{Shape: Matrices}, save(t, "counted.csv", "f10,f11,f12\n4,2,3\n")), Matrices, 2, []float64{4, 2, 2, 3})
}

func TestNilearnVectors(t *testing.T) {
	for layout, want := range map[string][]float64{"": correlations(5, 4, 200), "nilearn": covariances(5, 4, 200)} {
		scaled := slices.Clone(want)
		for k := range scaled {
			if k%16%5 == 0 {
				scaled[k] /= math.Sqrt2
			}
		}
		stored := pick(scaled, 4, func(i, j int) bool { return j <= i })
		s := mustLoad(t, Options{Shape: Matrices, Layout: layout}, save(t, "v.npy", npyBytes("5, 10", true, transposed(stored, 10))))
		if !floats.EqualApprox(s.Values, want, 1e-15) {
			t.Errorf("--layout %q gave %v, want %v", layout, s.Values, want)
		}
	}
}

func TestWeightsMeetNumberedFiles(t *testing.T) {
	folder, o := t.TempDir(), Options{Weights: save(t, "w.txt", "1\n2\n")}
	nine, ten := filepath.Join(folder, "s9.csv"), filepath.Join(folder, "s10.csv")
	for _, path := range []string{nine, ten} {
		if err := os.WriteFile(path, []byte("2,1\n1,2\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	wantRefusal(t, o, folder, "s10.csv is read before s9.csv", "one by one")
	wantNotes(t, mustLoad(t, o, ten, nine), "s10.csv is read before s9.csv")
	wantNotes(t, mustLoad(t, o, nine, ten), "s9.csv first")
}
