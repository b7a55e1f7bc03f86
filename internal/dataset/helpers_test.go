package dataset

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/remedy"
)

// save writes data to a new temporary file.
func save[T string | []byte](t testing.TB, name string, data T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// npyBytes builds a .npy file around values in their stored order. Shape is a Python tuple's inside.
func npyBytes[T float32 | float64](shape string, fortran bool, values []T) []byte {
	order := map[bool]string{false: "False", true: "True"}[fortran]
	dict := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f%d', 'fortran_order': %s, 'shape': (%s), }", binary.Size(T(0)), order, shape))
	data, _ := binary.Append([]byte("\x93NUMPY\x01\x00\x76\x00"+dict), binary.LittleEndian, values)
	return data
}

func saveNPY(t testing.TB, shape string, values []float64) string {
	t.Helper()
	return save(t, "data.npy", npyBytes(shape, false, values))
}

func toFloat32(values []float64) []float32 {
	single := make([]float32, len(values))
	for i, v := range values {
		single[i] = float32(v)
	}
	return single
}

// transposed returns the transpose of a row-major matrix with the given number of columns.
func transposed[T any](values []T, columns int) (out []T) {
	for j := range columns {
		for i := j; i < len(values); i += columns {
			out = append(out, values[i])
		}
	}
	return out
}

func csvText(format string, columns int, values []float64) string {
	var b strings.Builder
	for i, v := range values {
		fmt.Fprintf(&b, format, v)
		b.WriteByte(map[bool]byte{false: ',', true: '\n'}[(i+1)%columns == 0])
	}
	return b.String()
}

func gzipped(data []byte) []byte {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

// covariances returns count exactly symmetric n×n matrices, each from the given number of observations.
func covariances(count, n, observations int) []float64 {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	values, x := make([]float64, count*n*n), make([]float64, n)
	for m := range slices.Chunk(values, n*n) {
		for range observations {
			common := rng.NormFloat64()
			for i := range x {
				x[i] = rng.NormFloat64() + common*float64(i%3-1)
			}
			for k := range m {
				m[k] += x[k/n] * x[k%n]
			}
		}
	}
	return values
}

var remedies = Remedies{AsMatrices: remedy.Flags("--problem", "karcher"), AsTable: remedy.Flags("--problem", "eigen")}

func mustLoad(t testing.TB, o Options, paths ...string) *Set {
	t.Helper()
	o.Remedies = remedies
	s, err := Load(t.Context(), paths, o, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	checkReadsAgain(t, o, paths, s)
	return s
}

func wantValues(t *testing.T, s *Set, shape Shape, dim int, values []float64) {
	t.Helper()
	size := map[Shape]int{Matrices: dim * dim, Table: dim}[shape]
	if s.Shape != shape || s.Dim != dim || s.Samples*size != len(values) || !slices.Equal(s.Values, values) {
		t.Errorf("got %s, %d samples of %d, starting %v; want %s, %d of %d, starting %v", s.Shape, s.Samples, s.Dim,
			s.Values[:min(len(s.Values), 9)], shape, len(values)/size, dim, values[:min(len(values), 9)])
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

func wantNotes(t *testing.T, s *Set, parts ...string) {
	t.Helper()
	wantText(t, remedy.Join(s.Notes, "\n").String(), parts...)
}

func wantRefusal(t *testing.T, o Options, path string, parts ...string) {
	t.Helper()
	o.Remedies = remedies
	s, err := Load(t.Context(), []string{path}, o, nil)
	if err == nil {
		t.Fatalf("loaded, with the notes %q; want an error with %q", s.Notes, parts)
	}
	wantText(t, err.Error(), parts...)
}

func quietJob(t *testing.T) job.Job { return job.Job{Context: t.Context()} }
