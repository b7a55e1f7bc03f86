package table

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// maxListed is how many names or lines a message lists.
const maxListed = 8

// lineList remembers the first few of many lines.
type lineList struct {
	first []int
	count int
}

func (l *lineList) add(line int) {
	if l.count++; l.count <= maxListed {
		l.first = append(l.first, line)
	}
}

// addText adds the lines of c that are not blank, and returns the first of them.
func (l *lineList) addText(c cursor) (first string) {
	for line := range strings.Lines(c.rest) {
		if line = trim(line); line != "" {
			l.add(c.line)
			first = cmp.Or(first, line)
		}
		c.line++
	}
	return first
}

func (l *lineList) String() string {
	items := make([]string, len(l.first))
	for i, line := range l.first {
		items[i] = strconv.Itoa(line)
	}
	return firstOf("line", items, l.count)
}

// firstOf names count things by the first few, as in "lines 1, 2 and 5 more".
func firstOf(noun string, items []string, count int) string {
	text := Plural(noun, count) + " " + strings.Join(items, ", ")
	if count > len(items) {
		text += fmt.Sprintf(" and %d more", count-len(items))
	}
	return text
}

// NameColumns names columns, as in `columns "mass", 3`. Names may be nil.
func NameColumns(columns []int, names []string) string {
	items := make([]string, min(len(columns), maxListed))
	for k := range items {
		if i := columns[k]; names != nil && names[i] != "" {
			items[k] = quote(names[i])
		} else {
			items[k] = strconv.Itoa(i + 1)
		}
	}
	return firstOf("column", items, len(columns))
}

func itOrThem(n int) string {
	if n == 1 {
		return "it"
	}
	return "them"
}

// Plural adds an s to noun unless n is 1.
func Plural(noun string, n int) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// List joins items for a message, giving only a count for those past limit.
func List(items []string, limit int) string {
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
	}
	return strings.Join(items, ", ")
}

// quote shortens and quotes a cell for a message.
func quote(cell string) string {
	if short := fmt.Sprintf("%.40s", cell); short != cell {
		cell = short + "…"
	}
	return fmt.Sprintf("%q", cell)
}
