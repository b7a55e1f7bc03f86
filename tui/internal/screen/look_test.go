package screen

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/fixture"
)

func driveFixture(t *testing.T) *driver {
	d := drive(t, launch.Request{Compare: []study.Snapshot{fixture.Session("a.csv")}})
	d.keys("c 1")
	return d
}

func TestTheCursorReadsRealSamples(t *testing.T) {
	d := driveFixture(t)
	samples, last := d.run(1).Trace, -1
	d.keys("zzzz")
	for range 150 {
		d.keys("]")
		d.expect(d.Cursor != nil, "a cursor")
		at := slices.IndexFunc(samples, func(s trace.Sample) bool { return s.Passes == *d.Cursor })
		d.expect(at > last, "the cursor on a sample after %d, not at %g", last, *d.Cursor)
		d.expect(strings.Contains(d.frame, fmt.Sprintf("%.3e at pass %.2f", samples[at].Error, samples[at].Passes)), "sample %d", at)
		d.expect(strings.Contains(d.frame, "┊"), "the window to follow")
		last = at
	}
	d.keys("xx")
	d.expect(*d.Cursor == samples[last].Seconds, "the cursor to stay on its sample")
}

func TestZoomAndPanByMouse(t *testing.T) {
	d := driveFixture(t)
	shown := d.ui.layout.Plots[0]
	x, y := shown.Area.Min.X+30, shown.Area.Min.Y+5
	mouse := func(action tea.MouseAction, button tea.MouseButton, x int) {
		d.Update(tea.MouseMsg{X: x, Y: y, Action: action, Button: button})
	}
	pointed := shown.Scale.At(30)
	column := func() int { column, _ := d.ui.layout.Plots[0].Scale.Column(pointed); return column }
	for range 4 {
		mouse(tea.MouseActionPress, tea.MouseButtonWheelUp, x)
	}
	d.expect(d.Window.To-d.Window.From < 9 && column() == 30, "a zoom about the pointer")
	mouse(tea.MouseActionPress, tea.MouseButtonLeft, x)
	mouse(tea.MouseActionMotion, tea.MouseButtonLeft, x-10)
	d.expect(column() == 20, "the plot to follow a drag")
	mouse(tea.MouseActionPress, tea.MouseButtonRight, x)
	d.expect(d.Window == plot.Span{} && d.Cursor == nil, "the whole plot")
}

func TestCurvesWithoutDataSayHowToSteerThem(t *testing.T) {
	d := driveFixture(t)
	d.keys("f")
	d.see("geotune --resume FILE")
	d.keys("n first enter c")
	d.see("1 first")
}

func TestALongStepIsDrawnAtThePace(t *testing.T) {
	panel, start := fixture.Session("a.csv"), time.Unix(0, 0)
	panel.Runs = []trace.Run{fixture.Sampled(1, 3, 3, fixture.Falling(1)), fixture.Run(2, 3, fixture.Falling(1))}
	var g glide
	for _, want := range []struct {
		after  time.Duration
		passes float64 // or 0 for all of them
	}{{0, 2}, {250 * time.Millisecond, 2.5}, {600 * time.Millisecond, 0}, {700 * time.Millisecond, 0}} {
		if got := g.advance(panel, start.Add(want.after)); got[1] != want.passes || got[2] != 0 {
			t.Errorf("after %v: %v, want run 1 at %g", want.after, got, want.passes)
		}
	}
	panel.Config.Paused = true
	if got := new(glide).advance(panel, start); len(got) > 0 {
		t.Errorf("paused runs are drawn only to %v", got)
	}
}

func TestAFigureHoldsOneDataSetAtATime(t *testing.T) {
	isolate(t)
	d := open(t, small("fig1", 0))
	var stages []*stage
	d.until("the figure", func() bool {
		if !slices.Contains(stages, d.work.stage) {
			stages = append(stages, d.work.stage)
		}
		if d.work.live() != nil {
			for _, earlier := range stages[:len(stages)-1] {
				d.expect(earlier.exp.Problem == nil, "%s to be released", earlier.title)
			}
		}
		return len(d.Panels) == 3 && d.Panels[2].Idle
	})
	d.expect(d.ui.views.shows(comparisonName) && len(stages) == 3, "three panels")
	d.see("(c) karcher-10")

	d.keys("pgup c f")
	d.see("karcher-1e2 has its data again")
	d.expect(stages[2].exp.Problem == nil, "the last panel's data to make way")
	d.keys("f space")
	d.settle()
	d.expect(d.Panel == 1 && d.Selected().Parent == 1 && slices.Equal(errorsOf(d.Selected()), errorsOf(d.run(1))), "a fork that matches")
}

func TestALogIsShownInItsOwnTerms(t *testing.T) {
	r := fixture.Run(1, 8, fixture.Falling(1))
	r.Declared = &optim.Spec{Title: "log"}
	r.Origin.Log = "log.csv"
	r.Can = r.Origin.Abilities()
	r.Columns = trace.Columns{X: "epoch", Y: "loss"}
	for i := range r.Trace {
		r.Trace[i].Error, r.Trace[i].Gradient, r.Trace[i].Seconds = r.Trace[i].Error-2, math.NaN(), 0
	}
	r.Now = r.Trace[len(r.Trace)-1]
	panel := fixture.Session("log.csv")
	panel.Runs = []trace.Run{r}
	d := drive(t, launch.Request{Compare: []study.Snapshot{panel}})
	d.keys("c y")
	d.see("no other curve")
	d.see("status epoch loss")
	d.expect(!strings.Contains(d.frame, "0.0 ms"), "no time, as none was logged")
	d.keys(": above enter")
	d.see("loss above the best")
}

func TestSeedsLeaveRoomForTheRatesUntilOneHasEnded(t *testing.T) {
	d := steered(t)
	d.keys("3 D S 3 enter")
	d.settle()
	d.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	d.expect(strings.Contains(d.frame, "decades/pass  its twin"), "both rates")
	d.keys("m space")
	d.settle()
	d.keys("c")
	d.expect(strings.Contains(d.frame, "seeds' range") && strings.Contains(d.frame, "3 seeds"), "the seeds' count and range")
}
