package logs

import (
	"bytes"
	"encoding/json"
)

// Lines are scanned here and not by encoding/json, which refuses the bare NaN
// that Python writes and takes several times as long.

// maxDepth bounds the nesting of objects, whose keys are joined with a slash.
const maxDepth = 8

// object reads the object at the start of text, and returns what follows it.
func (d *Decoder) object(text []byte, depth int) (rest []byte, ok bool) {
	prefix := len(d.key)
	for {
		// A loop of printf may leave a comma after the last value.
		if text = skipSpace(text[1:]); len(text) > 0 && text[0] == '}' {
			return text[1:], true
		}
		var key []byte
		if key, text, ok = quoted(text); !ok {
			return nil, false
		}
		if text = skipSpace(text); len(text) == 0 || text[0] != ':' {
			return nil, false
		}
		d.key = append(d.key[:prefix], unescape(key)...)
		if text, ok = d.value(skipSpace(text[1:]), depth); !ok {
			return nil, false
		}
		if text = skipSpace(text); len(text) == 0 || text[0] != ',' {
			return bytes.CutPrefix(text, []byte{'}'})
		}
	}
}

func (d *Decoder) value(text []byte, depth int) (rest []byte, ok bool) {
	var scalar []byte
	switch {
	case len(text) == 0:
		return nil, false
	case text[0] == '{' && depth < maxDepth:
		d.key = append(d.key, '/')
		return d.object(text, depth+1)
	case text[0] == '{' || text[0] == '[':
		rest, ok = skipNested(text)
	case text[0] == '"' || text[0] == '\'':
		scalar, rest, ok = quoted(text)
	default:
		end := 0
		for end < len(text) && text[end] != ',' && text[end] != '}' && text[end] > ' ' {
			end++
		}
		scalar, rest, ok = text[:end], text[end:], end > 0
	}
	switch string(d.key) {
	case "point":
		d.row.Point = text[:len(text)-len(rest)]
	case "geotune":
		d.row.Message = true
	default:
		if value, isNumber := number(scalar, '.'); isNumber && !d.row.Message {
			d.add(d.column(d.key), value)
		}
	}
	return rest, ok
}

// quoted splits off the string at the start of text, without its quotes. They
// are single where Python has printed a dict.
func quoted(text []byte) (inside, rest []byte, ok bool) {
	if len(text) == 0 || text[0] != '"' && text[0] != '\'' {
		return nil, nil, false
	}
	for end := 1; ; end++ {
		next := bytes.IndexByte(text[end:], text[0])
		if next < 0 {
			return nil, nil, false
		}
		end += next
		backslashes := 0
		for text[end-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return text[1:end], text[end+1:], true
		}
	}
}

func unescape(inside []byte) []byte {
	if bytes.IndexByte(inside, '\\') < 0 {
		return inside
	}
	var text string
	if json.Unmarshal([]byte(`"`+string(inside)+`"`), &text) != nil {
		return inside
	}
	return []byte(text)
}

// skipNested returns what follows the array or object at the start of text.
func skipNested(text []byte) (rest []byte, ok bool) {
	for depth := 0; len(text) > 0; {
		switch text[0] {
		case '"', '\'':
			if _, text, ok = quoted(text); !ok {
				return nil, false
			}
			continue
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		}
		if text = text[1:]; depth == 0 {
			return text, true
		}
	}
	return nil, false
}
