package parent

import (
	"encoding/binary"
	"math"
)

func appendFloats(data []byte, values []float64) []byte {
	for _, value := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(value))
	}
	return data
}

// readFloats fills values from the start of data, and returns the rest.
func readFloats(values []float64, data []byte) []byte {
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
	}
	return data[8*len(values):]
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
