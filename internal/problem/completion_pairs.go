package problem

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/safetext"
)

// pairs are the cells that a user has asked for.
type pairs struct {
	rowNames, columnNames []string
	rows, columns         []int // −1 for an identifier that the table does not have
}

// Predict makes a completion's answer the cells that a file lists, in place of the whole table.
func (d *Data) Predict(ctx context.Context, path string) (err error) {
	p := new(pairs)
	if p.rowNames, p.columnNames, err = dataset.ReadPairs(ctx, path); err != nil {
		return fmt.Errorf("--predict: %w", err)
	}
	if d.RowNames != nil {
		p.rows = placesOf(p.rowNames, d.RowNames)
		p.columns = placesOf(p.columnNames, d.Columns)
		d.dropHeader(p)
		d.noteStrangers(p)
	} else if err := d.number(p); err != nil {
		return fmt.Errorf("--predict: %s: %w", safetext.Line(path), err)
	}
	d.asked.pairs = p
	return nil
}

// placesOf finds each wanted name among some, or gives −1.
func placesOf(wanted, among []string) []int {
	place := make(map[string]int, len(among))
	for i, name := range slices.Backward(among) {
		place[name] = i + 1
	}
	places := make([]int, len(wanted))
	for n, name := range wanted {
		places[n] = place[name] - 1
	}
	return places
}

// number finds the pairs in a plain table: rows by number from 1, and columns by name or else by number.
func (d *Data) number(p *pairs) error {
	p.rows = make([]int, len(p.rowNames))
	p.columns = placesOf(p.columnNames, d.Columns)
	for n := range p.rows {
		if p.rows[n] = placeNumbered(p.rowNames[n], d.Samples); p.rows[n] < 0 {
			return fmt.Errorf("pair %d has the row %q: give a number from 1 to %d", n+1, p.rowNames[n], d.Samples)
		}
		if p.columns[n] < 0 {
			p.columns[n] = placeNumbered(p.columnNames[n], d.Dim)
		}
		if p.columns[n] < 0 {
			return fmt.Errorf("pair %d has the column %q: give a column's name, or a number from 1 to %d",
				n+1, p.columnNames[n], d.Dim)
		}
	}
	return nil
}

func placeNumbered(text string, count int) int {
	if number, err := strconv.Atoi(text); err == nil && number >= 1 && number <= count {
		return number - 1
	}
	return -1
}

// dropHeader leaves out a first pair of two words that identify nothing. Above identifiers that are
// words too, the file alone cannot show that it is a header.
func (d *Data) dropHeader(p *pairs) {
	isHeading := func(names []string, places []int) bool {
		return places[0] < 0 && !strings.ContainsAny(names[0], "0123456789") && !slices.Contains(names[1:], names[0])
	}
	if len(p.rows) < 2 || !isHeading(p.rowNames, p.rows) || !isHeading(p.columnNames, p.columns) {
		return
	}
	d.notef("took the first pair, (%q, %q), for a header, since the data have neither", p.rowNames[0], p.columnNames[0])
	*p = pairs{p.rowNames[1:], p.columnNames[1:], p.rows[1:], p.columns[1:]}
}

func (d *Data) noteStrangers(p *pairs) {
	count, first := 0, 0
	for n := range slices.Backward(p.rows) {
		if p.rows[n] < 0 || p.columns[n] < 0 {
			count++
			first = n
		}
	}
	if count == 0 {
		return
	}
	get := "the offsets alone"
	if !d.centred() {
		get = "0, as there are no offsets"
	}
	if d.read.Scale && slices.Contains(p.columns, -1) {
		get += ", or NaN where the column, and so its unit, is unknown"
	}
	say := remedy.Notef
	if 2*count > len(p.rows) { // as when the file has its two columns the other way round
		say = remedy.Warningf
	}
	d.Notes = append(d.Notes, say(
		"%d of the %d pairs have a row or column that the data lack, such as (%q, %q); they get %s",
		count, len(p.rows), p.rowNames[first], p.columnNames[first], get))
}

// predict makes the pairs' values the answer.
func (p *pairs) predict(a *Answer, table *completed) {
	a.Name = "predictions"
	a.Form = Cells
	a.Shape = []int{len(p.rows)}
	a.Names = [][]string{p.rowNames, p.columnNames}
	a.Values = make([]float64, len(p.rows))
	given := 0
	for n := range a.Values {
		var known bool
		if a.Values[n], known = table.at(p.rows[n], p.columns[n]); known {
			given++
		}
	}
	a.Facts = append(a.Facts,
		number("pairs", "pairs", len(p.rows)),
		number("known_pairs", "of them known, and left as given", given),
		numbers("predictions", "", a.Values))
}
