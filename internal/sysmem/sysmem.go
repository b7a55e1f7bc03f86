// Package sysmem tells how much memory is free, and refuses allocations that cannot fit.
package sysmem

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"runtime/debug"
	"strconv"
	"strings"
	"unsafe"
)

const (
	// small blocks are not worth a look at the system's counters.
	small = 4 << 20
	// assumed stands in where the system does not say.
	assumed = 8 << 30
)

// Available returns the bytes that this process can still use without swapping or being killed.
func Available() uint64 {
	return min(available(), math.MaxInt)
}

// ErrTooLarge ends the message of a size that cannot fit in memory.
var ErrTooLarge = errors.New("use a smaller size")

// Floats returns a zeroed slice whose length is the product of dims. If that cannot fit in memory, the
// error says so and names it as what.
func Floats(what string, dims ...int) ([]float64, error) {
	size, ok := uint64(8), true
	for _, d := range dims {
		if d < 0 {
			return nil, fmt.Errorf("%s has a negative size (%s)", what, Shape(dims))
		}
		hi, lo := bits.Mul64(size, uint64(d))
		size, ok = lo, d == 0 || ok && hi == 0
	}
	if !ok {
		return nil, fmt.Errorf("%s (%s numbers) needs more memory than any computer has; %w", what, Shape(dims), ErrTooLarge)
	}
	if size < small {
		return make([]float64, size/8), nil
	}
	if err := Check(fmt.Sprintf("%s (%s numbers)", what, Shape(dims)), float64(size)); err != nil {
		return nil, err
	}
	values := make([]float64, size/8)
	adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size))
	return values, nil
}

// Check returns an error, which names the need as what, if so many more bytes cannot fit in memory.
func Check(what string, bytes float64) error {
	if bytes < small || bytes <= float64(Available()) {
		return nil
	}
	if bytes >= 1<<63 {
		return fmt.Errorf("%s needs more memory than any computer has; %w", what, ErrTooLarge)
	}
	// An earlier data set may be garbage by now.
	debug.FreeOSMemory()
	if free := Available(); bytes > float64(free) {
		return fmt.Errorf("%s needs %s of memory and %s is available; %w", what, Size(uint64(bytes)), Size(free), ErrTooLarge)
	}
	return nil
}

// Size formats a count of bytes, as in "1.5 GB".
func Size(bytes uint64) string {
	if bytes < 1000 {
		return fmt.Sprintf("%d bytes", bytes)
	}
	value, unit := float64(bytes)/1000, 0
	for ; value >= 999.5; unit++ {
		value /= 1000
	}
	return fmt.Sprintf("%.3g %cB", value, "kMGTPE"[unit])
}

// Shape formats an array's dimensions, as in "216×32×32". A scalar has the shape "1".
func Shape(dims []int) string {
	if len(dims) == 0 {
		return "1"
	}
	parts := make([]string, len(dims))
	for i, d := range dims {
		parts[i] = strconv.Itoa(d)
	}
	return strings.Join(parts, "×")
}
