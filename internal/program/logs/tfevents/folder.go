package tfevents

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// clockTick is the coarsest that file systems keep time. A folder listed so
// soon after a change may change again, and keep its time.
const clockTick = 2 * time.Second

// listing is the event files at a path, oldest first.
type listing struct {
	path    string
	files   []*file
	single  bool      // the path is itself the file
	settled time.Time // the folder's time, if its list is known to be complete
}

func (l *listing) refresh() error {
	if l.single {
		return nil
	}
	info, err := os.Stat(l.path)
	if err != nil {
		return err
	}
	if !info.IsDir() {
		l.single = true
		l.files = []*file{{path: l.path}}
		return nil
	}
	if !l.settled.IsZero() && info.ModTime().Equal(l.settled) {
		return nil
	}
	age := time.Since(info.ModTime())
	entries, err := os.ReadDir(l.path)
	if err != nil {
		return err
	}
	if age.Abs() > clockTick {
		l.settled = info.ModTime()
	}
	for _, entry := range entries {
		if !entry.IsDir() && IsName(entry.Name()) {
			l.include(filepath.Join(l.path, entry.Name()))
		}
	}
	return nil
}

func (l *listing) include(path string) {
	place, known := slices.BinarySearchFunc(l.files, path, func(f *file, path string) int {
		return compareAges(f.path, path)
	})
	if !known {
		l.files = slices.Insert(l.files, place, &file{path: path})
	}
}

// compareAges goes by names, such as events.out.tfevents.TIME.HOST.PROCESS.COUNT, which a copy does not change.
func compareAges(a, b string) int {
	parts := func(path string) []string {
		_, after, _ := strings.Cut(filepath.Base(path), "tfevents.")
		return strings.Split(after, ".")
	}
	asNumbers := func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }
	return cmp.Or(slices.CompareFunc(parts(a), parts(b), asNumbers), cmp.Compare(a, b))
}
