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

// compareNaturally puts run-2 before run-10.
func compareNaturally(a, b string) int {
	digits := func(text string) string { return text[:len(text)-len(strings.TrimLeft(text, "0123456789"))] }
	for a != "" && b != "" {
		x := digits(a)
		y := digits(b)
		var order int
		if x == "" || y == "" {
			x = a[:1]
			y = b[:1]
			order = strings.Compare(x, y)
		} else {
			plainX := strings.TrimLeft(x, "0")
			plainY := strings.TrimLeft(y, "0")
			order = cmp.Or(len(plainX)-len(plainY), strings.Compare(plainX, plainY))
		}
		if order != 0 {
			return order
		}
		a = a[len(x):]
		b = b[len(y):]
	}
	return len(a) - len(b)
}
