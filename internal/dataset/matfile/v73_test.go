package matfile

import (
	"testing"

	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

// v73Files are written by ../testdata/fixtures.py.
func v73Files(t testing.TB) map[string][]byte {
	return map[string][]byte{
		`c{1}[2 2] [1 2 3 4]
c{2}[2 2] [5 6 7 8]
c{3}[2 2] [1 2 3 4]
c[3 2 2] [1 2 3 4 5 6 7 8 1 2 3 4]
empty[0 0] []
flags[1 3] [1 0 1]
s(1).cov[2 2] [5 6 7 8]
s(2).cov[2 2] [1 2 3 4]
s.cov[2 2 2] [5 6 7 8 1 2 3 4]
sparse[2 3] [0 0 5 4 0 0]
table: ` + errObject.Error() + `
text: text ["hi"] <nil>
u.z[1 2] [1 3] [2 4]`: formattest.File(t, "v73.mat"),
		"nested more than 32": formattest.File(t, "loop.mat"),
	}
}

func TestV73(t *testing.T) { formattest.Want(t, Format, v73Files(t)) }

func FuzzV73(f *testing.F) { formattest.Fuzz(f, Format, v73Files(f)) }
