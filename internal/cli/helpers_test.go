package cli

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset"
)

// emptyFolder gives a test an empty working folder, cache and state folder.
func emptyFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, name := range []string{"XDG_CACHE_HOME", "XDG_STATE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
}

// expect runs a command line, which must exit with the code.
func expect(t *testing.T, code int, line string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := execute(t.Context(), append([]string{}, strings.Fields(line)...), &out, &errs); got != code {
		t.Fatalf("geotune %s exits %d, and want %d:\n%s", line, got, code, &errs)
	}
	return out.String(), errs.String()
}

// refused runs a command line that must fail, with some words in its message.
func refused(t *testing.T, code int, line string, words ...string) {
	t.Helper()
	_, stderr := expect(t, code, line)
	contains(t, stderr, words...)
}

func contains(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("want %q in:\n%s", word, text)
		}
	}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func runs(t *testing.T, line string) []runReport {
	t.Helper()
	stdout, _ := expect(t, 0, line+" --json")
	return decode[report](t, stdout).Runs
}

func writeText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func writeArray(t *testing.T, path string, values []float64, shape ...int) {
	t.Helper()
	if err := dataset.Write(t.Context(), path, dataset.Output{Shape: shape, Values: values}); err != nil {
		t.Fatal(err)
	}
}

// readArray reads a little-endian float64 .npy file of version 1, without the product's reader.
func readArray(t *testing.T, path string) []float64 {
	t.Helper()
	file := []byte(readText(t, path))
	body := file[10+int(binary.LittleEndian.Uint16(file[8:])):]
	values := make([]float64, len(body)/8)
	if _, err := binary.Decode(body, binary.LittleEndian, values); err != nil {
		t.Fatal(err)
	}
	return values
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if off := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(off <= tolerance) || math.IsNaN(floats.Sum(got)) {
		t.Errorf("%s is off by %.1e, and want at most %g", what, off, tolerance)
	}
}

// slow skips a test that takes seconds, unless it is asked for, as .ci/run does.
func slow(t *testing.T) {
	t.Helper()
	if os.Getenv("GEOTUNE_SLOW_TESTS") == "" {
		t.Skip("this takes seconds: set GEOTUNE_SLOW_TESTS=1 to run it")
	}
}

func publicData(t *testing.T) string {
	t.Helper()
	root, _ := filepath.Abs("../../../shared/data")
	if _, err := os.Stat(root); err != nil {
		t.Skip("the public data is not in ../shared/data")
	}
	return root
}
