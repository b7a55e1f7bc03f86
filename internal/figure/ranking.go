package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// ranking lists the runs from best to worst, under the numbers that they have
// on the screen, with what each one cost.
func (p panel) ranking(width vg.Length) table {
	if p.columns != nil {
		return p.metricRanking(width, p.columns)
	}
	cost := p.lines
	cost.X = plot.Passes
	header := []string{"run", cost.XLabel(), "seconds", "result"}
	t := table{width: width, font: p.options.Font, header: header, notes: p.notes}
	// Seeds are counted where the tolerance would stand, and its line may have no room for a label.
	if slices.ContainsFunc(p.ranked, func(r labelledRun) bool { return r.Spread().Range() != "" }) {
		t.header[3] = "to " + scientific(p.tol)
	}
	for _, r := range p.ranked {
		style := p.runStyle(r.Run)
		t.rows = append(t.rows, tableRow{number: r.ID, swatch: &style, cells: []string{r.label, r.PassesText(), seconds(r.Now.Seconds), p.result(r.Run)}})
	}
	// The label needs the room more than the seconds do, and a log may have none.
	const labelRoom = 70
	timed := slices.ContainsFunc(p.ranked, func(r labelledRun) bool { return r.Now.Seconds > 0 })
	if start, ends := t.columns(); ends[0]-start < labelRoom || !timed {
		t.header = slices.Delete(t.header, 2, 3)
		for i := range t.rows {
			t.rows[i].cells = slices.Delete(t.rows[i].cells, 2, 3)
		}
	}
	return t
}

// metricRanking lists logs with as many of some columns as leave room for their labels.
func (p panel) metricRanking(width vg.Length, columns []plot.Column) table {
	t := table{width: width, font: p.options.Font, header: []string{"run"}, notes: p.notes}
	for _, c := range columns {
		t.header = append(t.header, fit(t.font.cell(), safetext.Line(c.Heading), width/4))
	}
	for _, r := range p.ranked {
		if p.outshone(r.ID) {
			continue
		}
		cells := []string{r.label}
		if r.BlownUp() {
			cells[0] += " (" + string(r.Status) + ")"
		}
		for _, c := range columns {
			cells = append(cells, c.Cells[r.place])
		}
		t.rows = append(t.rows, tableRow{number: r.ID, swatch: new(p.runStyle(r.Run)), cells: cells})
	}
	if p.leaders != nil {
		cells := make([]string, len(t.header))
		cells[0] = p.otherRuns()
		t.rows = append(t.rows, tableRow{swatch: &outshone, cells: cells})
	}
	if start, ends := t.columns(); ends[0] < start && len(columns) > 3 {
		return p.metricRanking(width, columns[:len(columns)-2]) // without the last measure
	}
	return t
}

func (p panel) result(r trace.Run) string {
	last, ok := trace.Loss(r.Now.Error, r.LogsItsError())
	if !ok {
		last = scientific(r.Now.Error)
	}
	if last = " at " + last; math.IsNaN(r.Now.Error) {
		last = ""
	}
	switch spread := r.Spread(); {
	case spread.Seeds > 1 && (spread.Converged > 0 || spread.BlownUp > 0):
		return spread.String()
	case r.Status == optim.Converged:
		return "reached " + scientific(p.tol)
	case r.BlownUp():
		return string(r.Status)
	case r.Status == optim.Budget || r.Status == trace.Ended:
		return "ended" + last
	case r.Held:
		return "held" + last
	case !r.Finished():
		return "unfinished" + last
	}
	return string(r.Status) + last
}

// notes returns what a reader needs to know about the seeds and twins.
func notes(s study.Snapshot, axes plot.Axes) []string {
	var notes []string
	if slices.ContainsFunc(s.Runs, func(r trace.Run) bool { return len(r.Seeds) > 0 && !r.Hidden }) {
		notes = append(notes, "Lines are medians over seeds, and bands their ranges.")
	}
	if axes.Twins && slices.ContainsFunc(s.Runs, func(r trace.Run) bool { return r.Twin != nil && !r.Hidden }) {
		notes = append(notes, "A thin line is its run without the latest change.")
	}
	if overlaps := s.OverlapNote(); overlaps != "" {
		notes = append(notes, overlaps)
	}
	return notes
}

// seconds keeps two digits of a short time, and a tenth of a second of a long one.
func seconds(v float64) string {
	decimals := 1
	for limit := 1.0; v < limit && v > 0 && decimals < 5; limit /= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f", decimals, v)
}
