package tui_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The example prints timings, so it has no fixed output for go test to compare.
func TestExampleConverges(t *testing.T) {
	out, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	stdout := os.Stdout
	os.Stdout = out
	ExampleOpen()
	os.Stdout = stdout
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}
	frame, err := os.ReadFile(out.Name())
	if err != nil {
		t.Fatal(err)
	}
	// Only a run that reached the tolerance gets a place.
	if text := string(frame); !strings.Contains(text, "geometric median") || !strings.Contains(text, "3rd") {
		t.Errorf("want three converged runs, got\n%s", text)
	}
}
