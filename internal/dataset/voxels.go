package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

// spatialAxes is how many axes of an image count its voxels.
const spatialAxes = 3

// selection is the voxels that were kept from an image.
type selection struct {
	grid    []int
	indices []int // in the grid, in row-major order
}

// place gives the coordinates of the ith kept voxel, from 0.
func (s *selection) place(i int) string {
	index := make([]string, len(s.grid))
	for axis, rest := len(s.grid)-1, s.indices[i]; axis >= 0; axis, rest = axis-1, rest/s.grid[axis] {
		index[axis] = strconv.Itoa(rest % s.grid[axis])
	}
	return "voxel [" + strings.Join(index, ", ") + "]"
}

// tensorLayouts returns the layouts that the voxels of an image may have, or nil if they are not tensors.
func tensorLayouts(image *format.Image, shape []int) []layout {
	if image == nil || len(shape) <= spatialAxes {
		return nil
	}
	switch values, _ := array.Count(shape[spatialAxes:]); {
	case image.LowerTriangles:
		return []layout{lower}
	case values == 6:
		return []layout{upper, diagonalFirst, lower}
	case values == 9:
		return []layout{full, stack}
	}
	return nil
}

// selectVoxels replaces the array by its voxels that are inside the mask and, in a tensor image, not background.
func (in *input) selectVoxels(j job.Job, maskPath string, saved savedReadings) error {
	a := in.array
	if in.layouts = tensorLayouts(in.image, a.Shape); in.layouts == nil && maskPath == "" {
		return nil
	}
	axes, mask := spatialAxes, []float64(nil)
	if maskPath != "" {
		var err error
		if mask, axes, err = in.readMask(j, maskPath, saved); err != nil {
			return fmt.Errorf("--mask: %w", err)
		}
	}
	strides := a.Strides()
	bases, offsets := array.Offsets(a.Shape[:axes], strides), array.Offsets(a.Shape[axes:], strides[axes:])
	in.voxels = &selection{grid: a.Shape[:axes]}
	outside, values := 0, make([]float64, len(offsets))
	for i, base := range bases {
		if mask != nil && !(math.Abs(mask[i]) > 0) {
			outside++
			continue
		}
		if in.layouts != nil {
			// Zeros need not stay zero when an image is stored as scaled integers, but they stay equal.
			if a.Gather(values, base, offsets); floats.Same(values[1:], values[:len(values)-1]) && (len(values) > 1 || values[0] == 0) {
				continue
			}
		}
		in.voxels.indices = append(in.voxels.indices, i)
	}
	kept := len(in.voxels.indices)
	if outside > 0 {
		in.notes = append(in.notes, remedy.Notef("left out %d of %s, which are outside the mask",
			outside, counted(len(bases), "voxel")))
	}
	if background := len(bases) - outside - kept; background > 0 {
		in.notes = append(in.notes, remedy.Notef("left out %d of %s as background: "+
			"their entries are all equal, as zeros or NaN", background, counted(len(bases), "voxel")))
	}
	if kept == 0 {
		return remedy.Errorf("no voxel is left%s", aside(in.notes))
	}
	shape := slices.DeleteFunc(slices.Clone(a.Shape[axes:]), func(length int) bool { return length == 1 })
	return in.copyVoxels(append([]int{kept}, shape...), bases, offsets)
}

func (in *input) copyVoxels(shape, bases, offsets []int) error {
	a, size := in.array, in.array.Type.Size
	block, err := store.New("the voxels", shape[0]*len(offsets)*size)
	if err != nil {
		return err
	}
	data := block.Data[:0]
	for _, i := range in.voxels.indices {
		for _, offset := range offsets {
			data = append(data, a.Data[(bases[i]+offset)*size:][:size]...)
		}
	}
	in.array, in.stacked = &array.Array{Shape: shape, Type: a.Type, Data: data, Block: block}, true
	return a.Block.Close()
}

// readMask returns a mask's values in row-major order, and how many of the input's first axes it covers.
func (in *input) readMask(j job.Job, path string, saved savedReadings) (values []float64, axes int, err error) {
	if in.table != nil || in.labels != nil {
		return nil, 0, errors.New("it applies to images and binary arrays, not to text or sheets")
	}
	mask, err := readInput(j.Quiet(), path, Options{}, maskRole, saved)
	if err != nil {
		return nil, 0, err
	}
	defer mask.close(nil)
	in.maskReading = mask.reading
	stored := *mask.array
	for len(stored.Shape) < spatialAxes {
		stored.Shape = append(slices.Clone(stored.Shape), 1)
	}
	turn, err := orient(in.image, mask.image, stored.Shape)
	switch {
	case err == nil && turn == sameOrientation:
	case mask.reading.Revision == 0:
		turn = sameOrientation
		in.notes = append(in.notes, misreadNote("the mask does not lie in space as the data does"))
	case err != nil:
		return nil, 0, mask.fail(err)
	default:
		in.notes = append(in.notes, remedy.Plain("flipped or exchanged the mask's axes to match the data's, "+
			"as their headers say"))
	}
	shape, values := turn.apply(&stored)
	for len(shape) > 1 && shape[len(shape)-1] == 1 {
		shape = shape[:len(shape)-1]
	}
	if axes = len(shape); !slices.Equal(shape, in.array.Shape[:min(axes, len(in.array.Shape))]) {
		return nil, 0, mask.fail(fmt.Errorf("it is %s, and the data is %s; a mask must match the data's first axes", sysmem.Shape(mask.array.Shape), sysmem.Shape(in.array.Shape)))
	}
	return values, axes, nil
}
