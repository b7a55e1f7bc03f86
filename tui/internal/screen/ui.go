package screen

import (
	"fmt"
	"io"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/view"
)

// noticeTime is how long a notice stays, unless a key comes first.
const noticeTime = 6 * time.Second

// noticeExpiredMsg ends a notice, unless a later one has taken its place.
type noticeExpiredMsg struct{ number int }

// ui is the window that the views share: its notice, its dialog, and which view is in front.
type ui struct {
	views *router
	tasks *tasks
	// send delivers a message at once, from the model's own goroutine.
	send func(tea.Msg)

	theme         *canvas.Theme
	terminal      io.Writer // for the requests that Bubble Tea does not make
	width, height int
	layout        view.Layout // of the latest frame
	cmds          []tea.Cmd   // for Bubble Tea, at the end of this update

	dialog   dialog // or nil
	notice   view.Notice
	notices  int      // counts them, so that only the last one's timer acts
	fading   bool     // the notice goes by itself
	farewell []string // for stderr, once the screen has closed
}

func (u *ui) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		if msg.Width > 0 && msg.Height > 0 {
			u.width = msg.Width
			u.height = msg.Height
		}
	case noticeExpiredMsg:
		if msg.number == u.notices {
			u.pin(view.Notice{})
		}
	case continuedMsg:
		u.request(tea.EnableMouseCellMotion)
		if !msg.stopped {
			u.say(view.Caution, "there is no shell here to suspend to: space pauses, and q quits")
		}
	}
}

func (u *ui) request(cmd tea.Cmd) { u.cmds = append(u.cmds, cmd) }

func (u *ui) tooSmall() bool { return u.width < view.MinWidth || u.height < view.MinHeight }

// top returns what has the keys and the mouse.
func (u *ui) top() controller {
	if u.dialog != nil {
		return u.dialog
	}
	return u.views.front()
}

// say shows a notice for a while.
func (u *ui) say(tone view.Tone, format string, args ...any) {
	u.pin(view.Notice{Text: fmt.Sprintf(format, args...), Tone: tone})
	u.fading = true
	u.tasks.later(noticeTime, noticeExpiredMsg{u.notices})
}

// pin shows a notice until the next key.
func (u *ui) pin(notice view.Notice) {
	u.notice = notice
	u.fading = false
	u.notices++
}

// ok shows an error, if there is one.
func (u *ui) ok(err error) bool {
	if err != nil {
		u.pin(view.Notice{Text: err.Error(), Tone: view.Failure})
	}
	return err == nil
}
