package autosave

import (
	"encoding/json"
	"io"
	"os"
	"regexp"
	"time"

	"github.com/geotune/geotune/internal/safetext"
)

// Entry is one file of the folder.
type Entry struct {
	Kind    Kind
	Path    string
	Written time.Time
	// Title names its data, or that of its first panel.
	Title string
	// Open says that a screen is still working on this session.
	Open bool

	bytes int64
}

// List returns every autosave of any kind, the most recently written first.
// It reads only the start of each, so that a key can wait for it.
func List() []Entry {
	dir, err := folder()
	if err != nil {
		return nil
	}
	all, _ := list(dir) // what cannot be listed cannot be offered
	for i := range all {
		all[i].Title = titleOf(all[i].Path)
	}
	return all
}

var titleField = regexp.MustCompile(`"title":("(\\.|[^"\\])*")`)

func titleOf(path string) string {
	title := "untitled"
	if match := titleField.FindSubmatch(head(path)); match != nil {
		_ = json.Unmarshal(match[1], &title) // opening the file reports any damage
	}
	return safetext.Line(title)
}

// head returns the start of a file, or nothing if it cannot be read.
func head(path string) []byte {
	in, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer in.Close() //nolint:errcheck // it was only read
	text, _ := io.ReadAll(io.LimitReader(in, 16<<10))
	return text
}
