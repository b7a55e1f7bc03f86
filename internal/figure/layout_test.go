package figure

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/optim"
)

func TestTheRankingKeepsRunsNumbersAndStates(t *testing.T) {
	held := run(optim.Running, 1, 0.5)
	held.Held = true
	rows := newPanels(snapshot(held, run(optim.Converged, 1, 1e-12)), plot.Axes{}, Options{})[0].ranking(400).rows
	if rows[0].number != 2 || rows[1].number != 1 || rows[1].cells[3][:4] != "held" {
		t.Errorf("got %+v", rows)
	}
}

func TestTwinsAreDrawnOnlyIfAsked(t *testing.T) {
	s := steered()
	s.Runs[0].Twin = new(run(optim.Budget, 1, 1e-4, 1e-5))
	s.Runs[0].Twin.Params = maps.Clone(s.Runs[0].Params)
	s.Runs[0].Twin.Params["M"] = 7
	for _, asked := range []bool{false, true} {
		var out bytes.Buffer
		if err := Write(&out, "svg", []study.Snapshot{s}, plot.Axes{Twins: asked}, Column()); err != nil {
			t.Fatal(err)
		}
		for _, text := range []string{"without the change", "kept M=7"} {
			if slices.Contains(svgTexts(t, out.Bytes()), text) != asked {
				t.Errorf("%q is wrong with Twins %v", text, asked)
			}
		}
	}
}

func TestATableNeverWritesFiguresOverLabels(t *testing.T) {
	row := tableRow{number: 1, swatch: new(hairline(ink)), cells: []string{"rSV-LBFGS", "71.3 (65.8–73.2)", "3/3 converged"}}
	for width := vg.Length(140); width < 300; width += 10 {
		ranking := table{width: width, header: []string{"run", "passes", "result"}, rows: []tableRow{row}}
		room, stacked := ranking.labelWidth()
		start, ends := ranking.columns()
		if Sans.cell().Width(row.cells[0]) > room || !stacked && start+room > ends[1]-Sans.cell().Width(row.cells[1]) {
			t.Errorf("at a width of %g the label has %g, stacked: %t", width, room, stacked)
		}
	}
}
