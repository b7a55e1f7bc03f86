package watch

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/program/logs/tfevents"
)

// The limits that docs/logs.md states.
const (
	maxRuns    = 1000
	maxDepth   = 8
	maxEntries = 100_000 // that one search of a folder looks at
)

var logExtensions = []string{".csv", ".tsv", ".log", ".txt", ".out", ".err", ".json", ".jsonl", ".ndjson", ".dat"}

// search lists what may be logs below a folder: files, and the folders that hold event files.
type search struct {
	paths   []string
	entries int
	cut     bool // a limit was reached
}

func (s *search) visit(folder string, depth int) {
	entries, _ := os.ReadDir(folder) // what cannot be listed has no logs to show
	named := func(name string) func(fs.DirEntry) bool {
		return func(e fs.DirEntry) bool { return e.Name() == name }
	}
	if depth > 0 && slices.ContainsFunc(entries, named("pyvenv.cfg")) {
		return
	}
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !e.IsDir() && tfevents.IsName(e.Name()) }) {
		s.paths = append(s.paths, folder)
	}
	for _, entry := range entries {
		s.entries++
		name := entry.Name()
		path := filepath.Join(folder, name)
		switch {
		case s.entries > maxEntries:
			s.cut = true
			return
		case strings.HasPrefix(name, ".") || name == "node_modules" || name == "control.jsonl" || tfevents.IsName(name):
		case entry.IsDir() && depth == maxDepth:
			s.cut = true
		case entry.IsDir():
			s.visit(path, depth+1)
		case slices.Contains(logExtensions, strings.ToLower(filepath.Ext(name))) && isFile(path, entry):
			s.paths = append(s.paths, path)
		}
	}
}

// isFile follows a link. Links to folders are not followed, as they may lead in a circle.
func isFile(path string, entry fs.DirEntry) bool {
	if entry.Type()&fs.ModeSymlink == 0 {
		return entry.Type().IsRegular()
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
