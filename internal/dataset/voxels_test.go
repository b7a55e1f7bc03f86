package dataset

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/store"
)

// niftiBytes builds an image from row-major values, with a shift along x in its affine.
func niftiBytes(shape []int16, intent int16, shift float32, values []float64) []byte {
	header, order := make([]byte, 352), binary.LittleEndian
	order.PutUint32(header, 348)
	_, _ = binary.Encode(header[40:], order, append([]int16{int16(len(shape))}, shape...))
	_, _ = binary.Encode(header[68:], order, []int16{intent, 64})
	order.PutUint16(header[254:], 1)
	order.PutUint32(header[292:], math.Float32bits(shift))
	copy(header[344:], "n+1")
	reversed := &array.Array{Type: array.Float64, Fortran: true, Data: store.Bytes(values)}
	for _, length := range slices.Backward(shape) {
		reversed.Shape = append(reversed.Shape, int(length))
	}
	data, _ := binary.Append(header, order, reversed.RowMajor())
	return data
}

// tensors returns three diffusion tensors, and a 2×2×1 image of them in which the second voxel is background.
func tensors(order []int) (matrices, image []float64) {
	for i := range 3 {
		m := []float64{1.7 + float64(i), 0.1, -0.2, 0.1, 0.4, 0.05, -0.2, 0.05, 0.3}
		matrices = append(matrices, m...)
		for _, k := range order {
			image = append(image, m[k])
		}
	}
	return matrices, slices.Insert(image, len(order), make([]float64, len(order))...)
}

func TestTensorConventions(t *testing.T) {
	for _, c := range []struct {
		note   string
		shape  []int16
		intent int16
		order  []int
	}{
		{"as in FSL", []int16{2, 2, 1, 6}, 0, []int{0, 1, 2, 4, 5, 8}},
		{"as in MRtrix", []int16{2, 2, 1, 6}, 0, []int{0, 4, 8, 1, 2, 5}},
		{"as in DIPY", []int16{2, 2, 1, 6}, 0, []int{0, 1, 4, 2, 5, 8}},
		{"SYMMATRIX", []int16{2, 2, 1, 1, 6}, 1005, []int{0, 1, 4, 2, 5, 8}},
		{"last two axes", []int16{2, 2, 1, 3, 3}, 0, []int{0, 1, 2, 3, 4, 5, 6, 7, 8}},
	} {
		want, image := tensors(c.order)
		s := mustLoad(t, Options{}, save(t, "dti.nii", niftiBytes(c.shape, c.intent, 0, image)))
		wantValues(t, s, Matrices, 3, want)
		wantNotes(t, s, c.note, "1 of 4 voxels as background")
	}
}

func TestMask(t *testing.T) {
	want, image := tensors([]int{0, 1, 2, 4, 5, 8})
	image[12] = -1
	path := save(t, "dti.nii", niftiBytes([]int16{2, 2, 1, 6}, 0, 0, image))
	mask := func(shift float32, values ...float64) Options {
		return Options{Mask: save(t, "mask.nii", niftiBytes([]int16{2, int16(len(values) / 2), 1}, 0, shift, values))}
	}
	wantRefusal(t, Options{}, path, "voxel [1, 0, 0]")
	s := mustLoad(t, mask(0, 1, 1, 0, 2), path)
	wantValues(t, s, Matrices, 3, slices.Delete(want, 9, 18))
	wantNotes(t, s, "1 of 4 voxels, which are outside the mask", "1 of 4 voxels as background")
	wantRefusal(t, mask(0, 0, 1, 0, math.NaN()), path, "no voxel is left")
	wantRefusal(t, mask(0, 1, 1, 1, 1, 1, 1), path, "--mask", "it is 2×3×1, and the data is 2×2×1×6")
	wantRefusal(t, mask(5, 1, 1, 0, 1), path, "the affines differ")
	wantRefusal(t, mask(0, 1, 1), save(t, "t.csv", "1.5,2\n3,4\n"), "not to text")

	series := saveNPY(t, "2, 2, 2", []float64{1, 2, 3, 4, 5, 6, 0, 0})
	wantValues(t, mustLoad(t, mask(0, 0, 1, 0, 1), series), Table, 2, []float64{3, 4, 0, 0})
}
