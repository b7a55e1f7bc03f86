package sysmem

import (
	"math"
	"strings"
	"testing"
)

func TestFloats(t *testing.T) {
	for _, dims := range [][]int{{2, 3}, {0, 5}, {1000, 1000}} {
		if values, err := Floats("data", dims...); err != nil || len(values) != dims[0]*dims[1] {
			t.Errorf("%v gives %d values and %v", dims, len(values), err)
		}
	}
	for want, dims := range map[string][]int{
		"needs 8 PB of memory": {1e5, 1e5, 1e5},
		"than any computer":    {math.MaxInt, math.MaxInt, 2},
		"negative":             {-1, -1},
	} {
		if _, err := Floats("data", dims...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", dims, err, want)
		}
	}
}

func TestSize(t *testing.T) {
	for bytes, want := range map[uint64]string{999: "999 bytes", 1500: "1.5 kB", 999_999: "1 MB", math.MaxUint64: "18.4 EB"} {
		if got := Size(bytes); got != want {
			t.Errorf("Size(%d) = %s, want %s", bytes, got, want)
		}
	}
}
