package array

import (
	"bytes"
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/geotune/geotune/internal/sysmem"
)

// ErrText is the refusal of an array of characters.
var ErrText = errors.New("it holds text, not numbers")

// TextError is ErrText for an array that can still serve as labels.
type TextError struct {
	// Strings reads the elements in row-major order.
	Strings func() ([]string, error)
}

func (*TextError) Error() string { return ErrText.Error() }
func (*TextError) Unwrap() error { return ErrText }

// The kinds of strings of one length, padded with zeros. They are not Valid, and are read by Strings.
const (
	Bytes Kind = 'S'
	Runes Kind = 'U' // UTF-32
)

// IsText reports whether the elements are strings.
func (t Type) IsText() bool { return (t.Kind == Bytes || t.Kind == Runes) && t.Size > 0 }

// Strings returns the elements of an array of text in row-major order.
func (a *Array) Strings() ([]string, error) {
	const bytesPerString = 32
	if err := sysmem.Check("reading the text", float64(a.Len())*bytesPerString+float64(len(a.Data))); err != nil || a.Len() == 0 {
		return nil, err
	}
	var all []string
	for _, offset := range Offsets(a.Shape, a.Strides()) {
		text := a.Data[offset*a.Type.Size:][:a.Type.Size]
		if a.Type.Kind == Runes {
			var encoded []byte
			for unit := range slices.Chunk(text, 4) {
				encoded = utf8.AppendRune(encoded, rune(Type{Kind: Int, Size: 4, BigEndian: a.Type.BigEndian}.decode(unit)))
			}
			text = encoded
		}
		all = append(all, string(bytes.TrimRight(text, "\x00")))
	}
	return all, nil
}
