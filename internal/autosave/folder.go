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
	"time"
)

const (
	prefix = "autosave-"
	suffix = ".json"
	// kept is how many autosaves the folder holds.
	kept = 5
)

// Latest returns the path of the newest autosave.
func Latest() (string, error) {
	dir, err := folder()
	if err != nil {
		return "", err
	}
	paths, err := list(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if len(paths) == 0 {
		return "", fmt.Errorf("there is no autosave in %s yet: the live screen writes one as it runs", dir)
	}
	return paths[0], nil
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

// list returns the autosaves in a folder, the most recently written first.
func list(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var paths []string
	written := map[string]time.Time{}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) || !strings.HasSuffix(entry.Name(), suffix) {
			continue
		}
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() {
			path := filepath.Join(dir, entry.Name())
			paths, written[path] = append(paths, path), info.ModTime()
		}
	}
	slices.SortFunc(paths, func(a, b string) int { return cmp.Or(written[b].Compare(written[a]), cmp.Compare(b, a)) })
	return paths, err
}

// prune removes the oldest autosaves, never the current one. What cannot be
// removed now is tried again by the next screen.
func prune(dir, current string) {
	paths, _ := list(dir)
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == current })
	for _, path := range paths[min(kept-1, len(paths)):] {
		_ = os.Remove(path)
	}
}
