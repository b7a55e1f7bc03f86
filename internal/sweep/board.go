package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

const leaderboardRows = 10

// View says how to show a sweep.
type View struct {
	// Map names the parameters to put on heat maps. The grid's first ones fill in.
	Map    []string
	Figure figure.Options
	// The rest is for text.
	Width         int
	ASCII, Colour bool
}

// Check returns an error if the view does not suit a grid.
func (v View) Check(grid []Axis) error {
	for _, name := range v.Map {
		if !slices.ContainsFunc(grid, func(a Axis) bool { return a.Name == name }) {
			return fmt.Errorf("--map names %s, which is not on the grid: choose from the --grid parameters", name)
		}
	}
	return nil
}

// board is what the terminal and the figures both draw.
func (s *Sweep) board(ranking []standing, v View) figure.Board {
	b := figure.Board{
		Title: s.Data.Title + " · " + s.Data.Summary(), Subtitle: s.summary(),
		Header: []string{"setting", "passes", "range", "error", "status"},
	}
	groups := byFamily(ranking)
	for i, one := range ranking {
		// Each method's best is shown, however far down.
		if i < leaderboardRows || slices.ContainsFunc(groups, func(g []standing) bool { return g[0].setting == one.setting }) {
			b.Rows = append(b.Rows, figure.BoardRow{Rank: i + 1, Cells: one.cells()})
		}
	}
	if s.Seeds == 1 {
		b.Header = slices.Delete(b.Header, 2, 3)
	}
	for _, group := range groups {
		if len(group[0].family.axes) > 0 && s.Shard == Whole {
			b.Maps = append(b.Maps, heatMap(group, v.Map))
		}
	}
	return b
}

func (s standing) errorText(format string) string {
	if loss, ok := trace.Loss(s.error, s.family.Abilities().ReportValues); ok {
		return loss
	}
	return fmt.Sprintf(format, s.error)
}

func (s standing) cells() []string {
	status, value := string(s.status), s.errorText("%.1e")
	switch {
	case s.status == optim.Running:
		status = "unfinished"
	case s.blownUp():
		value = "-"
	}
	if s.converged > 0 && s.status != optim.Converged {
		status += fmt.Sprintf(" (%d/%d converged)", s.converged, len(s.trials))
	}
	cells := []string{s.label(), fmt.Sprintf("%.1f", s.passes)}
	if len(s.trials) > 1 {
		least, most := math.Inf(1), 0.0
		for _, t := range s.trials {
			least, most = min(least, t.Passes), max(most, t.Passes)
		}
		cells = append(cells, fmt.Sprintf("%.1f–%.1f", least, most))
	}
	return append(cells, value, status)
}

// heatMap shows one method's ranking over two of its parameters. Where it has
// more, a cell is the best of the settings that fall in it.
func heatMap(ranking []standing, wanted []string) figure.HeatMap {
	f := ranking[0].family
	shown, hidden := f.mapAxes(wanted)
	m := figure.HeatMap{Title: f.title, X: f.heatAxis(shown[0]), Y: figure.HeatAxis{Values: []float64{1}, Ticks: []string{""}}}
	if len(shown) > 1 {
		m.Y = f.heatAxis(shown[1])
	}
	if len(hidden) > 0 {
		m.Title += ", best over " + strings.Join(hidden, ", ")
	}
	for range m.Y.Values {
		m.Cells = append(m.Cells, make([]figure.HeatCell, len(m.X.Values)))
	}
	for i, one := range ranking {
		row := m.Cells[0]
		if len(shown) > 1 {
			row = m.Cells[f.position(one.setting, shown[1])]
		}
		if cell := &row[f.position(one.setting, shown[0])]; cell.Kind == figure.Untried {
			*cell = one.heatCell()
			cell.Best = i == 0 && !one.blownUp()
		}
		if start := float64(one.trials[0].Start); !one.blownUp() && start > m.StartError {
			m.StartError = start
		}
	}
	return m
}

// mapAxes chooses one or two axes, and labels the others that vary.
func (f family) mapAxes(wanted []string) (shown []int, hidden []string) {
	for _, name := range wanted {
		if i := slices.IndexFunc(f.axes, func(a Axis) bool { return a.Name == name }); i >= 0 {
			shown = append(shown, i)
		}
	}
	for i, axis := range f.axes {
		switch {
		case len(axis.Values) == 1 || slices.Contains(shown, i):
		case len(shown) < 2:
			shown = append(shown, i)
		default:
			hidden = append(hidden, f.param(i).Label)
		}
	}
	if len(shown) == 0 {
		shown = []int{0}
	}
	return shown, hidden
}

func (f family) heatAxis(axis int) figure.HeatAxis {
	p := f.param(axis)
	a := figure.HeatAxis{Label: p.Label, Values: f.axes[axis].Values}
	for _, value := range a.Values {
		a.Ticks = append(a.Ticks, p.Format(value))
	}
	return a
}

func (s standing) heatCell() figure.HeatCell {
	switch {
	case s.blownUp():
		return figure.HeatCell{Kind: figure.Diverged}
	case s.status == optim.Converged:
		return figure.HeatCell{Kind: figure.Converged, Value: s.passes}
	case s.status == stopped || s.status == optim.Running:
		return figure.HeatCell{Kind: figure.Stopped, Value: s.error, Loss: s.family.Abilities().ReportValues}
	}
	return figure.HeatCell{Kind: figure.FellShort, Value: s.error, Loss: s.family.Abilities().ReportValues}
}
