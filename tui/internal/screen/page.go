package screen

import (
	"fmt"
	"math"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/view"
)

// pageDialog is something to read. Any key that does not scroll or copy it closes it.
type pageDialog struct {
	view.Page
	ui *ui
}

// read opens a page. For a command it gives the mouse back to the terminal, so that the text can be selected.
func (u *ui) read(page view.Page) {
	u.open(&pageDialog{page, u})
	if page.Command != "" {
		u.request(tea.DisableMouse)
	}
}

func (d *pageDialog) keys() []binding {
	return []binding{
		ways("up down k j", d.scroll),
		ways("pgup pgdown", func(way int) { d.scroll(way * (d.ui.height / 2)) }),
		on("enter", d.copy).when(d.hasCommand),
		on(":", func() {
			d.close()
			d.ui.send(pressMsg{":"})
		}),
		otherKeys(func(tea.KeyMsg) { d.close() }),
	}
}

func (d *pageDialog) bar() []string {
	if d.hasCommand() {
		return []string{"enter copy", "esc close"}
	}
	return []string{"esc close"}
}

func (d *pageDialog) picture() view.Dialog { return &d.Page }
func (d *pageDialog) click(*view.Zone)     { d.close() }
func (d *pageDialog) hasCommand() bool     { return d.Command != "" }

func (d *pageDialog) scroll(lines int) {
	most := d.ui.layout.MaxScroll
	d.Scroll = min(max(min(d.Scroll, most)+lines, 0), most)
}

func (d *pageDialog) copy() {
	fmt.Fprint(d.ui.terminal, ansi.SetSystemClipboard(d.Command))
	d.ui.say(view.Success, "Copied, if the terminal allows it.")
}

func (d *pageDialog) close() {
	d.ui.closeDialog()
	if d.hasCommand() {
		d.ui.request(tea.EnableMouseCellMotion)
	}
}

// pages has the commands that open a page about the selected run.
type pages struct {
	ui   *ui
	work *workspace
}

func (p *pages) showCommand() {
	panel := p.work.Snapshot()
	command := study.Command(panel.Info.Source, panel.Config.Tol, p.work.Selected())
	if command == "" {
		p.ui.say(view.Plain, "A Go program defined this problem, so no command can repeat it.")
		return
	}
	p.ui.read(view.Page{Title: fmt.Sprintf("To repeat run %d, changes included", p.work.Run), Command: command})
}

func (p *pages) showInfo() {
	panel := p.work.Snapshot()
	r := p.work.Selected()
	info := panel.Info
	spec := r.Spec()
	lines := []string{
		fmt.Sprintf("%s · seed %d", info.Summary(), info.Source.Seed),
		fmt.Sprintf("The error is %s. A run has converged at %g.", info.ErrorFormula(), panel.Config.Tol),
		"A pass reads N samples. Time is a run's own computing, whatever the pace.",
	}
	if !info.HasData() {
		lines = []string{"geotune has no data here: it shows the values as they were logged."}
	}
	if p.work.Steerable && len(p.work.stage.exp.Notes) > 0 {
		lines = append(append(lines, ""), remedy.Strings(p.work.stage.exp.Notes)...)
	}
	lines = append(lines, "", fmt.Sprintf("Run %d is %s. %s", r.ID, spec.Title, spec.Help))
	for _, param := range spec.Params {
		lines = append(lines, fmt.Sprintf("%s = %s. %s", param.Label, param.Format(r.Params[param.Name]), param.Help))
	}
	if hint := advice.Diagnose(r, panel.Config.Tol).Hint; hint != "" {
		lines = append(lines, "", hint)
	}
	p.ui.read(view.Page{Title: info.Title, Text: strings.Join(lines, "\n")})
}

func (p *pages) showOutput() {
	r := p.work.Selected()
	if len(r.Output) == 0 {
		p.ui.say(view.Plain, "Run %d has printed nothing. Only a --program that runs here has output.", r.ID)
		return
	}
	title := fmt.Sprint("the output of run ", r.ID)
	p.ui.read(view.Page{Title: title, Text: strings.Join(r.Output, "\n"), Scroll: math.MaxInt32})
}
