package dataset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/libsvm"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/internal/sysmem"
)

// SampleFormats lists the endings of the files that WriteSamples writes.
func SampleFormats() string {
	return listFormats(func(f format.Format) string {
		if f.Write == nil && f.WriteSparse == nil {
			return ""
		}
		return f.Extensions[0]
	})
}

// IsSparseOutput reports whether a path's ending names a format that is written as stored entries.
func IsSparseOutput(path string) bool { return formatNamedBy(path).WriteSparse != nil }

// HoldsLabels reports whether a path's ending names a format in which each row has its label.
func HoldsLabels(path string) bool { return formatNamedBy(path).Name == libsvm.Format.Name }

// CheckSamplesOutput is CheckOutput for WriteSamples.
func CheckSamplesOutput(path string) error {
	if !IsSparseOutput(path) && formatNamedBy(path).Write == nil {
		return fmt.Errorf("cannot write %s: the name must end in %s", safetext.Line(path), SampleFormats())
	}
	return checkPlace(path)
}

// WriteSamples is Write, and also takes the sparse formats for a table. Those leave out Means.
func WriteSamples(ctx context.Context, path string, out Output) error {
	if !IsSparseOutput(path) {
		return Write(ctx, path, out)
	}
	if len(out.Shape) != 2 {
		return fmt.Errorf("cannot write %s: a sparse file holds a table, and these are %s values; write %s",
			safetext.Line(path), sysmem.Shape(out.Shape), OutputFormats())
	}
	if out.Sparse == nil {
		out.Sparse = sparse.FromDense(out.Values, out.Shape[1], func(v float64) bool {
			return !math.IsNaN(v) && (out.Gaps || v != 0)
		})
	}
	return replaceFile(ctx, path, func(w io.Writer) error { return formatNamedBy(path).WriteSparse(w, out) })
}

// FitsDense reports whether all the cells of an array fit comfortably in memory.
func FitsDense(out Output) bool {
	cells, ok := array.Count(out.Shape)
	return out.Sparse == nil || ok && store.FitsEasily(8*cells)
}

// expand returns all the cells of a sparse array, in a block that the caller closes.
func expand(out Output) (*store.Block, error) {
	const advice = "write .npz or .mtx, which hold only the stored entries"
	cells, ok := array.Count(out.Shape)
	if !ok {
		return nil, errors.New("made dense, the table would not fit in any memory; " + advice)
	}
	block, err := store.InMemory("made dense, the table", 8*cells)
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, advice)
	}
	values := store.Floats(block.Data)
	width := out.Shape[1]
	for i := range out.Shape[0] {
		out.Row(values[i*width:][:width], i)
	}
	return block, nil
}
