package chart

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/fixture"
)

// find returns where some text begins, or -1.
func (p picture) find(text string) (x, y int) {
	for y, line := range p.lines {
		if before, _, found := strings.Cut(line, text); found {
			return utf8.RuneCountInString(before), y
		}
	}
	return -1, -1
}

// awayFrom returns the distance from some cells of a row to the nearest piece of a line.
func (p picture) awayFrom(x, y, width int) float64 {
	least := math.Inf(1)
	for row := range p.Area.Dy() {
		for column := p.Area.Min.X; column < p.Area.Max.X; column++ {
			if glyph := p.at(column, row); glyph >= '─' {
				least = min(least, math.Hypot(float64(max(0, x-column, column-x-width+1)), float64(2*(row-y))))
			}
		}
	}
	return least
}

func TestALabelIsNoNearerAnotherCurveThanItsOwn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const trials, count = 200, 4
	shown := 0
	for range trials {
		var ch Chart
		for id := 1; id <= count; id++ {
			r := fixture.Run(id, 20, fixture.Falling(0.1+0.6*random.Float64()))
			r.Changes = []trace.Change{{Passes: 2 + 16*random.Float64(), Name: "batch", To: float64(10 + id)}}
			ch.Runs = append(ch.Runs, r)
		}
		width, height := 54+random.IntN(40), 14+random.IntN(14)
		all := draw(ch, width, height, false)
		alone := map[int]picture{}
		for ch.Only = 1; ch.Only <= count; ch.Only++ {
			alone[ch.Only] = draw(ch, width, height, false)
		}
		for id, own := range alone {
			label := fmt.Sprint("batch=", 10+id)
			x, y := all.find(label)
			if x < 0 {
				continue
			}
			shown++
			for _, other := range alone {
				if other.awayFrom(x, y, len(label)) < own.awayFrom(x, y, len(label))-1e-9 {
					t.Fatalf("%s is nearer another curve:%s", label, all)
				}
			}
		}
	}
	if shown < trials*count/2 {
		t.Errorf("only %d of %d labels were shown", shown, trials*count)
	}
}

func TestABurstIsOneDiamond(t *testing.T) {
	r := fixture.Run(1, 20, fixture.Falling(0.5))
	for i, passes := range []float64{6, 7.5, 9} {
		r.Changes = append(r.Changes, trace.Change{Passes: passes, Name: "batch", To: float64(11 + i)})
	}
	p := draw(Chart{Runs: []trace.Run{r}}, 54, 14, false).String()
	if strings.Count(p, "◆") != 1 || strings.Count(p, "batch=") != 1 || !strings.Contains(p, "batch=13") {
		t.Error(p)
	}
}

func TestATwinSaysWhatItKeptBesideItsCurve(t *testing.T) {
	const width = 54
	for rate := 0.1; rate < 0.5; rate += 0.02 {
		r, twin := fixture.Run(1, 20, fixture.Falling(0.7)), fixture.Run(1, 20, fixture.Falling(rate))
		twin.Params = optim.Params{"step": 0.1, "batch": 5}
		r.Twin = &twin
		p := draw(Chart{Runs: []trace.Run{r}, Axes: plot.Axes{Twins: true}}, width, 14, false)
		const label = "1 kept batch=5"
		x, y := p.find(label)
		if x < 0 || x+len(label) >= width || p.awayFrom(x, y, len(label)) > beside {
			t.Fatal(p)
		}
	}
}

func TestARaceShowsForksThatClimbFarAboveItsStart(t *testing.T) {
	r := fixture.Run(1, 8, func(passes float64) float64 { return -10 + passes })
	p := draw(Chart{Runs: []trace.Run{r}, Race: plot.Span{To: 8}}, 54, 14, false)
	if !strings.Contains(p.String(), "●") {
		t.Error(p)
	}
}
