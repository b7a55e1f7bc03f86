// Package browse lists the files that a partly typed path could mean.
package browse

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// mostEntries bounds the work for one key, in a folder of any size.
const mostEntries = 300

const separator = string(filepath.Separator)

// Entry is a file or a folder.
type Entry struct {
	// Name ends with a separator for a folder. Typed is its path as a user would type it.
	Name, Typed string
	Folder      bool
	Bytes       int64
	// Known says that its name has one of the browser's extensions.
	Known bool
}

// Browser lists folders. It reads one again only if it has changed.
type Browser struct {
	// Extensions are those of the files to list first.
	Extensions []string

	folder  string
	changed time.Time
	entries []os.DirEntry
	err     error
}

// Expand replaces a leading ~ by the home folder.
func Expand(path string) string {
	rest, found := strings.CutPrefix(path, "~")
	if home, err := os.UserHomeDir(); err == nil && found && (rest == "" || os.IsPathSeparator(rest[0])) {
		return home + rest
	}
	return path
}

// List returns the entries of the typed path's folder whose names hold its last
// part: an exact match, then known files, folders and other files. Hidden ones
// need their dot typed.
func (b *Browser) List(typed string) ([]Entry, error) {
	if typed == "~" || filepath.Base(typed) == ".." && strings.HasSuffix(typed, "..") {
		return []Entry{{Name: typed + separator, Typed: typed + separator, Folder: true}}, nil
	}
	prefix, part := filepath.Split(typed)
	b.read(cmp.Or(Expand(prefix), "."+separator))
	var ranks [7][]os.DirEntry
	lowered := strings.ToLower(part)
	for _, entry := range b.entries {
		at := strings.Index(strings.ToLower(entry.Name()), lowered)
		if at < 0 || strings.HasPrefix(entry.Name(), ".") && !strings.HasPrefix(part, ".") {
			continue
		}
		rank := slices.Index([]bool{entry.Name() == part, b.knows(entry.Name()), entry.IsDir(), true}, true)
		if at > 0 {
			rank += 3
		}
		ranks[rank] = append(ranks[rank], entry)
	}
	matches := slices.Concat(ranks[:]...)
	var entries []Entry
	for _, match := range matches[:min(len(matches), mostEntries)] {
		// A pipe or a device is left out: a preview would use up its data.
		switch info, err := os.Stat(b.folder + match.Name()); {
		case err != nil:
		case info.IsDir():
			entries = append(entries, Entry{Name: match.Name() + separator, Typed: prefix + match.Name() + separator, Folder: true})
		case info.Mode().IsRegular():
			entries = append(entries, Entry{Name: match.Name(), Typed: prefix + match.Name(), Bytes: info.Size(), Known: b.knows(match.Name())})
		}
	}
	if part == "" && b.err == nil {
		entries = append(entries, Entry{Name: ".." + separator, Typed: parent(prefix), Folder: true})
	}
	return entries, b.err
}

func (b *Browser) read(folder string) {
	var changed time.Time
	if info, err := os.Stat(folder); err == nil {
		changed = info.ModTime()
	}
	if folder != b.folder || !changed.Equal(b.changed) {
		b.folder, b.changed = folder, changed
		b.entries, b.err = os.ReadDir(folder)
	}
}

func (b *Browser) knows(name string) bool {
	return slices.Contains(b.Extensions, strings.ToLower(filepath.Ext(name)))
}

func parent(folder string) string {
	switch up := filepath.Join(Expand(folder), ".."); {
	case up == ".":
		return ""
	case strings.HasSuffix(up, separator):
		return up
	default:
		return up + separator
	}
}
