// Package idx reads IDX files, in which MNIST and its relatives are published.
package idx

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// Format reads each image as one row of a table.
var Format = format.Format{Name: "IDX", Extensions: []string{".idx"}, Is: is, Read: read}

var types = map[byte]array.Type{
	0x08: {Kind: array.Uint, Size: 1}, 0x09: {Kind: array.Int, Size: 1},
	0x0b: {Kind: array.Int, Size: 2}, 0x0c: {Kind: array.Int, Size: 4},
	0x0d: {Kind: array.Float, Size: 4}, 0x0e: {Kind: array.Float, Size: 8},
}

// is looks for two zero bytes, the type and the number of axes.
func is(data []byte) bool {
	return len(data) >= 4 && data[0] == 0 && data[1] == 0 && types[data[2]].Valid() && data[3] > 0 && data[3] <= array.MaxAxes
}

func read(_ job.Job, file *store.Block, _ format.Request) (*format.Contents, error) {
	t, shape := types[file.Data[2]], make([]int, file.Data[3])
	t.BigEndian = true
	start := 4 + 4*len(shape)
	if len(file.Data) < start {
		return nil, errors.New("the IDX header is cut short; copy the file again")
	}
	for i := range shape {
		shape[i] = int(binary.BigEndian.Uint32(file.Data[4+4*i:]))
	}
	a, extra, err := array.Over(file.Data[start:], shape, t)
	if err != nil {
		return nil, err
	}
	a.Block = file
	c := &format.Contents{Array: a, Notes: format.Trailing(extra)}
	c.About = fmt.Sprintf("an IDX file of %s %s", sysmem.Shape(shape), t)
	if len(shape) > 2 {
		width, _ := array.Count(shape[1:])
		a.Shape = []int{shape[0], width}
		c.About += ", an image to a row"
	}
	return c, nil
}
