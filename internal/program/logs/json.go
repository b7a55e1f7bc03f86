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
		if digits := countDigits(text); digits > 0 { // Python's keys may be numbers
			key, text = text[:digits], text[digits:]
		} else if key, text, ok = quoted(text); !ok {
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
		if ok && text[0] == '[' && d.onList != nil {
			d.onList(d.key, text[:len(text)-len(rest)])
		}
		d.row.hasList = true
	case text[0] == '(' || text[0] == '<':
		scalar, rest, ok = unwrap(text)
	case text[0] == '"' || text[0] == '\'':
		scalar, rest, ok = quoted(text)
	default:
		end := 0
		for end < len(text) && text[end] != ',' && text[end] != '}' && text[end] > ' ' && text[end] != '(' {
			end++
		}
		scalar, rest, ok = text[:end], text[end:], end > 0
		if len(rest) > 0 && rest[0] == '(' {
			scalar, rest, ok = unwrap(rest)
		}
	}
	switch string(d.key) {
	case "point":
		d.row.Point = text[:len(text)-len(rest)]
	case "geotune":
		d.row.Message = true
	default:
		if ok && !d.row.Message {
			d.scalar(scalar)
		}
	}
	return rest, ok
}

func (d *Decoder) scalar(text []byte) {
	value, isNumber := number(text, '.')
	if isNumber {
		column := d.nextColumn(d.key)
		d.add(column, value)
		if column >= 0 && d.about[column].label == runLabel {
			d.row.labels = append(d.row.labels, label{runLabel, column, text})
		}
	} else if kind := labelOf(d.key); kind != noLabel && len(text) > 0 && !isNull(text) {
		d.row.labels = append(d.row.labels, label{kind, -1, text})
	} else if column, known := d.columns[string(d.key)]; known {
		d.notNumber(column, text)
	}
}

// isWrapper reports whether a name is that of a type that holds a number, such as np.float64, and not f in f(2).
func isWrapper(name []byte) bool {
	own := bytes.TrimRight(name[bytes.LastIndexByte(name, '.')+1:], "0123456789")
	return !bytes.ContainsAny(name, "=: ") && isOneOf(own, " tensor array devicearray float int uint double decimal ")
}

// unwrap reads the brackets of a repr, as in tensor(0.5, device='cuda:0') or <tf.Tensor: shape=(), numpy=0.5>.
// The scalar is empty if they hold several numbers.
func unwrap(text []byte) (scalar, rest []byte, ok bool) {
	if text[0] == '<' {
		inside, rest, ok := bytes.Cut(text, []byte{'>'})
		return inside[bytes.LastIndexByte(inside, '=')+1:], rest, ok
	}
	if rest, ok = skipNested(text); !ok {
		return nil, nil, false
	}
	scalar, more, _ := bytes.Cut(text[1:len(text)-len(rest)-1], []byte{','})
	if more = skipSpace(more); len(more) > 0 && (!isLetter(more[0]) || bytes.IndexByte(more, '=') < 0) {
		return nil, rest, true
	}
	return bytes.Trim(scalar, "[]' "), rest, true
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

// skipNested returns what follows the brackets at the start of text.
func skipNested(text []byte) (rest []byte, ok bool) {
	for depth := 0; len(text) > 0; {
		switch text[0] {
		case '"', '\'':
			if _, text, ok = quoted(text); !ok {
				return nil, false
			}
			continue
		case '[', '{', '(':
			depth++
		case ']', '}', ')':
			depth--
		}
		if text = text[1:]; depth == 0 {
			return text, true
		}
	}
	return nil, false
}
