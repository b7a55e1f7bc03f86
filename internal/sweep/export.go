package sweep

import (
	"encoding/csv"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/safetext"
)

// Export writes what the path's extension calls for: the heat maps and the
// leaderboard as a figure (.png, .svg, .pdf, .tex) or as text (.txt, or .ans in
// colour), or every trial (.csv).
func (s *Sweep) Export(w io.Writer, path string, v View) error {
	switch format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); format {
	case "csv":
		return s.writeCSV(w)
	case "txt", "ans":
		v.Colour = format == "ans"
		return s.WriteText(w, v)
	default:
		return figure.WriteBoard(w, format, s.board(s.ranking(), v), v.Figure)
	}
}

// writeCSV writes a row for each trial, best setting first. A parameter's
// column is empty for a method without it.
func (s *Sweep) writeCSV(w io.Writer) error {
	var names []string
	for _, m := range s.Methods {
		for _, p := range m.spec().Params {
			if !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
			}
		}
	}
	// A csv.Writer keeps its first error for Error.
	out := csv.NewWriter(w)
	_ = out.Write(slices.Concat([]string{"rank", "data", "method"}, names, []string{"seed", "status", "passes", "error", "seconds"}))
	for i, one := range s.ranking() {
		setting, params := []string{strconv.Itoa(i + 1), safetext.Cell(s.Data.Title), one.family.Name}, one.recipe().Params
		for _, name := range names {
			value, has := params[name]
			if !has {
				value = math.NaN()
			}
			setting = append(setting, figure.Cell(value))
		}
		for _, t := range one.trials {
			_ = out.Write(append(slices.Clip(setting),
				strconv.FormatUint(t.Seed, 10), string(t.Status), figure.Cell(t.Passes), figure.Cell(float64(t.Error)), figure.Cell(t.Seconds)))
		}
	}
	out.Flush()
	return out.Error()
}
