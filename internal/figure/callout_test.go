package figure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
)

// segment is a straight line, sampled finely for a check that shares no code with the placing.
type segment [2]vg.Point

func (s segment) at(share float64) vg.Point { return s[0].Add(s[1].Sub(s[0]).Scale(vg.Length(share))) }

func (s segment) awayFrom(room vg.Rectangle) vg.Length {
	least := vg.Length(math.Inf(1))
	for share := 0.0; share <= 1; share += 0.001 {
		least = min(least, distance(s.at(share), nearestIn(room, s.at(share))))
	}
	return least
}

func (s segment) crosses(other segment) bool {
	u, v, w := s[1].Sub(s[0]), other[1].Sub(other[0]), other[0].Sub(s[0])
	det := u.X*v.Y - u.Y*v.X
	a, b := (w.X*v.Y-w.Y*v.X)/det, (w.X*u.Y-w.Y*u.X)/det
	return a > 0 && a < 1 && b > 0 && b < 1
}

func TestALabelIsClearOfCurvesAndNearestItsOwn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials, count = 50, 4
	placed := 0
	for range trials {
		used := newOccupancy(box(vg.Point{}, 300, 200))
		var lines []segment
		var marks []mark
		for id := range count {
			line := segment{{Y: 200}, {X: vg.Length(100 + 200*random.Float64()), Y: vg.Length(100 * random.Float64())}}
			lines = append(lines, line)
			marks = append(marks, mark{at: line.at(0.1 + 0.8*random.Float64()), label: "batch=20", series: &plot.Series{ID: id}})
			used.addCurve(marks[id].series, line[:])
		}
		var leaders []segment
		for _, c := range Sans.placeCallouts(marks, used) {
			placed++
			own := lines[c.series.ID].awayFrom(c.room)
			for _, line := range lines {
				if away := line.awayFrom(c.room); away < own-1 || line.awayFrom(shrunk(c.room)) == 0 {
					t.Fatalf("the label at %v is %.1f from its curve, and %.1f from %v", c.room, own, away, line)
				}
			}
			leader := segment{c.at, c.end()}
			if slices.ContainsFunc(leaders, leader.crosses) {
				t.Fatalf("%v crosses one of %v", leader, leaders)
			}
			leaders = append(leaders, leader)
		}
	}
	if placed < trials*count*9/10 {
		t.Errorf("only %d of %d labels have a place", placed, trials*count)
	}
}

// shrunk leaves out a label's margin.
func shrunk(room vg.Rectangle) vg.Rectangle {
	margin := vg.Point{X: 0.5, Y: 0.5}
	return vg.Rectangle{Min: room.Min.Add(margin), Max: room.Max.Sub(margin)}
}

func TestABurstIsOneCallout(t *testing.T) {
	s := steered()
	s.Runs[0].Changes = []trace.Change{
		{Passes: 1, Name: "M", To: 7}, {Passes: 1.3, Name: "M", To: 5}, {Passes: 1.9, Name: "M", To: 3},
	}
	texts := svgTexts(t, export(t, "svg", plot.Axes{}, s))
	if !slices.Contains(texts, "M=3") || slices.Contains(texts, "M=5") || slices.Contains(texts, "M=7") {
		t.Errorf("got %q", texts)
	}
}
