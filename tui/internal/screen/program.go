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

// finishingMsg says that a program was told to stop, and has yet to exit.
type finishingMsg struct{ name string }

func (u *ui) hearOfWaits() (stop func()) {
	return program.ListenForWaits(u.tasks.ctx, func(name string) { u.tasks.post(finishingMsg{name}) })
}

// sayFinishing gives way to any other notice, as it comes every second.
func (u *ui) sayFinishing(name string) {
	if u.notice.Text == "" {
		u.say(view.Caution, "Waiting for %s to finish, as it may be saving. Press K to kill it.", name)
	}
}

func (u *ui) killFinishing() {
	if count := program.KillFinishing(u.tasks.ctx); count == 0 {
		u.say(view.Plain, "No program is finishing.")
	} else {
		u.say(view.Caution, "Programs killed: %d. What they were saving may be incomplete.", count)
	}
}
