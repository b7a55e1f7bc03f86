package dataset

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/npy"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/sysmem"
)

// CheckOutput reports what would stop Write, so that it is known before long work.
func CheckOutput(path string) error {
	name := safetext.Line(path)
	if ext := extension(path); ext != ".npy" && ext != ".csv" {
		return fmt.Errorf("cannot write %s: the name must end in .npy or .csv", name)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", name, filepath.Dir(name))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder; give a file name", name)
	}
	return nil
}

// Write saves row-major values as .npy or .csv; a failure leaves an old file whole. In CSV a vector is
// one row, a matrix is its rows, and a stack is one matrix a row. Names, if any, head the columns.
func Write(path string, shape []int, values []float64, names []string) error {
	if err := CheckOutput(path); err != nil {
		return err
	}
	if n, ok := array.Count(shape); !ok || n != len(values) {
		return fmt.Errorf("cannot write %s: %d values do not fill the shape %s", safetext.Line(path), len(values), sysmem.Shape(shape))
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if extension(path) == ".npy" {
			return npy.Write(w, shape, values)
		}
		width := len(values)
		if len(shape) > 1 && width > 0 {
			width /= shape[0]
		}
		return writeCSV(w, max(width, 1), values, names)
	})
}

func writeCSV(w io.Writer, width int, values []float64, names []string) error {
	if len(names) == width {
		if err := writeHeader(w, names); err != nil {
			return err
		}
	}
	var line []byte
	for row := range slices.Chunk(values, width) {
		line = line[:0]
		for _, v := range row {
			line = append(strconv.AppendFloat(line, v, 'g', -1, 64), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func writeHeader(w io.Writer, names []string) error {
	cells := make([]string, len(names))
	for i, name := range names {
		cells[i] = safetext.Cell(name)
	}
	return csv.NewWriter(w).WriteAll([][]string{cells})
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }
