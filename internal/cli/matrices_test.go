package cli

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// The means are NumPy's, each given by its trace and the entry in row 1, column 3.
func TestMatrixCases(t *testing.T) {
	cases, err := filepath.Abs("../dataset/testdata/cases")
	if err != nil {
		t.Fatal(err)
	}
	emptyFolder(t)
	if err := os.CopyFS(".", os.DirFS(cases)); err != nil {
		t.Fatal(err)
	}
	for args, want := range map[string][]complex128{
		"cospectra-3-bands.npy":                                {0.36609067326, 0.004063714961},
		"realized-cov-one-spike.csv --problem karcher":         {0.00060080953592, 6.147928662e-07},
		"tensor-order-xy-yz-zx.csv --layout xx,yy,zz,xy,yz,zx": {0.002363668139, -0.0001428302944},
		"epochs-with-labels.npz --epochs --labels y":           {2.8944121251, 0.007069355661, 2.9370151597, 0.001224333242},
		"hermitian.npy": {5.69601389, -0.01198668199 - 0.04553822031i},
	} {
		var values []complex128
		if args == "hermitian.npy" {
			expect(t, 0, "solve --out mean.csv "+args)
			values = readComplex(t, "mean.csv")
		} else {
			_, answer := solved(t, args)
			for _, v := range answer {
				values = append(values, complex(v, 0))
			}
		}
		n := int(math.Sqrt(float64(len(values) / (len(want) / 2))))
		for k := range len(want) / 2 {
			mean, trace := values[k*n*n:], complex128(0)
			for i := range n {
				trace += mean[i*(n+1)]
			}
			if !(cmplx.Abs(trace/want[2*k]-1) < 1e-9 && cmplx.Abs(mean[2]/want[2*k+1]-1) < 1e-9) {
				t.Errorf("%s: mean %d has %v and %v, want %v", args, k+1, trace, mean[2], want)
			}
		}
	}
	_, stderr := expect(t, 0, "solve tensor-order-xy-yz-zx.csv --problem karcher")
	contains(t, stderr, "assumed xx yy zz xy xz yz", "--layout xx,yy,zz,xy,yz,zx")
	for _, shrink := range []string{"", " --shrink 0.01"} {
		if _, stderr := expect(t, exitData, "solve zero-diagonal-correlations.npy"+shrink); !strings.Contains(stderr, "diagonal is zero") || strings.Contains(stderr, "--") {
			t.Errorf("a zero diagonal gives %s", stderr)
		}
	}
}

func readComplex(t *testing.T, path string) (values []complex128) {
	t.Helper()
	for _, cell := range strings.Fields(strings.NewReplacer(",", " ", "j", "i").Replace(readText(t, path))) {
		v, err := strconv.ParseComplex(cell, 128)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, v)
	}
	return values
}
