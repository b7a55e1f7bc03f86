package screen

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

// liveView is the plot, the table of runs and the selected run's parameters, which it steers.
type liveView struct {
	ui       *ui
	work     *workspace
	editor   *editor
	selector *selector
	nudges   int // counts them, so that only the last one's timer acts
}

func (v *liveView) body() view.Body { return view.Live{} }

func (v *liveView) keys() []binding { return slices.Concat(v.raceKeys(), v.commands()) }

// commands are its keys that the palette offers in the other views too.
func (v *liveView) commands() []binding {
	return []binding{
		opposites("up down k j", "↑ ↓", "pick a parameter or metric", nothing, v.moveInPanel),
		opposites("left right h l", "← →", "lower or raise it", data, v.nudge).unless(v.cannotChange).
			titled("lower the parameter", "raise the parameter"),
		command("enter", "type the parameter's value", data, v.askValue).unless(v.cannotChange).
			about("Set it exactly. The change takes effect at the run's next step."),
		opposites("shift+tab tab", "tab", "next run (or press 1–9)", nothing, v.selector.moveRun).
			titled("select the previous run", "select the next run"),
		{
			keys: strings.Fields("1 2 3 4 5 6 7 8 9"), help: "go to the run with that number",
			act: func(key int) { v.selector.jumpToRun(key + 1) },
		},
		command("t", "tune from here: race forks", data, v.tune).unless(v.work.selectedCannot("tuned", canFork)).
			about("Race short forks with nearby parameters, and keep the best."),
	}
}

// listsMetrics reports whether the side panel has a log's metrics, and no parameters.
func (v *liveView) listsMetrics() bool {
	r := v.work.Selected()
	return r.IsLog() && len(r.Spec().Params) == 0
}

func (v *liveView) moveInPanel(way int) {
	if !v.listsMetrics() {
		v.moveParameter(way)
		return
	}
	metrics, at := v.work.Metrics()
	v.showMetric((max(at, 0) + way + len(metrics)) % len(metrics))
}

// showMetric plots a metric of the side panel for every run, though their main ones may differ.
func (v *liveView) showMetric(place int) {
	metrics, _ := v.work.Metrics()
	y := metrics[min(place, len(metrics)-1)]
	if named := plot.YAxis(v.work.Selected().Columns.Y); y == plot.Error &&
		slices.Contains(plot.YAxes(v.work.Snapshot().Runs), named) {
		y = named
	}
	v.work.showMetric(y)
}

// cannotChange refuses to change a parameter. On a finished run, that takes a fork.
func (v *liveView) cannotChange() string {
	if len(v.work.Panels) == 0 {
		return ""
	}
	switch r := v.work.Selected(); {
	case !r.Can.Steer:
		return fmt.Sprintf("Run %d takes no change of parameters. Press tab for another run.", r.ID)
	case r.Finished():
		return v.work.selectedCannot("forked", canFork)()
	}
	return ""
}

func (v *liveView) bar() []string { return v.barWith() }

// barWith puts some entries after the most urgent ones.
func (v *liveView) barWith(more ...string) []string {
	const mostKeys = 7 // the palette has the rest
	panel := v.work.Snapshot()
	r := v.work.Selected()
	var first []string
	switch {
	case v.listsMetrics():
		return v.logBar()
	case !v.work.Steerable:
		return withPalette("tab run", "c compare", "e export", "C command", "[] cursor")
	case panel.Race != nil && panel.Race.Done:
		return withPalette("enter take it", "t take and race on", "esc discard")
	case panel.Race != nil:
		return withPalette("esc call off", "enter take the leader", "m full speed", "-+ speed")
	case r.Held:
		first = []string{"space let it go"}
	case v.work.Cursor != nil:
		first = []string{"f fork here", "[] move", "z zoom", "esc drop"}
	case panel.Config.Paused:
		first = []string{"space resume", ". step"}
	case view.LostItsGains(r):
		first = []string{"b fork from best", "t tune"}
	case panel.Idle && r.Finished():
		first = []string{"c compare", "A answer", "W sweep", "S seeds", "e export", "←→ try a fork", "tab run"}
	}
	first = append(first, more...)
	usual := []string{"↑↓ select", "←→ adjust", "tab run", "space pause", "f fork", "c compare", "W sweep"}
	for _, entry := range usual {
		key, _, _ := strings.Cut(entry, " ")
		if key == "space" && panel.Idle {
			continue
		}
		if !slices.ContainsFunc(first, func(e string) bool { return strings.HasPrefix(e, key+" ") }) {
			first = append(first, entry)
		}
	}
	return withPalette(first[:min(len(first), mostKeys)]...)
}

func (v *liveView) logBar() []string {
	entries := []string{"↑↓ metric", "G grid", "~ smooth"}
	if len(v.work.Snapshot().Runs) > 1 {
		entries = append(entries, "tab run", "/ filter", "c compare")
	}
	if v.work.Steerable && (v.work.Snapshot().Config.Paused || v.work.Selected().Held) {
		entries = slices.Insert(entries, 0, "space resume")
	}
	return withPalette(append(entries, "x axis", "[] cursor", "e export")...)
}

func (v *liveView) click(zone *view.Zone) {
	switch {
	case zone == nil:
	case zone.Target == view.OnMetric:
		v.showMetric(zone.Index)
	case zone.Target == view.OnLower:
		v.ui.send(pressMsg{"left"})
	case zone.Target == view.OnRaise:
		v.ui.send(pressMsg{"right"})
	case zone.Index == v.work.Param: // a second click
		v.ui.send(pressMsg{"enter"})
	default:
		v.work.Param = zone.Index
	}
}

func (v *liveView) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case runEndedMsg:
		if v.ui.notice.Tone == view.Plain && v.ui.fading {
			v.ui.pin(view.Notice{}) // how the run ended is the newer news
		}
	case allRunsEndedMsg:
		v.announceEnd()
	case nudgesEndedMsg:
		if msg.nudges == v.nudges {
			v.work.releaseDraft()
		}
	}
}

// announceEnd says what can be done now, unless something else needs saying.
func (v *liveView) announceEnd() {
	panel := v.work.Panels[v.work.stage.panel]
	r, found := panel.Run(v.work.Run)
	failed := found && r.Status != optim.Converged
	if v.ui.notice.Text != "" || failed || panel.OverlapNote() != "" || v.work.Selected().Twin != nil {
		return
	}
	next := "Press c to compare them"
	if v.work.Selected().Can.Fork {
		next += ", or change a parameter to see what would have happened"
	}
	v.ui.say(view.Success, "Every run has finished. %s.", next)
}

// diagnosticsView is the live view with the run's numbers in the plot's place.
type diagnosticsView struct{ *liveView }

func (v diagnosticsView) body() view.Body { return view.Live{Diagnostics: true} }
func (v diagnosticsView) bar() []string   { return v.barWith("d plot") }
