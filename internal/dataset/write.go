package dataset

import (
	"bufio"
	"context"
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
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/sysmem"
)

// CheckOutput reports what would stop Write, so that it is known before long work.
func CheckOutput(path string) error {
	if formatNamedBy(path).Write == nil {
		return fmt.Errorf("cannot write %s: the name must end in %s", safetext.Line(path), OutputFormats())
	}
	return checkPlace(path)
}

func checkPlace(path string) error {
	name := safetext.Line(path)
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", name, filepath.Dir(name))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder; give a file name", name)
	}
	return nil
}

// Output is an array to write.
type Output = format.Output

// Write saves an array in the format that the path's ending names. If that fails or ctx ends, an old file
// stays whole. In CSV a vector is one row, a matrix is its rows, and a stack is one matrix a row.
func Write(ctx context.Context, path string, out Output) error {
	if err := CheckOutput(path); err != nil {
		return err
	}
	if out.Sparse != nil {
		block, err := expand(out)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", safetext.Line(path), err)
		}
		defer block.Close() //nolint:errcheck // It is in memory.
		out.Values = store.Floats(block.Data)
	}
	if n, ok := array.Count(out.Shape); !ok || n != len(out.Values) || out.Imag != nil && n != len(out.Imag) {
		return fmt.Errorf("cannot write %s: %d values do not fill the shape %s", safetext.Line(path), len(out.Values), sysmem.Shape(out.Shape))
	}
	return replaceFile(ctx, path, func(w io.Writer) error { return formatNamedBy(path).Write(w, out) })
}

func replaceFile(ctx context.Context, path string, write func(io.Writer) error) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		buffer := bufio.NewWriterSize(contextWriter{ctx, w}, 1<<17)
		if err := write(buffer); err != nil {
			return err
		}
		return buffer.Flush()
	})
}

// contextWriter fails soon after its context ends, even within one long write.
type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c contextWriter) Write(p []byte) (written int, err error) {
	for chunk := range slices.Chunk(p, 1<<22) {
		if err := c.ctx.Err(); err != nil {
			return written, err
		}
		n, err := c.w.Write(chunk)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}

// formatNamedBy returns the format that a path's ending names, or the zero one.
func formatNamedBy(path string) format.Format {
	for _, f := range formats {
		if f.Extensions[0] == extension(path) {
			return f
		}
	}
	return format.Format{}
}

func writeCSV(w io.Writer, out format.Output) error {
	width := len(out.Values)
	if len(out.Shape) > 1 && width > 0 {
		width /= out.Shape[0]
	}
	if len(out.Columns) == width && width > 0 {
		if err := writeHeader(w, out.Columns); err != nil {
			return err
		}
	}
	var cell []byte
	for i, v := range out.Values {
		cell = strconv.AppendFloat(cell[:0], v, 'g', -1, 64)
		if out.Imag != nil {
			// NumPy, MATLAB and Octave all read 1+2j.
			cell = fmt.Appendf(cell, "%+gj", out.Imag[i])
		}
		if cell = append(cell, ','); (i+1)%width == 0 {
			cell[len(cell)-1] = '\n'
		}
		if _, err := w.Write(cell); err != nil {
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
