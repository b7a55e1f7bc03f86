// Package formattest holds the tests that every format needs.
package formattest

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
)

// maxShown is the most values that Describe prints for an array.
const maxShown = 1000

// Describe returns all that a format reads from data, a line for each array and note, or the error.
// It panics if an array's values do not fill its shape.
func Describe(f format.Format, data []byte, r format.Request) string {
	if !f.Is(data) {
		return "not " + f.Name
	}
	file := &store.Block{Data: append([]byte(nil), data...)}
	c, err := f.Read(job.Job{}, file, r)
	if err != nil {
		return err.Error()
	}
	var lines []string
	add := func(name string, a *array.Array) {
		lines = append(lines, name+describe(a))
		if a.Block != file {
			c.Scratch = append(c.Scratch, a.Block)
		}
	}
	if c.Array != nil {
		add("", c.Array)
	}
	for _, e := range c.Entries {
		var a *array.Array
		if err = e.Refusal; err == nil {
			a, err = e.Open()
		}
		if text, ok := errors.AsType[*array.TextError](err); ok {
			words, err := text.Strings()
			lines = append(lines, fmt.Sprintf("%s: text %q %v", e.Name, words, err))
		} else if err != nil {
			lines = append(lines, e.Name+": "+err.Error())
		} else {
			add(e.Name, a)
		}
	}
	if c.Text != nil {
		lines = append(lines, string(c.Text.Data))
	}
	if c.Labels != nil {
		lines = append(lines, fmt.Sprint("labels ", c.Labels))
	}
	for _, b := range c.Scratch {
		_ = b.Close()
	}
	return strings.Join(append(lines, remedy.Strings(c.Notes)...), "\n")
}

func describe(a *array.Array) string {
	if n, _ := array.Count(a.Shape); a.Stored == nil && n*a.Type.Size != len(a.Data) {
		panic(fmt.Sprintf("%d bytes of %s for the shape %v", len(a.Data), a.Type, a.Shape))
	}
	if a.Len() > maxShown {
		return fmt.Sprint(a.Shape)
	}
	if a.IsComplex() {
		return fmt.Sprint(a.Shape, a.RowMajor(), a.ImagRowMajor())
	}
	return fmt.Sprint(a.Shape, a.RowMajor())
}

// Want checks that the description of each file contains its key.
func Want[T string | []byte](t *testing.T, f format.Format, files map[string]T) {
	t.Helper()
	for want, data := range files {
		if got := Describe(f, []byte(data), format.Request{}); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// Fuzz checks that no file makes the format panic, hang or take much memory.
func Fuzz[T string | []byte](f *testing.F, of format.Format, seeds map[string]T) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(256 << 20))
	f.Fuzz(func(_ *testing.T, data []byte) { Describe(of, data, format.Request{}) })
}

// File returns the contents of a file in the testdata folder.
func File(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Zip returns an archive of compressed files.
func Zip(files map[string]string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		f, _ := w.Create(name)
		_, _ = io.WriteString(f, files[name])
	}
	_ = w.Close()
	return b.Bytes()
}
