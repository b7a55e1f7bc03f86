// Package dataset reads users' files into the samples of a problem, and writes results.
// docs/data.md describes what it accepts.
package dataset

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/geotune/geotune/internal/dataset/store"
)

// Set is checked data for one problem.
type Set struct {
	Problem      string
	Samples, Dim int
	// Values is read-only, and valid until Close. For Karcher it is Samples×Dim×Dim, each matrix exactly
	// symmetric and positive definite. For Eigen it is Samples×Dim, row-major and finite.
	Values []float64
	// Weights is nil, or one non-negative weight a sample, with a positive and finite sum.
	Weights []float64
	// Columns is nil, or the names of a table's columns as the file gives them.
	Columns []string
	// Notes tells what was read and what was left out, in lines that are safe for a terminal.
	Notes []string

	block *store.Block
}

// Close frees Values. Nothing may read them afterwards.
func (s *Set) Close() error {
	if s == nil {
		return nil
	}
	s.Values = nil
	return s.block.Close()
}

// Digest identifies the shape, values and weights. It tells accidental changes, not forgeries.
func (s *Set) Digest() string {
	sum := sha256.New()
	fmt.Fprintln(sum, s.Problem, s.Samples, s.Dim, len(s.Weights))
	// Hardware CRCs run at the speed of memory, several times faster than hashing every byte.
	castagnoli := crc32.MakeTable(crc32.Castagnoli)
	for _, values := range [][]float64{s.Values, s.Weights} {
		for chunk := range slices.Chunk(store.Bytes(values), 1<<17) {
			fmt.Fprintln(sum, crc32.Checksum(chunk, castagnoli), crc32.ChecksumIEEE(chunk))
		}
	}
	return hex.EncodeToString(sum.Sum(nil)[:16])
}
