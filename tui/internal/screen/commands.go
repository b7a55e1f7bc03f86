package screen

import (
	"slices"
)

type group struct {
	heading  string
	bindings []binding
}

// commands is the one table of commands, for the keys, the palette, the help page and the docs.
type commands struct {
	groups []group
	all    []binding
}

func (m *model) commandTable(editor *editor, selector *selector, browser *browser) commands {
	pages := &pages{ui: m.ui, work: m.work}
	pacer := &pacer{ui: m.ui, work: m.work, editor: editor}
	table := commands{groups: []group{
		{"Steer", onRuns(m.live.commands())},
		{"Pace", onRuns(pacer.commands())},
		{"What if", onRuns(editor.commands())},
		{"Look closer", onRuns(slices.Concat(m.plot.commands(), m.looking(selector, pages)))},
		{"Study", m.studying(browser)},
		{"Keep", m.keeping(pages)},
	}}
	for _, g := range table.groups {
		table.all = append(table.all, g.bindings...)
	}
	return table
}

func onRuns(bindings []binding) []binding {
	for i := range bindings {
		bindings[i].onRuns = true
	}
	return bindings
}

func (m *model) looking(selector *selector, pages *pages) []binding {
	return []binding{
		command("", "a program's output, in full", nothing, pages.showOutput).
			about("The last 200 lines that it printed, such as a traceback."),
		toggle(m.ui, "", "hide the output pane", &m.work.HideOutput).
			about("Give the plot the room of what a program prints."),
		command("G", "grid of all the metrics", nothing, m.grid.toggle).listedIf(m.work.showsLogs).
			about("A small plot of each, to filter, enlarge or overlay."),
		command("/", "filter the runs", nothing, selector.askFilter).listedIf(m.work.showsLogs).
			about("List, plot and export only those whose labels match.").
			showing(func() string { return m.work.Filter }),
		command("", "sort the runs", nothing, selector.offerOrders).
			about("Order the table: best first, latest first, by name or by number."),
		command("d", "diagnostics", nothing, func() { m.ui.views.toggle(diagnosticsName) }).
			unless(m.work.notForLogs("A log has no diagnostics. Press G for all its metrics.")).
			about("Step lengths, and the selected run's own numbers."),
		command("c", "clean comparison", nothing, m.comparison.toggle).
			about("Compare the runs: their curves, and a ranking."),
		command("o", "overlay or side by side", nothing, m.comparison.toggleSideBySide).unlisted(),
		opposites("pgup pgdown", "", "another panel of a figure", nothing, selector.movePanel).
			titled("previous panel of a figure", "next panel of a figure"),
		command("i", "about the data and the run", nothing, pages.showInfo).
			about("Info on how the data was read, and what each parameter does."),
	}
}

func (m *model) studying(browser *browser) []binding {
	return []binding{
		command("O", "open a file", nothing, browser.open).
			about("Load your own data, with a preview, or a saved session or sweep."),
		command("p", "pick a preset or autosave", nothing, m.picker.open).
			about("Start another experiment, or resume an earlier one."),
		command("", "reshape or reread the data", nothing, m.picker.changeData).
			about("A preset's size, condition, gap and seed; or a file's problem, rank and flags."),
		command("!", "try a recommended flag", nothing, m.offerRemedies).
			listedIf(func() bool { return len(m.remedies()) > 0 }).
			about("Start again with the remedy of a warning, such as --center or --intercept."),
		command("W", "sweep a grid of parameters", nothing, m.sweep.show).unless(m.sweep.refusal).
			about("Search around this run on a heat map, or go back to the sweep."),
		command("A", "show the answer", nothing, m.answer.show).unless(m.answer.refusal).
			about("Solve the problem, and look at the result, such as a mean or loadings."),
	}
}

func (m *model) keeping(pages *pages) []binding {
	return []binding{
		command("u", "undo", nothing, m.history.undo).
			about("Take back the latest restart, deletion, change, fork or opening.").
			showing(func() string { return lastEdit(m.history.undos) }),
		command("U", "redo", nothing, m.history.redo).unlisted().
			showing(func() string { return lastEdit(m.history.redos) }),
		command("s", "save the session", nothing, m.exporter.askSave).
			about("Write a file for --resume, replay and compare."),
		command("e", "export a figure or CSV", nothing, m.exporter.askExport).
			about("Write the comparison as PNG, SVG, PDF, CSV or text."),
		command("", "export a one-column PDF", nothing, m.exporter.askColumnExport).
			about("A figure for a paper: legend inside, no title or table, at the current zoom."),
		command("", "save a picture of the screen", nothing, func() { m.exporter.askScreenshot(m.scene()) }).
			about("A screenshot, as PNG or SVG."),
		command("", "save the answer", nothing, m.answer.askSave).unless(m.answer.refusal).
			about("Write or export the result's numbers."),
		command("", "save the sweep", nothing, m.sweep.askSave).unless(m.sweep.refusal).
			about("Write a file for --resume and compare."),
		command("", "export the sweep", nothing, m.sweep.askExport).unless(m.sweep.refusal).
			about("Its heat map as a figure, or every trial as CSV."),
		command("C $", "command to repeat this run", nothing, pages.showCommand).
			unless(m.work.selectedCannot("repeated", canFork)).
			about("Copy the shell command that reproduces it."),
		command(": ctrl+p", "search every command", nothing, m.openPalette).titled(),
		command("? f1", "show the keys", nothing, func() { m.ui.send(helpMsg{}) }).unlisted().about("Help."),
		command("K", "kill finishing programs", nothing, m.ui.killFinishing).unlisted().
			about("Stop waiting for those that were told to stop. What they are saving may be lost."),
		command("q", "quit", nothing, func() { m.quit(nil) }).unlisted().about("Exit. The session is autosaved."),
	}
}
