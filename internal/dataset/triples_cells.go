package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/natural"
	"github.com/geotune/geotune/internal/sparse"
)

// cellList gathers triples in the order of their files.
type cellList struct {
	rowNames, columnNames identifiers
	rows, columns         []int32
	values                []float64

	largest          float64
	missing, invalid int
	flaw, flawIn     string // of the first invalid triple, and its file
}

func (c *cellList) Expect(triples int) {
	c.rows = slices.Grow(c.rows, triples)
	c.columns = slices.Grow(c.columns, triples)
	c.values = slices.Grow(c.values, triples)
}

func (c *cellList) Add(e table.Entry) {
	size := math.Abs(e.Value)
	if e.Flaw == "" && size > maxMagnitude {
		e.Flaw = fmt.Sprintf("the value for %.40q and %.40q is %g, and the limit is %g",
			e.Row, e.Column, e.Value, maxMagnitude)
	}
	switch {
	case e.Flaw != "":
		c.invalid++
		c.flaw = cmp.Or(c.flaw, e.Flaw)
	case math.IsNaN(size):
		c.missing++
	default:
		c.rows = append(c.rows, c.rowNames.number(e.Row))
		c.columns = append(c.columns, c.columnNames.number(e.Column))
		c.values = append(c.values, e.Value)
		c.largest = max(c.largest, size)
	}
}

// repeats counts the pairs that are listed more than once and their triples, and places the first.
type repeats struct{ pairs, triples, row, column int }

// matrix sorts the cells by their identifiers and takes the mean of repeated ones. It uses up the list.
func (c *cellList) matrix() (m *sparse.Matrix, rowNames, columnNames []string, r repeats) {
	rowNames = c.rowNames.sort(c.rows)
	columnNames = c.columnNames.sort(c.columns)
	// Two counting sorts, by column and then by row. The second writes over the list.
	ends := startsOf(c.columns, len(columnNames))
	rows := make([]int32, len(c.rows))
	values := make([]float64, len(c.values))
	for k, j := range c.columns {
		rows[ends[j]] = c.rows[k]
		values[ends[j]] = c.values[k]
		ends[j]++
	}
	m = &sparse.Matrix{
		Columns: len(columnNames), Starts: startsOf(rows, len(rowNames)), Indices: c.columns, Values: c.values,
	}
	next := slices.Clone(m.Starts)
	j := 0
	for k, i := range rows {
		for k == ends[j] {
			j++
		}
		m.Indices[next[i]] = int32(j)
		m.Values[next[i]] = values[k]
		next[i]++
	}
	return m, rowNames, columnNames, averageRepeats(m)
}

// startsOf returns where each of n keys would start if they were sorted, and lastly their number.
func startsOf(keys []int32, n int) []int {
	starts := make([]int, n+1)
	for _, key := range keys {
		starts[key+1]++
	}
	for i := range n {
		starts[i+1] += starts[i]
	}
	return starts
}

// averageRepeats replaces the entries that a row has for one column by their mean.
func averageRepeats(m *sparse.Matrix) (r repeats) {
	from, kept := 0, 0
	for i := range m.Rows() {
		for end := m.Starts[i+1]; from < end; kept++ {
			n, sum := 1, m.Values[from]
			for ; from+n < end && m.Indices[from+n] == m.Indices[from]; n++ {
				sum += m.Values[from+n]
			}
			if n > 1 {
				if r.pairs == 0 {
					r = repeats{row: i, column: int(m.Indices[from])}
				}
				r.pairs++
				r.triples += n
			}
			m.Indices[kept] = m.Indices[from]
			m.Values[kept] = sum / float64(n)
			from += n
		}
		m.Starts[i+1] = kept
	}
	m.Indices = m.Indices[:kept]
	m.Values = m.Values[:kept]
	return r
}

// identifiers numbers names in the order in which they first come.
type identifiers struct {
	names   []string
	numbers map[string]int32
	small   []int32 // by value, one more than the number of a small whole number; a map is several times slower
}

func (d *identifiers) number(name string) int32 {
	next := int32(len(d.names))
	if value, ok := smallWhole(name); ok {
		if value >= len(d.small) {
			d.small = append(d.small, make([]int32, value+1-len(d.small))...)
		}
		if d.small[value] == 0 {
			d.small[value] = next + 1
			d.names = append(d.names, strings.Clone(name))
		}
		return d.small[value] - 1
	}
	if number, found := d.numbers[name]; found {
		return number
	}
	if d.numbers == nil {
		d.numbers = map[string]int32{}
	}
	d.names = append(d.names, strings.Clone(name))
	d.numbers[d.names[next]] = next
	return next
}

// smallWhole reads up to six digits with no leading zero, so that each value has one spelling.
func smallWhole(name string) (value int, ok bool) {
	if name == "" || len(name) > 6 || name[0] == '0' && len(name) > 1 {
		return 0, false
	}
	for i := range len(name) {
		digit := name[i] - '0'
		if digit > 9 {
			return 0, false
		}
		value = 10*value + int(digit)
	}
	return value, true
}

// sort returns the names in natural order, and renumbers keys to match.
func (d *identifiers) sort(keys []int32) []string {
	sorted := slices.Clone(d.names)
	slices.SortFunc(sorted, compareIdentifiers)
	places := make([]int32, len(sorted))
	for place, name := range sorted {
		places[d.number(name)] = int32(place)
	}
	for k, key := range keys {
		keys[k] = places[key]
	}
	return sorted
}

// compareIdentifiers is the natural order made total, so that u01 and u1 sort alike in every file.
func compareIdentifiers(a, b string) int {
	if order := natural.Compare(a, b); order != 0 {
		return order
	}
	return strings.Compare(a, b)
}
