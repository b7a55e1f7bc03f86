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

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/tui/internal/browse"
	"github.com/geotune/geotune/tui/internal/view"
)

var notInNames = regexp.MustCompile(`[^\pL\pN._-]+`)

// stem suggests a file name, less its extension.
func (m *model) stem() string {
	if len(m.Panels) > 1 {
		return "figure"
	}
	info := m.Snapshot().Info
	if len(info.Source.Files) == 0 {
		return notInNames.ReplaceAllString(info.Title, "-")
	}
	name := filepath.Base(info.Source.Files[0])
	return cmp.Or(strings.TrimLeft(notInNames.ReplaceAllString(strings.TrimSuffix(name, filepath.Ext(name)), "-"), "-."), "data")
}

// runsStem is stem for a file of the runs, which must not suggest the data's own name.
func (m *model) runsStem() string {
	if len(m.Snapshot().Info.Source.Files) > 0 {
		return m.stem() + "-runs"
	}
	return m.stem()
}

func (m *model) askSave() {
	m.askFile("Save as:", cmp.Or(m.req.Save, m.runsStem()+".json"), "geotune --resume, replay and compare read this file.", func(name string) (writer, error) {
		panels := m.saved()
		m.req.Save = name
		return filling(func(w io.Writer) error { return study.Encode(w, panels...) }), nil
	})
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

// askFile asks for a file's name. Prepare checks it, and takes what is to be written.
func (m *model) askFile(question, suggestion, help string, prepare func(path string) (writer, error)) {
	m.ask(question, suggestion, help, func(name string) error {
		if name == "" {
			return errors.New("type a file name, or press esc")
		}
		write, err := prepare(browse.Expand(name))
		if err != nil {
			return err
		}
		return m.write(name, write)
	})
}

// write checks a typed name and writes the file. It asks before it replaces
// one, and never replaces data that have been opened.
func (m *model) write(name string, write writer) error {
	path := browse.Expand(name)
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("there is no folder %s: type another name", filepath.Dir(path))
	}
	if err := experiment.CheckOutput(path, m.inputs()...); err != nil {
		return err
	}
	switch old, err := os.Stat(path); {
	case err != nil:
		m.writeWith(write, path, false)
	case !old.Mode().IsRegular():
		return fmt.Errorf("%s is not a plain file: type another name", name)
	default:
		m.confirm(name+" exists. Replace it?", func() { m.writeWith(write, path, true) })
	}
	return nil
}

// inputs lists the data files and logs of all that has been on the screen.
func (m *model) inputs() (paths []string) {
	for _, source := range m.sources {
		paths = append(paths, source.Inputs()...)
	}
	for _, panel := range m.Panels {
		paths = append(paths, panel.Info.Source.Inputs()...)
		for _, r := range panel.Runs {
			paths = append(paths, r.Origin.Inputs()...)
		}
	}
	return paths
}

// writeWith works in the background. If the screen closes meanwhile, it waits
// for the file and reports on stderr.
func (m *model) writeWith(write writer, path string, replace bool) {
	m.say(view.Plain, "Writing %s…", path)
	result := &fileResult{path: path}
	m.written = append(m.written, result)
	m.background(func() {
		if result.err = write(path, replace); errors.Is(result.err, fs.ErrExist) {
			result.err = fmt.Errorf("%s has just appeared, and was left alone: try again", path)
		}
		m.post(func() {
			if m.ok(result.err) {
				m.say(view.Success, "Wrote %s.", path)
			}
		})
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
