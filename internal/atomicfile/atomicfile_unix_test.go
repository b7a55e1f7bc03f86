//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestLinkAndModeAreKept(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "target"), filepath.Join(t.TempDir(), "link")
	relative, err := filepath.Rel(filepath.Dir(link), target)
	must(t, err)
	must(t, os.Symlink(relative, link))
	must(t, Write(link, text("old")))
	must(t, os.Chmod(target, 0o662))
	must(t, Write(link, text("new")))
	wantOnly(t, target, "new")
	if info, err := os.Stat(target); err != nil || info.Mode() != 0o662 {
		t.Errorf("the mode was lost: %v, %v", info, err)
	}
}

func TestPipeIsWrittenThrough(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	written := make(chan error)
	go func() { written <- Write(path, text("through")) }()
	got, err := os.ReadFile(path)
	must(t, err)
	must(t, <-written)
	if info, _ := os.Stat(path); string(got) != "through" || info.Mode().IsRegular() {
		t.Errorf("read %q from %v", got, info.Mode())
	}
}
