package experiment

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/safetext"
)

// Absolute returns the source with absolute paths, so that it loads from any folder.
func (s Source) Absolute() Source {
	absolute := func(path string) string {
		if full, err := filepath.Abs(path); err == nil && path != "" && path != "-" {
			return full
		}
		return path
	}
	s.Files = slices.Clone(s.Files)
	for i, path := range s.Files {
		s.Files[i] = absolute(path)
	}
	for _, path := range s.Read.SideFiles() {
		*path = absolute(*path)
	}
	return s
}

// Inputs lists the files that loading the source reads. Standard input is "-".
func (s Source) Inputs() []string { return dataset.Inputs(s.Files, s.Read.Options) }

// CheckOutput refuses to write over a file that the source reads.
func (s Source) CheckOutput(path string) error { return CheckOutput(path, s.Inputs()...) }

// CheckOutput refuses a path that leads to one of the inputs, by any spelling or link.
func CheckOutput(path string, inputs ...string) error {
	output, err := os.Stat(path)
	if err != nil || !output.Mode().IsRegular() {
		return nil //nolint:nilerr // Only a file that exists can be lost.
	}
	for _, name := range inputs {
		input, err := os.Stat(name)
		if name == "-" {
			name = "standard input"
			input, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(input, output) {
			return fmt.Errorf("writing %s would replace an input (%s): give the output another name", safetext.Line(path), safetext.Line(name))
		}
	}
	return nil
}
