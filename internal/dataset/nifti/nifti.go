// Package nifti reads single-file NIfTI-1 and NIfTI-2 images.
package nifti

import (
	"errors"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

// Format reads an image with its scaling applied. With revision 0, masks were not reoriented.
var Format = format.Format{
	Name: "NIfTI", Extensions: []string{".nii"}, Revision: 1,
	Is: func(data []byte) bool { return versionOf(data) != nil }, Read: read,
}

const intentSymmetricMatrix = 1005

// version says where a header has its fields, and how wide they are.
type version struct {
	size                                                          int
	magic, dim, intent, datatype, offset, slope, sformCode, sform int
	pixdim, qformCode, qform                                      int
	code, length, offsetType, real                                array.Type
}

func signed(size int) array.Type { return array.Type{Kind: array.Int, Size: size} }
func float(size int) array.Type  { return array.Type{Kind: array.Float, Size: size} }

var versions = []version{
	{
		size: 348, magic: 344, dim: 40, intent: 68, datatype: 70, offset: 108, slope: 112, sformCode: 254, sform: 280,
		pixdim: 76, qformCode: 252, qform: 256,
		code: signed(2), length: signed(2), offsetType: float(4), real: float(4),
	},
	{
		size: 540, magic: 4, dim: 16, intent: 504, datatype: 12, offset: 168, slope: 176, sformCode: 348, sform: 400,
		pixdim: 104, qformCode: 344, qform: 352,
		code: signed(4), length: signed(8), offsetType: signed(8), real: float(8),
	},
}

var types = map[int]array.Type{
	256: signed(1), 4: signed(2), 8: signed(4), 1024: signed(8), 16: float(4), 64: float(8),
	2: {Kind: array.Uint, Size: 1}, 512: {Kind: array.Uint, Size: 2}, 768: {Kind: array.Uint, Size: 4}, 1280: {Kind: array.Uint, Size: 8},
	32: {Kind: array.Complex, Size: 8}, 1792: array.Complex128,
}

// header is a file's first bytes.
type header struct {
	version
	data      []byte
	bigEndian bool
}

// versionOf recognises a header by its first field, which is its size.
func versionOf(data []byte) *header {
	for _, v := range versions {
		for _, bigEndian := range []bool{false, true} {
			if h := (header{v, data, bigEndian}); len(data) >= 4 && h.int(0, signed(4)) == v.size {
				return &h
			}
		}
	}
	return nil
}

func (h *header) numbers(at int, t array.Type, count int) []float64 {
	t.BigEndian = h.bigEndian
	return (&array.Array{Shape: []int{count}, Type: t, Data: h.data[at:][:count*t.Size]}).RowMajor()
}

func (h *header) int(at int, t array.Type) int { return int(h.numbers(at, t, 1)[0]) }

func read(_ job.Job, file *store.Block, _ format.Request) (*format.Contents, error) {
	h := versionOf(file.Data)
	if len(h.data) < h.size {
		return nil, errors.New("the NIfTI header is cut short; copy the file again")
	}
	if string(h.data[h.magic:][:2]) != "n+" {
		return nil, errors.New("Analyze and NIfTI pairs of .hdr and .img files are not supported; save the image as .nii") //nolint:staticcheck // It is a name.
	}
	a, err := h.voxels()
	if err != nil {
		return nil, err
	}
	c := &format.Contents{Array: a, About: fmt.Sprintf("a NIfTI image of %s %s", sysmem.Shape(a.Shape), a.Type), Image: new(format.Image)}
	if h.int(h.qformCode, h.code) > 0 {
		c.Image.QForm = h.qformAffine()
		c.Image.Affine = c.Image.QForm
	}
	if h.int(h.sformCode, h.code) > 0 {
		c.Image.Affine = h.numbers(h.sform, h.real, 12)
	}
	c.Image.LowerTriangles = h.int(h.intent, h.code) == intentSymmetricMatrix
	a.Block = file
	// A slope of 0 or NaN means that there is no scaling.
	if s := h.numbers(h.slope, h.real, 2); math.Abs(s[0]) > 0 && (s[0] != 1 || math.Abs(s[1]) > 0) {
		c.Notes = []remedy.Note{
			remedy.Notef("multiplied the stored values by %.6g and added %.6g, as the header says", s[0], s[1]),
		}
		c.Array, err = scaled(a, s[0], s[1])
	}
	return c, err
}

func (h *header) voxels() (*array.Array, error) {
	dim, start := h.numbers(h.dim, h.length, 8), h.int(h.offset, h.offsetType)
	if dim[0] < 1 || dim[0] > 7 || start < 0 || start > len(h.data) {
		return nil, errors.New("the NIfTI file is damaged or cut short; save or copy it again")
	}
	shape := make([]int, int(dim[0]))
	for i := range shape {
		shape[i] = int(dim[i+1])
	}
	code := h.int(h.datatype, signed(2))
	t, ok := types[code]
	if !ok {
		return nil, fmt.Errorf("the NIfTI data type %d (such as colours or long doubles) is not supported; save the image as float32", code)
	}
	t.BigEndian = h.bigEndian
	// Four bytes after the header announce extensions, so no data starts before them.
	a, _, err := array.Over(h.data[min(max(start, h.size+4), len(h.data)):], shape, t)
	if err == nil {
		a.Fortran = true
	}
	return a, err
}

func scaled(a *array.Array, slope, intercept float64) (*array.Array, error) {
	if a.IsComplex() {
		return nil, errors.New("complex NIfTI images with scl_slope are not supported; save the image without scaling")
	}
	block, err := store.New("the scaled image", 8*a.Len())
	if err != nil {
		return nil, err
	}
	values := store.Floats(block.Data)
	for k := range values {
		v, _ := a.At(k)
		values[k] = float64(v*slope) + intercept
	}
	return &array.Array{Shape: a.Shape, Type: array.Float64, Fortran: true, Data: block.Data, Block: block}, nil
}
