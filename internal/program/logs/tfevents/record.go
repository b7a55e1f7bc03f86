package tfevents

import (
	"encoding/binary"
	"hash/crc32"
	"strings"
)

// A record is a length of 8 bytes, its checksum, that many bytes of an Event, and their checksum.
const (
	lengthSize = 8
	sumSize    = 4
	headerSize = lengthSize + sumSize
	// maxRecord is the most that a protocol buffer can hold.
	maxRecord = 1 << 31
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// IsName reports whether a file's base name is that of an event file. Hidden files,
// such as rsync's partial copies, and the markers that tools leave beside event files are not.
func IsName(base string) bool {
	for _, marker := range []string{".profile-empty", ".sagemaker-uploaded"} {
		if strings.HasSuffix(base, marker) {
			return false
		}
	}
	return !strings.HasPrefix(base, ".") && strings.Contains("."+base+".", ".tfevents.")
}

// Is reports whether a file's first bytes, of which it needs 12, begin a record.
func Is(head []byte) bool {
	_, ok := recordLength(head)
	return ok
}

// recordLength returns the length of the event in a record, if the data begin with a sound header.
func recordLength(data []byte) (int64, bool) {
	if len(data) < headerSize {
		return 0, false
	}
	length := binary.LittleEndian.Uint64(data)
	return int64(length), length <= maxRecord && matches(crc32.Checksum(data[:lengthSize], castagnoli), data[lengthSize:])
}

// matches compares a checksum with a stored one, which the format rotates and offsets.
func matches(sum uint32, stored []byte) bool {
	return (sum>>15|sum<<17)+0xa282ead8 == binary.LittleEndian.Uint32(stored)
}
