package series

import (
	"math"
	"strings"
)

// The x axes that are not one column of a log.
const (
	// Row counts the log's rows from 1.
	Row = "row"
	// Seconds is the time since the log began, by whichever clock it has.
	Seconds = "seconds"
)

// Set is a log's series at one moment. It never changes, and is safe for concurrent use.
type Set struct {
	contents
	choice
	added      int
	overflowed bool
	cache      *cache // shared with earlier and later pictures of the table
}

// X names the x axis: the one that was asked for, or else the finest counter.
func (s *Set) X() string { return s.x }

// Y names the main series: the one that was asked for, or else the main loss. It is empty if there is none.
func (s *Set) Y() string { return s.y }

// XNames lists the x axes to choose among, the chosen one first.
func (s *Set) XNames() []string { return s.axes }

// Metrics lists the series worth plotting: the main one first, and neither counters nor clocks.
func (s *Set) Metrics() []string { return s.metrics }

// Names lists every column, in the log's order.
func (s *Set) Names() []string {
	names := make([]string, len(s.columns))
	for i := range s.columns {
		names[i] = s.columns[i].name
	}
	return names
}

// Find returns a column's name as the log spells it, given it in any case. It is empty if there is none.
func (s *Set) Find(name string) string {
	if c := s.column(name); c != nil {
		return c.name
	}
	return ""
}

// HasX reports whether a name is a column's, or that of an axis that the set can make.
func (s *Set) HasX(name string) bool {
	made := name == Row || name == Seconds && s.clock != "" || name == s.combined() && s.epoch != ""
	return made || s.column(name) != nil
}

// Rows counts the rows that were logged.
func (s *Set) Rows() int { return s.added }

// Thinned reports whether rows were dropped, for the table's limit.
func (s *Set) Thinned() bool { return s.numbers != nil }

// Overflowed reports whether columns were left out, for [MaxColumns].
func (s *Set) Overflowed() bool { return s.overflowed }

// Number returns the place of a point's row in the log, from 1.
func (s *Set) Number(p Point) int { return s.number(p.row) }

// Value returns what a column has in a point's row, or NaN.
func (s *Set) Value(name string, p Point) float64 {
	if c := s.column(name); c != nil {
		value, _ := c.at(p.row)
		return value
	}
	return math.NaN()
}

// SecondsAt returns the time of a point, or zero if the log has no clock.
func (s *Set) SecondsAt(p Point) float64 {
	if s.clock == "" {
		return 0
	}
	s.cache.Lock()
	defer s.cache.Unlock()
	if seconds := s.axis(Seconds).xs[p.row]; finite(seconds) {
		return seconds
	}
	return 0
}

func (c *contents) column(name string) *column {
	var other *column
	for i := range c.columns {
		if c.columns[i].name == name {
			return &c.columns[i]
		}
		if other == nil && strings.EqualFold(c.columns[i].name, name) {
			other = &c.columns[i]
		}
	}
	return other
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
