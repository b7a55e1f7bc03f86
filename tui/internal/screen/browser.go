package screen

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/savefile"
	"github.com/geotune/geotune/tui/internal/browse"
	"github.com/geotune/geotune/tui/internal/widget"
)

// openBrowser offers the files of the folder that was last browsed.
func (m *model) openBrowser() { m.browse(m.folder) }

func (m *model) browse(typed string) {
	browser := browse.Browser{Extensions: append(dataset.Extensions(), ".json")}
	menu := &widget.Menu{Title: "open a file: choose one, or type its path", Verb: "open"}
	menu.Find = func(query string) (items []widget.Item) {
		entries, err := browser.List(query)
		if menu.Empty = "Nothing here has that name. Backspace edits the path."; err != nil {
			menu.Empty = err.Error()
		}
		for _, entry := range entries {
			items = append(items, m.fileItem(entry))
		}
		if _, part := filepath.Split(query); part == "" && query != "" && slices.ContainsFunc(entries, func(e browse.Entry) bool { return e.Known }) {
			items = append(items, widget.Item{
				Name: "(this whole folder)", Detail: "Reads the files in it as one data set, such as a matrix a file.",
				Choose: func() { m.openFile(query) },
			})
		}
		return items
	}
	menu.Query.Set(typed)
	menu.Search()
	m.Menu = menu
}

func (m *model) fileItem(entry browse.Entry) widget.Item {
	item := widget.Item{Name: entry.Name, Completion: entry.Typed}
	if entry.Folder {
		item.Detail, item.Choose = "Enter goes into this folder.", func() { m.browse(entry.Typed) }
		return item
	}
	item.Text, item.Choose = fileSize(entry.Bytes), func() { m.openFile(entry.Typed) }
	item.Detail = "Enter shows how it reads. Data are " + dataset.InputFormats() + "."
	return item
}

func fileSize(bytes int64) string {
	size, units := float64(bytes), []string{"B", "kB", "MB", "GB", "TB"}
	for size >= 999.5 && len(units) > 1 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%4.3g %s", size, units[0])
}

// openFile previews data, and carries on a saved session or sweep.
func (m *model) openFile(typed string) {
	m.folder, _ = filepath.Split(typed)
	path := browse.Expand(typed)
	if path == "-" { // a file of that name, and not standard input
		path = "." + string(filepath.Separator) + path
	}
	if savefile.Session.Claims(path) || savefile.Sweep.Claims(path) {
		m.openSaved(path)
	} else {
		m.preview(experiment.Source{Files: []string{path}, Seed: m.req.Source.Seed})
	}
}
