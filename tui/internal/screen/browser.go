package screen

import (
	"fmt"
	"path/filepath"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/savefile"
	"github.com/geotune/geotune/tui/internal/browse"
	"github.com/geotune/geotune/tui/internal/widget"
)

// browseMsg opens the file browser.
type browseMsg struct{}

// browser offers files in a menu, by the path that is typed.
type browser struct {
	ui      *ui
	work    *workspace
	loader  *loader
	preview *previewView
	folder  string // that was last browsed, as typed
}

func (b *browser) update(msg tea.Msg) {
	if _, asked := msg.(browseMsg); asked {
		b.open()
	}
}

func (b *browser) open() { b.browse(b.folder) }

func (b *browser) browse(typed string) {
	folders := browse.Browser{Extensions: append(dataset.Extensions(), ".json")}
	menu := &widget.Menu{Title: "open a file: choose one, or type its path", Verb: "open"}
	menu.Find = func(query string) (items []widget.Item) {
		entries, err := folders.List(query)
		menu.Empty = "Nothing here has that name. Backspace edits the path."
		if err != nil {
			menu.Empty = err.Error()
		}
		for _, entry := range entries {
			items = append(items, b.fileItem(entry))
		}
		hasData := slices.ContainsFunc(entries, func(e browse.Entry) bool { return e.Known })
		if _, part := filepath.Split(query); part == "" && query != "" && hasData {
			items = append(items, widget.Item{
				Name: "(this whole folder)", Detail: "Reads the files in it as one data set, such as a matrix a file.",
				Choose: func() { b.openFile(query) },
			})
		}
		return items
	}
	menu.Query.Set(typed)
	menu.Search()
	b.ui.openMenu(menu)
}

func (b *browser) fileItem(entry browse.Entry) widget.Item {
	item := widget.Item{Name: entry.Name, Completion: entry.Typed}
	if entry.Folder {
		item.Detail = "Enter goes into this folder."
		item.Choose = func() { b.browse(entry.Typed) }
		return item
	}
	item.Text = fileSize(entry.Bytes)
	item.Choose = func() { b.openFile(entry.Typed) }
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
func (b *browser) openFile(typed string) {
	b.folder, _ = filepath.Split(typed)
	path := browse.Expand(typed)
	if path == "-" { // a file of that name, and not standard input
		path = "." + string(filepath.Separator) + path
	}
	if savefile.Session.Claims(path) || savefile.Sweep.Claims(path) {
		b.loader.openSaved(path)
	} else {
		b.preview.read(experiment.Source{Files: []string{path}, Seed: b.work.req.Source.Seed}, nil)
	}
}
