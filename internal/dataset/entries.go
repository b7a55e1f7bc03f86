package dataset

import (
	"fmt"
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

// spelling is the order of a matrix's entries in a row, as names give it.
type spelling struct {
	n, length    int
	unitDiagonal bool
	positions    []int  // in the row, for each entry of the matrix
	mirrored     []bool // the row has only the entry across the diagonal
}

// spell returns nil unless the names are the entries of a whole matrix or of a triangle.
func spell(names []string) *spelling {
	for _, pattern := range entryNames {
		if s := spellingOf(parseEntries(names, pattern)); s != nil {
			return s
		}
	}
	return nil
}

func spellingOf(positions map[entry]int) *spelling {
	seen, diagonal := map[int]bool{}, false
	for e := range positions {
		seen[e[0]], seen[e[1]], diagonal = true, true, diagonal || e[0] == e[1]
	}
	indices := slices.Sorted(maps.Keys(seen))
	n, count := len(indices), len(positions)
	if count < 3 || diagonal && count != n*n && count != n*(n+1)/2 || !diagonal && count != n*(n-1)/2 {
		return nil
	}
	s := &spelling{n: n, length: count, unitDiagonal: !diagonal}
	for _, i := range indices {
		for _, j := range indices {
			k, stored := positions[entry{i, j}]
			mirrored := false
			if !stored {
				k, mirrored = positions[entry{j, i}]
			}
			if !stored && !mirrored && (diagonal || i != j) {
				return nil
			}
			s.positions, s.mirrored = append(s.positions, k), append(s.mirrored, mirrored)
		}
	}
	return s
}

// view reads rows of s.length values.
func (s *spelling) view(in *input, l layout) *view {
	v := rows(in)
	v.layout, v.n, v.unitDiagonal, v.mirrored, v.offsets = l, s.n, s.unitDiagonal, s.mirrored, make([]int, len(s.positions))
	for k, position := range s.positions {
		v.offsets[k] = in.column(position)
	}
	return v
}

// firstEntries names the start of a row of a triangular layout: as xx, xy for tensors, and otherwise as 1-1, 1-2.
func (l layout) firstEntries(n int) string {
	const shown = 6
	names := make([]string, shown)
	for j := range n {
		for i := range j + 1 {
			if k := l.position(n, i, j); k < shown && (i < j || !l.strict()) {
				if names[k] = fmt.Sprintf("%d-%d", i+1, j+1); n == 3 && !l.strict() {
					names[k] = "xyz"[i:i+1] + "xyz"[j:j+1]
				}
			}
		}
	}
	if l.rowDim(shown) < n {
		names = append(names, "…")
	}
	return strings.TrimSpace(strings.Join(names, " "))
}
