package autosave

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

// Kind is what a file holds, and how its name begins.
type Kind string

// The kinds.
const (
	Session Kind = "autosave"
	Wiped   Kind = "wiped" // a session as it was before some runs were restarted or deleted
	Sweep   Kind = "sweep"
)

var kinds = []Kind{Session, Wiped, Sweep}

const suffix = ".json"

// made counts the names given, since the clock may not have moved between two.
var made atomic.Int64

func (k Kind) newName() string {
	return fmt.Sprintf("%s-%s-%d-%d%s", k, time.Now().Format("20060102-150405.000"), os.Getpid(), made.Add(1), suffix)
}

// NewSweep returns the path for a new autosave of a sweep.
func NewSweep() (string, error) {
	dir, err := madeFolder()
	if err != nil {
		return "", fmt.Errorf("the sweep cannot be autosaved (%w): press s on it to save by hand", err)
	}
	return filepath.Join(dir, Sweep.newName()), nil
}

func madeFolder() (string, error) {
	dir, err := folder()
	if err != nil {
		return "", err
	}
	return dir, os.MkdirAll(dir, 0o700)
}

// Latest returns the path of the newest autosave of a session that is not open.
func Latest() (string, error) {
	dir, err := folder()
	if err != nil {
		return "", err
	}
	entries, err := list(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if entry, found := LastClosed(entries); found {
		return entry.Path, nil
	}
	if at := slices.IndexFunc(entries, func(e Entry) bool { return e.Open }); at >= 0 {
		return "", fmt.Errorf("every autosaved session is still open in another terminal: quit it there, "+
			"or name its file, such as %s", entries[at].Path)
	}
	return "", fmt.Errorf("there is no autosave in %s yet: the live screen writes one as it runs", dir)
}

// LastClosed returns the first session of a list that is not open.
func LastClosed(entries []Entry) (Entry, bool) {
	for _, e := range entries {
		if e.Kind == Session && !e.Open {
			return e, true
		}
	}
	return Entry{}, false
}

func folder() (string, error) {
	if state := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(state) {
		return filepath.Join(state, "geotune"), nil
	}
	base, below := os.UserHomeDir, filepath.Join(".local", "state")
	switch runtime.GOOS {
	case "darwin":
		base, below = os.UserConfigDir, "" // Application Support
	case "windows":
		base, below = os.UserCacheDir, "" // %LocalAppData%
	}
	dir, err := base()
	if err != nil {
		return "", fmt.Errorf("no folder for autosaves (%w): set XDG_STATE_HOME", err)
	}
	return filepath.Join(dir, below, "geotune"), nil
}

// list returns a folder's autosaves, the most recently written first.
func list(dir string) ([]Entry, error) {
	files, err := os.ReadDir(dir)
	var entries []Entry
	for _, file := range files {
		kind, _, dashed := strings.Cut(file.Name(), "-")
		if !dashed || !slices.Contains(kinds, Kind(kind)) || !strings.HasSuffix(file.Name(), suffix) {
			continue
		}
		if info, err := file.Info(); err == nil && info.Mode().IsRegular() {
			path := filepath.Join(dir, file.Name())
			entries = append(entries, Entry{
				Kind: Kind(kind), Path: path, Written: info.ModTime(), Open: isOpen(path), bytes: info.Size(),
			})
		}
	}
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(b.Written.Compare(a.Written), cmp.Compare(b.Path, a.Path))
	})
	return entries, err
}
