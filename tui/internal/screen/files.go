package screen

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/tui/internal/browse"
	"github.com/geotune/geotune/tui/internal/view"
)

var notInNames = regexp.MustCompile(`[^\pL\pN._-]+`)

// writtenMsg says that the writing of a file has ended.
type writtenMsg struct{ result *fileResult }

// files asks for the names of files, and writes them in the background.
type files struct {
	ui      *ui
	work    *workspace
	written []*fileResult
}

func (f *files) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case writtenMsg:
		if f.ui.ok(msg.result.err) {
			f.ui.say(view.Success, "Wrote %s.", msg.result.path)
		}
	case closedMsg:
		for _, result := range f.written {
			f.ui.farewell = append(f.ui.farewell, result.String())
		}
	}
}

// stem suggests a file name, less its extension.
func (f *files) stem() string {
	if len(f.work.Panels) > 1 {
		return "figure"
	}
	info := f.work.Snapshot().Info
	if len(info.Source.Files) == 0 {
		return notInNames.ReplaceAllString(info.Title, "-")
	}
	name := filepath.Base(info.Source.Files[0])
	name = notInNames.ReplaceAllString(strings.TrimSuffix(name, filepath.Ext(name)), "-")
	return cmp.Or(strings.TrimLeft(name, "-."), "data")
}

// runsStem is stem for a file of the runs, which must not suggest the data's own name.
func (f *files) runsStem() string {
	if len(f.work.Snapshot().Info.Source.Files) > 0 {
		return f.stem() + "-runs"
	}
	return f.stem()
}

// writer writes a file, in the background. Unless told to replace one, it may refuse a path that exists.
type writer func(path string, replace bool) error

func filling(fill func(io.Writer) error) writer {
	return func(path string, replace bool) error {
		if replace {
			return atomicfile.Write(path, fill)
		}
		return atomicfile.Create(path, fill)
	}
}

// ask asks for a file's name. Prepare checks it, and takes what is to be written.
func (f *files) ask(question, suggestion, help string, prepare func(path string) (writer, error)) {
	f.ui.ask(question, suggestion, help, func(name string) error {
		if name == "" {
			return errors.New("type a file name, or press esc")
		}
		write, err := prepare(browse.Expand(name))
		if err != nil {
			return err
		}
		return f.write(name, write)
	})
}

// write checks a typed name and writes the file. It asks before it replaces
// one, and never replaces data that have been opened.
func (f *files) write(name string, write writer) error {
	path := browse.Expand(name)
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("there is no folder %s: type another name", filepath.Dir(path))
	}
	if err := experiment.CheckOutput(path, f.inputs()...); err != nil {
		return err
	}
	switch old, err := os.Stat(path); {
	case err != nil:
		f.writeWith(write, path, false)
	case !old.Mode().IsRegular():
		return fmt.Errorf("%s is not a plain file: type another name", name)
	default:
		f.ui.confirm(name+" exists. Replace it?", func() { f.writeWith(write, path, true) })
	}
	return nil
}

// inputs lists the data files and logs of all that has been on the screen.
func (f *files) inputs() (paths []string) {
	for _, source := range f.work.sources {
		paths = append(paths, source.Inputs()...)
	}
	for _, panel := range f.work.Panels {
		paths = append(paths, panel.Info.Source.Inputs()...)
		for _, r := range panel.Runs {
			paths = append(paths, r.Origin.Inputs()...)
		}
	}
	return paths
}

// writeWith works in the background. If the screen closes meanwhile, it waits
// for the file and reports on stderr.
func (f *files) writeWith(write writer, path string, replace bool) {
	f.ui.say(view.Plain, "Writing %s…", path)
	result := &fileResult{path: path}
	f.written = append(f.written, result)
	f.ui.tasks.start(func() {
		result.err = write(path, replace)
		if errors.Is(result.err, fs.ErrExist) {
			result.err = fmt.Errorf("%s has just appeared, and was left alone: try again", path)
		}
		f.ui.tasks.post(writtenMsg{result})
	})
}

// fileResult belongs to the goroutine that writes the file, until that is done.
type fileResult struct {
	path string
	err  error
}

func (r *fileResult) String() string {
	if r.err != nil {
		return fmt.Sprintf("Could not write %s: %v", r.path, r.err)
	}
	return "Wrote " + r.path
}
