package dataset

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
)

// orientation gives, for each spatial axis of an image, the axis of a mask that runs along it, and whether backwards.
type orientation struct {
	axes    [spatialAxes]int
	flipped [spatialAxes]bool
}

var sameOrientation = orientation{axes: [spatialAxes]int{0, 1, 2}}

// affineColumn returns the step in space along an axis or, after the last axis, the origin.
func affineColumn(affine []float64, axis int) []float64 {
	return []float64{affine[axis], affine[4+axis], affine[8+axis]}
}

// nearestOrientation pairs each axis of the data with the mask's that is most nearly parallel.
func nearestOrientation(data, mask []float64) (o orientation) {
	for axis := range spatialAxes {
		var best float64
		for other := range spatialAxes {
			step := affineColumn(mask, other)
			if along := floats.Dot(affineColumn(data, axis), step) / floats.Norm(step, 2); math.Abs(along) > best {
				best, o.axes[axis], o.flipped[axis] = math.Abs(along), other, along < 0
			}
		}
	}
	return o
}

// matches reports whether a mask of a shape, once turned, has its voxels where the data has.
func (o orientation) matches(data, mask []float64, shape []int) bool {
	// These allow for headers in float32, as fractions of a voxel.
	const stepTolerance, originTolerance = 1e-3, 1e-2
	origin, voxel := affineColumn(mask, spatialAxes), math.Inf(1)
	for axis, other := range o.axes {
		step := affineColumn(mask, other)
		if o.flipped[axis] {
			floats.AddScaled(origin, float64(shape[other]-1), step)
			floats.Scale(-1, step)
		}
		size := floats.Norm(step, 2)
		voxel = min(voxel, size)
		near := floats.Distance(step, affineColumn(data, axis), 2) < stepTolerance*size
		if !near || slices.Index(o.axes[:], other) != axis {
			return false
		}
	}
	return floats.Distance(origin, affineColumn(data, spatialAxes), 2) < originTolerance*voxel
}

// orient finds how a mask, whose shape has at least the spatial axes, lies on the data. Without two places in
// space to compare, they are taken to lie alike.
func orient(data, mask *format.Image, shape []int) (orientation, error) {
	o := sameOrientation
	if data == nil || mask == nil || data.Affine == nil || mask.Affine == nil {
		return o, nil
	}
	if !floats.EqualApprox(data.Affine, mask.Affine, 1e-3) {
		if o = nearestOrientation(data.Affine, mask.Affine); !o.matches(data.Affine, mask.Affine, shape) {
			return sameOrientation, errors.New("its voxels lie elsewhere in space than the data's " +
				"(the affines differ); resample it to the data's grid")
		}
	}
	if data.QForm != nil && mask.QForm != nil && nearestOrientation(data.QForm, mask.QForm) != o {
		return sameOrientation, errors.New("its qform and its sform disagree on how it is flipped or turned " +
			"against the data; copy the right one over the other, as with fslorient -copysform2qform")
	}
	return o, nil
}

// apply returns the turned shape of a mask, and its values in that shape's row-major order.
func (o orientation) apply(mask *array.Array) (shape []int, values []float64) {
	stored := mask.Strides()
	shape, strides, first := slices.Clone(mask.Shape), slices.Clone(stored), 0
	for axis, other := range o.axes {
		shape[axis], strides[axis] = mask.Shape[other], stored[other]
		if o.flipped[axis] {
			first += (shape[axis] - 1) * strides[axis]
			strides[axis] = -strides[axis]
		}
	}
	offsets := array.Offsets(shape, strides)
	for i := range offsets {
		offsets[i] += first
	}
	values = make([]float64, len(offsets))
	mask.Gather(values, 0, offsets)
	return shape, values
}
