package table

import (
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

func (l *lineList) String() string {
	items := make([]string, len(l.first))
	for i, line := range l.first {
		items[i] = strconv.Itoa(line)
	}
	text := Plural("line", l.count) + " " + strings.Join(items, ", ")
	if l.count > len(items) {
		text += fmt.Sprintf(" and %d more", l.count-len(items))
	}
	return text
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
