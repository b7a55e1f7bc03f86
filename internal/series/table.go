// Package series holds a log as a set of named series, each with its own points.
// It chooses their axes, tells a resume from rows that are interleaved, and
// smooths and thins them for drawing.
package series

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/safetext"
)

// The limits that docs/logs.md states.
const (
	MaxColumns = 1000
	maxName    = 120 // characters
	// MaxValues is the most numbers that a table holds, unless it is given less.
	MaxValues = 16 << 20
)

// Field is a number in a row.
type Field struct {
	Column int // from [Table.Column]
	Value  float64
}

// column is the values that some of a table's rows have under one name.
type column struct {
	name   string
	values []float64
	first  int     // its first row
	rows   []int32 // the row of each value, or nil while they are consecutive
}

func (c *column) row(i int) int {
	if c.rows == nil {
		return c.first + i
	}
	return int(c.rows[i])
}

func (c *column) add(row int, value float64) {
	count := len(c.values)
	switch {
	case count == 0:
		c.first = row
	case c.row(count-1) == row:
		return // the row names it twice
	case c.rows == nil && c.first+count != row:
		c.rows = make([]int32, count, 2*count)
		for i := range c.rows {
			c.rows[i] = int32(c.first + i)
		}
	}
	if c.rows != nil {
		c.rows = append(c.rows, int32(row))
	}
	c.values = append(c.values, value)
}

// before returns the count of values in the rows before one.
func (c *column) before(row int) int {
	if c.rows == nil {
		return min(max(row-c.first, 0), len(c.values))
	}
	count, _ := slices.BinarySearch(c.rows, int32(row))
	return count
}

// at returns the value in a row, if there is one.
func (c *column) at(row int) (float64, bool) {
	if i := c.before(row); i < len(c.values) && c.row(i) == row {
		return c.values[i], true
	}
	return math.NaN(), false
}

// contents is all that has been logged. Its slices only grow, so a copy of their headers never changes.
type contents struct {
	columns []column
	shapes  []uint16 // for each row, a hash of which columns it has
	numbers []int    // each row's number in the log, or nil while no row has been dropped
}

// number counts the rows of the log from 1.
func (c *contents) number(row int) int {
	if c.numbers == nil {
		return row + 1
	}
	return c.numbers[row]
}

// Table collects the rows of one run. It belongs to one goroutine, which hands out [Set]s.
type Table struct {
	contents
	// Limit is the most numbers to hold. Beyond it, rows are dropped evenly.
	Limit int
	// X and Y, if not empty, name the axes. Otherwise the contents choose them.
	X, Y string

	places     map[string]int // by the name in the log
	added      int            // rows
	values     int
	overflowed bool

	latest   *Set
	chosenAt int // the rows there were when the axes were last chosen
}

// NewTable returns an empty table.
func NewTable() *Table { return &Table{Limit: MaxValues, places: map[string]int{}} }

// Column returns the place of a name, for a [Field]. It is -1 if there is no room for another.
func (t *Table) Column(name string) int {
	if place, known := t.places[name]; known {
		return place
	}
	if len(t.columns) == MaxColumns {
		t.overflowed = true
		return -1
	}
	shown := safetext.Line(name)
	if runes := []rune(shown); len(runes) > maxName {
		shown = string(runes[:maxName/2]) + "…" + string(runes[len(runes)-maxName/2+1:])
	}
	if slices.ContainsFunc(t.columns, func(c column) bool { return c.name == shown }) {
		shown += " #" + strconv.Itoa(len(t.columns)+1)
	}
	t.places[strings.Clone(name)] = len(t.columns) // the caller's string may share a buffer
	t.columns = append(t.columns, column{name: strings.Clone(shown)})
	return len(t.columns) - 1
}

// Add appends a row. It ignores a field whose column is -1, and keeps no reference to the fields.
func (t *Table) Add(fields []Field) {
	row := len(t.shapes)
	var shape uint32
	count := 0
	for _, f := range fields {
		if f.Column >= 0 {
			t.columns[f.Column].add(row, f.Value)
			hash := uint32(f.Column+1) * 0x9e3779b1
			shape += hash * (hash>>15 | 1)
			count++
		}
	}
	if count == 0 {
		return
	}
	t.added++
	t.shapes = append(t.shapes, uint16(shape>>16))
	if t.numbers != nil {
		t.numbers = append(t.numbers, t.added)
	}
	t.values += count
	if t.values > t.Limit {
		t.compact()
	}
}

// Rows counts the rows that have been added.
func (t *Table) Rows() int { return t.added }

// Snapshot returns what the table holds now. It is the same Set until a row is added.
func (t *Table) Snapshot() *Set {
	last := t.latest
	if last != nil && last.added == t.added {
		return last
	}
	s := &Set{contents: t.contents, added: t.added, overflowed: t.overflowed, cache: newCache()}
	s.columns = slices.DeleteFunc(slices.Clone(t.columns), func(c column) bool { return len(c.values) == 0 })
	// Choosing reads every row, so a long log does it only once it has grown by an eighth.
	const short = 256
	if last != nil && t.added > short && t.added < t.chosenAt+t.chosenAt/8 && len(s.columns) == len(last.columns) {
		s.choice = last.choice
	} else {
		s.choice = choose(&s.contents, t.X, t.Y)
		t.chosenAt = t.added
	}
	if last != nil && len(s.columns) == len(last.columns) {
		s.cache = last.cache
	}
	t.latest = s
	return s
}
