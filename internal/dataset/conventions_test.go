package dataset

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/testenv"
)

const cases = "testdata/cases/"

// writtenByPeers returns a function that gives the paths of the files of a kind from conventions.py.
func writtenByPeers(t *testing.T, kind string) func(name string) string {
	t.Helper()
	testenv.Python(t, "netCDF4", "xlsxwriter")
	folder := t.TempDir()
	python(t, "conventions.py", kind, folder)
	return func(name string) string { return filepath.Join(folder, name) }
}

func TestStoredNumbersThatAreNotValues(t *testing.T) {
	s := mustLoad(t, Options{}, cases+"packed.nc")
	wantLeadingEigenvalue(t, s, 4.249721344727)
	wantNotes(t, s, "by 0.001 and added 1")

	wantRefusal(t, Options{}, cases+"fill.nc", "took 3 of the stored values for missing, by _FillValue")
	if got := floats.Count(math.IsNaN, mustLoad(t, Options{Missing: true}, cases+"fill.nc").Values); got != 3 {
		t.Errorf("%d cells are missing, want 3", got)
	}

	s = mustLoad(t, Options{}, cases+"zeros.xlsx")
	wantNotes(t, s, `column "f": no values`, "23 formulas for missing")
	wantRefusal(t, Options{Columns: "a,f"}, cases+"zeros.xlsx", "23 formulas for missing", "saving the workbook in Excel")

	wantRefusal(t, Options{}, cases+"comma.xlsx", `row 2: the comma in the text "1,340"`, "--decimal comma")
	for mark, want := range map[string]float64{"comma": 1.34, "point": 1340} {
		if got := mustLoad(t, Options{Decimal: mark}, cases+"comma.xlsx").Values; got[0] != want || got[2] != 515.12 {
			t.Errorf("--decimal %s: the first row is %v", mark, got[:3])
		}
	}

	s = mustLoad(t, Options{Mask: cases + "mask_q.nii"}, cases+"v.nii")
	wantLeadingEigenvalue(t, s, 5.497272299621)
	wantNotes(t, s, "flipped or exchanged the mask's axes")
}

// The digests are those in sessions of a release that saved no readings.
func TestSavedRunsKeepTheirMisreadValues(t *testing.T) {
	for _, c := range []struct{ file, mask, cause, digest string }{
		{"packed.nc", "", "attributes", "abb51a3de3e8d14f9b386b81a5acee4d"},
		{"fill.nc", "", "attributes", "be9adc1335c9b1fa70de2d2717381cf4"},
		{"zeros.xlsx", "", "23 formulas", "715624767cf558adda0c856935fbe058"},
		{"comma.xlsx", "", "taken for thousands", "82ed79973373d628368473ffb752f137"},
		{"v.nii", cases + "mask_q.nii", "the mask does not lie", "7a14915aee8b086ab8926a6722ddcc62"},
	} {
		s := mustLoad(t, Options{Mask: c.mask, Saved: new(Reading)}, cases+c.file)
		wantNotes(t, s, c.cause, "start a new session")
		if got := s.Digest("eigen"); got != c.digest {
			t.Errorf("%s: the digest is %s, want %s", c.file, got, c.digest)
		}
	}
}

// allArrays returns the values of every array in a file that can be read.
func allArrays(t *testing.T, path string) map[string][]float64 {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	c, err := formatOf(data).Read(quietJob(t), &store.Block{Data: data}, format.Request{})
	if err != nil {
		t.Fatal(err)
	}
	all := map[string][]float64{}
	for _, e := range c.Entries {
		if a, err := e.Open(); err == nil {
			all[e.Name] = a.RowMajor()
		} else {
			t.Logf("%s: %v", e.Name, err)
		}
	}
	return all
}

func TestAttributesApplyAsInNetCDF4(t *testing.T) {
	t.Parallel()
	path := writtenByPeers(t, "netcdf")
	for file, count := range map[string]int{"all.nc": 100, "plain.h5": 100} {
		got, want := allArrays(t, path(file)), allArrays(t, path(file+".npz"))
		if len(want) != count {
			t.Errorf("%s: the peer read %d arrays, want %d", file, len(want), count)
		}
		for name, values := range want {
			if !floats.Same(got[name], values) {
				t.Errorf("%s, %s: got %v, want %v", file, name, got[name], values)
			}
		}
	}
}

func TestFormulasFromXlsxWriter(t *testing.T) {
	t.Parallel()
	path := writtenByPeers(t, "workbooks")
	for _, name := range []string{"auto.xlsx", "manual.xlsx", "array.xlsx"} {
		s := mustLoad(t, Options{}, path(name))
		wantNotes(t, s, "6 formulas for missing")
		wantValues(t, s, Table, 2, []float64{1.5, 0, 0, 0, 2.5, 0})
	}
	s := mustLoad(t, Options{}, path("given.xlsx"))
	wantValues(t, s, Table, 4, []float64{1.5, 0, 3, 3, 0, 0, 0, 0, 2.5, 0, 5, 5})
}

func TestMasksInEveryOrientation(t *testing.T) {
	t.Parallel()
	path := writtenByPeers(t, "masks")
	want := mustLoad(t, Options{}, path("kept.npy")).Values
	for _, data := range []string{"qform.nii", "both.nii"} {
		for i := range 48 {
			wantValues(t, mustLoad(t, Options{Mask: path(fmt.Sprintf("mask%d.nii", i))}, path(data)), Table, 2, want)
		}
		wantRefusal(t, Options{Mask: path("shifted.nii")}, path(data), "resample it")
		wantRefusal(t, Options{Mask: path("mirrored.nii")}, path(data), "resample it")
		wantRefusal(t, Options{Mask: path("torn.nii")}, path(data), "its qform and its sform disagree")
	}
}

func TestOctaveCharactersAreText(t *testing.T) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "octave"), "--norc", "--quiet", "--eval", `
		x = [1 2; 4 3; 5 9]; y = ['left '; 'right'; 'left ']; s.name = ["abc"; "def"]; e = zeros(0, 3); p = sparse(x);
		save -hdf5 all.h5 x y s e p; save -v6 v6.mat x y s; save -v7 v7.mat x y s`)
	cmd.Dir = t.TempDir()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, name := range []string{"all.h5", "v6.mat", "v7.mat"} {
		path, y := filepath.Join(cmd.Dir, name), "y"
		if strings.HasSuffix(name, ".h5") {
			y = "y/value"
			wantRefusal(t, Options{Var: "p"}, path, "sparse matrices")
			wantRefusal(t, Options{Var: "e"}, path, "empty")
		}
		wantValues(t, mustLoad(t, Options{}, path), Table, 2, []float64{1, 2, 4, 3, 5, 9})
		wantRefusal(t, Options{Var: y}, path, "text, not numbers")
		wantRefusal(t, Options{Var: "s"}, path, "no numbers")
		if got := mustLoad(t, Options{Labels: y}, path).Labels; !slices.Equal(got, []string{"left", "right", "left"}) {
			t.Errorf("%s: the labels are %q", name, got)
		}
	}
}

func FuzzMaskOrientation(f *testing.F) {
	data, _ := os.ReadFile(cases + "v.nii")
	mask, _ := os.ReadFile(cases + "mask_q.nii")
	f.Add(data, mask)
	f.Fuzz(func(t *testing.T, data, mask []byte) {
		o := Options{Mask: save(t, "mask.nii", mask)}
		if s, err := Load(t.Context(), []string{save(t, "data.nii", data)}, o, nil); err == nil {
			_ = s.Close()
		}
	})
}
