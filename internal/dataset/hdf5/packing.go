package hdf5

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/store"
)

// packingAttributes are those of NetCDF's conventions that say what the stored numbers stand for.
var packingAttributes = []string{
	"scale_factor", "add_offset", "_FillValue", "missing_value", "valid_range", "valid_min", "valid_max",
}

// defaultFills is what NetCDF stores where nothing was written, unless a variable has a _FillValue.
// Bytes have none, since they may need all their values.
var defaultFills = map[string]float64{
	"int16": -32767, "int32": -2147483647, "int64": -9223372036854775806,
	"uint16": 65535, "uint32": 4294967295, "uint64": 18446744073709551614,
	"float32": 9.9692099683868690e+36, "float64": 9.9692099683868690e+36,
}

// packing turns a dataset's stored numbers into its values, as netCDF4-python does.
type packing struct {
	stored   array.Type
	unsigned bool
	// A stored number is missing if it is one of marks, which are sorted, or is outside low to high.
	marks     []float64
	low, high float64
	// singleProduct and singleSum say that NumPy would round that step to float32.
	scale, offset            float64
	singleProduct, singleSum bool

	missingBy, ignored []string // names of attributes
}

// packing reads a dataset's attributes. netCDF says that the file is known to be NetCDF.
func (o *Object) packing(netCDF bool) (*packing, error) {
	numbers := map[string][]float64{}
	for _, name := range packingAttributes {
		a := o.attributes[name]
		if a == nil {
			continue
		}
		several := name == "missing_value" || name == "valid_range"
		if o.Type.Kind == array.Complex || !a.Type.Valid() || a.Len() != 1 && !several {
			return nil, fmt.Errorf("its attribute %s changes the values, but is not a real number on real data; "+
				"correct it, or save the values that you mean with numpy.save", name)
		}
		numbers[name] = a.RowMajor()
	}
	unsigned, err := o.textAttribute("_Unsigned")
	if err != nil {
		return nil, err
	}
	p := &packing{stored: o.Type, low: math.Inf(-1), high: math.Inf(1), scale: 1}
	p.unsigned = o.Type.Kind == array.Int && strings.EqualFold(unsigned, "true")

	p.mark("missing_value", numbers)
	if fill, ok := o.defaultFill(netCDF); !p.mark("_FillValue", numbers) && ok {
		p.marks = append(p.marks, p.signless(fill))
		p.missingBy = append(p.missingBy, "NetCDF's default fill value")
	}
	slices.Sort(p.marks)
	if limits := p.asStored("valid_range", numbers); len(limits) == 2 {
		p.low, p.high = limits[0], limits[1]
	} else {
		p.low = append(p.asStored("valid_min", numbers), p.low)[0]
		p.high = append(p.asStored("valid_max", numbers), p.high)[0]
	}

	t := o.Type
	if scale := numbers["scale_factor"]; scale != nil {
		t = promote(t, o.attributes["scale_factor"].Type)
		p.scale, p.singleProduct = scale[0], t == float32Type
	}
	if offset := numbers["add_offset"]; offset != nil {
		p.offset, p.singleSum = offset[0], promote(t, o.attributes["add_offset"].Type) == float32Type
	}
	return p, nil
}

var float32Type = array.Type{Kind: array.Float, Size: 4}

// promote returns the type in which NumPy combines two others, as far as that decides the rounding.
func promote(a, b array.Type) array.Type {
	narrow := func(t array.Type) bool { return t.Size <= 2 || t.Kind == array.Float && t.Size == 4 }
	switch {
	case !narrow(a) || !narrow(b):
		return array.Float64
	case a.Kind == array.Float || b.Kind == array.Float:
		return float32Type
	}
	return a
}

// defaultFill returns the number that marks unwritten values in a NetCDF variable without a _FillValue.
func (o *Object) defaultFill(netCDF bool) (float64, bool) {
	fill, ok := defaultFills[o.Type.String()]
	if !netCDF && ok && o.has("DIMENSION_LIST") && len(o.fill) == o.Type.Size {
		// Files from before NetCDF 4.4.1 do not name it, but their variables show it.
		stored, _ := (&array.Array{Type: o.Type, Data: o.fill}).At(0)
		netCDF = stored == fill
	}
	return fill, ok && netCDF
}

// mark takes an attribute's numbers for missing, and reports whether there were any.
func (p *packing) mark(name string, numbers map[string][]float64) bool {
	if p.stored.Kind == array.Float && p.stored.Size == 4 {
		// netCDF4-python would ignore a float64 mark such as -999.9, and leave it among the data.
		for i, v := range numbers[name] {
			numbers[name][i] = float64(float32(v))
		}
	}
	marks := p.asStored(name, numbers)
	p.marks = append(p.marks, slices.DeleteFunc(marks, math.IsNaN)...)
	return len(marks) > 0
}

// asStored returns an attribute's numbers for comparing with stored ones, or nil if their type cannot hold them.
func (p *packing) asStored(name string, numbers map[string][]float64) []float64 {
	values := numbers[name]
	span := math.Ldexp(1, 8*p.stored.Size)
	for i, v := range values {
		fits := v == math.Trunc(v)
		switch p.stored.Kind {
		case array.Float:
			fits = p.stored.Size == 8 || float64(float32(v)) == v || math.IsNaN(v)
		case array.Int:
			fits = fits && -span/2 <= v && v <= span/2-1
		default:
			fits = fits && 0 <= v && v <= span-1
		}
		if !fits {
			p.ignored = append(p.ignored, name)
			return nil
		}
		values[i] = p.signless(v)
	}
	if len(values) > 0 {
		p.missingBy = append(p.missingBy, name)
	}
	return values
}

// signless returns the number that has the bits of a signed one, if the dataset is to be read as unsigned.
func (p *packing) signless(v float64) float64 {
	if p.unsigned && v < 0 {
		return v + math.Ldexp(1, 8*p.stored.Size)
	}
	return v
}

func (p *packing) scales() bool { return p.scale != 1 || p.offset != 0 }

func (p *packing) isMissing(stored float64) bool {
	_, marked := slices.BinarySearch(p.marks, stored)
	return marked || stored < p.low || stored > p.high
}

func (p *packing) value(stored float64) float64 {
	if p.isMissing(stored) {
		return math.NaN()
	}
	v := float64(stored * p.scale) // The conversion keeps the two steps from being fused.
	if p.singleProduct {
		v = float64(float32(v))
	}
	if v += p.offset; p.singleSum {
		v = float64(float32(v))
	}
	return v
}

// unpack returns the values that a dataset's stored numbers stand for, with a note, and how many are missing.
// It uses a up.
func (o *Object) unpack(a *array.Array, p *packing) (*array.Array, int, error) {
	if p.unsigned {
		a.Type.Kind = array.Uint
	}
	missing := p.countMissing(a)
	notes := append([]string{a.Note}, p.changes(missing)...)
	if p.ignored != nil {
		notes = append(notes, fmt.Sprintf("ignored %s, which the stored type %s cannot hold",
			strings.Join(p.ignored, " and "), p.stored))
	}
	a.Note = strings.TrimPrefix(strings.Join(notes, "; "), "; ")
	if a.Len() == 0 || missing == 0 && !p.scales() {
		return a, 0, nil
	}
	block, err := store.New("the unpacked array", 8*a.Len())
	if err == nil {
		for k := range a.Len() {
			stored, _ := a.At(k)
			binary.LittleEndian.PutUint64(block.Data[8*k:], math.Float64bits(p.value(stored)))
		}
	}
	if a.Block != o.file.block {
		err = cmp.Or(err, a.Block.Close())
	}
	if err != nil {
		return nil, 0, errors.Join(err, block.Close())
	}
	a.Type, a.Data, a.Block, a.Aliased = array.Float64, block.Data, block, false
	return a, missing, nil
}

func (p *packing) countMissing(a *array.Array) (count int) {
	if len(p.marks) == 0 && math.IsInf(p.low, -1) && math.IsInf(p.high, 1) {
		return 0
	}
	for k := range a.Len() {
		if stored, _ := a.At(k); p.isMissing(stored) {
			count++
		}
	}
	return count
}

func (p *packing) missingNote(count int) string {
	return fmt.Sprintf("took %d of the stored values for missing, by %s", count, strings.Join(p.missingBy, " or "))
}

// changes tells how the values differ from the stored numbers.
func (p *packing) changes(missing int) (all []string) {
	if p.unsigned {
		all = append(all, "read the integers as unsigned, as _Unsigned says")
	}
	if missing > 0 {
		all = append(all, p.missingNote(missing))
	}
	if p.scales() {
		all = append(all, fmt.Sprintf("multiplied the stored values by %.6g and added %.6g, "+
			"as scale_factor and add_offset say", p.scale, p.offset))
	}
	return all
}
