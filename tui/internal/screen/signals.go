package screen

import (
	"io"
	"os"

	tea "github.com/charmbracelet/bubbletea"
	"golang.org/x/term"

	"github.com/geotune/geotune/internal/interrupt"
)

// suspension stands in for tea.Suspend, which waits for ever if nothing stopped.
type suspension struct{ stopped bool }

func (s *suspension) Run() error {
	s.stopped = interrupt.Suspend()
	return nil
}

func (*suspension) SetStdin(io.Reader)  {}
func (*suspension) SetStdout(io.Writer) {}
func (*suspension) SetStderr(io.Writer) {}

// continuedMsg says that the screen has the terminal again, and whether the job had stopped.
type continuedMsg struct{ stopped bool }

// suspend hands the terminal to the shell until the job is continued.
func (u *ui) suspend() {
	s := new(suspension)
	u.request(tea.Exec(s, func(error) tea.Msg { return continuedMsg{s.stopped} }))
}

// restorer returns a function that puts the terminal back as it is now,
// whatever the program is doing by then.
func restorer(program *tea.Program) func() {
	fd := int(os.Stdout.Fd())
	settings, err := term.GetState(fd)
	return func() {
		// The settings come first, as writing to the terminal may block.
		if err == nil {
			_ = term.Restore(fd, settings)
		}
		_ = program.ReleaseTerminal()
	}
}
