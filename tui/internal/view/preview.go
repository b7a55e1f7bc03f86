package view

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/widget"
)

// PreviewState is how some files read, or why they do not.
type PreviewState struct {
	Title, Flags string
	Reading      *Progress
	Refusal      string
	Summary      string
	Notes        remedy.Note // one a line
	// Sample is the corner of the table, or of the first matrix.
	Sample struct {
		Caption string
		Numbers
	}
	Choices widget.Menu
}

// NewPreview copies what a preview shows of some data.
func NewPreview(info experiment.Info, data *problem.Data) PreviewState {
	const most = 60
	p := PreviewState{Summary: info.Summary(), Notes: remedy.Join(data.Notes, "\n")}
	n := Numbers{Rows: min(data.Samples, most), Columns: min(data.Order(), most), ColumnNames: data.Columns, RowNames: data.Labels}
	if p.Sample.Caption = "The first rows, as they will be used"; data.Shape == dataset.Matrices {
		p.Sample.Caption, n.Rows, n.RowNames = "The first matrix", n.Columns, data.Columns
	}
	if data.Complex {
		p.Sample.Caption += "'s real part"
	}
	if data.Sparse != nil {
		p.Sample.Caption += ", in their fullest columns"
		n.takeFullestColumns(data)
	} else {
		for row := range n.Rows {
			n.Values = append(n.Values, data.Values[row*data.Dim:][:n.Columns]...)
		}
	}
	p.Sample.Numbers = n
	return p
}

// takeFullestColumns fills n from a sparse table, whose corner would mostly be empty.
func (n *Numbers) takeFullestColumns(data *problem.Data) {
	counts := map[int32]int{}
	for j := range n.Columns {
		counts[int32(j)] = 0 // in case the rows store fewer
	}
	for _, j := range data.Sparse.Indices[:data.Sparse.Starts[n.Rows]] {
		counts[j]++
	}
	columns := slices.SortedFunc(maps.Keys(counts), func(a, b int32) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})[:n.Columns]
	n.ColumnNames = nil
	for _, j := range columns {
		name := strconv.Itoa(int(j) + 1)
		if data.Columns != nil {
			name = data.Columns[j]
		}
		n.ColumnNames = append(n.ColumnNames, name)
	}
	if data.RowNames != nil {
		n.RowNames = data.RowNames
	}
	cells := make([]float64, data.Dim)
	for row := range n.Rows {
		data.SampleArray().Row(cells, row)
		for _, j := range columns {
			n.Values = append(n.Values, cells[j])
		}
	}
}

// Message is the refusal, or else the notes.
func (p *PreviewState) Message() string {
	if p.Refusal != "" {
		return p.Refusal
	}
	return p.Notes.String()
}

func (p *PreviewState) draw(f *frame, c canvas.Canvas) {
	state, style, text := "read", good, normal
	switch {
	case p.Reading != nil:
		banner(c.Row(0), p.Title, "", "reading", warning)
		progress(c.Sub(4, c.H/2-1, c.W-8, 2), *p.Reading)
		return
	case p.Refusal != "":
		state, style, text = "refused", bad, bad
	case p.Notes.IsWarning():
		state, style, text = "read, with a warning", warning, warning
	}
	banner(c.Row(0), p.Title, "", state, style)
	gap := min(c.H/20, 1)
	c = c.Sub(1, 1+gap, min(c.W-2, 140), c.H)
	for _, line := range []entry{{p.Summary, bold}, {p.Flags, accent}} {
		if line.text != "" {
			c.Text(0, 0, line.text, line.style)
			c = c.Sub(0, 1, c.W, c.H)
		}
	}
	choices := min(len(p.Choices.Items), c.H/2)
	message := c.Sub(0, 0, min(c.W, 110), c.H-choices-1)
	y := min(message.Paragraph(0, p.Message(), text), message.H) + 1
	f.list(c.Sub(0, y, c.W, choices), &p.Choices)
	if y += choices + 1; p.Summary != "" && c.H-y > 2 {
		c.Text(0, y, p.Sample.Caption, muted)
		p.Sample.table(c.Sub(0, y+1, c.W, c.H-y-1-gap), 0, 0)
	}
}
