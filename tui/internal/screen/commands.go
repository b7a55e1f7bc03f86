package screen

import (
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/tui/internal/view"
)

// need is what a command must have to act.
type need int

const (
	nothing need = iota
	clock        // a session that is running, in any panel
	data         // the selected panel's session, with no race in it
)

// binding is a command, or a few that share a line of the help page.
type binding struct {
	keys []string
	// name is how the help page shows the keys. Without one it leaves them out.
	name, help string
	need       need
	// inAnyView says that it does not need the runs to be in view.
	inAnyView bool
	// act gets the place of the key in keys, or of the title in titles.
	act func(m *model, key int)

	// The palette lists the titles, and searches the detail too.
	titles []string
	detail string
	state  func(*model) string // the present setting, if it has one
}

// command returns a binding that does one thing. With no keys it is only in the palette.
func command(keys, help string, n need, act func(*model)) binding {
	name, _, _ := strings.Cut(keys, " ")
	return binding{keys: strings.Fields(keys), name: name, help: help, need: n, titles: []string{help}, act: func(m *model, _ int) { act(m) }}
}

// opposites returns a binding whose keys, and titles if any, go down and up by turns.
func opposites(keys, name, help string, n need, act func(m *model, way int), titles ...string) binding {
	return binding{keys: strings.Fields(keys), name: name, help: help, need: n, titles: titles, act: func(m *model, key int) { act(m, key%2*2-1) }}
}

// toggle returns a command that turns a setting on and off.
func toggle(keys, help string, setting func(*model) *bool) binding {
	return command(keys, help, nothing, func(m *model) {
		*setting(m) = !*setting(m)
		m.say(view.Plain, "%s: %s.", strings.ToUpper(help[:1])+help[1:], onOff(*setting(m)))
	}).showing(func(m *model) string { return onOff(*setting(m)) })
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func (b binding) about(detail string) binding { b.detail = detail; return b }

func (b binding) showing(state func(*model) string) binding { b.state = state; return b }

func (b binding) unlisted() binding { b.name = ""; return b }

type group struct {
	heading  string
	bindings []binding
}

// bindings is the one table of commands, for the keys, the palette, the help page and the docs.
func bindings() []group {
	return []group{
		{"Steer", steering()}, {"Pace", pacing()}, {"What if", whatIf()},
		{"Look closer", looking()}, {"Study", inAnyView(studying())}, {"Keep", inAnyView(keeping())},
	}
}

func inAnyView(bindings []binding) []binding {
	for i := range bindings {
		bindings[i].inAnyView = true
	}
	return bindings
}

func steering() []binding {
	return []binding{
		opposites("up down k j", "↑ ↓", "choose a parameter", nothing, (*model).moveParameter),
		opposites("left right h l", "← →", "lower or raise it", data, (*model).nudge, "lower the parameter", "raise the parameter"),
		command("enter", "type the parameter's value", data, (*model).askValue).about("Set it exactly. The change takes effect at the run's next step."),
		opposites("shift+tab tab", "tab", "next run (or press 1–9)", nothing, (*model).moveRun, "select the previous run", "select the next run"),
		{keys: strings.Fields("1 2 3 4 5 6 7 8 9"), help: "go to the run with that number", act: func(m *model, key int) { m.jumpToRun(key + 1) }},
		command("t", "tune from here: race forks", data, (*model).tune).about("Race short forks with nearby parameters, and keep the best."),
	}
}

func pacing() []binding {
	return []binding{
		command("space", "pause, or let a held run go", clock, (*model).pause).about("Stop the clock, or resume."),
		command(".", "take one step", clock, (*model).step),
		opposites("- + _ =", "- +", "slower, faster", clock, (*model).changeSpeed, "go slower", "go faster").about("The speed never changes the numbers."),
		command("m", "full speed, and back", clock, (*model).toggleFullSpeed),
	}
}

func whatIf() []binding {
	return []binding{
		command("f", "fork, now or at the cursor", data, (*model).fork).about("Branch a copy of this run, so that only what you change differs."),
		command("b", "rewind to last good point", data, (*model).rewind).about("Fork this run at its least error, without the changes made since."),
		opposites("r R", "r R", "restart this run, all runs", data, func(m *model, way int) { m.restart(way > 0) }, "restart this run", "restart all runs").
			about("Begin again, with the parameters as they are now."),
		command("g", "hold this run, or let it go", data, (*model).toggleHold).unlisted(),
		command("a", "add a run of any method", data, (*model).offerMethods).about("Start a new run of another optimizer on the same data."),
		command("v", "hide or show this run", nothing, (*model).toggleHidden),
		command("^", "raise this run over the others", nothing, (*model).raise).unlisted(),
		command("n", "rename this run", nothing, (*model).askName).unlisted().about("Give it a label of your own, in figures too."),
		command("D delete", "delete this run", data, (*model).deleteRun).about("Remove it from the session. This can be undone."),
		command("S", "run on several seeds", data, (*model).askSeeds).about("Repeat every run with other mini-batches, for a median and a range.").
			showing(func(m *model) string { return "now " + strconv.Itoa(m.seeds()) }),
		command("w", "twins of changed runs", data, (*model).toggleTwins).about("A mid-run change leaves a dim twin running without it, to show what the change did.").
			showing(func(m *model) string { return onOff(m.Snapshot().Config.Twins) }),
	}
}

func looking() []binding {
	return []binding{
		opposites("[ ] shift+left shift+right", "[ ]", "move the cursor (or click)", nothing, (*model).moveCursor, "move the cursor left", "move the cursor right"),
		opposites("{ }", "", "move it faster", nothing, func(m *model, way int) { m.moveCursor(8 * way) }),
		opposites("Z z", "Z z", "zoom out, in (or wheel)", nothing, (*model).zoom, "zoom out", "zoom in"),
		opposites("< >", "", "pan (or drag)", nothing, (*model).pan, "pan left", "pan right"),
		command("esc 0", "drop the cursor and zoom", nothing, (*model).back),
		command("x", "passes, gradients, seconds", nothing, (*model).cycleX).about("Choose the cost on the x axis, such as time.").
			showing(func(m *model) string { return m.Axes.X.Label() }),
		command("L", "log or linear x", nothing, (*model).toggleLogX).unlisted().about("Choose the scale of the x axis."),
		command("y", "error or another curve", nothing, (*model).cycleY).about("Choose what is on the y axis, such as the gradient norm.").
			showing(func(m *model) string { return m.Axes.Y.Label() }),
		command("", "y scale: log, linear, above best", nothing, (*model).cycleYScale).about("Above best suits a loss that levels off.").
			showing(func(m *model) string { return plot.YScaleNames[m.Axes.YScale] }),
		toggle("F", "dim all but this run", func(m *model) *bool { return &m.Focus }).about("Focus on the selected run, to follow it among many."),
		toggle("", "one point an epoch", func(m *model) *bool { return &m.Axes.Epochs }).about("Smooth curves, without the stairs that full gradients make."),
		toggle("", "Braille curves", func(m *model) *bool { return &m.Axes.Braille }).about("Draw with dots, for four times the resolution."),
		command("", "a program's output, in full", nothing, (*model).showOutput).about("The last 200 lines that it printed, such as a traceback."),
		toggle("", "hide the output pane", func(m *model) *bool { return &m.HideOutput }).about("Give the plot the room of what a program prints."),
		command("d", "diagnostics", nothing, func(m *model) { m.toggleView(view.Diagnostics) }).about("Step lengths, and the selected run's own numbers."),
		command("c", "clean comparison", nothing, func(m *model) { m.toggleView(view.Compare) }).about("Compare the runs: their curves, and a ranking."),
		command("o", "overlay or side by side", nothing, (*model).toggleSideBySide).unlisted(),
		opposites("pgup pgdown", "", "another panel of a figure", nothing, (*model).movePanel, "previous panel of a figure", "next panel of a figure"),
		command("i", "about the data and the run", nothing, (*model).showInfo).about("Info on how the data was read, and what each parameter does."),
	}
}

func studying() []binding {
	return []binding{
		command("O", "open a file", nothing, (*model).openBrowser).about("Load your own data, with a preview, or a saved session or sweep."),
		command("p", "pick a preset or autosave", nothing, (*model).openPicker).about("Start another experiment, or resume an earlier one."),
		command("", "reshape or reread the data", nothing, (*model).changeData).about("A preset's size, condition, gap and seed; or a file's problem, rank and flags."),
		command("W", "sweep a grid of parameters", nothing, (*model).showSweep).about("Search around this run on a heat map, or go back to the sweep."),
		command("A", "show the answer", nothing, (*model).showAnswer).about("Solve the problem, and look at the result, such as a mean or loadings."),
	}
}

func keeping() []binding {
	palette := command(": ctrl+p", "search every command", nothing, (*model).openPalette)
	palette.titles = nil
	return []binding{
		command("u", "undo", nothing, (*model).undo).about("Take back the latest restart, deletion, change, fork or opening.").
			showing(func(m *model) string { return lastEdit(m.undos) }),
		command("U", "redo", nothing, (*model).redo).unlisted().showing(func(m *model) string { return lastEdit(m.redos) }),
		command("s", "save the session", nothing, (*model).askSave).about("Write a file for --resume, replay and compare."),
		command("e", "export a figure or CSV", nothing, (*model).askExport).about("Write the comparison as PNG, SVG, PDF, CSV or text."),
		command("", "export a one-column PDF", nothing, (*model).askColumnExport).about("A figure for a paper: legend inside, no title or table, at the current zoom."),
		command("", "save a picture of the screen", nothing, (*model).askScreenshot).about("A screenshot, as PNG or SVG."),
		command("", "save the answer", nothing, (*model).askSaveAnswer).about("Write or export the result's numbers."),
		command("", "save the sweep", nothing, (*model).askSaveSweep).about("Write a file for --resume and compare."),
		command("", "export the sweep", nothing, (*model).askExportSweep).about("Its heat map as a figure, or every trial as CSV."),
		command("C $", "command to repeat this run", nothing, (*model).showCommand).about("Copy the shell command that reproduces it."),
		palette,
		command("? f1", "show the keys", nothing, (*model).showHelp).unlisted().about("Help."),
		command("q", "quit", nothing, func(m *model) { m.quit(nil) }).unlisted().about("Exit. The session is autosaved."),
	}
}
