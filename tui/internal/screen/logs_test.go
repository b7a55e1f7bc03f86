package screen

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/fixture"
	"github.com/geotune/geotune/tui/internal/view"
)

var oddNames = []string{"損失/検証", "a\x1b[2Jb\u202e\a", strings.Repeat("very/long/", 40) + "name"}

// driveLogs opens the live view of some logs.
func driveLogs(t *testing.T, logs study.Snapshot) *driver {
	d := drive(t, launch.Request{Compare: []study.Snapshot{logs}})
	d.keys("c")
	return d
}

func TestGoldenFramesOfLogs(t *testing.T) {
	one, many := fixture.Logs(1, 200, oddNames...), fixture.Logs(50, 200, fixture.Layers(26)...)
	for name, scene := range map[string]struct {
		logs study.Snapshot
		keys string
	}{
		"log":           {one, "~ ~"},
		"log-grid":      {one, "G right o right"},
		"log-overlay":   {one, "G o / val/loss enter enter ["},
		"logs":          {many, "down down"},
		"logs-grid":     {many, "G"},
		"logs-filtered": {many, "/ seed1 enter c esc c"},
	} {
		t.Run(name, func(t *testing.T) {
			d := driveLogs(t, scene.logs)
			d.keys(scene.keys)
			var frames strings.Builder
			for _, size := range [][2]int{{80, 24}, {160, 48}} {
				d.Update(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
				d.Now = fixture.Now
				d.Steerable = true
				frame, _ := view.Draw(d.scene(), size[0], size[1], d.ui.theme)
				checkFrame(t, frame, size[0], size[1])
				fmt.Fprintf(&frames, "--- %dx%d\n%s\n", size[0], size[1], frame)
			}
			checkGolden(t, filepath.Join(testdata, name+".txt"), frames.String())
		})
	}
}

// testdata is absolute, since a driver changes the working folder.
var testdata, _ = filepath.Abs("testdata")

func TestTheTableFollowsTheMetricAndItsDirection(t *testing.T) {
	d := driveLogs(t, fixture.Logs(50, 50))
	first := func() int { return d.Listing(0)[0].ID }
	d.keys("G / val/loss enter enter")
	d.expect(first() == 29, "the run whose loss falls fastest first, not %d", first())
	d.keys("esc / accuracy enter enter")
	d.expect(first() == 50, "the most accurate run first, not %d", first())
	d.keys(": sort enter end enter")
	d.expect(first() == 1, "the runs by number, not %d first", first())
}

func TestTheGridPagesAndFilters(t *testing.T) {
	d := driveLogs(t, fixture.Logs(2, 50, fixture.Layers(26)...))
	d.keys("G pgdown")
	d.see("metrics 10–18 of 30")
	d.keys("/ LOSS|acc")
	d.see("3 of 30")
	d.keys("space val")
	d.see("2 of 30")
	d.keys("esc")
	d.see("metrics 10–18 of 30")
}

func TestEscapeGoesBackAStepAtATime(t *testing.T) {
	d := driveLogs(t, fixture.Logs(2, 50))
	d.keys("G / loss enter o right enter")
	d.expect(slices.Equal(d.Axes.Measures(), []plot.YAxis{plot.Error, "val/loss"}), "both losses")
	d.keys("esc")
	d.expect(d.Axes.Grid && d.grid.Filter == "loss", "the grid as it was")
	d.keys("/ nothing enter")
	d.see("Nothing matches")
	d.keys("esc esc")
	d.expect(d.Axes.Grid && d.grid.Filter == "", "the whole grid")
	d.keys("esc")
	d.expect(d.ui.views.shows(liveName) && !d.Axes.Grid, "the live view")
}

func TestTheCursorReadsTheAxesShown(t *testing.T) {
	d := driveLogs(t, fixture.Logs(1, 50))
	d.keys("G / accuracy enter enter [")
	d.see("0.8084 at step 50") // 0.81 (1 − 0.8 e⁻⁶)
	d.keys("x [")
	d.see("0.8084 at epoch 9")
}

func TestAnExportIsOfWhatIsShown(t *testing.T) {
	d := driveLogs(t, fixture.Logs(6, 50))
	d.keys("/ lr2 enter G e grid.txt enter")
	d.until("the export", func() bool { _, err := os.Stat("grid.txt"); return err == nil })
	text := readText(t, "grid.txt")
	d.expect(strings.Contains(text, "val/accuracy") && strings.Contains(text, "train/loss"), "a grid, not\n%s", text)
	d.expect(strings.Contains(text, "lr2/seed0") && !strings.Contains(text, "lr1/"), "one run, not\n%s", text)

	d.keys("/ val enter e grid.svg enter")
	d.until("the figure", func() bool { _, err := os.Stat("grid.svg"); return err == nil })
	text = readText(t, "grid.svg")
	d.expect(strings.Contains(text, "val/accuracy") && !strings.Contains(text, ">lr<"), "only the metrics that match")
}

func TestTheViewOfLogsIsSaved(t *testing.T) {
	d := driveLogs(t, fixture.Logs(6, 50))
	d.keys("~ x / lr1 enter : sort enter home enter G right o right enter G")
	var file strings.Builder
	check(t, study.Encode(&file, d.work.saved()...))
	saved, err := study.Decode([]byte(file.String()))
	check(t, err)

	again := driveLogs(t, saved[0])
	again.work.recall(saved)
	again.Update(tea.WindowSizeMsg{})
	d.expect(d.Axes.Smooth > 0 && d.Axes.XColumn != "" && len(d.Axes.Overlaid()) == 1, "axes worth saving")
	again.expect(again.Axes == d.Axes, "%+v, not %+v", d.Axes, again.Axes)
	again.expect(again.Filter == "lr1" && again.Order == view.BestFirst, "the same list")
}

func TestLogsAreNotShownPassesOrPace(t *testing.T) {
	d := driveLogs(t, fixture.Logs(3, 50))
	d.Update(tea.WindowSizeMsg{Width: 200, Height: 60})
	for _, keys := range []string{"", "[", "c", "c ?"} {
		d.keys(keys)
		for _, word := range []string{"pass", "β", "gradient", "fork", "speed", "diagnostics"} {
			d.expect(!strings.Contains(d.frame, word), "no %q", word)
		}
	}
}
