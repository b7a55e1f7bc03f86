package npy

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

const maxMembers = 100_000

// Archive is the .npz file. It takes any zip archive.
var Archive = format.Format{
	Name: ".npz", Extensions: []string{".npz"}, PartFlag: "--var", Is: isArchive, Read: list, WriteSparse: writeSparse,
}

func isArchive(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

// list returns the arrays in an .npz file. An array that is not compressed shares the file's block.
func list(j job.Job, file *store.Block, r format.Request) (*format.Contents, error) {
	archive, err := zip.NewReader(bytes.NewReader(file.Data), int64(len(file.Data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("the archive is damaged or cut short (%w); save or copy it again", err)
	}
	if len(archive.File) > maxMembers {
		return nil, fmt.Errorf("the archive has more than %d members; save them as one stacked array", maxMembers)
	}
	has := func(name string) bool { return find(archive, name) != nil }
	switch {
	case has("[Content_Types].xml"), has("content.xml"):
		return nil, errors.New("of office documents only .xlsx workbooks are supported; save the sheet as .xlsx or CSV")
	case has("format.npy") && has("shape.npy") && has("data.npy"):
		if r.Part != "" {
			return nil, errors.New("the file is one sparse matrix; leave out --var")
		}
		a, err := readSparse(j, archive, file, r.Gaps)
		return &format.Contents{Array: a}, err
	}
	var entries []array.Entry
	for _, f := range archive.File {
		name, ok := strings.CutSuffix(f.Name, ".npy")
		if !ok || strings.HasPrefix(name, "__MACOSX/") {
			continue
		}
		if err := j.Quiet().Report("", 0); err != nil {
			return nil, err
		}
		m := member{f, file}
		entry := array.Entry{Name: name, Open: func() (*array.Array, error) { return m.numbers(j) }}
		var h *header
		if h, entry.Refusal = m.header(); h != nil {
			entry.Shape, entry.Complex = h.Shape, h.IsComplex()
			if h.Type.IsText() {
				entry.Refusal = &array.TextError{Strings: func() ([]string, error) { return m.strings(j) }}
			}
		}
		entries = append(entries, entry)
	}
	if len(entries) == 0 {
		return nil, errors.New("the zip archive holds no .npy arrays; unpack it and give its files or folder")
	}
	return &format.Contents{Entries: entries}, nil
}

func find(archive *zip.Reader, name string) *zip.File {
	if i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return f.Name == name }); i >= 0 {
		return archive.File[i]
	}
	return nil
}

type member struct {
	*zip.File
	file *store.Block
}

func (m member) header() (*header, error) {
	r, err := m.Open()
	if err != nil {
		return nil, fmt.Errorf("%w; save it with numpy.savez or numpy.savez_compressed", err)
	}
	defer r.Close() //nolint:errcheck // It reads from memory.
	return readHeader(r, m.UncompressedSize64)
}

// numbers reads a member that must not be text.
func (m member) numbers(j job.Job) (*array.Array, error) {
	a, err := m.read(j)
	if err == nil && a.Type.IsText() {
		return nil, array.ErrText
	}
	return a, err
}

func (m member) strings(j job.Job) ([]string, error) {
	a, err := m.read(j)
	if err != nil {
		return nil, err
	}
	defer a.Release()
	return a.Strings()
}

func (m member) read(j job.Job) (*array.Array, error) {
	offset, err := m.DataOffset()
	if size := uint64(len(m.file.Data)); err != nil || uint64(offset) > size || m.CompressedSize64 > size-uint64(offset) {
		return nil, errors.New("the archive is cut short; save or copy it again")
	}
	packed := m.file.Data[offset:][:m.CompressedSize64]
	if m.Method == zip.Store {
		return m.readStored(j, packed)
	}
	r, err := m.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close() //nolint:errcheck // It reads from memory.
	h, err := readHeader(r, m.UncompressedSize64)
	if err != nil {
		return nil, err
	}
	if h.Block, err = array.Inflate(j, r, uint64(h.size), m.file, packed); err != nil {
		return nil, err
	}
	h.Data = h.Block.Data
	return &h.Array, nil
}

func (m member) readStored(j job.Job, data []byte) (*array.Array, error) {
	a, _, err := read(data)
	if err != nil {
		return nil, err
	}
	var sum uint32
	done := 0
	for chunk := range slices.Chunk(data, 16<<20) {
		if err := j.Report("verifying", float64(done)/float64(len(data))); err != nil {
			return nil, err
		}
		sum, done = crc32.Update(sum, crc32.IEEETable, chunk), done+len(chunk)
	}
	if sum != m.CRC32 {
		return nil, errors.New("the array fails its checksum; save or copy the file again")
	}
	a.Block = m.file
	return a, nil
}
