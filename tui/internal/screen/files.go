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
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/export"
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
	// The suffix keeps a CSV export from taking the name of the data.
	name := filepath.Base(info.Source.Files[0])
	return strings.TrimLeft(notInNames.ReplaceAllString(strings.TrimSuffix(name, filepath.Ext(name)), "-")+"-runs", "-.")
}

func (m *model) askSave() {
	m.ask("Save as:", cmp.Or(m.req.Save, m.stem()+".json"), "geotune --resume, replay and compare read this file.", func(name string) error {
		panels := slices.Clone(m.Panels)
		return m.write(name, &m.req.Save, func(w io.Writer) error { return trace.Encode(w, panels...) })
	})
}

func (m *model) askExport() {
	m.ask("Export as:", cmp.Or(m.req.Export, m.stem()+".png"), "The ending chooses: "+strings.Join(export.Extensions, " "), func(name string) error {
		name = strings.TrimSpace(name)
		if err := export.Check(name); err != nil {
			return err
		}
		panels, width, height := slices.Clone(m.Panels), m.width, m.height
		look := launch.Look{Axes: m.Axes, ASCII: m.ASCII, Theme: m.req.Look.Theme}
		return m.write(name, &m.req.Export, func(w io.Writer) error { return export.Write(w, name, panels, width, height, look) })
	})
}

// write checks a typed name and writes the file, asking before it replaces one.
// The name becomes the next suggestion.
func (m *model) write(name string, suggestion *string, fill func(io.Writer) error) error {
	name = strings.TrimSpace(name)
	path := name
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(name, "~/") {
		path = filepath.Join(home, name[2:])
	}
	if path == "" {
		return errors.New("type a file name, or press esc")
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("there is no folder %s: type another name", filepath.Dir(path))
	}
	*suggestion = name
	switch old, err := os.Stat(path); {
	case err != nil:
		m.writeWith(atomicfile.Create, path, fill)
	case !old.Mode().IsRegular():
		return fmt.Errorf("%s is not a plain file: type another name", name)
	default:
		m.confirm(name+" exists. Replace it?", func() { m.writeWith(atomicfile.Write, path, fill) })
	}
	return nil
}

// writeWith works in the background. If the screen closes meanwhile, it waits
// for the file and reports on stderr.
func (m *model) writeWith(write func(string, func(io.Writer) error) error, path string, fill func(io.Writer) error) {
	m.say(view.Plain, "Writing %s…", path)
	result := &fileResult{path: path}
	m.written = append(m.written, result)
	m.background(func() {
		if result.err = write(path, fill); errors.Is(result.err, fs.ErrExist) {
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
