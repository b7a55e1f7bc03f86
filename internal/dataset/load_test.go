package dataset

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/remedy"
)

func TestSingularIsRefusedAndShrunk(t *testing.T) {
	const n = 8
	values := append(covariances(2, n, 30), covariances(1, n, 5)...)
	path := saveNPY(t, "3, 8, 8", values)
	wantRefusal(t, Options{}, path, "1 of 3 matrices", "matrix 3 (index [2])", "rank is 5 of 8", "--shrink 0.01", "--drop-invalid")

	want := slices.Clone(values)
	for m := range slices.Chunk(want, n*n) {
		trace := floats.Sum(pick(m, n, func(i, j int) bool { return i == j }))
		floats.Scale(0.9, m)
		for i := range n {
			m[i*n+i] += 0.1 * trace / n
		}
	}
	if s := mustLoad(t, Options{Shrink: 0.1}, path); !floats.EqualApprox(s.Values, want, 1e-14) {
		t.Errorf("shrinking gave %v, want %v", s.Values[:n], want[:n])
	}
}

func TestRoundedAsymmetryIsAveraged(t *testing.T) {
	s := mustLoad(t, Options{Shape: Matrices}, save(t, "m.csv", "2.1234,0.5001\n0.5002,1.4321\n"))
	if s.Values[1] != s.Values[2] || math.Abs(s.Values[1]-0.50015) > 1e-15 {
		t.Errorf("got %v", s.Values)
	}
	wantRefusal(t, Options{Shape: Matrices}, save(t, "m.csv", "2,1,.5\n.9,2,.3\n.5,.3,2\n"), "row 1, column 2 is 1", "row 2, column 1 is 0.9")
}

func TestInvalidVoxels(t *testing.T) {
	good := covariances(2, 2, 6)
	values := slices.Concat(good[:4], []float64{0, 0, 0, 0, 1, 2, 2, 1, 1, 0, 0, math.NaN(), math.Inf(1), 0, 0, 1}, good[4:])
	path := saveNPY(t, "3, 2, 2, 2", values)
	wantRefusal(t, Options{Layout: "stack"}, path, "4 of 6", "2 with missing or infinite values, 1 all zero, 1 indefinite", "index [0, 1]")
	s := mustLoad(t, Options{Layout: "stack", DropInvalid: true, Weights: save(t, "w", "1\n2\n3\nNA\n5\n6\n")}, path)
	wantValues(t, s, Matrices, 2, good)
	wantNotes(t, s, "left out 4 of 6")
	if !slices.Equal(s.Weights, []float64{1, 6}) {
		t.Errorf("weights are %v", s.Weights)
	}
	wantRefusal(t, Options{DropInvalid: true}, saveNPY(t, "5, 2, 2", make([]float64, 20)), "5 of 5", "all zero")
}

func TestMissingCells(t *testing.T) {
	path := save(t, "t.csv", "a,b\n1,2\n\n3,\nNA,4\n5,***\n6,7\n")
	wantRefusal(t, Options{}, path, "3 of 5 rows", `line 4, column "b" is empty`, "--drop-invalid")
	s := mustLoad(t, Options{DropInvalid: true}, path)
	wantValues(t, s, Table, 2, []float64{1, 2, 6, 7})
	wantNotes(t, s, "left out 3 of 5 rows", "line 4", "line 5", "line 6")
}

func TestCentring(t *testing.T) {
	path := save(t, "t.csv", "1000000000000001,0.1\n1000000000000005,0.1\n")
	wantValues(t, mustLoad(t, Options{Center: true}, path), Table, 2, []float64{-2, 0, 2, 0})
	weighted := Options{Center: true, Weights: save(t, "w.txt", "3 1")}
	wantValues(t, mustLoad(t, weighted, path), Table, 2, []float64{-1, 0, 3, 0})
}

func TestColumnsOfBinaryTable(t *testing.T) {
	path := saveNPY(t, "2, 3", []float64{1, math.NaN(), 3, 4, 5, 6})
	wantValues(t, mustLoad(t, Options{Columns: "3,1"}, path), Table, 2, []float64{3, 1, 6, 4})
	wantRefusal(t, Options{Columns: "4"}, path, "1-3")
}

func TestRefusals(t *testing.T) {
	const table = "1.5,2\n3,4\n"
	stack := string(npyBytes("1, 2, 2", false, []float64{2, 1, 1, 2}))
	for _, c := range []struct {
		data string
		o    Options
		want string
	}{
		{"0,0\n0,0\n", Options{}, "all zero"},
		{"0.1,7\n0.1,7\n0.1,7\n", Options{Center: true}, "all rows are equal"},
		{"0,0\n3,4\n", Options{Weights: save(t, "w", "1\n0\n")}, "positive weight are all zero"},
		{"1e200,1\n1,1\n", Options{}, "the limit is"},
		{"1e-200,0\n", Options{}, "too small"},
		{table, Options{Weights: save(t, "w", "1\n2\n3\n")}, "3 weights for 2 rows"},
		{table, Options{Weights: save(t, "w", "1\n-2\n")}, "weight 2 is -2"},
		{table, Options{Weights: save(t, "w", "0\n0\n")}, "add up to 0"},
		{table, Options{Weights: save(t, "w", "0,3\n0,7\n")}, "one weight a line"},
		{table, Options{Weights: save(t, "w", "0\n1.5\n2.5\n")}, "header=False"},
		{table, Options{Weights: save(t, "w", "id;w\na;1,234\nb;2,345\n")}, "or thousands; give one weight a line"},
		{"[[2,1],[1,3],[4,5]]", Options{}, "JSON"},
		{table, Options{Sheet: "x"}, "--sheet picks"},
		{"0,0.5\n0.5,0\n", Options{Shape: Matrices}, "its diagonal is zero"},
		{"2,1\n0,3\n", Options{Shape: Matrices}, "only one triangle"},
		{string(npyBytes("3, 2, 16", false, randomValues(96))), Options{}, "--epochs takes"},
		{"2,,\n1,3,\n.5,.2,4\n", Options{Shape: Matrices}, "in both triangles"},
		{"a,b,c,y,z\n2,.5,2,1,\n3,.1,3,0,\n3,.2,3,1,\n", Options{Shape: Matrices}, `--columns leaves out other columns, and --problem eigen reads a plain table (left out column "z": no values)`},
		{string(npyBytes("9, 7", false, transposed(covariances(7, 3, 9), 9))), Options{Shape: Matrices}, "with --transpose they are 7 matrices of 3×3"},
		{"2.5\n-1.5\n3\n", Options{Shape: Matrices}, "the negative number -1.5"},
		{"t.csv" + strings.Repeat("\x00", 252) + "ustar\x0000" + strings.Repeat(table, 200), Options{}, "tar archives"},
		{table, Options{Shrink: 0.1}, "--problem karcher"},
		{table, Options{Var: "x"}, "--var picks"},
		{stack, Options{Center: true}, "--center applies to a table"},
		{stack, Options{Columns: "1"}, "--columns picks from a table"},
		{"", Options{}, "empty"},
		{string(npyBytes[float64]("0, 3", false, nil)), Options{}, "empty"},
		{string(npyBytes("100000000, 100000", false, []float64{1})), Options{}, "header claims"},
		{"\x89HDF\r\n\x1a\n", Options{}, "HDF5"},
		{strings.Repeat("\x01\x02\x03\xff", 50), Options{}, "neither text nor"},
		{string(gzipped([]byte(table))[:20]), Options{}, "gzip data is damaged"},
	} {
		t.Run(c.want, func(t *testing.T) { wantRefusal(t, c.o, save(t, "data", c.data), c.want) })
	}
	if _, err := Load(t.Context(), []string{filepath.Join(t.TempDir(), "none")}, Options{}, nil); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestUsersTextIsHarmless(t *testing.T) {
	s := mustLoad(t, Options{}, save(t, "t.csv", "\x1b[2Jname,x\nAnn,1\n"))
	_, err := Load(t.Context(), []string{"no\x1b[2Jfile"}, Options{}, nil)
	if text := remedy.Join(s.Notes, "").String() + err.Error(); strings.Contains(text, "\x1b") {
		t.Errorf("an escape survives in %q", text)
	}
}

type member struct {
	name string
	data []byte
}

func npzBytes(method uint16, members ...member) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, m := range members {
		f, _ := w.CreateHeader(&zip.FileHeader{Name: m.name, Method: method})
		_, _ = f.Write(m.data)
	}
	_ = w.Close()
	return b.Bytes()
}

func TestArchives(t *testing.T) {
	values := covariances(2, 3, 9)
	stack, labels := member{"covs.npy", npyBytes("2, 3, 3", false, values)}, member{"y.npy", npyBytes("2,", false, []float64{0, 1})}
	for _, method := range []uint16{zip.Store, zip.Deflate} {
		s := mustLoad(t, Options{}, save(t, "a.npz", npzBytes(method, labels, stack)))
		wantValues(t, s, Matrices, 3, values)
		wantNotes(t, s, "chose covs", "y (2)")

		path := save(t, "b.npz", npzBytes(method, member{"arr_0.npy", npyBytes("3, 3", false, values[:9])}, member{"arr_1.npy", npyBytes("3, 3", true, values[9:])}))
		wantRefusal(t, Options{}, path, "arr_0 (3×3), arr_1 (3×3)", "--var 'arr_*'")
		wantRefusal(t, Options{Var: "arr"}, path, `no array "arr"`, "arr_0")
		wantValues(t, mustLoad(t, Options{Var: "arr_1", Shape: Matrices}, path), Matrices, 3, values[9:])
		wantValues(t, mustLoad(t, Options{Var: "arr_*"}, path), Matrices, 3, values)
	}
	both := save(t, "w.npz", npzBytes(zip.Store, labels, stack, member{"weights.npy", npyBytes("2,", false, []float64{3, 4})}))
	if s := mustLoad(t, Options{Weights: both}, both); !slices.Equal(s.Weights, []float64{3, 4}) {
		t.Errorf("the weights are %v", s.Weights)
	}
	damaged := npzBytes(zip.Store, stack)
	damaged[200] ^= 1
	wantRefusal(t, Options{}, save(t, "c.npz", damaged), "checksum")
	wantRefusal(t, Options{}, save(t, "d.xlsx", npzBytes(zip.Store, member{"[Content_Types].xml", nil})), "as .xlsx or CSV")
}

func TestStacksAreJoined(t *testing.T) {
	values := covariances(7, 3, 9)
	path := save(t, "numpy.npz", npzBytes(zip.Store, member{"s1.npy", npyBytes("2, 3, 3", false, values[:18])},
		member{"s2.npy", npyBytes[float64]("0, 0", false, nil)}, member{"s3.npy", npyBytes("5, 3, 3", false, values[18:])}))
	wantRefusal(t, Options{}, path, "--var 's*'")
	s := mustLoad(t, Options{Var: "s*"}, path)
	wantValues(t, s, Matrices, 3, values)
	wantNotes(t, s, "empty: s2")

	path = save(t, "matlab.npz", npzBytes(zip.Deflate, member{"s1.npy", npyBytes("3, 3, 2", true, values[:18])},
		member{"s2.npy", npyBytes("3, 3", true, values[18:27])}, member{"s3.npy", npyBytes("3, 3, 4", false, transposed(values[27:], 9))}))
	wantValues(t, mustLoad(t, Options{Var: "s*"}, path), Matrices, 3, values)

	cube := npyBytes("3, 3, 3", false, values[:27])
	wantRefusal(t, Options{Var: "s*"}, save(t, "cubes.npz", npzBytes(zip.Store, member{"s1.npy", cube}, member{"s2.npy", cube})), "any axis")
	path = save(t, "unlike.npz", npzBytes(zip.Store, member{"s1.npy", cube}, member{"s2.npy", npyBytes("2, 2, 2", false, values[:8])}))
	wantRefusal(t, Options{}, path, "--var NAME (s1 is 3×3×3 but s2 is 2×2×2")
}

// withMemory acts out a machine with little memory.
func withMemory(t *testing.T, size int64) {
	old := debug.SetMemoryLimit(size)
	t.Cleanup(func() { debug.SetMemoryLimit(old) })
}

func TestLargeFiles(t *testing.T) {
	const shape, d = "9000, 100", 100
	values := make([]float64, 9000*d)
	for i := range values {
		values[i] = float64(i % 1013)
	}
	plain := npyBytes(shape, false, values)
	s := mustLoad(t, Options{}, save(t, "plain.npy", plain))
	wantValues(t, s, Table, d, values)
	fortran := npyBytes(shape, true, transposed(values, d))
	for name, data := range map[string][]byte{
		"stored":  npzBytes(zip.Store, member{"a.npy", plain}),
		"gzip":    gzipped(fortran),
		"float32": npzBytes(zip.Deflate, member{"a.npy", npyBytes(shape, false, toFloat32(values))}),
	} {
		t.Run(name, func(t *testing.T) { wantValues(t, mustLoad(t, Options{}, save(t, name, data)), Table, d, values) })
	}

	withMemory(t, 2<<20)
	mapped := mustLoad(t, Options{}, save(t, "plain.npy", plain))
	if wantValues(t, mapped, Table, d, values); !mapped.block.Borrowed() {
		t.Error("a float64 file that does not fit was copied, not mapped")
	}
	spill := t.TempDir()
	paths := []string{save(t, "f.npy", fortran), save(t, "t.csv", csvText("%g", d, values))}
	t.Setenv("TMPDIR", spill)
	for _, path := range paths {
		spilled := mustLoad(t, Options{}, path)
		wantValues(t, spilled, Table, d, values)
		wantNotes(t, spilled, "temporary file")
		if spilled.Digest("") != s.Digest("") {
			t.Error("the digest depends on the format")
		}
		if err := spilled.Close(); err != nil {
			t.Error(err)
		}
	}
	if left, _ := os.ReadDir(spill); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}

func TestExpansionPastMemoryIsRefused(t *testing.T) {
	withMemory(t, 2<<20)
	zeros := npyBytes("1000, 1000", false, make([]float64, 1e6))
	wantRefusal(t, Options{}, save(t, "a.npz", npzBytes(zip.Deflate, member{"a.npy", zeros})), "needs 8 MB of memory", "uncompressed .npy")
	wantRefusal(t, Options{}, save(t, "a.gz", bytes.Repeat(gzipped(zeros), 50)), "would expand to about")
}

func pipeToStdin(t *testing.T) *os.File {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	old := os.Stdin
	os.Stdin = r
	t.Cleanup(func() {
		os.Stdin = old
		_, _ = w.Close(), r.Close()
	})
	return w
}

func TestStandardInput(t *testing.T) {
	w := pipeToStdin(t)
	_, _ = w.Write(gzipped([]byte("a;b\n1,5;2\n")))
	_ = w.Close()
	wantValues(t, mustLoad(t, Options{}, "-"), Table, 2, []float64{1.5, 2})
	wantRefusal(t, Options{Weights: "-"}, "-", "only once")
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pipeToStdin(t)
	for _, path := range []string{save(t, "t.csv", "1,2\n"), "-"} {
		if _, err := Load(ctx, []string{path}, Options{}, func(string, float64) { cancel() }); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestProgressRises(t *testing.T) {
	seen := map[string][]float64{}
	s, err := Load(t.Context(), []string{save(t, "t.csv", strings.Repeat("1.25,2.5,3.75\n", 300_000))}, Options{},
		func(stage string, fraction float64) { seen[stage] = append(seen[stage], fraction) })
	if err != nil {
		t.Fatal(err)
	}
	if f := seen["reading text"]; len(f) < 5 || !slices.IsSorted(f) || f[0] < 0 || f[len(f)-1] != 1 || s.Samples != 300_000 {
		t.Errorf("%d rows, with the progress %v", s.Samples, seen)
	}
	_ = s.Close()
}

func TestDigestTellsChanges(t *testing.T) {
	digests := map[string]bool{}
	for _, s := range []Set{
		{Samples: 2, Dim: 1, Values: []float64{1, 2}},
		{Samples: 2, Dim: 1, Values: []float64{2, 1}},
		{Samples: 1, Dim: 2, Values: []float64{1, 2}},
		{Samples: 2, Dim: 1, Values: []float64{1, 2}, Weights: []float64{1, 2}},
		{Samples: 2, Dim: 1, Values: []float64{1, 2}, Weights: []float64{1, 3}},
	} {
		digests[s.Digest("")] = true
	}
	if len(digests) != 5 {
		t.Errorf("five sets have the digests %v", digests)
	}
}

// FuzzLoad holds Load to its promises about a Set, whatever the file.
func FuzzLoad(f *testing.F) {
	stack := npyBytes("2, 2, 2", false, covariances(2, 2, 5))
	for _, seed := range [][]byte{stack, gzipped(stack), npzBytes(zip.Deflate, member{"a.npy", stack}), []byte("id,a,b,c\n1,2,1,2\n2,3,NA,1\n")} {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(7))
		f.Add(seed, uint8(128+16))
	}
	f.Add(npzBytes(zip.Store, member{"a.npy", stack}, member{"b.npy", npyBytes("1, 2, 2", true, covariances(1, 2, 5))}), uint8(32))
	f.Add(complexNPY("1, 2, 2", []complex128{2, 1i, -1i, 3}), uint8(16))
	path := filepath.Join(f.TempDir(), "data")
	f.Fuzz(func(t *testing.T, data []byte, flags uint8) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		o := Options{DropInvalid: flags&1 != 0, Shape: []Shape{AnyShape, Matrices, Table, Matrices}[flags>>1&3], Center: flags&8 != 0, Shrink: float64(flags>>4&1) / 8}
		if o.Epochs = flags >= 128; o.Epochs && o.Shrink > 0 {
			o.Shrink, o.ShrinkBy = 0, "ledoit-wolf"
		}
		o.Var, o.Weights = []string{"", "*"}[flags>>5&1], []string{"", path}[flags>>6&1]
		s, err := Load(t.Context(), []string{path}, o, nil)
		if _, crashed := errors.AsType[*job.Crash](err); crashed {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		size := s.Dim
		if s.Shape == Matrices {
			size *= s.Dim
			for m := range slices.Chunk(s.Values, size) {
				if !slices.Equal(m, transposed(m, s.Dim)) || !(m[0] > 0) {
					t.Errorf("%v is not SPD", m)
				}
			}
		}
		if s.Samples < 1 || len(s.Values) != s.Samples*size || slices.ContainsFunc(s.Values, func(v float64) bool { return math.IsNaN(0 * v) }) {
			t.Errorf("%d samples of %d: %v", s.Samples, s.Dim, s.Values)
		}
		_ = s.Close()
	})
}
