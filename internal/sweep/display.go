package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Display is a sweep as the live screen shows it, at any stage.
type Display struct {
	Title, Summary string
	// Maps has one for each method, in an order that does not change as trials report.
	Maps []Map
	// Leaders are the best settings, the best first.
	Leaders []Setting
	// Verdict says which setting leads or has won, and how far to trust that.
	Verdict string
}

// Map is a heat map that knows the setting in each cell.
type Map struct {
	figure.HeatMap
	Settings [][]Setting // by y, then x
}

// Setting is one point of the grid.
type Setting struct {
	Rank          int // from 1, or 0 if it has not been tried
	Label, Result string
	Recipe        trace.Recipe
}

// Clone returns a copy that [Sweep.Run] leaves alone.
func (s *Sweep) Clone() *Sweep {
	clone := *s
	clone.Kernels, clone.Trials = slices.Clone(s.Kernels), slices.Clone(s.Trials)
	return &clone
}

// Fits reports whether the sweep ran on these data.
func (s *Sweep) Fits(data experiment.Info) bool { return dataIdentity(s.Data) == dataIdentity(data) }

// Display ranks the settings so far.
func (s *Sweep) Display() Display {
	const mostLeaders = 40
	ranking := s.ranking()
	verdict := s.conclusion(ranking, View{})
	d := Display{Title: s.Data.Title, Summary: s.summary(), Verdict: strings.Join(strings.Fields(verdict), " ")}
	for i, one := range ranking[:min(len(ranking), mostLeaders)] {
		d.Leaders = append(d.Leaders, one.asSetting(i+1))
	}
	for _, f := range s.families() {
		if len(f.axes) > 0 {
			d.Maps = append(d.Maps, f.liveMap(ranking))
		}
	}
	return d
}

// liveMap gives each cell its best setting so far, or else its first.
func (f family) liveMap(ranking []standing) Map {
	shown, _ := f.mapAxes(nil)
	m := Map{HeatMap: figure.HeatMap{Title: f.title, X: f.heatAxis(shown[0]), Y: figure.HeatAxis{Values: []float64{1}, Ticks: []string{""}}}}
	if len(shown) > 1 {
		m.Y = f.heatAxis(shown[1])
	}
	for range m.Y.Values {
		m.Cells = append(m.Cells, make([]figure.HeatCell, len(m.X.Values)))
		m.Settings = append(m.Settings, make([]Setting, len(m.X.Values)))
	}
	place := func(one standing, rank int) {
		row := m.Settings[0]
		if len(shown) > 1 {
			row = m.Settings[f.position(one.setting, shown[1])]
		}
		if cell := &row[f.position(one.setting, shown[0])]; cell.Label == "" {
			*cell = one.asSetting(rank)
		}
	}
	var own []standing
	for i, one := range ranking {
		if one.family.first == f.first {
			own = append(own, one)
			place(one, i+1)
		}
	}
	for setting := f.first; setting < f.first+f.count; setting++ {
		place(standing{family: &f, setting: setting, status: waiting}, 0)
	}
	if len(own) > 0 {
		m.HeatMap = heatMap(own, nil)
	}
	return m
}

func (s standing) asSetting(rank int) Setting {
	setting := Setting{Rank: rank, Label: s.label(), Recipe: s.recipe()}
	switch {
	case s.status == waiting:
		setting.Result = "not tried yet"
	case s.blownUp():
		setting.Result = string(s.status)
	case s.status == optim.Converged:
		setting.Result = fmt.Sprintf("%.1f passes", s.passes)
	case s.status == optim.Running:
		setting.Result = fmt.Sprintf("%s at pass %.0f", s.errorText("%.0e"), s.passes)
	case s.status == stopped || s.status == optim.Stalled:
		setting.Result = fmt.Sprintf("%s at %s", s.status, s.errorText("%.0e"))
	default:
		setting.Result = s.errorText("%.0e") + " at the end"
	}
	return setting
}

// SuggestGrid returns values to try for each of a method's parameters, as
// [ParseAxis] reads them. The rate varies over three decades, and one other
// number from a quarter to four times; each includes its present value.
func SuggestGrid(spec optim.Spec, params optim.Params, samples int) map[string]string {
	wide := func(p optim.Param) bool { return p.Kind != optim.Switch && p.Max > p.Min+1 && params[p.Name] != 0 }
	candidates := slices.DeleteFunc(slices.Clone(spec.Params), func(p optim.Param) bool { return !wide(p) || p.Name == spec.Rate })
	second := ""
	if len(candidates) > 0 {
		second = candidates[max(0, slices.IndexFunc(candidates, func(p optim.Param) bool { return p.CountsSamples }))].Name
	}
	grid := map[string]string{}
	for _, p := range spec.Params {
		var factors []float64
		switch p.Name {
		case spec.Rate:
			factors = []float64{0.03, 0.1, 0.3, 3, 10, 30}
		case second:
			factors = []float64{0.25, 0.5, 2, 4}
		}
		values := []float64{params[p.Name]}
		for _, factor := range factors {
			text := strconv.FormatFloat(values[0]*factor, 'g', 2, 64)
			if p.Kind != optim.Real {
				text = strconv.FormatFloat(values[0]*factor, 'f', 0, 64)
			}
			if value, err := p.Parse(text); err == nil && (!p.CountsSamples || value <= float64(samples)) {
				values = append(values, value)
			}
		}
		slices.Sort(values)
		var texts []string
		for _, value := range slices.Compact(values) {
			texts = append(texts, p.Format(value))
		}
		grid[p.Name] = strings.Join(texts, ",")
	}
	return grid
}
