// Package tfeventstest makes TensorBoard event files for tests.
package tfeventstest

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"google.golang.org/protobuf/encoding/protowire"
)

// Name is a name that TensorBoard might give a file.
const Name = "events.out.tfevents.1700000000.host.1.0"

// Start is the wall time of step 0. Each step takes a second.
const Start = 1.7e9

// Append adds records to a file, making it and its folder if need be.
func Append(tb testing.TB, path string, records ...[]byte) {
	tb.Helper()
	err := os.MkdirAll(filepath.Dir(path), 0o750)
	if err != nil {
		tb.Fatal(err)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		tb.Fatal(err)
	}
	_, err = file.Write(slices.Concat(records...))
	err = errors.Join(err, file.Close())
	if err != nil {
		tb.Fatal(err)
	}
}

// Version is the record that begins a file.
func Version() []byte { return Record(append(stamp(0), Field(3, []byte("brain.Event:2"))...)) }

// Scalar is the record that add_scalar writes.
func Scalar(step int64, tag string, value float32) []byte { return Event(step, Simple(tag, value)) }

// Event is the record of a summary with some values.
func Event(step int64, values ...[]byte) []byte {
	return Record(append(stamp(step), Field(5, values...)...))
}

// Simple is a value in the old form, for [Event].
func Simple(tag string, value float32) []byte {
	number := protowire.AppendFixed32(protowire.AppendTag(nil, 2, protowire.Fixed32Type), math.Float32bits(value))
	return Field(1, Field(1, []byte(tag)), number)
}

// Tensor is a value with no axes, for [Event]. An empty plugin leaves the metadata out.
func Tensor(tag, plugin string, dtype uint64, fields ...[]byte) []byte {
	var metadata []byte
	if plugin != "" {
		metadata = Field(9, Field(1, Field(1, []byte(plugin))))
	}
	code := protowire.AppendVarint(protowire.AppendTag(nil, 1, protowire.VarintType), dtype)
	return Field(1, Field(1, []byte(tag)), Field(8, code, slices.Concat(fields...)), metadata)
}

// Image is a value of about some size, for [Event].
func Image(tag string, size int) []byte {
	return Field(1, Field(1, []byte(tag)), Field(4, Field(4, make([]byte, size))))
}

// Field is a length-delimited field of a protocol buffer.
func Field(number protowire.Number, parts ...[]byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, number, protowire.BytesType), slices.Concat(parts...))
}

// Record frames any bytes with their length and checksums.
func Record(data []byte) []byte {
	length := binary.LittleEndian.AppendUint64(nil, uint64(len(data)))
	return slices.Concat(length, checksum(length), data, checksum(data))
}

func checksum(data []byte) []byte {
	sum := crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli))
	return binary.LittleEndian.AppendUint32(nil, (sum>>15|sum<<17)+0xa282ead8)
}

func stamp(step int64) []byte {
	data := protowire.AppendTag(nil, 1, protowire.Fixed64Type)
	data = protowire.AppendFixed64(data, math.Float64bits(Start+float64(step)))
	return protowire.AppendVarint(protowire.AppendTag(data, 2, protowire.VarintType), uint64(step))
}
