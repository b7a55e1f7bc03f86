package dataset

import (
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

const (
	// In a wide table, counters are looked for among this many columns at each end.
	edgeColumns = 64
	// More such columns than this, or than there are others, are the data itself.
	maxCounters = 4
)

// warnOfCounters names the columns that count or identify the rows. It needs the values as they were read,
// since scaling hides them.
func (l *loader) warnOfCounters() {
	set := l.set
	if l.inputs[0].likeTriples {
		return
	}
	var found []int
	for j := 0; j < set.Dim; j++ {
		if j == edgeColumns {
			j = max(j, set.Dim-edgeColumns)
		}
		name := ""
		if set.Columns != nil {
			name = set.Columns[j]
		}
		if table.CountsRows(set.Samples, func(i int) float64 { return set.at(i, j) }, name) {
			found = append(found, j)
		}
		if len(found) > min(maxCounters, set.Dim/2) {
			return
		}
	}
	if found == nil {
		return
	}
	l.counters = found
	seems, it := "seems", "it"
	if len(found) > 1 {
		seems, it = "seem", "them"
	}
	advice := remedy.Notef("remove %s from the file if so", it)
	if !l.Transpose {
		advice = remedy.Notef("%s leaves %s out", l.inputs[0].columnsWithout(found), it)
	}
	l.addNote(remedy.Warningf("%s %s to count or identify the rows, but the answer uses %s as data; %s",
		l.inputs[0].nameColumns(found), seems, it, advice))
}

// at returns a cell of a table, and 0 for one that is not stored.
func (s *Set) at(i, j int) float64 {
	if s.Sparse == nil {
		return s.Values[i*s.Dim+j]
	}
	value, _ := s.Sparse.At(i, j)
	return value
}
