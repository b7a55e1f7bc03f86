package idx

import (
	"testing"

	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

var files = map[string]string{
	"[2 2] [1 2 3 255]":       "\x00\x00\x08\x03\x00\x00\x00\x02\x00\x00\x00\x01\x00\x00\x00\x02\x01\x02\x03\xff",
	"[2] [-2 256]":            "\x00\x00\x0b\x01\x00\x00\x00\x02\xff\xfe\x01\x00",
	"[1] [1.5]\nleft out the": "\x00\x00\x0d\x01\x00\x00\x00\x01\x3f\xc0\x00\x00more",
	"header claims":           "\x00\x00\x08\x03\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01",
	"header is cut short":     "\x00\x00\x08\x03\x00",
	"not IDX":                 "\x00\x00\xfe\xff",
}

func TestRead(t *testing.T) { formattest.Want(t, Format, files) }

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, files) }
