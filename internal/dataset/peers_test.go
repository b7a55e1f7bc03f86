package dataset

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

// python runs a script in testdata, on a Python that has the usual readers.
func python(t testing.TB, script string, args ...string) []byte {
	t.Helper()
	program := testenv.Python(t, "scipy", "h5py", "openpyxl", "nibabel")
	cmd := exec.CommandContext(t.Context(), program, append([]string{"testdata/" + script}, args...)...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	return out
}

type peerArray struct {
	File, Part string
	Shape      []int
	Re, Im     []float64
}

func readWithPeers(t *testing.T, files ...string) (arrays []peerArray) {
	t.Helper()
	for line := range bytes.Lines(python(t, "peers.py", append([]string{"read"}, files...)...)) {
		var a peerArray
		if err := json.Unmarshal(line, &a); err != nil {
			t.Fatal(err)
		}
		arrays = append(arrays, a)
	}
	if len(arrays) == 0 {
		t.Fatal("the peers read nothing")
	}
	return arrays
}

// wantAsPeers checks that every array in the files has exactly the values that the usual Python reader gives.
func wantAsPeers(t *testing.T, files []string) {
	t.Helper()
	for _, want := range readWithPeers(t, files...) {
		o := Options{Var: want.Part}
		if extension(want.File) == ".xlsx" {
			o = Options{Sheet: want.Part}
		}
		file, err := openFile(quietJob(t), want.File)
		in := &input{reading: new(fileReading)}
		if err == nil {
			err = in.parse(quietJob(t), file, o)
		}
		if err != nil {
			t.Errorf("%s %s: %v", want.File, want.Part, err)
			continue
		}
		shape, re, im := slices.Clone(in.array.Shape), in.array.RowMajor(), in.array.ImagRowMajor()
		if in.table != nil {
			// Remarks below a sheet's numbers may count as rows of missing values.
			re = slices.DeleteFunc(re, math.IsNaN)
			shape[0], im = len(re)/shape[1], im[:len(re)]
		}
		if !slices.Equal(shape, want.Shape) || !slices.Equal(re, want.Re) || !slices.Equal(im, want.Im) {
			t.Errorf("%s %s: got %v %.300s, want %v %.300s %q", want.File, want.Part, shape, fmt.Sprint(re), want.Shape, fmt.Sprint(want.Re), in.notes)
		}
		in.close(nil)
		_ = file.Close()
	}
}

func TestFilesThatPeersWrite(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	python(t, "peers.py", "write", folder)
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	wantAsPeers(t, files)
}

func TestTextLabels(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	python(t, "peers.py", "labels", folder)
	for _, name := range []string{"unicode.npz", "chars.mat", "cells.mat", "fixed.h5", "variable.h5"} {
		for _, labels := range []string{"y", filepath.Join(folder, "y.npy")} {
			if s := mustLoad(t, Options{Labels: labels}, filepath.Join(folder, name)); !slices.Equal(s.Labels, []string{"left", "größe", "left"}) {
				t.Errorf("%s, --labels %s: got %q", name, labels, s.Labels)
			}
		}
	}
}

// publicForPeers is the files in formats/ that publicArrays leaves to the peers.
var publicForPeers = []string{
	"matjl-v7.3/array.mat", "ndarray-npy/example_c64_little_endian_standard.npy", "npyz/csr.npz",
	"scipy-mat/testcomplex_7.4_GLNX86.mat", "scipy-mat/testhdf5_7.4_GLNX86.mat", "scipy-mat/testsparse_7.4_GLNX86.mat",
}

func TestPublicFilesAgreeWithPeers(t *testing.T) {
	t.Parallel()
	files, _ := filepath.Glob(publicData(t, "more-formats/*/*"))
	for _, file := range publicForPeers {
		files = append(files, publicData(t, "formats/"+file))
	}
	wantAsPeers(t, files)
}

func TestPeersReadWhatIsWritten(t *testing.T) {
	t.Parallel()
	folder, values := t.TempDir(), randomValues(48)
	written := map[string]Output{}
	for name, out := range map[string]Output{
		"real.mat": {Shape: []int{2, 3, 4}}, "complex.mat": {Shape: []int{2, 3, 4}, Imag: values[24:]},
		"complex.npy": {Shape: []int{2, 3, 4}, Imag: values[24:]}, "complex.csv": {Shape: []int{6, 4}, Imag: values[24:]},
	} {
		path := filepath.Join(folder, name)
		out.Values = values[:24]
		if written[path] = out; Write(t.Context(), path, out) != nil {
			t.Fatal("cannot write", name)
		}
	}
	for _, got := range readWithPeers(t, slices.Collect(maps.Keys(written))...) {
		want := written[got.File]
		if !slices.Equal(got.Shape, want.Shape) || !slices.Equal(got.Re, want.Values) || want.Imag != nil && !slices.Equal(got.Im, want.Imag) {
			t.Errorf("got %v, want %v", got, want)
		}
		delete(written, got.File)
	}
	if len(written) > 0 {
		t.Errorf("nothing was read from %v", slices.Collect(maps.Keys(written)))
	}
}
