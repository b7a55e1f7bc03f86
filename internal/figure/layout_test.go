package figure

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/optim"
)

func TestNoCurveStrikesALabel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		used, lines := newOccupancy(box(vg.Point{}, 300, 200)), [][2]vg.Point{}
		for range 4 {
			line := [2]vg.Point{{Y: 200}, {X: vg.Length(100 + 200*random.Float64()), Y: vg.Length(100 * random.Float64())}}
			lines = append(lines, line)
			used.addLine(line[:])
		}
		along := func(line [2]vg.Point, share vg.Length) vg.Point {
			return line[0].Add(line[1].Sub(line[0]).Scale(share))
		}
		room, found := placeLabel(along(lines[0], vg.Length(0.1+0.8*random.Float64())), 40, used)
		if !found {
			t.Fatal("the label has no place")
		}
		for _, line := range lines {
			for share := vg.Length(0); share <= 1; share += 0.001 {
				if at := along(line, share); nearestIn(room, at) == at && distance(at, room.Min) > 1 && distance(at, room.Max) > 1 {
					t.Fatalf("%v crosses the label at %v", line, room)
				}
			}
		}
	}
}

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
	for _, asked := range []bool{false, true} {
		var out bytes.Buffer
		if err := Write(&out, "svg", []study.Snapshot{s}, plot.Axes{Twins: asked}, Column()); err != nil {
			t.Fatal(err)
		}
		if slices.Contains(svgTexts(t, out.Bytes()), "without the change") != asked {
			t.Errorf("the legend is wrong with Twins %v", asked)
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
