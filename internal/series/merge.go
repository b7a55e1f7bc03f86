package series

import (
	"cmp"
	"math"
	"slices"
)

// Merged is the values that several series have at one x. One that is missing is NaN.
type Merged struct {
	Point
	Values []float64
}

// Merge lines up some series by x, for a file with a row for each. Those for
// which brings is false only fill the rows of others. A log of more than so many
// rows is thinned: the first series keeps its extremes, and the others their shapes.
func (s *Set) Merge(names []string, brings func(name string) bool, most int) []Merged {
	type entry struct {
		Point
		series int
	}
	var entries []entry
	thinned := make([]*column, len(names))
	fillers := make([]*column, len(names))
	for i, name := range names {
		if name == "" {
			continue
		}
		if !brings(name) {
			fillers[i] = s.column(name)
			continue
		}
		share := most
		if i > 0 && len(s.shapes) > most {
			share = max(most/len(names), 64)
		}
		curve := s.Curve(Query{Y: name, Most: share})
		for _, p := range curve.Points {
			entries = append(entries, entry{p, i})
		}
		if len(curve.Points) < curve.Count {
			thinned[i] = s.column(name)
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.X, b.X), a.row-b.row) })

	var merged []Merged
	for len(entries) > 0 {
		count := 1
		for count < len(entries) && entries[count].X == entries[0].X && entries[count].row == entries[0].row {
			count++
		}
		row := Merged{Point: entries[0].Point, Values: slices.Repeat([]float64{math.NaN()}, len(names))}
		for i, column := range thinned { // a row that is kept for one series serves the others
			if column != nil {
				row.Values[i], _ = column.at(row.row)
			}
		}
		for _, e := range entries[:count] {
			row.Values[e.series] = e.Y
		}
		entries = entries[count:]
		if len(merged) == 0 || !merged[len(merged)-1].absorb(row) {
			merged = append(merged, row)
		}
	}
	for i, column := range fillers {
		for j := 0; column != nil && j < len(merged); j++ {
			merged[j].Values[i], _ = column.at(merged[j].row)
		}
	}
	return merged
}

// absorb takes in another row at the same x, unless they have a series in common.
func (m *Merged) absorb(other Merged) bool {
	if m.X != other.X {
		return false
	}
	for i, value := range other.Values {
		if !math.IsNaN(value) && !math.IsNaN(m.Values[i]) {
			return false
		}
	}
	for i, value := range other.Values {
		if !math.IsNaN(value) {
			m.Values[i] = value
		}
	}
	return true
}
