package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/format/formattest"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

// builder writes MAT files in one byte order.
type builder struct{ binary.ByteOrder }

func pack[T int32 | float64](b builder, values ...T) []byte {
	data, _ := binary.Append(nil, b.ByteOrder, values)
	return data
}

func (b builder) element(kind int32, data []byte) []byte {
	if n := len(data); n > 0 && n <= 4 {
		return slices.Concat(pack(b, int32(n)<<16|kind), data, make([]byte, 4-n))
	}
	return slices.Concat(pack(b, kind, int32(len(data))), data, make([]byte, -len(data)&7))
}

func (b builder) matrix(name string, flags int32, shape []int32, body ...[]byte) []byte {
	head := [][]byte{b.element(typeUint32, pack(b, flags, 0)), b.element(typeInt32, pack(b, shape...)), b.element(1, []byte(name))}
	return b.element(typeMatrix, slices.Concat(append(head, body...)...))
}

func (b builder) doubles(name string, values ...float64) []byte {
	return b.matrix(name, classDouble, []int32{2, int32(len(values) / 2)}, b.element(9, pack(b, values...)))
}

func (b builder) compress(element []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(element)
	_ = w.Close()
	return append(pack(b, typeCompressed, int32(packed.Len())), packed.Bytes()...)
}

func (b builder) file(elements ...[]byte) []byte {
	header := fmt.Appendf(nil, "%-128s", "MATLAB 5.0 MAT-file")
	b.PutUint16(header[124:], 0x0100)
	b.PutUint16(header[126:], 'M'<<8|'I')
	return append(header, slices.Concat(elements...)...)
}

func (b builder) variables() [][]byte {
	narrow := b.matrix("", classDouble, []int32{2, 2}, b.element(2, []byte{5, 6, 7, 8}))
	text := b.matrix("", classChar, []int32{1, 1}, b.element(16, []byte("a")))
	return [][]byte{
		b.doubles("x", 1, 2, 3, 4, 5, 6),
		b.matrix("c", classCell, []int32{1, 2}, b.doubles("", 1, 2, 3, 4), narrow),
		b.matrix("s", classStruct, []int32{1, 2}, b.element(typeInt32, pack(b, int32(4))), b.element(1, []byte("cov\x00id\x00\x00")),
			narrow, text, b.doubles("", 1, 2, 3, 4), b.element(typeMatrix, nil)),
		b.matrix("z", classDouble|flagComplex, []int32{1, 1}, b.element(9, pack(b, 1.5)), b.element(1, []byte{0xfe})),
	}
}

// describe lists what a file holds.
func describe(data []byte, want string) string {
	f, err := read(job.Job{}, &store.Block{Data: data}, format.Request{Part: want})
	if err != nil {
		return err.Error()
	}
	var lines []string
	for _, e := range f.Entries {
		if e.Refusal != nil {
			lines = append(lines, e.Name+" refused")
		} else if a, err := e.Open(); err == nil {
			if n, _ := array.Count(e.Shape); n != a.Len() {
				panic("the shape does not match the values")
			}
			line := fmt.Sprint(e.Name, a.Shape, a.RowMajor())
			if a.IsComplex() && a.Len() > 0 {
				_, im := a.At(0)
				line += fmt.Sprintf(" [%g]", im)
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

func TestCellsAndStructs(t *testing.T) {
	const want = `x[2 3] [1 3 5 2 4 6]
c{1}[2 2] [1 3 2 4]
c{2}[2 2] [5 7 6 8]
c[2 2 2] [1 3 2 4 5 7 6 8]
s(1).cov[2 2] [5 7 6 8]
s(1).id refused
s(2).cov[2 2] [1 3 2 4]
s.cov[2 2 2] [5 7 6 8 1 3 2 4]
z[1 1] [1.5] [-2]`
	for _, b := range []builder{{binary.LittleEndian}, {binary.BigEndian}} {
		plain := b.variables()
		var packed [][]byte
		for _, v := range plain {
			packed = append(packed, b.compress(v))
		}
		for _, data := range [][]byte{b.file(plain...), b.file(packed...)} {
			if got := describe(data, ""); !is(data) || got != want {
				t.Errorf("%v: got\n%s", b, got)
			}
		}
		if got := describe(b.file(packed...), "c{2}"); !strings.Contains(got, "x refused\nc{1}[2 2]") {
			t.Errorf("asking for one variable unpacks others:\n%s", got)
		}
		if got := formattest.Describe(Format, b.file(packed...), format.Request{Part: "c", Labels: "x"}); !strings.HasPrefix(got, "x[2 3]") {
			t.Errorf("the labels are not unpacked:\n%s", got)
		}
	}
}

func TestCellsOfStacksStayApart(t *testing.T) {
	b := builder{binary.LittleEndian}
	stack := b.matrix("", classDouble, []int32{2, 2, 3}, b.element(2, make([]byte, 12)))
	got := describe(b.file(b.matrix("c", classCell, []int32{1, 2}, stack, stack)), "")
	if strings.Count(got, "[2 2 3]") != 2 || strings.Contains(got, "c[") {
		t.Errorf("got\n%s", got)
	}
}

func TestLimits(t *testing.T) {
	b := builder{binary.LittleEndian}
	deep := b.doubles("", 1, 2)
	for range array.MaxDepth + 1 {
		deep = b.matrix("c", classCell, []int32{1, 1}, deep)
	}
	overstated := b.doubles("x", 1, 2)
	b.PutUint32(overstated[4:], 4e9)
	hdf5 := b.file()
	hdf5[125] = 2
	for want, data := range map[string][]byte{
		"nested more than 32":    b.file(deep),
		"cannot hold the 4 GB":   b.file(b.compress(overstated)),
		"the 2000000000 values":  b.file(b.matrix("x", classDouble, []int32{1, 2e9}, b.element(9, pack(b, 1.0)))),
		"damaged or cut short":   b.file(b.matrix("c", classCell, []int32{2e9, 2})),
		"save or copy it again":  b.file(b.doubles("x", 1, 2))[:150],
		"HDF5 structure is dama": hdf5,
	} {
		if got := describe(data, ""); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, b := range []builder{{binary.LittleEndian}, {binary.BigEndian}} {
		for _, v := range b.variables() {
			f.Add(b.file(v))
			f.Add(b.file(b.compress(v)))
		}
	}
	f.Fuzz(func(_ *testing.T, data []byte) {
		if !IsVersion4(data) && is(data) {
			describe(data, "")
		}
	})
}
