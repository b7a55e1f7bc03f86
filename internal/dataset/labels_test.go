package dataset

import (
	"archive/zip"
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/remedy"
)

func wantLabels(t *testing.T, s *Set, want string) {
	t.Helper()
	if got := strings.Join(s.Labels, "|"); got != want {
		t.Errorf("the labels are %s, and want %s; the notes are %q", got, want, s.Notes)
	}
}

func TestLabelFiles(t *testing.T) {
	data := saveNPY(t, "4, 2", []float64{1, 2, math.NaN(), 4, 5, 1, 7, 3})
	numbers := npyBytes("4,", false, []float64{1, 7, 0, 1})
	strung := func(descr, stored string) []byte {
		return append(bytes.Replace(npyBytes[float64]("4,", false, nil), []byte("<f8"), []byte(descr), 1), stored...)
	}
	wide := strung("<U1", "\xe9\x00\x00\x00x\x00\x00\x00r\x00\x00\x00r\x00\x00\x00")
	for file, want := range map[string]string{
		string(wide):                                          "é|r|r",
		string(strung("|S2", "l\x00xxrrl\x00")):               "l|rr|l",
		string(npzBytes(zip.Deflate, member{"y.npy", wide})):  "é|r|r",
		"left\nx\nright\nleft\n":                              "left|right|left",
		"\ufeffside\r\nl\r\nx\r\nr\r\nl\r\n":                  "l|r|l",
		",0\n0,1\n1,7\n2,0\n3,1\n":                            "1|0|1",
		"1.000000e+00\n7\n-0\n+1\n":                           "1|0|1",
		"side;\ne\u0301;\nx;\né;\nr;\n":                       "é|é|r",
		"1 7 0 1\n":                                           "1|0|1",
		"1,7,0,1\n":                                           "1|0|1",
		"1\n7\nNaN\n1\n":                                      "1|1",
		"\x00\x00\x08\x01\x00\x00\x00\x04\x01\x07\x00\x01":    "1|0|1",
		string(numbers):                                       "1|0|1",
		string(gzipped(numbers)):                              "1|0|1",
		string(npzBytes(zip.Store, member{"n.npy", numbers})): "1|0|1",
	} {
		wantLabels(t, mustLoad(t, Options{Labels: save(t, "y", file), DropInvalid: true}, data), want)
	}
	for file, words := range map[string]string{
		"0\n1\n0\n1\n1\n":          "5 labels for 4 rows",
		"y\n1\n0\n1\n":             "3 labels for 4 rows",
		"NA\nNA\nNA\nNA\n":         "every label is missing",
		string(wide[:len(wide)-1]): "header claims",
		"":                         "empty",
		string(npzBytes(zip.Store, member{"a.npy", numbers}, member{"b.npy", numbers})): "one named labels",
	} {
		wantRefusal(t, Options{Labels: save(t, "y", file), DropInvalid: true}, data, "--labels", words)
	}
}

func TestLabelsInsideTheData(t *testing.T) {
	values := []float64{1.5, 2, -3, 4.5}
	archive := save(t, "d.npz", npzBytes(zip.Deflate, member{"X.npy", npyBytes("2, 2", false, values)}, member{"y.npy", npyBytes("2,", false, []float64{7, 3})}))
	binary := save(t, "d.npy", npyBytes("2, 3", true, []float64{1.5, -3, 7, 3, 2, 4.5}))
	libsvm := save(t, "d.txt", "7 1:1.5 2:2\n3 1:-3 2:4.5\n")
	for path, o := range map[string]Options{
		archive: {Labels: "y"},
		binary:  {Labels: "2"},
		libsvm:  {Labelled: true},
		save(t, "d.csv", "a,class,b\n1.5,7,2\n-3,3,4.5\n"): {Labels: "class"},
	} {
		s := mustLoad(t, o, path)
		wantValues(t, s, Table, 2, values)
		wantLabels(t, s, "7|3")
		if notes := remedy.Join(s.Notes, "\n").String(); strings.Contains(notes, "left out") {
			t.Errorf("nothing was left out, but the notes are:\n%s", notes)
		}
		wantRefusal(t, Options{Labels: "absent"}, path, "--labels", "absent")
	}
	wantLabels(t, mustLoad(t, Options{}, libsvm), "")
	wantLabels(t, mustLoad(t, Options{Shape: Table, Labels: "y"}, archive, archive), "7|3|7|3")
}

func TestLabelsBesideTheMatrices(t *testing.T) {
	labels := save(t, "groups.txt", "b\na\n")
	folder := filepath.Dir(labels)
	for _, name := range []string{"s2.csv", "s3.csv"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte("2,1\n1,3\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	wantLabels(t, mustLoad(t, Options{Labels: labels}, folder), "b|a")
	if err := os.Rename(filepath.Join(folder, "s3.csv"), filepath.Join(folder, "s10.csv")); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, Options{Labels: labels}, folder, "the labels could be in either order")
}

func TestDistinctLabelsSortNumbersByValue(t *testing.T) {
	for labels, want := range map[string]string{"10 9 -1 9": "-1 9 10", "10 9 b B": "10 9 B b"} {
		if got := DistinctLabels(strings.Fields(labels)); !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s sort as %s", labels, got)
		}
	}
}

func FuzzLabels(f *testing.F) {
	numbers := npyBytes("2,", false, []float64{1, 7})
	text := append(bytes.Replace(npyBytes[float64]("2,", false, nil), []byte("<f8"), []byte("|S1"), 1), "ab"...)
	for _, seed := range [][]byte{[]byte("y\na\nb\n"), []byte("1 0"), numbers, text, npzBytes(zip.Store, member{"y.npy", text})} {
		f.Add(seed)
	}
	data, path := saveNPY(f, "2, 2", []float64{1.5, 2, -3, 4}), filepath.Join(f.TempDir(), "labels")
	f.Fuzz(func(t *testing.T, labels []byte) {
		if err := os.WriteFile(path, labels, 0o600); err != nil {
			t.Fatal(err)
		}
		s, err := Load(t.Context(), []string{data}, Options{Labels: path, DropInvalid: true}, nil)
		if _, crashed := errors.AsType[*job.Crash](err); crashed {
			t.Fatal(err)
		} else if err == nil && (len(s.Labels) != s.Samples || slices.Contains(s.Labels, "")) {
			t.Errorf("%d samples have the labels %q", s.Samples, s.Labels)
		}
		_ = s.Close()
	})
}
