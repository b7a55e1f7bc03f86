package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/delimited"
	"github.com/geotune/geotune/internal/remedy"
)

// findNames picks the row that names the columns from those above the body, or returns -1.
func (p *parser) findNames(above, body []row) (index int, names []string, err error) {
	index = -1
	if p.Header == "no" {
		return index, nil, nil
	}
	most := 0
	for i, r := range above {
		cells := p.alignNames(r, body)
		distinct := map[string]bool{"": true}
		for _, name := range cells {
			distinct[name] = true
		}
		// Names outnumber the group names above them and, coming first, win a tie with units. With one
		// column they cannot be told from a title, so the last row wins.
		if n := len(distinct) - 1; n > most && (n > 1 || p.width <= 2) || n == 1 && p.width == 1 {
			index, names, most = i, cells, n
		}
	}
	if index < 0 && len(above) > 0 && p.Separator != ' ' {
		last := above[len(above)-1]
		if t := p.tallyRow(last.cells, nil); !last.comment && t[words] > 1 && t[number] == 0 && len(last.cells) != p.width {
			skip := remedy.Flags("--skip", strconv.Itoa(last.at.line))
			advice := remedy.Advicef("correct it, or pass %s to ignore it", skip)
			if p.Separator == ',' && p.width > len(last.cells) && !strings.Contains(body[0].text, ".") {
				advice = remedy.Advicef("correct it, or save the file with semicolons if some commas are decimal marks")
			}
			return 0, nil, remedy.Errorf("line %d has %d names, but the rows below have %d cells separated by %s; %s",
				last.at.line, len(last.cells), p.width, p.Separator, advice)
		}
	}
	return index, names, nil
}

// alignNames returns r's cells as one name a column, or nil if they do not fit.
func (p *parser) alignNames(r row, body []row) []string {
	names := make([]string, len(r.cells))
	for i, cell := range r.cells {
		names[i] = strings.Clone(delimited.Unquote(cell))
	}
	for len(names) > p.width && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	if r.comment && p.tallyRow(names, nil)[number] > 0 {
		return nil
	}
	if len(names) == p.width {
		return names
	}
	tallies := p.tallyColumns(body[:min(len(body), minSampleRows)])
	if len(names) > p.width {
		return nil
	}
	if !slices.ContainsFunc(tallies[len(names):], func(t tally) bool { return t[number]+t[words]+t[missing] > 0 }) {
		return append(names, make([]string, p.width-len(names))...)
	}
	// R leaves out the name of its column of row names, which it quotes.
	if len(names) == p.width-1 && !r.comment && (tallies[0][number] == 0 || strings.HasPrefix(body[0].text, `"`) || p.counts(body, 0)) {
		return append([]string{""}, names...)
	}
	return nil
}
