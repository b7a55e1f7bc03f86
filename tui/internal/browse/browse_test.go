package browse

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestListOrdersWhatAPathCouldMean(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll(filepath.Join("data", "inner"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"a.md", "b.CSV", "metadata.csv", ".hidden.csv", "data.csv", "data/x.csv"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	b := Browser{Extensions: []string{".csv"}}
	for typed, want := range map[string]string{
		"":      "b.CSV data.csv metadata.csv data/ a.md ../",
		"DAT":   "data.csv data/ metadata.csv",
		"data":  "data/ data.csv metadata.csv",
		".h":    ".hidden.csv",
		"data/": "data/x.csv data/inner/ ",
		"..":    "../",
	} {
		entries, err := b.List(typed)
		var got []string
		for _, entry := range entries {
			got = append(got, filepath.ToSlash(entry.Typed))
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%q lists %q (%v), want %q", typed, got, err, want)
		}
	}
	if _, err := b.List("nowhere/"); err == nil {
		t.Error("a missing folder is no error")
	}
}
