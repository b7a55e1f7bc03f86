package dataset

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func publicData(t *testing.T, name string) string {
	t.Helper()
	const root = "../../../shared/data"
	if _, err := os.Stat(root); err != nil {
		t.Skip("the public data is not in ../shared/data")
	}
	return filepath.Join(root, name)
}

// matrixFunction applies f to the eigenvalues of a symmetric matrix.
func matrixFunction(t *testing.T, a *mat.Dense, f func(float64) float64) *mat.Dense {
	t.Helper()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(a.RawMatrix().Rows, a.RawMatrix().Data), true) {
		t.Fatal("no eigendecomposition")
	}
	values := eigen.Values(nil)
	for i, v := range values {
		values[i] = f(v)
	}
	var vectors, out mat.Dense
	eigen.VectorsTo(&vectors)
	out.Product(&vectors, mat.NewDiagDense(len(values), values), vectors.T())
	return &out
}

// The objective is 1-strongly convex, so the gradient at NumPy's mean bounds its distance from the mean
// of what was loaded.
func TestPublicMatrices(t *testing.T) {
	for _, c := range []struct {
		file, mean string
		objective  float64
	}{
		{"psd_mean_3_500_5.mat", "psd_mean_3_500_5", 88.36591332802},
		{"psd_mean_10_5000_5.mat", "psd_mean_10_5000_5", 278.6874998083},
		{"ERP_covariance.npy", "ERP_covariance", 25.61557024385},
		{"train_FNC.csv", "train_FNC", 63.34749335000},
		{"hcp_schaefer100", "hcp_schaefer100", 31.53264643676},
	} {
		t.Run(c.file, func(t *testing.T) {
			s := mustLoad(t, Options{Shape: Matrices}, publicData(t, "spd/"+c.file))
			mean := mustLoad(t, Options{Shape: Matrices}, publicData(t, "expected/"+c.mean+".npy"))
			n, count := s.Dim, float64(s.Samples)
			whiten := matrixFunction(t, mat.NewDense(n, n, mean.Values), func(v float64) float64 { return 1 / math.Sqrt(v) })
			sum, objective := mat.NewDense(n, n, nil), 0.0
			for m := range slices.Chunk(s.Values, n*n) {
				var white mat.Dense
				white.Product(whiten, mat.NewDense(n, n, m), whiten)
				log := matrixFunction(t, &white, math.Log)
				sum.Add(sum, log)
				objective += math.Pow(log.Norm(2), 2) / count
			}
			if gradient := sum.Norm(2) / count; !(gradient < 1e-9 && math.Abs(objective/c.objective-1) < 1e-10) {
				t.Errorf("gradient %g and objective %.13g, want 0 and %.13g", gradient, objective, c.objective)
			}
		})
	}
}

func TestPublicTables(t *testing.T) {
	for _, c := range []struct {
		file           string
		rows, columns  int
		plain, centred float64
	}{
		{"penguins.csv", 342, 5, 22254154.868036848, 641411.6207295124},
		{"GLB.Ts+dSST.csv", 145, 19, 3815961.1460291655, 1754.233331464776},
		{"optical_nerves.txt", 23, 15, 75475520.30998366, 103336.75426432685},
		{"hands.txt", 53, 66, 11.478963720362827, 0.7343565090431425},
	} {
		for center, want := range map[bool]float64{false: c.plain, true: c.centred} {
			s := mustLoad(t, Options{Center: center, DropInvalid: true}, publicData(t, "tables/"+c.file))
			var svd mat.SVD
			svd.Factorize(mat.NewDense(s.Samples, s.Dim, s.Values), mat.SVDNone)
			got := math.Pow(svd.Values(nil)[0], 2) / float64(s.Samples)
			if s.Samples != c.rows || s.Dim != c.columns || !(math.Abs(got/want-1) < 1e-12) {
				t.Errorf("%s, centred %v: %d×%d with eigenvalue %v, want %v", c.file, center, s.Samples, s.Dim, got, want)
			}
		}
	}
}

// publicArrays is every dense real array in formats/ as NumPy or SciPy reads it: its finite rows, with the
// last axis for columns, and the sum of k times the kth value.
var publicArrays = []struct {
	file, name    string
	rows, columns int
	checksum      float64
}{
	{"matjl-v7/simple.mat", "int8", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "uint8", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "int16", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "uint16", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "int32", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "uint32", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "int64", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "uint64", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "single", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "double", 1, 1, 1.0},
	{"matjl-v7/simple.mat", "logical", 1, 1, 1.0},
	{"ndarray-npy/example_bool_standard.npy", "", 6, 4, 170.0},
	{"ndarray-npy/example_f64_big_endian_fortran.npy", "", 6, 4, 4600.0},
	{"ndarray-npy/example_f64_big_endian_standard.npy", "", 6, 4, 4600.0},
	{"ndarray-npy/example_f64_little_endian_fortran.npy", "", 6, 4, 4600.0},
	{"ndarray-npy/example_f64_little_endian_standard.npy", "", 6, 4, 4600.0},
	{"npyio/data_float32_2x3_corder.npy", "", 2, 3, 70.0},
	{"npyio/data_float32_2x3_forder.npy", "", 2, 3, 65.0},
	{"npyio/data_float64_1x1_corder.npy", "", 1, 1, 42.0},
	{"npyio/data_float64_2x3_corder.npy", "", 2, 3, 70.0},
	{"npyio/data_float64_2x3_forder.npy", "", 2, 3, 65.0},
	{"npyio/data_float64_2x3x4_corder.npy", "", 6, 4, 4600.0},
	{"npyio/data_float64_corder.npz", "arr1", 6, 1, 70.0},
	{"npyio/data_float64_corder.npz", "arr0", 2, 3, 70.0},
	{"npyio/data_float64_forder.npz", "arr1", 6, 1, 70.0},
	{"npyio/data_float64_forder.npz", "arr0", 2, 3, 65.0},
	{"npyio/data_float64_scalar_corder.npy", "", 1, 1, 42.0},
	{"npyio/data_int16_2x3_corder.npy", "", 2, 3, 70.0},
	{"npyio/data_int32_2x3_forder.npy", "", 2, 3, 65.0},
	{"npyio/data_int64_2x3_corder.npy", "", 2, 3, 70.0},
	{"npyio/data_uint8_2x3_corder.npy", "", 2, 3, 70.0},
	{"npyio/nans_inf.npy", "", 1, 1, 0.0},
	{"npyz/compressed.npz", "ints", 4, 1, 30.0},
	{"npyz/compressed.npz", "floats", 2, 1, 5.0},
	{"npyz/uncompressed.npz", "ints", 4, 1, 30.0},
	{"npyz/uncompressed.npz", "floats", 2, 1, 5.0},
	{"scipy-mat/big_endian.mat", "floats", 2, 2, 33.0},
	{"scipy-mat/little_endian.mat", "floats", 2, 2, 33.0},
	{"scipy-mat/test3dmatrix_6.1_SOL2.mat", "test3dmatrix", 6, 4, 4130.0},
	{"scipy-mat/test3dmatrix_6.5.1_GLNX86.mat", "test3dmatrix", 6, 4, 4130.0},
	{"scipy-mat/test3dmatrix_7.4_GLNX86.mat", "test3dmatrix", 6, 4, 4130.0},
	{"scipy-mat/testcell_6.1_SOL2.mat", "testcell{2}", 1, 1, 1.0},
	{"scipy-mat/testcell_6.1_SOL2.mat", "testcell{3}", 1, 2, 5.0},
	{"scipy-mat/testcell_6.1_SOL2.mat", "testcell{4}", 1, 3, 14.0},
	{"scipy-mat/testcell_6.5.1_GLNX86.mat", "testcell{2}", 1, 1, 1.0},
	{"scipy-mat/testcell_6.5.1_GLNX86.mat", "testcell{3}", 1, 2, 5.0},
	{"scipy-mat/testcell_6.5.1_GLNX86.mat", "testcell{4}", 1, 3, 14.0},
	{"scipy-mat/testcell_7.4_GLNX86.mat", "testcell{2}", 1, 1, 1.0},
	{"scipy-mat/testcell_7.4_GLNX86.mat", "testcell{3}", 1, 2, 5.0},
	{"scipy-mat/testcell_7.4_GLNX86.mat", "testcell{4}", 1, 3, 14.0},
	{"scipy-mat/testcellnest_7.4_GLNX86.mat", "testcellnest{1}", 1, 1, 1.0},
	{"scipy-mat/testcellnest_7.4_GLNX86.mat", "testcellnest{2}{1}", 1, 1, 2.0},
	{"scipy-mat/testcellnest_7.4_GLNX86.mat", "testcellnest{2}{2}", 1, 1, 3.0},
	{"scipy-mat/testcellnest_7.4_GLNX86.mat", "testcellnest{2}{3}{1}", 1, 1, 4.0},
	{"scipy-mat/testcellnest_7.4_GLNX86.mat", "testcellnest{2}{3}{2}", 1, 1, 5.0},
	{"scipy-mat/testdouble_6.1_SOL2.mat", "testdouble", 1, 9, 188.4955592153876},
	{"scipy-mat/testdouble_7.4_GLNX86.mat", "testdouble", 1, 9, 188.4955592153876},
	{"scipy-mat/testemptycell_7.4_GLNX86.mat", "testemptycell{1}", 1, 1, 1.0},
	{"scipy-mat/testemptycell_7.4_GLNX86.mat", "testemptycell{2}", 1, 1, 2.0},
	{"scipy-mat/testemptycell_7.4_GLNX86.mat", "testemptycell{5}", 1, 1, 3.0},
	{"scipy-mat/testmatrix_7.4_GLNX86.mat", "testmatrix", 3, 5, 100.0},
	{"scipy-mat/testmulti_7.4_GLNX86.mat", "a", 3, 5, 100.0},
	{"scipy-mat/testmulti_7.4_GLNX86.mat", "theta", 1, 9, 188.4955592153876},
	{"scipy-mat/teststruct_7.4_GLNX86.mat", "teststruct.doublefield", 1, 3, 16.275555180060564},
}

var publicRefusals = map[string][]string{
	"matjl-v7/struct_table_datetime.mat": {"objects", "table2array"},
	"npyz/structured.npy":                {"structured", "structured_to_unstructured"},
	"scipy-mat/testmatrix_4.2c_SOL2.mat": {"v4", "-v7"},
}

func TestPublicFormats(t *testing.T) {
	covered := map[string]bool{}
	for _, c := range publicArrays {
		path := publicData(t, "formats/"+c.file)
		covered[path] = true
		in, err := readInput(quietJob(t), path, Options{Var: c.name}, dataRole, nil)
		if err != nil {
			t.Fatal(err)
		}
		var rows, k int
		var sum float64
		for row := range slices.Chunk(in.array.RowMajor(), in.width()) {
			if slices.ContainsFunc(row, unusable) {
				continue
			}
			rows++
			for _, v := range row {
				k++
				sum += float64(float64(k) * v)
			}
		}
		if rows != c.rows || in.width() != c.columns || sum != c.checksum {
			t.Errorf("%s %s: %d×%d with checksum %v, want %v", c.file, c.name, rows, in.width(), sum, c)
		}
		in.close(nil)
	}
	for file, parts := range publicRefusals {
		covered[publicData(t, "formats/"+file)] = true
		wantRefusal(t, Options{}, publicData(t, "formats/"+file), parts...)
	}
	for _, file := range publicForPeers {
		covered[publicData(t, "formats/"+file)] = true
	}
	files, _ := filepath.Glob(publicData(t, "formats/*/*"))
	for _, file := range files {
		if !covered[file] {
			t.Errorf("%s is not tested", file)
		}
	}
}
