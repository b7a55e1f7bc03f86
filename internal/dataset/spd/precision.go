package spd

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

const (
	epsilon64 = 0x1p-52
	epsilon32 = 0x1p-23
	epsilon16 = 0x1p-10

	// fullDigits is where printing loses no more than arithmetic in float64 does.
	fullDigits = 15
	// maxNoise keeps a coarsely printed diagonal from condemning a matrix with little correlation.
	maxNoise = 0.05
	// probes is how many rows of a matrix are looked at to judge its precision.
	probes = 16
)

// precision is how finely a matrix's entries are known. It is read from the values and not from the
// file, because a covariance keeps its rounding when it is converted to float64 or to another format.
type precision struct {
	half, single bool
	digits       int     // significant decimal digits, or 0 if the values are not rounded decimals
	lastPlace    float64 // the finest decimal place in use, if digits > 0
}

func (p precision) String() string {
	switch {
	case p.half:
		return "float16 precision"
	case p.digits > 0 && (p.digits < 8 || !p.single):
		return fmt.Sprintf("%d printed digits", p.digits)
	case p.single:
		return "float32 precision"
	}
	return "float64 precision"
}

// measure judges the precision of m from a sample of its entries.
func (c *Checker) measure(m []float64) precision {
	if c.o.Half {
		return precision{half: true}
	}
	n, smallest := c.n, 0
	for i := range n {
		if m[i*n+i] < m[smallest*n+smallest] {
			smallest = i
		}
	}
	sample := append(c.sample[:0], m[smallest*n+smallest])
	for i := 0; i < n; i += (n + probes - 1) / probes {
		sample = append(sample, m[i*n+i], m[i*n+(i+1)%n], m[i*n+(i+n/2)%n], m[smallest*n+i])
	}
	c.sample = sample

	digits, place := 0, math.MaxInt
	for _, v := range sample {
		if v != 0 && digits < fullDigits {
			d, p := decimalDigits(v)
			digits, place = max(digits, d), min(place, p)
		}
	}
	// So few digits are typed, not rounded.
	if digits <= 2 || digits <= 4 && place == 0 {
		return precision{}
	}
	p := precision{single: true}
	if digits < fullDigits {
		p.digits, p.lastPlace = digits, math.Pow10(place)
	}
	relative := math.Pow10(1 - min(digits, fullDigits))
	for _, v := range sample {
		if math.Abs(v-float64(float32(v))) > max(relative*math.Abs(v), p.lastPlace)/2 {
			p.single = false
			break
		}
	}
	// Any short decimal is near a float32. It was one only if it has the digits to show it.
	p.single = p.single && digits >= 7
	return p
}

// decimalDigits returns the length of the shortest decimal for v, and the power of ten of its last digit.
func decimalDigits(v float64) (digits, place int) {
	var buf [32]byte
	text := strconv.AppendFloat(buf[:0], math.Abs(v), 'e', -1, 64)
	e := bytes.IndexByte(text, 'e')
	exponent := 0
	for _, c := range text[e+2:] {
		exponent = 10*exponent + int(c-'0')
	}
	if text[e+1] == '-' {
		exponent = -exponent
	}
	digits = max(e-1, 1)
	return digits, exponent - digits + 1
}

// rounding returns the largest error from printing, relative to a channel's variance.
func (p precision) rounding(variance float64) float64 {
	if p.digits == 0 {
		return 0
	}
	relative := math.Pow10(1 - p.digits)
	if variance == 1 {
		// The entries of a correlation matrix start a place below its diagonal.
		relative /= 10
	}
	return max(relative, p.lastPlace/variance) / 2
}

// noise returns the size below which an eigenvalue of the n×n matrix, scaled to a unit diagonal, cannot be
// told from zero along a channel of the given variance. Independent errors of at most δ move a simple
// eigenvalue by about 0.8δ whatever n is, and never by more than nδ.
func (p precision) noise(n int, variance float64) float64 {
	floor := max(1e-13, 4*float64(n)*epsilon64)
	switch {
	case p.half:
		floor = 2 * epsilon16
	case p.single:
		floor = max(8, 2*math.Sqrt(float64(n))) * epsilon32
	}
	if variance == 1 {
		n-- // The diagonal is exact.
	}
	return max(floor, min(maxNoise, float64(min(n, 4))*p.rounding(variance)))
}

// asymmetry returns how far apart mirrored entries may be, relative to their channels' variance.
func (p precision) asymmetry(variance float64) float64 {
	// Even float64 may hold the result of float32 arithmetic.
	floor := 1e-5
	switch {
	case p.half:
		floor = 4 * epsilon16
	case p.single:
		floor = 1e-4
	}
	return max(floor, min(0.011, 2.2*p.rounding(variance)))
}
