package hdf5

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/format"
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
	dense := formattest.File(t, "dense.h5")
	return map[string][]byte{
		"single[2] [1 NaN]\nv0[3] [0.5 1 32767.5]\nv1: its attribute scale_factor": dense,
		"v2[3] [1 2 -1]":            dense,
		`octave/value: text ["hi"]`: dense,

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

func TestAnUnreadableGroupBlocksOnlyWhatItMayHold(t *testing.T) {
	// The first symbol table is that of g.
	broken := bytes.Replace(formattest.File(t, "dense.h5"), []byte("HEAP"), []byte("????"), 1)
	for part, want := range map[string]string{
		"v3": "v3[3] [1 2 -1]", "v*": "v3[3] [1 2 -1]", "": "name an array outside it with --var",
	} {
		if got := formattest.Describe(Format, broken, format.Request{Part: part}); !strings.Contains(got, want) {
			t.Errorf("--var %q: got %q, want %q", part, got, want)
		}
	}
	for _, part := range []string{"/g/x", "*/x"} {
		if got := formattest.Describe(Format, broken, format.Request{Part: part}); got != "g: "+errDamaged.Error() {
			t.Errorf("--var %q: got %q", part, got)
		}
	}
}

func TestUnreadableAttributesAreRefused(t *testing.T) {
	broken := formattest.File(t, "dense.h5")
	// Of the B-trees, those of type 8 list attributes.
	broken = bytes.ReplaceAll(broken, []byte("BTHD\x00\x08"), []byte("????\x00\x08"))
	formattest.Want(t, Format, map[string][]byte{"v0: the HDF5 structure is damaged": broken})
}

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, files(f)) }
