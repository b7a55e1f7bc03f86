package sweep

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/figure"
)

// shades carry the scale where there is no colour, from best to worst.
var shades = []string{"█", "▓", "▒", "░"}

// heatText draws a heat map with a cell for each value, which is a log axis for
// a log range. One too wide for the terminal is turned, and then cut into bands.
func (v View) heatText(m figure.HeatMap) string {
	cells, width, perBand := v.layOut(m)
	if len(m.X.Values) > perBand && len(m.Y.Values) < len(m.X.Values) {
		m = m.Transposed()
		cells, width, perBand = v.layOut(m)
	}
	var out strings.Builder
	margin, scale := v.margin(m), m.Scale()
	line := func(label string, cells []string) {
		out.WriteString(strings.TrimRight(padLeft(label, margin)+" "+strings.Join(cells, ""), " ") + "\n")
	}
	out.WriteString(v.spell(m.Title) + "\n")
	for from := 0; from < len(m.X.Values); from += perBand {
		to := min(from+perBand, len(m.X.Values))
		line(v.spell(m.Y.Label), nil)
		for y, row := range slices.Backward(cells) {
			var painted []string
			for x := from; x < to; x++ {
				text := padLeft(row[x], width-1) + " "
				if cell := m.Cells[y][x]; v.Colour && cell.Kind != figure.Untried {
					fill, ink := scale.Colours(cell)
					text = ansi.Style{}.BackgroundColor(ansi.Convert256(fill)).ForegroundColor(ansi.Convert256(ink)).Styled(text)
				}
				painted = append(painted, text)
			}
			line(m.Y.Ticks[y], painted)
		}
		var ticks []string
		for _, tick := range m.X.Ticks[from:to] {
			ticks = append(ticks, padLeft(tick, width-1)+" ")
		}
		line("", append(ticks, " "+v.spell(m.X.Label)))
	}
	legend := m.Legend()
	if !v.Colour && scale.Coloured() {
		legend = append([]string{strings.Join(shades, "") + " = best to worst"}, legend...)
	}
	out.WriteString(ansi.Wordwrap(v.spell(strings.Join(legend, "; ")), v.Width, "") + "\n")
	return strings.ReplaceAll(out.String(), "\n\n", "\n") // a map of one parameter has no second label
}

// layOut returns the cells' text, the width of a column, and how many fit in a line.
func (v View) layOut(m figure.HeatMap) (cells [][]string, width, perBand int) {
	scale := m.Scale()
	for _, tick := range m.X.Ticks {
		width = max(width, len(tick)+2)
	}
	for _, row := range m.Cells {
		var texts []string
		for _, cell := range row {
			text := cell.Text()
			if heat, coloured := scale.Heat(cell); coloured && !v.Colour {
				text = strings.Repeat(shades[min(int(heat*float64(len(shades))), len(shades)-1)], 2) + " " + text
			}
			text = v.spell(text)
			texts, width = append(texts, text), max(width, utf8.RuneCountInString(text)+2)
		}
		cells = append(cells, texts)
	}
	return cells, width, max(1, (v.Width-v.margin(m)-len(v.spell(m.X.Label))-2)/width)
}

func (v View) margin(m figure.HeatMap) int {
	width := utf8.RuneCountInString(v.spell(m.Y.Label))
	for _, tick := range m.Y.Ticks {
		width = max(width, len(tick))
	}
	return width
}

func padLeft(text string, width int) string { return fmt.Sprintf("%*s", width, text) }
