package screen

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/tui/internal/view"
)

// offerToRun asks about a saved command, if err is the refusal to run one that
// can be shown whole. It reports whether it has.
func (m *model) offerToRun(err error) bool {
	refusal, refused := errors.AsType[*program.NotPermittedError](err)
	if !refused || m.live() == nil || m.Covered() {
		return false
	}
	shown := safetext.Line(refusal.Command)
	if max(ansi.StringWidth(shown), len(shown)) > view.MaxCommand {
		return false
	}
	m.confirm("Run this command?", func() {
		if live := m.live(); live != nil && m.ok(live.Permit(refusal.Command)) {
			m.say(view.Success, "It may run from now on. Its unfinished runs carry on; for anything else, press the key again.")
		}
	})
	m.Prompt.Command = shown
	return true
}

func (m *model) showOutput() {
	r := m.Selected()
	if len(r.Output) == 0 {
		m.say(view.Plain, "Run %d has printed nothing. Only a --program that runs here has output.", r.ID)
		return
	}
	m.Page = &view.Page{Title: fmt.Sprint("the output of run ", r.ID), Text: strings.Join(r.Output, "\n"), Scroll: math.MaxInt32}
}
