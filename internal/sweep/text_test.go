package sweep

import (
	"encoding/csv"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/figure"
	"github.com/geotune/geotune/optim"
)

func text(s *Sweep, v View) string {
	var out strings.Builder
	check(s.WriteText(&out, v))
	return out.String()
}

func TestTheHeatMapReadsWithoutColourOrUnicode(t *testing.T) {
	s := invented(1,
		outcome(stopped, 1, 4, 2e-3), outcome(converged, 2, 40, 0), outcome(converged, 2, 10, 0),
		outcome(optim.Budget, 2, 60, 1e7), outcome(diverged, 1, 2, math.Inf(1)),
	)
	const want = "" +
		"   (2e-03)   .. 40.0  ## *10.0     1e+07         x\n" +
		"         1         2         3         4         5  step\n"
	got := text(s, View{Width: 80, ASCII: true})
	if !strings.Contains(got, want) || len(got) != utf8.RuneCountInString(got) || strings.Contains(got, "\x1b") {
		t.Errorf("got\n%s", got)
	}
	if coloured := text(s, View{Width: 80, Colour: true}); !strings.Contains(coloured, "48;5;") || !strings.Contains(ansi.Strip(coloured), "*10.0") {
		t.Errorf("in colour, got %q", coloured)
	}
}

func TestAWideHeatMapFitsAndLosesNoCell(t *testing.T) {
	s := New(plan(load(t, smallKarcher), Request{}, "eta1=1e-3..1:13", "eta2=1e-3..1:12"))
	for i := range s.Trials {
		s.Trials[i].Status, s.Trials[i].Passes = converged, 77.7
	}
	m := s.board(s.ranking(), View{}).Maps[0]
	for _, width := range []int{40, 80, 200} {
		got := View{Width: width}.heatText(m)
		if cells := strings.Count(got, "77.7") - 1; cells != 13*12 { // one is in the legend
			t.Errorf("width %d shows %d cells", width, cells)
		}
		for line := range strings.SplitSeq(got, "\n") {
			if utf8.RuneCountInString(line) > width {
				t.Errorf("wider than %d: %q", width, line)
			}
		}
	}
}

func TestACellIsTheBestOverTheOtherParameters(t *testing.T) {
	s := New(plan(load(t, smallKarcher), Request{}, "eta2=0.1,1", "M=2,5", "R=1,2,3"))
	for i := range s.Trials {
		s.Trials[i].Status, s.Trials[i].Passes = converged, float64(100-i)
	}
	m := s.board(s.ranking(), View{Map: []string{"R", "eta2"}}).Maps[0]
	cell := func(passes float64) figure.HeatCell {
		return figure.HeatCell{Kind: figure.Converged, Value: passes, Best: passes == 89}
	}
	if m.Title != "rSV-LBFGS, best over M" ||
		!slices.Equal(slices.Concat(m.Cells...), []figure.HeatCell{cell(97), cell(96), cell(95), cell(91), cell(90), cell(89)}) {
		t.Errorf("got %+v", m)
	}
}

func TestTheVerdict(t *testing.T) {
	fast, slow := outcome(converged, 1, 10, 0), outcome(converged, 1, 20, 0)
	for _, c := range []struct {
		sweep     *Sweep
		want, not string
	}{
		{invented(1, slow, fast, slow), "Winner: rSVRG step=2, 10.0 passes.", "edge"},
		{invented(1, fast, slow), "edge, at the lowest step", "No setting"},
		{invented(1, slow, fast), "edge, at the highest step", "No setting"},
		{invented(1, outcome(optim.Budget, 1, 60, 1e-3)), "No setting reached the tolerance", "edge"},
		{invented(1, outcome(diverged, 1, 2, math.NaN())), "Every setting diverged", "Winner"},
		{invented(1, fast, Trial{Status: waiting}), "Leading so far", "Winner"},
		{invented(1, Trial{Status: waiting}), "No setting has been run", "Winner"},
	} {
		if got := text(c.sweep, View{Width: 80}); !strings.Contains(got, c.want) || strings.Contains(got, c.not) {
			t.Errorf("want %q and not %q in\n%s", c.want, c.not, got)
		}
	}
}

func TestAParameterAtItsLimitIsNotOnAnEdge(t *testing.T) {
	s := New(plan(load(t, smallKarcher), Request{}, "eta2=0.1", "R=1,2", "safeguard=off,on", "batch=5,60"))
	for i := range s.Trials {
		s.Trials[i].Status, s.Trials[i].Passes = converged, 20
	}
	s.Trials[3].Passes = 10
	if w := s.Report().Winner; w.Params["batch"] != 60 || w.Params["R"] != 1 || len(w.Edges) != 0 {
		t.Errorf("got %+v", w)
	}
}

func TestCSVHasEveryTrialAndNoFormula(t *testing.T) {
	s := must(Load(version1))
	s.Data.Title = `=cmd|"x",y`
	var out strings.Builder
	check(s.Export(&out, "a.CSV", View{}))
	rows := must(csv.NewReader(strings.NewReader(out.String())).ReadAll())
	best := s.Report().Winner.Trials[0]
	if len(rows) != 21 || rows[1][1] != "'"+s.Data.Title || rows[1][slices.Index(rows[0], "passes")] != figure.Cell(best.Passes) {
		t.Errorf("got\n%s", &out)
	}
}
