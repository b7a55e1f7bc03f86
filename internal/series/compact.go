package series

// compact halves a table that is over its limit. Each series keeps a point in
// every stretch of the log, and its extremes and its end, so a sparse one loses nothing.
func (t *Table) compact() {
	keep := make([]bool, len(t.shapes))
	for stretch := 2; ; stretch *= 2 {
		clear(keep)
		for i := range t.columns {
			t.markKept(&t.columns[i], stretch, keep)
		}
		if t.countKept(keep) <= t.Limit/2 || stretch > t.added {
			break
		}
	}
	var kept contents
	places := make([]int, len(keep))
	for row := range keep {
		if keep[row] {
			places[row] = len(kept.shapes)
			kept.shapes = append(kept.shapes, t.shapes[row])
			kept.numbers = append(kept.numbers, t.number(row))
		}
	}
	for _, old := range t.columns {
		c := column{name: old.name}
		for i, value := range old.values {
			if keep[old.row(i)] {
				c.add(places[old.row(i)], value)
			}
		}
		kept.columns = append(kept.columns, c)
	}
	t.values = t.countKept(keep)
	t.Limit = max(t.Limit, 2*t.values) // a very wide table may not shrink
	t.contents = kept
	t.latest = nil
}

func (t *Table) markKept(c *column, stretch int, keep []bool) {
	if len(c.values) == 0 {
		return
	}
	least, most := 0, 0
	last := -1
	for i, value := range c.values {
		if at := t.number(c.row(i)) / stretch; at != last {
			keep[c.row(i)] = true
			last = at
		}
		if value < c.values[least] || !finite(c.values[least]) {
			least = i
		}
		if value > c.values[most] || !finite(c.values[most]) {
			most = i
		}
	}
	for _, i := range []int{least, most, len(c.values) - 1} {
		keep[c.row(i)] = true
	}
}

func (t *Table) countKept(keep []bool) (count int) {
	for j := range t.columns {
		c := &t.columns[j]
		for i := range c.values {
			if keep[c.row(i)] {
				count++
			}
		}
	}
	return count
}
