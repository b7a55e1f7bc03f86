package libsvm

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/dataset/format"
)

func write(w io.Writer, out format.Output) (err error) {
	if out.Labels == nil || out.Gaps {
		return errors.New("LIBSVM text needs a label for each row, and has no missing cells; write .npz or .mtx")
	}
	m := out.Sparse
	var line []byte
	for i := 0; i < m.Rows() && err == nil; i++ {
		line = strconv.AppendFloat(line[:0], out.Labels[i], 'g', -1, 64)
		columns, values := m.Row(i)
		for k, j := range columns {
			line = append(strconv.AppendInt(append(line, ' '), int64(j)+1, 10), ':')
			line = strconv.AppendFloat(line, values[k], 'g', -1, 64)
		}
		// Only the largest index tells a reader the width.
		if i == 0 && !slices.Contains(m.Indices, int32(m.Columns-1)) {
			line = fmt.Appendf(line, " %d:0", m.Columns)
		}
		_, err = w.Write(append(line, '\n'))
	}
	return err
}
