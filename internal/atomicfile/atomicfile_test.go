package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantOnly checks that path holds content and that its folder holds nothing else.
func wantOnly(t *testing.T, path, content string) {
	t.Helper()
	got, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(got) != content || len(entries) != 1 {
		t.Errorf("got %q among %v, want only %q", got, entries, content)
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path, full := filepath.Join(t.TempDir(), "out"), errors.New("disk full")
	must(t, Write(path, text("old")))
	err := Write(path, func(w io.Writer) error { return errors.Join(text(strings.Repeat("x", 1<<20))(w), full) })
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	wantOnly(t, path, "old")
	must(t, Write(path, text("new")))
	wantOnly(t, path, "new")
}

func TestCreateNeverOverwrites(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	// The rival appears while the file is being written.
	during := Create(path, func(io.Writer) error { return Create(path, text("first")) })
	if after := Create(path, text("second")); !errors.Is(during, fs.ErrExist) || !errors.Is(after, fs.ErrExist) {
		t.Errorf("got %v and %v", during, after)
	}
	wantOnly(t, path, "first")
}

func TestErrorsNameTheUsersPath(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "is a folder", filepath.Join(dir, "none", "out"): "is missing"} {
		if err := Write(path, text("")); err == nil || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFolderIsSyncedOnceTheNameIsThere(t *testing.T) {
	defer func(was func(string)) { syncFolder = was }(syncFolder)
	for _, write := range []func(string, func(io.Writer) error) error{Write, Create} {
		var seen []byte
		syncFolder = func(dir string) { seen, _ = os.ReadFile(filepath.Join(dir, "out")) }
		must(t, write(filepath.Join(t.TempDir(), "out"), text("new")))
		if string(seen) != "new" {
			t.Errorf("the synced folder held %q", seen)
		}
	}
}
