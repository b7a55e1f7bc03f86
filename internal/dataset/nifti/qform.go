package nifti

import "math"

// qformAffine returns the three rows of the map that the header gives as a rotation, voxel sizes and an origin.
func (h *header) qformAffine() []float64 {
	q, sizes := h.numbers(h.qform, h.real, 6), h.numbers(h.pixdim, h.real, 4)
	a, b, c, d := 0.0, q[0], q[1], q[2]
	// The quaternion's first part is implied. Near a half turn, what rounding leaves of it is noise.
	const noise = 3.0 / (1 << 23)
	if rest := b*b + c*c + d*d; 1-rest > noise {
		a = math.Sqrt(1 - rest)
	} else {
		norm := math.Sqrt(rest)
		b, c, d = b/norm, c/norm, d/norm
	}
	size := func(axis int) float64 {
		if sizes[axis] == 0 {
			return 1
		}
		return math.Abs(sizes[axis])
	}
	x, y, z := size(1), size(2), size(3)
	if sizes[0] < 0 { // The axes are left-handed.
		z = -z
	}
	return []float64{
		x * (a*a + b*b - c*c - d*d), y * 2 * (b*c - a*d), z * 2 * (b*d + a*c), q[3],
		x * 2 * (b*c + a*d), y * (a*a + c*c - b*b - d*d), z * 2 * (c*d - a*b), q[4],
		x * 2 * (b*d - a*c), y * 2 * (c*d + a*b), z * (a*a + d*d - b*b - c*c), q[5],
	}
}
