package screen

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/fixture"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

var update = flag.Bool("update", false, "rewrite the golden frames and the table of keys in the docs")

// scenes each arrange one view of the fixture's session.
var scenes = map[string]func(*model){
	"live":     func(*model) {},
	"ascii":    func(m *model) { m.work.ASCII = true },
	"diverged": func(m *model) { m.work.Run = 4 },
	"cursor":   func(m *model) { m.work.Run = 3; m.work.Cursor = new(8.0); m.work.Window = plot.Span{From: 4, To: 12} },
	"axes": func(m *model) {
		m.work.Axes = plot.Axes{X: plot.Evaluations, Y: plot.Gradient, LogX: true}
	},
	"diagnostics":  func(m *model) { m.ui.views.show(diagnosticsName) },
	"compare":      func(m *model) { m.ui.views.show(comparisonName) },
	"side-by-side": func(m *model) { m.ui.views.show(comparisonName); m.work.Axes.SideBySide = true },
	"figure": func(m *model) {
		m.ui.views.show(comparisonName)
		m.work.Panels = append(m.work.Panels, fixture.Session("second.csv"))
		m.work.Pending = []string{"third", "fourth"}
		m.work.Load = &view.Progress{Stage: "making the data", Fraction: 0.4}
	},
	"seeds":         func(m *model) { m.work.Panels[0] = fixture.Seeded() },
	"seeds-compare": func(m *model) { m.work.Panels[0] = fixture.Seeded(); m.ui.views.show(comparisonName) },
	"twin":          func(m *model) { m.work.Panels[0] = fixture.Twinned(); m.work.Run = 3 },
	"sweep":         func(m *model) { m.work.setSweeper(newSweeper(fixture.Sweep(), 0, "")); m.sweep.show() },
	"sweep-form":    func(m *model) { m.sweep.askGrid() },
	"export":        func(m *model) { m.work.Window = plot.Span{From: 4, To: 12}; m.exporter.askColumnExport() },
	"matrix":        answered(fixture.Answer(problem.Matrix, 2, 12, 12)),
	"loadings":      answered(fixture.Answer(problem.Loadings, 20, 2)),
	"filled":        answered(fixture.Answer(problem.Table, 30, 8)),
	"refusal": func(m *model) {
		m.preview.refuse(m.work.Snapshot().Info.Source, remedy.Errorf(
			"table.csv: 2 of 344 rows cannot be used; %s leaves them out", remedy.Flags("--drop-invalid")))
	},
	"race":    func(m *model) { m.work.Panels[0] = fixture.Race() },
	"prompt":  func(m *model) { m.live.askValue() },
	"palette": func(m *model) { m.openPalette(); m.paste("run") },
	"help":    func(m *model) { m.route(helpMsg{}) },
	"command": func(m *model) { m.work.Run = 3; (&pages{m.ui, m.work}).showCommand() },
	"info":    func(m *model) { m.work.Run = 2; m.work.Steerable = false; (&pages{m.ui, m.work}).showInfo() },
	"menu":    func(m *model) { m.ui.openMenu(sampleMenu()) },
	"picker":  func(m *model) { m.ui.views.show(pickerName); m.work.Panels = nil; m.picker.menu = *sampleMenu() },
	"loading": func(m *model) {
		m.ui.views.show(loadingName)
		m.work.Load = &view.Progress{Title: "table.csv", Stage: "reading", Fraction: 0.62}
	},
}

func answered(answer experiment.Answer) func(*model) {
	return func(m *model) {
		m.answer.state = new(view.NewAnswer(answer))
		m.answer.show()
	}
}

func sampleMenu() *widget.Menu {
	return &widget.Menu{Title: "choices", Verb: "add", At: 1, Items: []widget.Item{
		{Heading: "First group", Name: "one", Text: "A short line"},
		{Name: "the-second", Text: "A line that is too long for the narrowest of windows to hold", Detail: "More about the second."},
		{Heading: "Second group", Name: "three", Text: "The last"},
	}}
}

func TestGoldenFrames(t *testing.T) {
	for name, arrange := range scenes {
		t.Run(name, func(t *testing.T) {
			m := newModel(t.Context(), launch.Request{}, canvas.Plain(), io.Discard)
			defer m.close()
			m.work.Panels = []study.Snapshot{fixture.Session("table.csv")}
			m.work.selectRun(0, 1)
			m.work.Steerable = true
			arrange(m)

			var frames strings.Builder
			for _, size := range [][2]int{{60, 16}, {80, 24}, {200, 60}} {
				frame, _ := view.Draw(m.scene(), size[0], size[1], m.ui.theme)
				checkFrame(t, frame, size[0], size[1])
				fmt.Fprintf(&frames, "--- %dx%d\n%s\n", size[0], size[1], frame)
			}
			checkGolden(t, filepath.Join("testdata", name+".txt"), frames.String())
		})
	}
}

func checkGolden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		check(t, os.WriteFile(path, []byte(got), 0o644))
	}
	want := strings.Split(readText(t, path), "\n")
	lines := strings.Split(got, "\n")
	for i := range min(len(lines), len(want)) {
		if lines[i] != want[i] {
			t.Fatalf("%s:%d differs; if that is meant, run with -update\n got: %s\nwant: %s", path, i+1, lines[i], want[i])
		}
	}
	if len(lines) != len(want) {
		t.Fatalf("%s has %d lines, and should have %d", path, len(want), len(lines))
	}
}

// readText undoes the line ends that git may give a file on Windows.
func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}
