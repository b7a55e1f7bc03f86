package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestWriteWaitsForAReaderToClose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, Write(path, text("old")))
	reader, err := os.Open(path)
	must(t, err)
	if err := Write(path, text("lost")); err == nil || !strings.Contains(err.Error(), "another program") {
		t.Errorf("while the file is open, got %v", err)
	}
	wantOnly(t, path, "old")
	must(t, Write(path, func(w io.Writer) error {
		time.AfterFunc(patience/20, func() { _ = reader.Close() })
		return text("new")(w)
	}))
	wantOnly(t, path, "new")
}
