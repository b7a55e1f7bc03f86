package tfevents

import "google.golang.org/protobuf/encoding/protowire"

// key is a field's number and wire type, as they are encoded.
type key uint64

const (
	varint    = key(protowire.VarintType)
	fixed32   = key(protowire.Fixed32Type)
	fixed64   = key(protowire.Fixed64Type)
	delimited = key(protowire.BytesType)
	typeMask  = 7
)

// The fields that are read, from TensorBoard's event.proto, summary.proto and tensor.proto.
const (
	eventWallTime  = 1<<3 | fixed64
	eventStep      = 2<<3 | varint
	eventGraph     = 4<<3 | delimited
	eventSummary   = 5<<3 | delimited
	eventMetaGraph = 9<<3 | delimited

	summaryValue = 1<<3 | delimited

	valueTag          = 1<<3 | delimited
	valueSimple       = 2<<3 | fixed32
	valueOldHistogram = 3<<3 | delimited
	valueImage        = 4<<3 | delimited
	valueHistogram    = 5<<3 | delimited
	valueAudio        = 6<<3 | delimited
	valueNodeName     = 7<<3 | delimited
	valueTensor       = 8<<3 | delimited
	valueMetadata     = 9<<3 | delimited

	metadataPlugin = 1<<3 | delimited
	pluginName     = 1<<3 | delimited

	tensorType    = 1<<3 | varint
	tensorShape   = 2<<3 | delimited
	tensorContent = 4<<3 | delimited
	shapeAxis     = 2<<3 | delimited
	axisSize      = 1<<3 | varint
)

// fields walks through a protocol buffer.
type fields struct {
	rest   []byte
	broken bool

	key    key
	number uint64 // of a varint or fixed field
	bytes  []byte // of a delimited one
}

func (f *fields) next() bool {
	if len(f.rest) == 0 {
		return false
	}
	tag, size := protowire.ConsumeVarint(f.rest)
	if size < 0 {
		f.broken = true
		return false
	}
	f.key = key(tag)
	f.rest = f.rest[size:]
	return f.consume(f.key & typeMask)
}

// consume reads a value that has no key in front of it.
func (f *fields) consume(wireType key) bool {
	size := -1
	switch wireType {
	case varint:
		f.number, size = protowire.ConsumeVarint(f.rest)
	case fixed64:
		f.number, size = protowire.ConsumeFixed64(f.rest)
	case fixed32:
		var bits uint32
		bits, size = protowire.ConsumeFixed32(f.rest)
		f.number = uint64(bits)
	case delimited:
		f.bytes, size = protowire.ConsumeBytes(f.rest)
	}
	if size < 0 {
		f.broken = true
		return false
	}
	f.rest = f.rest[size:]
	return true
}

// find returns a message's first field with some key, or an empty one.
func find(message []byte, wanted key) fields {
	for f := (fields{rest: message}); f.next(); {
		if f.key == wanted {
			return f
		}
	}
	return fields{}
}
