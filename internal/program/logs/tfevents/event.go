package tfevents

import "math"

// event is a decoded record. It shares the record's bytes.
type event struct {
	wallTime, step float64
	values         []value
}

// value is one entry of a summary.
type value struct {
	tag      []byte
	number   float64
	isNumber bool
	kind     string // what it is called if it proves to be no scalar; empty for a simple value
	plugin   []byte
}

// decode reports whether the data are an event.
func (e *event) decode(data []byte) bool {
	*e = event{values: e.values[:0]}
	f := fields{rest: data}
	for f.next() {
		switch f.key {
		case eventWallTime:
			e.wallTime = math.Float64frombits(f.number)
		case eventStep:
			e.step = float64(int64(f.number))
		case eventGraph, eventMetaGraph:
			e.values = append(e.values, value{kind: "graphs"})
		case eventSummary:
			if !e.decodeSummary(f.bytes) {
				return false
			}
		}
	}
	return !f.broken
}

func (e *event) decodeSummary(data []byte) bool {
	f := fields{rest: data}
	for f.next() {
		if f.key != summaryValue {
			continue
		}
		e.values = append(e.values, value{kind: otherKind})
		if !e.values[len(e.values)-1].decode(f.bytes) {
			return false
		}
	}
	return !f.broken
}

func (v *value) decode(data []byte) bool {
	f := fields{rest: data}
	for f.next() {
		switch f.key {
		case valueTag:
			v.tag = f.bytes
		case valueNodeName: // early tensor summaries have this for a tag
			if len(v.tag) == 0 {
				v.tag = f.bytes
			}
		case valueSimple:
			v.number = widen(f.number)
			v.isNumber = true
			v.kind = ""
		case valueTensor:
			v.number, v.isNumber = scalarOf(f.bytes)
			v.kind = "tensors"
		case valueImage:
			v.kind = "images"
		case valueHistogram, valueOldHistogram:
			v.kind = "histograms"
		case valueAudio:
			v.kind = "audio"
		case valueMetadata:
			v.plugin = find(find(f.bytes, metadataPlugin).bytes, pluginName).bytes
		}
	}
	return !f.broken
}
