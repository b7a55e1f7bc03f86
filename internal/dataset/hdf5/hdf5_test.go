package hdf5

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

// files are written by ../testdata/fixtures.py, and some then damaged.
func files(t testing.TB) map[string][]byte {
	chunks, kinds, latest := formattest.File(t, "chunks.h5"), formattest.File(t, "kinds.h5"), formattest.File(t, "latest.h5")
	order := binary.LittleEndian

	// The chunks' B-tree becomes an inner node that is its own first child.
	treeLoop, tree := slices.Clone(chunks), bytes.Index(chunks, []byte("TREE\x01"))
	treeLoop[tree+5] = 1
	order.PutUint64(treeLoop[tree+24+32:], uint64(tree))

	// The root's first message becomes a continuation to itself.
	headerLoop, message := slices.Clone(chunks), order.Uint64(chunks[64:])+16
	order.PutUint16(headerLoop[message:], messageContinuation)
	order.PutUint64(headerLoop[message+8:], message)
	order.PutUint64(headerLoop[message+16:], 24)

	flipped := slices.Clone(chunks)
	flipped[order.Uint64(chunks[tree+24+32:])+5] ^= 1
	return map[string][]byte{
		"x[3 5] [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14]":                                                              chunks,
		"bool[2] [1 0]\ng/größe[1] [1] [2]\nlzf: HDF5 chunks with the filter LZF are not":                          kinds,
		"partly[3] [1 7 7]\nrecord: HDF5 compound types":                                                           kinds,
		"soft: HDF5 soft and external links":                                                                       kinds,
		`text: text ["text"] <nil>`:                                                                                kinds,
		"unwritten: the header claims 1000000×1000000 values, but none":                                            kinds,
		"vast: the header claims 1000000×1000000 values of float64 in chunks of 2×2, but the file holds only 32 b": kinds,
		"whole[5] [0 1 2 3 4]\nchunks: HDF5 chunk indexes of version 1.10":                                         latest,
		"x: the HDF5 structure points back into itself":                                                            treeLoop,
		"points back into itself":                                                                                  headerLoop,
		"a chunk of the array is damaged":                                                                          flipped,
		"damaged or cut short":                                                                                     chunks[:len(chunks)-10],
	}
}

func TestRead(t *testing.T) { formattest.Want(t, Format, files(t)) }

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, files(f)) }
