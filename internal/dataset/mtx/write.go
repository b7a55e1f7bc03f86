package mtx

import (
	"fmt"
	"io"
	"strconv"

	"github.com/geotune/geotune/internal/dataset/format"
)

func write(w io.Writer, out format.Output) error {
	m := out.Sparse
	const head = "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n"
	_, err := fmt.Fprintf(w, head, m.Rows(), m.Columns, len(m.Values))
	var lines []byte
	for i := 0; i < m.Rows() && err == nil; i++ {
		lines = lines[:0]
		columns, values := m.Row(i)
		for k, j := range columns {
			lines = append(strconv.AppendInt(lines, int64(i)+1, 10), ' ')
			lines = append(strconv.AppendInt(lines, int64(j)+1, 10), ' ')
			lines = append(strconv.AppendFloat(lines, values[k], 'g', -1, 64), '\n')
		}
		_, err = w.Write(lines)
	}
	return err
}
