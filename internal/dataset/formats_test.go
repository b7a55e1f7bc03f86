package dataset

import (
	"archive/zip"
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/internal/testenv"
)

func wantLeadingEigenvalue(t *testing.T, s *Set, want float64) {
	t.Helper()
	var svd mat.SVD
	svd.Factorize(mat.NewDense(s.Samples, s.Dim, s.Values), mat.SVDNone)
	if got := math.Pow(svd.Values(nil)[0], 2) / float64(s.Samples); !(math.Abs(got/want-1) < 1e-10) {
		t.Errorf("the eigenvalue is %.12g, want %.12g", got, want)
	}
}

func TestLIBSVM(t *testing.T) {
	s := mustLoad(t, Options{}, "testdata/cases/libsvm.txt")
	wantLeadingEigenvalue(t, s, 1.85683490588)
	wantNotes(t, s, "LIBSVM", "left out the 40 labels")
	wantLeadingEigenvalue(t, mustLoad(t, Options{}, publicData(t, "tables/heart_scale")), 2.77445872812)
}

func TestGzipPaddedWithZeros(t *testing.T) {
	padded := slices.Concat(gzipped([]byte("1.5,2\n")), make([]byte, 3), gzipped([]byte("3,4\n")), make([]byte, 500))
	wantValues(t, mustLoad(t, Options{}, save(t, "t.gz", padded)), Table, 2, []float64{1.5, 2, 3, 4})
	wantRefusal(t, Options{}, save(t, "t.gz", append(padded, "and then some text"...)), "damaged")
}

func TestFolderPrefersUsualFormats(t *testing.T) {
	folder := filepath.Dir(save(t, "a.svm", "1 1:2 2:1\n1 1:1 2:3\n"))
	wantValues(t, mustLoad(t, Options{}, folder), Matrices, 2, []float64{2, 1, 1, 3})
	if err := os.WriteFile(filepath.Join(folder, "b.csv"), []byte("4,1\n1,5\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s := mustLoad(t, Options{}, folder)
	wantValues(t, s, Matrices, 2, []float64{4, 1, 1, 5})
	wantNotes(t, s, "a.svm")
}

func BenchmarkFashionMNIST(b *testing.B) {
	benchmarkLoad(b, testenv.FashionMNIST(b))
}

func TestLabelsShareTheirArchive(t *testing.T) {
	values := randomValues(40_000)
	path := save(t, "a.npz", npzBytes(zip.Store,
		member{"y.npy", npyBytes("20000,", false, make([]float64, 20_000))}, member{"x.npy", npyBytes("20000, 2", false, values)}))
	wantValues(t, mustLoad(t, Options{Labels: "y"}, path), Table, 2, values)
}

func TestPlainArrayIsPreferred(t *testing.T) {
	plain := npyBytes("2, 1", false, []float64{1, 2})
	complex64s := bytes.Replace(plain, []byte("<f8"), []byte("<c8"), 1)
	s := mustLoad(t, Options{}, save(t, "a.npz", npzBytes(zip.Store, member{"z.npy", complex64s}, member{"x.npy", plain})))
	wantValues(t, s, Table, 1, []float64{1, 2})
	wantNotes(t, s, "chose x and left out z")
}

func TestTableCases(t *testing.T) {
	wantLeadingEigenvalue(t, mustLoad(t, Options{Center: true}, "testdata/cases/xlsx.xlsx"), 1.85497657469)
	s := mustLoad(t, Options{}, "testdata/cases/sparse-npz.npz")
	wantLeadingEigenvalue(t, s, 0.260452395346)
	wantNotes(t, s, "does not store are zero")
}

func TestMatrixCases(t *testing.T) {
	for _, name := range []string{"mat-v73.mat", "nifti.nii.gz"} {
		s := mustLoad(t, Options{}, "testdata/cases/"+name)
		// The fixed-point iteration for the Karcher mean.
		mean := mat.NewDense(3, 3, slices.Clone(s.Values[:9]))
		for range 50 {
			root, whiten := matrixFunction(t, mean, math.Sqrt), matrixFunction(t, mean, func(v float64) float64 { return 1 / math.Sqrt(v) })
			sum := mat.NewDense(3, 3, nil)
			for m := range slices.Chunk(s.Values, 9) {
				var white mat.Dense
				white.Product(whiten, mat.NewDense(3, 3, m), whiten)
				sum.Add(sum, matrixFunction(t, &white, math.Log))
			}
			mean.Product(root, matrixFunction(t, sum, func(v float64) float64 { return math.Exp(v / float64(s.Samples)) }), root)
		}
		if math.Abs(mean.Trace()-6.1991357787) > 1e-9 || math.Abs(mean.At(0, 2)+1.391626245) > 1e-9 {
			t.Errorf("%s: the mean has the trace %.11g and the corner %.10g", name, mean.Trace(), mean.At(0, 2))
		}
	}
}

// BenchmarkV73Scaling loads pairs of files, one ten times the size of the other.
func BenchmarkV73Scaling(b *testing.B) {
	for _, c := range [][]string{{"cell", "3000"}, {"cell", "30000"}, {"chunks", "20000"}, {"chunks", "200000"}} {
		b.Run(c[0]+"-"+c[1], func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "large.mat")
			python(b, "fixtures.py", path, c[0], c[1])
			benchmarkLoad(b, path)
		})
	}
}
