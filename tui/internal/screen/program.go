package screen

import (
	"errors"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/tui/internal/view"
)

// ok shows an error of the session, if there is one.
func (w *workspace) ok(err error) bool { return !w.offerToRun(err) && w.ui.ok(err) }

// offerToRun asks about a saved command, if err is the refusal to run one that
// can be shown whole. It reports whether it has.
func (w *workspace) offerToRun(err error) bool {
	refusal, refused := errors.AsType[*program.NotPermittedError](err)
	if !refused || w.live() == nil || w.ui.dialog != nil {
		return false
	}
	shown := safetext.Line(refusal.Command)
	if max(ansi.StringWidth(shown), len(shown)) > view.MaxCommand {
		return false
	}
	question := w.ui.confirm("Run this command?", func() {
		if live := w.live(); live != nil && w.ok(live.Permit(refusal.Command)) {
			w.ui.say(view.Success,
				"It may run from now on. Its unfinished runs carry on; for anything else, press the key again.")
		}
	})
	question.Command = shown
	return true
}
