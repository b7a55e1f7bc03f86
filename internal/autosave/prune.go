package autosave

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// limits is how much the folder holds: the newest files whatever they are worth, and
// of the older ones those worth most. So a file only ever gives way to one worth as much.
type limits struct {
	newest int
	files  int   // beside the newest
	bytes  int64 // of those files
}

var kept = limits{newest: 20, files: 100, bytes: 500e6}

// ownName matches the names that newName gives.
var ownName = regexp.MustCompile(`^[a-z]+-\d{8}-\d{6}\.\d{3}-`)

// prune never removes an open session, nor a file that a user has named.
// What cannot be removed now is tried again by the next screen.
func (l limits) prune(dir string) {
	entries, _ := list(dir)
	entries = slices.DeleteFunc(entries, func(e Entry) bool {
		return e.Open || !ownName.MatchString(filepath.Base(e.Path))
	})
	older := entries[min(l.newest, len(entries)):]
	var total int64
	for _, e := range older {
		total += e.bytes
	}
	if len(older) <= l.files && total <= l.bytes {
		return
	}
	worth := map[string]float64{}
	for _, e := range older {
		worth[e.Path] = e.worth()
	}
	slices.SortStableFunc(older, func(a, b Entry) int { return cmp.Compare(worth[b.Path], worth[a.Path]) })
	for _, e := range older {
		if l.files > 0 && e.bytes <= l.bytes {
			l.files--
			l.bytes -= e.bytes
		} else if os.Remove(e.Path) == nil {
			_ = os.Remove(lockPath(e.Path)) // a killed screen leaves one
		}
	}
}
