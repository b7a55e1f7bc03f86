package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var span = regexp.MustCompile(`^(\d*)\s*[-:]\s*(\d*)$`)

// Select returns the indices that spec picks from width columns, whose names may be nil.
func Select(spec string, names []string, width int) ([]int, error) {
	items := separatedBy(',').split(spec)
	if len(findName(spec, names)) > 0 {
		items = []string{spec}
	}
	var chosen []int
	taken := make([]bool, width)
	for _, item := range items {
		if item = trim(item); item == "" {
			continue
		}
		columns, err := selectItem(item, names, width)
		if err != nil {
			return nil, fmt.Errorf("--columns: %w", err)
		}
		for _, i := range columns {
			if taken[i] {
				return nil, fmt.Errorf("--columns names column %d twice", i+1)
			}
			taken[i], chosen = true, append(chosen, i)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("--columns %s picks no column", quote(spec))
	}
	return chosen, nil
}

// selectItem reads a name, a number, a range of numbers (2-5, 2-) or a range of names (Jan:Dec).
func selectItem(item string, names []string, width int) ([]int, error) {
	switch found := findName(item, names); {
	case len(found) > 1:
		return nil, fmt.Errorf("columns %d and %d are both named %s; give a number", found[0]+1, found[1]+1, quote(item))
	case len(found) == 1:
		return found, nil
	}
	first, err := strconv.Atoi(item)
	last := first
	if m := span.FindStringSubmatch(item); m != nil {
		first, last = atoiOr(m[1], 1), atoiOr(m[2], width)
	} else if err != nil {
		cut := max(strings.IndexByte(item, ':'), 0)
		if cut == 0 {
			cut = max(strings.IndexByte(item, '-'), 0)
		}
		from, to := findName(item[:cut], names), findName(item[cut+1:], names)
		if cut == 0 || len(from) != 1 || len(to) != 1 {
			return nil, unknownColumn(item, names, width)
		}
		first, last = from[0]+1, to[0]+1
	}
	if first < 1 || last > width || first > last {
		return nil, fmt.Errorf("%s is not a rising range within the columns 1-%d", quote(item), width)
	}
	columns := make([]int, last-first+1)
	for i := range columns {
		columns[i] = first - 1 + i
	}
	return columns, nil
}

func unknownColumn(item string, names []string, width int) error {
	if names == nil {
		return fmt.Errorf("the columns have no names, so %s is not one; give numbers within 1-%d", quote(item), width)
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = quote(name)
	}
	return fmt.Errorf("no column is named %s; there are %s", quote(item), List(quoted, 3*maxListed))
}

func atoiOr(s string, fallback int) int {
	if s == "" {
		return fallback
	}
	n, _ := strconv.Atoi(s)
	return n
}

// findName prefers exact matches, then those that differ in case or in how accents are stored.
func findName(name string, names []string) []int {
	var exact, loose []int
	plain := norm.NFC.String(trim(name))
	for i, candidate := range names {
		if candidate == name {
			exact = append(exact, i)
		} else if strings.EqualFold(norm.NFC.String(candidate), plain) {
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

// NamedSpec is [Spec] for columns in any order. It gives a name wherever that picks just its column,
// unless there are too many to read.
func NamedSpec(columns []int, names []string) string {
	const mostNames = 6
	if len(columns) > mostNames {
		return Spec(columns, names)
	}
	var items []string
	for _, column := range columns {
		item := names[column]
		found, _ := Select(item, names, len(names))
		if !slices.Equal(found, []int{column}) || strings.ContainsAny(item, `,"`) {
			item = Spec([]int{column}, names)
		}
		items = append(items, item)
	}
	return strings.Join(items, ",")
}

// Spec returns the value of --columns that picks columns from those with these names.
func Spec(columns []int, names []string) string {
	var items []string
	for len(columns) > 0 {
		n := 1
		for n < len(columns) && columns[n] == columns[0]+n {
			n++
		}
		item := strconv.Itoa(columns[0] + 1)
		// A lone number would pick the column of that name.
		if n > 1 || slices.Contains(names, item) {
			item += "-" + strconv.Itoa(columns[0]+n)
		}
		items, columns = append(items, item), columns[n:]
	}
	return strings.Join(items, ",")
}
