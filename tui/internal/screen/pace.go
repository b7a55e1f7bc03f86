package screen

import (
	"cmp"
	"slices"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/view"
)

// speeds are the paces that the keys offer. Above the last comes full speed.
var speeds = []float64{0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50}

// paceMsg tells the view in front of a new pace.
type paceMsg struct{ speed float64 }

// pacer has the commands of the session's clock.
type pacer struct {
	ui     *ui
	work   *workspace
	editor *editor
}

func (p *pacer) commands() []binding {
	unpaced := p.work.notForLogs("A log grows at its own pace.")
	return []binding{
		command("space", "pause, or let a held run go", clock, p.pause).about("Stop the clock, or resume."),
		command(".", "take one step", clock, func() { p.work.ok(p.work.live().Step()) }).unless(unpaced),
		opposites("- + _ =", "- +", "slower, faster", clock, p.changeSpeed).titled("go slower", "go faster").
			unless(unpaced).about("The speed never changes the numbers."),
		command("m", "full speed, and back", clock, p.toggleFullSpeed).unless(unpaced),
	}
}

// running returns the panel whose clock runs, which need not be the selected one.
func (p *pacer) running() study.Snapshot { return p.work.Panels[p.work.stage.panel] }

func (p *pacer) pause() {
	panel := p.running()
	switch {
	case p.work.Steerable && p.work.Selected().Held && panel.Race == nil:
		p.editor.toggleHold()
		p.work.ok(p.work.live().Pause(false))
	case panel.Idle && !panel.Config.Paused && panel.Race == nil:
		text := "Nothing is running."
		if p.work.Selected().Can.Fork {
			text += " Change a parameter to try a fork, or press r to restart."
		}
		p.ui.say(view.Plain, "%s", text)
	default:
		p.work.ok(p.work.live().Pause(!panel.Config.Paused))
	}
}

func (p *pacer) changeSpeed(way int) {
	speed := p.running().Config.Speed
	at, exact := slices.BinarySearch(speeds, speed)
	switch {
	case speed == 0:
		at = len(speeds) + way
	case exact || way < 0:
		at += way
	}
	if at >= len(speeds) {
		p.setSpeed(0)
	} else {
		p.setSpeed(speeds[max(at, 0)])
	}
}

func (p *pacer) toggleFullSpeed() {
	stage := p.work.stage
	if speed := p.running().Config.Speed; speed != 0 {
		p.setSpeed(0)
		stage.pace = speed
	} else {
		p.setSpeed(cmp.Or(stage.pace, stage.exp.Speed))
	}
}

func (p *pacer) setSpeed(speed float64) {
	if p.work.ok(p.work.live().SetSpeed(speed)) {
		p.ui.views.tell(paceMsg{speed})
	}
}
