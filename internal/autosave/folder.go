package autosave

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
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

const (
	suffix = ".json"
	// kept is how many files of each kind the folder holds.
	kept = 20
)

// made counts the names given, since the clock may not have moved between two.
var made atomic.Int64

func (k Kind) newName() string {
	return fmt.Sprintf("%s-%s-%d-%d%s", k, time.Now().Format("20060102-150405.000"), os.Getpid(), made.Add(1), suffix)
}

// NewSweep returns the path for a new autosave of a sweep, and makes room for it.
func NewSweep() (string, error) {
	dir, err := madeFolder()
	if err != nil {
		return "", fmt.Errorf("the sweep cannot be autosaved (%w): press s on it to save by hand", err)
	}
	path := filepath.Join(dir, Sweep.newName())
	prune(dir, Sweep, path)
	return path, nil
}

func madeFolder() (string, error) {
	dir, err := folder()
	if err != nil {
		return "", err
	}
	return dir, os.MkdirAll(dir, 0o700)
}

// Latest returns the path of the newest autosave of a session.
func Latest() (string, error) {
	dir, err := folder()
	if err != nil {
		return "", err
	}
	entries, err := list(dir, Session)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if len(entries) == 0 {
		return "", fmt.Errorf("there is no autosave in %s yet: the live screen writes one as it runs", dir)
	}
	return entries[0].Path, nil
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

// list returns a folder's files of one kind, the most recently written first.
func list(dir string, kind Kind) ([]Entry, error) {
	files, err := os.ReadDir(dir)
	var entries []Entry
	for _, file := range files {
		if !strings.HasPrefix(file.Name(), string(kind)+"-") || !strings.HasSuffix(file.Name(), suffix) {
			continue
		}
		if info, err := file.Info(); err == nil && info.Mode().IsRegular() {
			entries = append(entries, Entry{Kind: kind, Path: filepath.Join(dir, file.Name()), Written: info.ModTime()})
		}
	}
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Or(b.Written.Compare(a.Written), cmp.Compare(b.Path, a.Path)) })
	return entries, err
}

// ownName matches the names that newName gives.
var ownName = regexp.MustCompile(`^[a-z]+-\d{8}-\d{6}\.\d{3}-`)

// prune removes the oldest files of a kind, never the current one, nor one that
// a user has named. What cannot be removed now is tried again by the next screen.
func prune(dir string, kind Kind, current string) {
	entries, _ := list(dir, kind)
	entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.Path == current || !ownName.MatchString(filepath.Base(e.Path)) })
	for _, entry := range entries[min(kept-1, len(entries)):] {
		_ = os.Remove(entry.Path)
	}
}
