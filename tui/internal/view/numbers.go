package view

import (
	"fmt"
	"math"
	"strconv"

	"github.com/geotune/geotune/tui/internal/canvas"
)

// Numbers is a table of values.
type Numbers struct {
	Rows, Columns int
	Values        []float64 // row-major
	// Either may be nil, and then they are numbered.
	RowNames, ColumnNames []string
	// Cell, unless nil, takes the place of Values.
	Cell func(row, column int) float64
}

func (n Numbers) at(row, column int) float64 {
	if n.Cell != nil {
		return n.Cell(row, column)
	}
	return n.Values[row*n.Columns+column]
}

func nameAt(names []string, i int) string {
	if i < len(names) && names[i] != "" {
		return names[i]
	}
	return strconv.Itoa(i + 1)
}

// widest returns the width of the names of some places, within a limit.
func widest(c canvas.Canvas, names []string, from, to, limit int) (width int) {
	for i := from; i < to; i++ {
		width = max(width, c.Width(nameAt(names, i)))
	}
	return min(width, limit)
}

// table draws the numbers that fit, from a row and a column on.
func (n Numbers) table(c canvas.Canvas, firstRow, firstColumn int) {
	const least, most = 9, 16
	end := min(n.Rows, firstRow+c.H-1)
	x := widest(c, n.RowNames, firstRow, end, most)
	for row := firstRow; row < end; row++ {
		c.Right(x, 1+row-firstRow, nameAt(n.RowNames, row), muted)
	}
	for column := firstColumn; column < n.Columns; column++ {
		width := max(least, widest(c, n.ColumnNames, column, column+1, most))
		if x += width + 2; x > c.W-2 {
			c.Text(x-width-1, 0, "…", muted)
			return
		}
		c.Right(x, 0, c.Fit(nameAt(n.ColumnNames, column), width), bold)
		for row := firstRow; row < end; row++ {
			c.Right(x, 1+row-firstRow, short(n.at(row, column), least), normal)
		}
	}
}

// short writes a number with as many digits as fit a width, and at most five.
func short(v float64, width int) string {
	text := ""
	for digits := 5; digits > 0 && (text == "" || len(text) > width); digits-- {
		text = number(fmt.Sprintf("%%.%dg", digits), v)
	}
	return text
}

// heatMap draws a square matrix: with its numbers if they fit, and else as
// colours, each cell the mean of a block if the entries are too many.
func (n Numbers) heatMap(c canvas.Canvas, colour bool) {
	const numberWidth, legendRows = 9, 2
	margin := widest(c, n.RowNames, 0, n.Rows, c.W/5) + 1
	roomX, roomY := c.W-margin, c.H-1-legendRows
	block := (n.Rows-1)/max(min(roomY, roomX/2), 1) + 1
	count := (n.Rows-1)/block + 1
	height := min(max(roomY/count, 1), 3)
	width := max(min(roomX/count, 2*height), 2)
	if block == 1 && roomX/count >= numberWidth {
		width = min(roomX/count, numberWidth+3)
	}
	means, largest := n.blockMeans(block, count)
	for i, next := 0, 0; i < count; i++ {
		c.Right(margin-1, 1+i*height+height/2, c.Fit(nameAt(n.RowNames, i*block), margin-1), muted)
		if name := nameAt(n.ColumnNames, i*block); width >= numberWidth {
			c.Sub(margin+i*width, 0, width-1, 1).Centre(0, name, muted)
		} else if x := margin + i*width; x >= next {
			next = c.Text(x, 0, c.Fit(name, numberWidth), muted) + 1
		}
		for j := range count {
			cell, v := c.Sub(margin+j*width, 1+i*height, width, height), means[i*count+j]
			style := canvas.Style{Ink: canvas.Signed(v / largest)}
			if width < numberWidth {
				cell.Fill(shading(v/largest, colour), style)
			} else {
				cell.Fill(' ', style)
				cell.Right(width-1, height/2, short(v, numberWidth-1), style)
			}
		}
	}
	legend := c.Sub(margin, 1+count*height+1, c.W, 1)
	x := 0
	if colour || width < numberWidth {
		x = legend.Text(0, 0, "-"+short(largest, numberWidth-2), muted) + 1
		for step := -6; step <= 6; step, x = step+1, x+1 {
			legend.Set(x, 0, shading(float64(step)/6, colour), canvas.Style{Ink: canvas.Signed(float64(step) / 6)})
		}
		x = legend.Text(x+1, 0, short(largest, numberWidth-2), muted) + 2
	}
	if block > 1 {
		legend.Text(x, 0, fmt.Sprintf("a cell is the mean of %d×%d entries", block, block), muted)
	}
}

// blockMeans also returns the largest of their sizes, or 1 if all are zero.
func (n Numbers) blockMeans(block, count int) (means []float64, largest float64) {
	for i := range count * count {
		sum, read := 0.0, 0.0
		for row := i / count * block; row < min((i/count+1)*block, n.Rows); row++ {
			for column := i % count * block; column < min((i%count+1)*block, n.Columns); column++ {
				sum, read = sum+n.at(row, column), read+1
			}
		}
		means, largest = append(means, sum/read), max(largest, math.Abs(sum/read))
	}
	if largest == 0 {
		largest = 1
	}
	return means, largest
}

// shading stands in for a fill where there is no colour.
func shading(value float64, colour bool) rune {
	glyphs := []rune("≡=- ░▒█")
	if colour || !(math.Abs(value) <= 1) {
		return ' '
	}
	return glyphs[int(math.Round(3*value))+3]
}

// bars draws a column's values in some rows as bars about a zero line, on the scale of the largest.
func (n Numbers) bars(c canvas.Canvas, column int, rows []int, largest float64) {
	const valueWidth = 10
	nameWidth, negative := 0, false
	for _, row := range rows {
		nameWidth, negative = max(nameWidth, widest(c, n.RowNames, row, row+1, c.W/3)), negative || n.at(row, column) < 0
	}
	zero := nameWidth + valueWidth + 2
	reach := min(c.W-zero-1, 100)
	if negative {
		reach /= 2
		zero += reach
	}
	for y, row := range rows {
		v := n.at(row, column)
		c.Sub(0, y, nameWidth, 1).Text(0, 0, nameAt(n.RowNames, row), normal)
		c.Right(nameWidth+valueWidth+1, y, short(v, valueWidth-1), muted)
		c.Set(zero, y, '│', faint)
		if length := int(math.Round(math.Abs(v) / largest * float64(reach))); v < 0 {
			c.Sub(zero-length, y, length, 1).Fill('■', canvas.Style{Ink: canvas.Series(0)})
		} else if v > 0 {
			c.Sub(zero+1, y, length, 1).Fill('■', canvas.Style{Ink: canvas.Series(1)})
		}
	}
}
