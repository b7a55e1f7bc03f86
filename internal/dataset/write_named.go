package dataset

import (
	"context"
	"encoding/csv"
	"io"
	"strconv"

	"github.com/geotune/geotune/internal/safetext"
)

// WriteNamed is [Write] for values whose rows have names. A CSV file gets out.Columns as its header,
// and starts row i with item i of each list of names. Other formats get the values alone.
func WriteNamed(ctx context.Context, path string, out Output, names ...[]string) error {
	if extension(path) != ".csv" {
		return Write(ctx, path, out)
	}
	if err := CheckOutput(path); err != nil {
		return err
	}
	return replaceFile(ctx, path, func(w io.Writer) error {
		if err := writeHeader(w, out.Columns); err != nil {
			return err
		}
		lines := csv.NewWriter(w)
		width := len(out.Columns) - len(names)
		var cells []string
		for i := range out.Shape[0] {
			cells = cells[:0]
			for _, list := range names {
				cells = append(cells, safetext.Cell(list[i]))
			}
			for _, v := range out.Values[i*width:][:width] {
				cells = append(cells, strconv.FormatFloat(v, 'g', -1, 64))
			}
			if err := lines.Write(cells); err != nil {
				return err
			}
		}
		lines.Flush()
		return lines.Error()
	})
}
