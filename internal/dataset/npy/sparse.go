package npy

import (
	"archive/zip"
	"errors"
	"fmt"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

var errSparse = errors.New("the sparse matrix is damaged; save it again with scipy.sparse.save_npz")

// sparseMembers names the arrays, besides shape and data, that each of SciPy's formats saves.
var sparseMembers = map[string][]string{
	"csr": {"indptr", "indices"}, "csc": {"indptr", "indices"}, "bsr": {"indptr", "indices"},
	"coo": {"row", "col"}, "dia": {"offsets"},
}

// readSparse reads an archive from scipy.sparse.save_npz.
func readSparse(j job.Job, archive *zip.Reader, file *store.Block, gaps bool) (*array.Array, error) {
	words, err := member{find(archive, "format.npy"), file}.strings(j)
	if err != nil {
		return nil, err
	}
	kind := strings.Join(words, "")
	if sparseMembers[kind] == nil {
		return nil, fmt.Errorf("the sparse format %q is not supported; save a.tocsr()", kind)
	}
	var parts []*array.Array
	for _, name := range append([]string{"shape", "data"}, sparseMembers[kind]...) {
		f := find(archive, name+".npy")
		if f == nil {
			return nil, errSparse
		}
		a, err := member{f, file}.numbers(j)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if parts = append(parts, a); a.Block != file {
			defer a.Block.Close() //nolint:errcheck // It was only read.
		}
	}
	shape, data := parts[0], parts[1]
	if shape.Len() != 2 {
		return nil, errors.New("a sparse array must have two axes; reshape it")
	}
	s := array.Sparse{
		Rows: shape.Index(0), Columns: shape.Index(1), Entries: data.Len(),
		Complex: data.IsComplex(), Gaps: gaps, File: file,
	}
	if kind == "csc" {
		return s.ByColumns(j, parts[2], parts[3], data)
	}
	return s.Read(j, func(add array.AddFunc) error {
		put := func(row, column, k int) error {
			re, im := data.At(k)
			return add(row, column, re, im)
		}
		switch kind {
		case "coo":
			return eachCoordinate(parts[2], parts[3], data.Len(), put)
		case "dia":
			return eachOnDiagonals(s, parts[2], data, put)
		case "bsr":
			return eachInBlocks(parts[2], parts[3], data, put)
		}
		return array.EachCompressed(parts[2], parts[3], data.Len(), put)
	})
}

// putFunc stores the value at position k of the data in a row and column.
type putFunc = func(row, column, k int) error

func eachCoordinate(rows, columns *array.Array, count int, put putFunc) (err error) {
	if rows.Len() != count || columns.Len() != count {
		return errSparse
	}
	for k := 0; k < count && err == nil; k++ {
		err = put(rows.Index(k), columns.Index(k), k)
	}
	return err
}

func eachOnDiagonals(s array.Sparse, offsets, data *array.Array, put putFunc) (err error) {
	if len(data.Shape) != 2 || data.Shape[0] != offsets.Len() {
		return errSparse
	}
	strides := data.Strides()
	for d := range offsets.Len() {
		for column := 0; column < min(data.Shape[1], s.Columns) && err == nil; column++ {
			if row := column - offsets.Index(d); row >= 0 && row < s.Rows {
				err = put(row, column, d*strides[0]+column*strides[1])
			}
		}
	}
	return err
}

func eachInBlocks(starts, indices, data *array.Array, put putFunc) error {
	if len(data.Shape) != 3 {
		return errSparse
	}
	height, width, strides := data.Shape[1], data.Shape[2], data.Strides()
	return array.EachCompressed(starts, indices, data.Shape[0], func(row, column, block int) (err error) {
		for k := 0; k < height*width && err == nil; k++ {
			i, j := k/width, k%width
			err = put(row*height+i, column*width+j, block*strides[0]+i*strides[1]+j*strides[2])
		}
		return err
	})
}
