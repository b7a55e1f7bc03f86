package autosave

import (
	"encoding/json"
	"io"
	"os"
	"regexp"
	"slices"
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
}

// List returns every autosave of any kind, the most recently written first.
// It reads only the start of each, so that a key can wait for it.
func List() []Entry {
	dir, err := folder()
	if err != nil {
		return nil
	}
	var all []Entry
	for _, kind := range []Kind{Session, Wiped, Sweep} {
		entries, _ := list(dir, kind) // what cannot be listed cannot be offered
		all = append(all, entries...)
	}
	for i := range all {
		all[i].Title = titleOf(all[i].Path)
	}
	slices.SortStableFunc(all, func(a, b Entry) int { return b.Written.Compare(a.Written) })
	return all
}

var titleField = regexp.MustCompile(`"title":("(\\.|[^"\\])*")`)

func titleOf(path string) string {
	const head = 16 << 10
	title := "untitled"
	if in, err := os.Open(path); err == nil {
		text, _ := io.ReadAll(io.LimitReader(in, head))
		if match := titleField.FindSubmatch(text); match != nil {
			_ = json.Unmarshal(match[1], &title) // opening the file reports any damage
		}
		_ = in.Close() // it was only read
	}
	return safetext.Line(title)
}
