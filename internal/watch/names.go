package watch

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

// distinctNames names each path by the parts of it that not all the paths have.
func distinctNames(paths []string) []string {
	split := make([][]string, len(paths))
	count := map[string]int{}
	for i, path := range paths {
		split[i] = strings.Split(filepath.ToSlash(filepath.Clean(path)), "/")
		for _, part := range slices.Compact(slices.Sorted(slices.Values(split[i]))) {
			count[part]++
		}
	}
	names := make([]string, len(paths))
	taken := map[string]int{}
	for i, parts := range split {
		own := slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return count[part] == len(paths) })
		names[i] = cmp.Or(strings.Join(own, "/"), BaseName(paths[i]))
		taken[names[i]]++
	}
	for i, name := range names {
		if taken[name] > 1 { // as for a/b and b/a
			names[i] = filepath.ToSlash(paths[i])
		}
	}
	return names
}

// BaseName is the last part of a path, even of ".".
func BaseName(path string) string {
	if path == "-" {
		return "stdin"
	}
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	return filepath.Base(path)
}
