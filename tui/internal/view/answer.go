package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
)

// AnswerState is the answer of a panel's problem, or the wait for it.
type AnswerState struct {
	Panel   int
	Solving *Progress
	experiment.Answer
	// Page is one of several matrices or components, or a table's first column in view.
	Page, Scroll int

	bySize [][]int // of each component, the places of its loadings, largest first
}

// NewAnswer prepares an answer to be shown. It sorts loadings, so it can take a while.
func NewAnswer(answer experiment.Answer) AnswerState {
	a := AnswerState{Answer: answer}
	if a.Form != problem.Loadings {
		return a
	}
	n := a.numbers()
	for column := range n.Columns {
		rows := make([]int, n.Rows)
		for i := range rows {
			rows[i] = i
		}
		slices.SortStableFunc(rows, func(i, j int) int { return cmp.Compare(math.Abs(n.at(j, column)), math.Abs(n.at(i, column))) })
		a.bySize = append(a.bySize, rows)
	}
	return a
}

func (a *AnswerState) names(axis int) []string {
	if axis < len(a.Names) {
		return a.Names[axis]
	}
	return nil
}

// numbers is the answer as a table, unless it is matrices.
func (a *AnswerState) numbers() Numbers {
	n := Numbers{
		Rows: a.Shape[0], Columns: len(a.Values) / a.Shape[0], Values: a.Values,
		RowNames: a.names(0), ColumnNames: a.names(1),
	}
	if a.Form == problem.Table {
		n.Columns = a.Shape[1]
		n.Cell = a.Cell
	}
	return n
}

// matrix returns the page's matrix and its name. A complex one has a page for each part.
func (a *AnswerState) matrix() (Numbers, string) {
	last := len(a.Shape) - 1
	order, index, values := a.Shape[last], a.Page, a.Values
	var name []string
	if a.Imag != nil {
		if index, name = a.Page/2, []string{"real part"}; a.Page%2 == 1 {
			values, name = a.Imag, []string{"imaginary part"}
		}
	}
	if len(a.Shape) > 2 {
		name = append(name, "class "+nameAt(a.names(0), index))
	}
	return Numbers{
		Rows: order, Columns: order, Values: values[index*order*order:][:order*order],
		RowNames: a.names(last), ColumnNames: a.names(last),
	}, strings.Join(name, " of ")
}

// Pages counts the values that Page can take.
func (a *AnswerState) Pages() int {
	switch {
	case a.Solving != nil:
		return 0
	case a.Form == problem.Matrix:
		order := a.Shape[len(a.Shape)-1]
		return (len(a.Values) + len(a.Imag)) / (order * order)
	}
	return a.numbers().Columns
}

func (a *AnswerState) draw(f *frame, c canvas.Canvas) {
	info := f.Panels[a.Panel].Info
	if a.Solving != nil {
		banner(c.Row(0), "answer for "+info.Title, info.Summary(), "solving", warning)
		progress(f.footer(c.Sub(1, 0, c.W-2, c.H), "", muted).Sub(3, c.H/2-1, c.W-8, 2), *a.Solving)
		return
	}
	state, stateStyle := "converged", good
	message, style := fmt.Sprintf("Solved as 'geotune solve' does, apart from the runs: %s, to gradient norm %.0e at pass %.4g.", a.Method, a.Gradient, a.Passes), muted
	if a.Status != optim.Converged {
		state, stateStyle, style = "not converged", bad, warning
		message = fmt.Sprintf("This is only the best point found (%s). %s", a.Status, message)
	}
	if len(a.Warnings) > 0 {
		message, style = strings.Join(remedy.Strings(a.Warnings), " "), warning
	}
	banner(c.Row(0), a.Name+" of "+info.Title, info.Summary(), state, stateStyle)
	c = f.footer(c.Sub(1, 1, c.W-2, c.H), message, style)

	var facts []string
	for _, fact := range a.Facts {
		if fact.Label != "" {
			facts = append(facts, fact.Label+" "+fact.String())
		}
	}
	most := 1 + c.H/12
	y := min(most, c.Sub(0, 0, c.W, most).Paragraph(0, strings.Join(facts, " · "), normal)) + min(c.H/16, 1)
	heading, body := c.Row(y), c.Sub(0, y+1, c.W, c.H)
	var name string
	switch a.Form {
	case problem.Matrix:
		var n Numbers
		if n, name = a.matrix(); name == "" {
			body = c.Sub(0, y, c.W, c.H)
		}
		n.heatMap(body, f.colour)
	case problem.Loadings:
		name = a.loadings(f, body)
	default:
		n := a.numbers()
		f.MaxScroll = max(0, n.Rows-body.H+1)
		n.table(body, min(a.Scroll, f.MaxScroll), a.Page)
		heading.Text(0, 0, fmt.Sprintf("%d rows and %d columns", n.Rows, n.Columns), bold)
		return
	}
	if x := heading.Text(0, 0, name, bold); a.Pages() > 1 {
		heading.Text(x+2, 0, fmt.Sprintf("%d of %d: ←→", a.Page+1, a.Pages()), muted)
	}
}

// loadings draws a component in the table's order if it all fits, and else largest first. It returns a heading.
func (a *AnswerState) loadings(f *frame, c canvas.Canvas) string {
	n, rows, heading := a.numbers(), a.bySize[a.Page], "by column"
	largest := math.Abs(n.at(rows[0], a.Page))
	if f.MaxScroll = max(0, n.Rows-c.H); f.MaxScroll == 0 {
		rows = slices.Sorted(slices.Values(rows))
	} else {
		first := min(a.Scroll, f.MaxScroll)
		rows, heading = rows[first:first+c.H], fmt.Sprintf("by size, %d to %d of %d columns", first+1, first+c.H, n.Rows)
	}
	n.bars(c, a.Page, rows, cmp.Or(largest, 1))
	if len(a.Shape) > 1 {
		return nameAt(n.ColumnNames, a.Page) + ", " + heading
	}
	return heading
}
