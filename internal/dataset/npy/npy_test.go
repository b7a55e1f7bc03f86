package npy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

func file(version byte, descr, shape, data string) []byte {
	dict := fmt.Sprintf("{'shape': (%s), 'fortran_order': False, 'descr': %s}\n", shape, descr)
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(dict)))
	if version == 1 {
		length = length[:2]
	}
	return slices.Concat([]byte(magic), []byte{version, 0}, length, []byte(dict+data))
}

func TestTypes(t *testing.T) {
	for _, c := range []struct {
		descr, data string
		want        []float64
	}{
		{"|b1", "\x00\x01", []float64{0, 1}},
		{"|i1", "\xff\x02", []float64{-1, 2}},
		{"|u1", "\xff\x02", []float64{255, 2}},
		{">i2", "\xff\xfe\x01\x00", []float64{-2, 256}},
		{"<u4", "\xff\xff\xff\xff\x01\x00\x00\x00", []float64{math.MaxUint32, 1}},
		{"<i8", "\xfd\xff\xff\xff\xff\xff\xff\xff", []float64{-3}},
		{"<f2", "\x00\xc1\x01\x00\x00\x7c", []float64{-2.5, 0x1p-24, math.Inf(1)}},
		{">f4", "\x3f\xc0\x00\x00", []float64{1.5}},
		{">f8", "\xc0\x04\x00\x00\x00\x00\x00\x00", []float64{-2.5}},
		{"<f8", "\x00\x00\x00\x00\x00\x00\x04\xc0", []float64{-2.5}},
	} {
		for version := byte(1); version <= 3; version++ {
			a, extra, err := read(file(version, "'"+c.descr+"'", fmt.Sprint(len(c.want), "L,"), c.data))
			if err != nil {
				t.Fatal(c.descr, err)
			}
			if got := a.RowMajor(); extra != 0 || !slices.Equal(got, c.want) {
				t.Errorf("%s, version %d: got %v, want %v", c.descr, version, got, c.want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, data := range map[string][]byte{
		"varies by":      file(1, "'<c32'", "0,", ""),
		"structured":     file(1, "[('a', '<f8')]", "0,", ""),
		"pickled":        file(1, "'|O'", "0,", ""),
		"text":           file(1, "'<U3'", "0,", ""),
		"type M8":        file(1, "'<M8[ns]'", "0,", ""),
		"long double":    file(1, "'<f16'", "0,", ""),
		"version 4":      file(4, "'<f8'", "0,", ""),
		"holds only 3 b": file(1, "'<f8'", "1,", "abc"),
		"header claims":  file(1, "'<f8'", "4294967296, 4294967296", ""),
		"32 axes":        file(1, "'<f8'", strings.Repeat("1,", 33), "12345678"),
		"damaged":        file(1, "'<f8'", "-1,", ""),
		"cut short":      []byte(magic + "\x02\x00\xff\xff\xff\x7f"),
	} {
		if _, err := readFile(job.Job{}, &store.Block{Data: data}, format.Request{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func archive(method uint16, data []byte) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	f, _ := w.CreateHeader(&zip.FileHeader{Name: "a.npy", Method: method})
	_, _ = f.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func TestArchiveThatOverstatesItsSize(t *testing.T) {
	// With no values at all, the archive's own size check would stop the header from being read.
	data := archive(zip.Deflate, file(1, "'<f8'", "400000000,", "12345678"))
	binary.LittleEndian.PutUint32(data[bytes.Index(data, []byte("PK\x01\x02"))+24:], 4e9)
	c, err := list(job.Job{}, &store.Block{Data: data}, format.Request{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := c.Entries[0].Open(); err == nil || !strings.Contains(err.Error(), "cannot hold the 3.2 GB") {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	plain := file(1, "'<i2'", "2, 2", "12345678")
	for _, seed := range [][]byte{plain, file(3, "'>f4'", "", "1234"), archive(zip.Store, plain), archive(zip.Deflate, plain)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		check := func(a *array.Array) {
			if n, _ := array.Count(a.Shape); len(a.RowMajor()) != n {
				t.Errorf("%d values for the shape %v", a.Len(), a.Shape)
			}
		}
		if a, _, err := read(data); err == nil && !a.Type.IsText() {
			check(a)
		}
		c, err := list(job.Job{}, &store.Block{Data: data}, format.Request{})
		if err != nil {
			return
		}
		for _, e := range c.Entries {
			if a, err := e.Open(); err == nil {
				check(a)
			}
		}
	})
}
