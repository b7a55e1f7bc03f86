package npy

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/store"
)

// headerOf returns what precedes the values of an array, whose element is a type such as f8.
func headerOf(element string, shape ...int) []byte {
	dims := make([]string, len(shape))
	for i, d := range shape {
		dims[i] = strconv.Itoa(d)
	}
	tuple := strings.Join(dims, ", ")
	if len(dims) == 1 {
		tuple += ","
	}
	order := "<"
	if binary.NativeEndian.Uint16([]byte{0, 1}) == 1 {
		order = ">"
	}
	dict := fmt.Sprintf("{'descr': '%s%s', 'fortran_order': False, 'shape': (%s), }", order, element, tuple)
	// The data starts at a multiple of 64 bytes, so that it can be mapped.
	dict += strings.Repeat(" ", -(len(dict)+11)&63) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dict))), dict...)
}

func write(w io.Writer, out format.Output) error {
	element := "f8"
	if out.Imag != nil {
		element = "c16"
	}
	_, err := w.Write(headerOf(element, out.Shape...))
	if err == nil && out.Imag == nil {
		_, err = w.Write(store.Bytes(out.Values))
	}
	pair := make([]float64, 2)
	for i := 0; i < len(out.Imag) && err == nil; i++ {
		pair[0], pair[1] = out.Values[i], out.Imag[i]
		_, err = w.Write(store.Bytes(pair))
	}
	return err
}

// writeSparse writes what scipy.sparse.save_npz does, uncompressed. Each member directly follows the one before,
// which lets the MATLAB client read them without unzipping.
func writeSparse(w io.Writer, out format.Output) error {
	m := out.Sparse
	archive := zip.NewWriter(w)
	for _, member := range []struct {
		name         string
		header, data []byte
	}{
		{"shape", headerOf("i8", 2), store.Bytes([]int64{int64(m.Rows()), int64(m.Columns)})},
		{"indptr", headerOf("i8", len(m.Starts)), store.Bytes(m.Starts64())},
		{"indices", headerOf("i4", len(m.Indices)), store.Bytes(m.Indices)},
		{"data", headerOf("f8", len(m.Values)), store.Bytes(m.Values)},
		{"format", headerOf("S3"), []byte("csr")},
	} {
		size := uint64(len(member.header) + len(member.data))
		file, err := archive.CreateRaw(&zip.FileHeader{
			Name: member.name + ".npy", CompressedSize64: size, UncompressedSize64: size,
			CRC32: crc32.Update(crc32.ChecksumIEEE(member.header), crc32.IEEETable, member.data),
		})
		if err == nil {
			_, err = file.Write(member.header)
		}
		if err == nil {
			_, err = file.Write(member.data)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}
