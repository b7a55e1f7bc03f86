package npy

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

// sparseArchive has one byte for each value. Its members are given as name, shape and values.
func sparseArchive(kind string, members ...string) []byte {
	files := map[string]string{"format.npy": string(file(1, "'|S3'", "", kind)), "shape.npy": string(file(1, "'i1'", "2,", "\x02\x02"))}
	for m := range slices.Chunk(members, 3) {
		files[m[0]+".npy"] = string(file(1, "'i1'", m[1], m[2]))
	}
	return formattest.Zip(files)
}

var sparseFiles = map[string][]byte{
	"[2 2] [0 4 5 0]":            sparseArchive("csr", "data", "2,", "\x04\x05", "indptr", "3,", "\x00\x01\x02", "indices", "2,", "\x01\x00"),
	"[2 2] [0 5 4 0]":            sparseArchive("csc", "data", "2,", "\x04\x05", "indptr", "3,", "\x00\x01\x02", "indices", "2,", "\x01\x00"),
	"[2 2] [0 0 9 0]":            sparseArchive("coo", "data", "2,", "\x04\x05", "row", "2,", "\x01\x01", "col", "2,", "\x00\x00"),
	"[2 2] [0 5 0 0]":            sparseArchive("dia", "data", "1,2", "\x04\x05", "offsets", "1,", "\x01"),
	"[2 2] [0 4 0 5]":            sparseArchive("bsr", "data", "1,2,1", "\x04\x05", "indptr", "2,", "\x00\x01", "indices", "1,", "\x01"),
	"row 3, column 1 is outside": sparseArchive("coo", "data", "1,", "\x04", "row", "1,", "\x02", "col", "1,", "\x00"),
	"the file does not hold":     sparseArchive("csr", "data", "1,", "\x04", "indptr", "3,", "\x00\x01\x00", "indices", "1,", "\x01"),
	`format "lil"`:               sparseArchive("lil", "data", "0,", ""),
}

func TestSparse(t *testing.T) { formattest.Want(t, Archive, sparseFiles) }

func FuzzSparse(f *testing.F) { formattest.Fuzz(f, Archive, sparseFiles) }
