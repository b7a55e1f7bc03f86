// Package dataset reads users' files into a stack of matrices or a table, and writes results.
// docs/data.md describes what it accepts.
package dataset

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sparse"
)

// Set is checked data.
type Set struct {
	Shape        Shape
	Samples, Dim int
	// Complex says that each matrix is [[A, −B], [B, A]], the real form of a Hermitian A + iB of order Dim/2.
	Complex bool
	// Values is read-only, and valid until Close. For Matrices it is Samples×Dim×Dim, each matrix exactly
	// symmetric and positive definite. For a Table it is Samples×Dim, row-major and finite,
	// except that a missing cell is NaN if Options.Missing was set.
	Values []float64
	// Sparse, unless nil, holds a Table in place of Values. What it does not store is zero, or
	// missing if Options.Missing was set. Its values are finite.
	Sparse *sparse.Matrix
	// Means, unless nil, is still to be subtracted from every row of Sparse, which centring would fill.
	Means []float64
	// Weights is nil, or one non-negative weight a sample, with a positive and finite sum.
	Weights []float64
	// Labels is nil, or one label a sample, as text.
	Labels []string
	// Columns is nil, or the names of a table's columns as the file gives them.
	Columns []string
	// RowNames is nil, or the identifiers of the rows of triples. Columns then has those of the columns.
	RowNames []string
	// Notes tells what was read and what was left out, in lines that are safe for a terminal.
	Notes []remedy.Note
	// Reading is how the files were read.
	Reading *Reading

	block      *store.Block
	mappedFrom *stamp // the user's file, if Values are mapped from it
}

// Close frees Values. Nothing may read them afterwards.
func (s *Set) Close() error {
	if s == nil {
		return nil
	}
	s.Values = nil
	s.Sparse = nil
	return s.block.Close()
}

// Writable reports whether Values are a copy that the caller may change after all.
func (s *Set) Writable() bool { return s.block == nil || s.block.Writable() }

// Dims is the shape of Values as an array.
func (s *Set) Dims() []int {
	if s.Shape == Matrices {
		return []int{s.Samples, s.Dim, s.Dim}
	}
	return []int{s.Samples, s.Dim}
}

// Digest identifies the sizes, values, weights and labels, and the use that is made of them. It tells
// accidental changes, not forgeries.
func (s *Set) Digest(use string) string {
	sum := sha256.New()
	fmt.Fprintln(sum, use, s.Samples, s.Dim, len(s.Weights))
	// Hardware CRCs run at the speed of memory, several times faster than hashing every byte.
	castagnoli := crc32.MakeTable(crc32.Castagnoli)
	add := func(data []byte) {
		for chunk := range slices.Chunk(data, 1<<17) {
			fmt.Fprintln(sum, crc32.Checksum(chunk, castagnoli), crc32.ChecksumIEEE(chunk))
		}
	}
	add(store.Bytes(s.Values))
	add(store.Bytes(s.Weights))
	if m := s.Sparse; m != nil {
		add(store.Bytes(m.Starts64()))
		add(store.Bytes(m.Indices))
		add(store.Bytes(m.Values))
		add(store.Bytes(s.Means))
	}
	for _, label := range s.Labels {
		fmt.Fprintln(sum, len(label), label)
	}
	return hex.EncodeToString(sum.Sum(nil)[:16])
}
