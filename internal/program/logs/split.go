package logs

import "bytes"

// Split passes on the whole lines of some text.
func Split(text []byte, sink Sink) {
	s := splitter{limit: MaxLine}
	s.feed(bytes.Clone(text), sink)
}
