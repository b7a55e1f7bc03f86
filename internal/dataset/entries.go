package dataset

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// entryNames match column names that give a row and a column, such as Dxy, c12 and cov_0_11.
var entryNames = []*regexp.Regexp{
	regexp.MustCompile(`^(?i)(.*)([xyz])([xyz])$`),
	regexp.MustCompile(`^(\D*)(\d)(\d)$`),
	regexp.MustCompile(`^(\D*)(\d{1,4})\D+(\d{1,4})\D?$`),
}

// entry is a row and a column of a matrix.
type entry [2]int

// parseEntries returns the position of each entry among names, or nil unless all name different entries
// after one prefix.
func parseEntries(names []string, pattern *regexp.Regexp) map[entry]int {
	positions, prefix := map[entry]int{}, ""
	for k, name := range names {
		m := pattern.FindStringSubmatch(name)
		if m == nil || k > 0 && m[1] != prefix {
			return nil
		}
		prefix, positions[entry{axisIndex(m[2]), axisIndex(m[3])}] = m[1], k
	}
	if len(positions) < len(names) {
		return nil
	}
	return positions
}

func axisIndex(label string) int {
	if i, err := strconv.Atoi(label); err == nil {
		return i
	}
	return strings.Index("xyz", strings.ToLower(label))
}

// byNames returns the view that a table's header spells out, or nil if its columns do not name the
// entries of a whole matrix or of a triangle.
func byNames(in *input) *view {
	for _, pattern := range entryNames {
		if v := entryView(in, parseEntries(in.names(), pattern)); v != nil {
			return v
		}
	}
	return nil
}

func entryView(in *input, positions map[entry]int) *view {
	seen, diagonal := map[int]bool{}, false
	for e := range positions {
		seen[e[0]], seen[e[1]], diagonal = true, true, diagonal || e[0] == e[1]
	}
	indices := slices.Sorted(maps.Keys(seen))
	n, count := len(indices), len(positions)
	if count < 3 || diagonal && count != n*n && count != n*(n+1)/2 || !diagonal && count != n*(n-1)/2 {
		return nil
	}
	v := rows(in)
	v.layout, v.n, v.unitDiagonal, v.offsets = headed, n, !diagonal, make([]int, 0, n*n)
	for _, i := range indices {
		for _, j := range indices {
			k, ok := positions[entry{i, j}]
			if !ok {
				k, ok = positions[entry{j, i}]
			}
			if !ok && (diagonal || i != j) {
				return nil
			}
			v.offsets = append(v.offsets, in.column(k))
		}
	}
	return v
}
