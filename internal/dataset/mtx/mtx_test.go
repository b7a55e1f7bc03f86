package mtx

import (
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

const (
	sparse = "%%MatrixMarket matrix coordinate "
	dense  = "%%MatrixMarket matrix array "
)

var files = map[string]string{
	"[2 3] [0 0 1.5 -3 0 0]":                 sparse + "Real\u00a0General\r\n% made\r\n\r\n2 3 3\r\n1 3 1.5\r\n2\t1  -1\r\n2 1 -2\r\n",
	"[1 2] [0 7]":                            sparse + "real general\n1 2 1\n1.0 2e+00 7",
	`"1.5 1 1" is not an entry`:              sparse + "real general\n2 2 1\n1.5 1 1",
	"[2 2] [1 1 1 0]":                        sparse + "pattern symmetric\n2 2 2\n1 1\n2 1",
	"[2 2] [0 3 3 0] [0 -4 4 0]":             sparse + "complex hermitian\n2 2 1\n2 1 3 4",
	"[2 2] [1 3 2 4]":                        "\ufeff" + dense + "integer general\n2 2\n1\n2\n3\n4",
	"[2 2] [1 2 2 3]":                        dense + "real symmetric\n2 2\n1\n2\n3",
	"[3 3] [0 -1 -2 1 0 -3 2 3 0]":           dense + "real skew-symmetric\n3 3\n1\n2\n3",
	"claims 2 entries and the file has 1":    sparse + "real general\n2 2 2\n1 1 1",
	"claims 1 entries and the file has 2":    dense + "real general\n1 1\n1\n2",
	"claims 10000000000 entries, but":        dense + "real general\n100000 100000\n1",
	"made dense, the sparse 9000000×9000000": sparse + "complex general\n9000000 9000000 1\n1 1 1 1",
	"2×9000000000 matrix is too large":       sparse + "real general\n2 9000000000 1\n1 1 1",
	"[900000 900000]":                        sparse + "real general\n900000 900000 1\n1 1 1",
	"line 3: row 0, column 1 is outside":     sparse + "real general\n2 2 1\n0 1 1",
	`line 3: "1 1 1,5" is not an entry`:      sparse + "real general\n2 2 1\n1 1 1,5",
	"has entries in both":                    sparse + "real symmetric\n2 2 2\n2 1 1\n1 2 1",
	"not the size of a symmetric":            dense + "real symmetric\n2 3\n",
	"the Matrix Market banner":               "%%MatrixMarket vector coordinate real general\n",
}

func TestRead(t *testing.T) { formattest.Want(t, Format, files) }

func TestGaps(t *testing.T) {
	got := formattest.Describe(Format, []byte(sparse+"real general\n1 3 2\n1 1 0\n1 3 5"), format.Request{Gaps: true})
	if want := "[1 3] [0 NaN 5]"; !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, files) }
