package problem

import (
	"errors"
	"math"

	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

// completionAnswer is the table with its gaps filled, and its known cells as given, or else some of its cells.
func completionAnswer(d *Data, at optim.Solution, _ optim.Options) (_ Answer, err error) {
	p := d.objective.(completionProblem)
	table := &completed{p.whole.Filling(at.Point), d.Samples, d.Dim, d.transposed()}
	a := Answer{
		Name: "table", Form: Table, Shape: []int{d.Samples, d.Dim}, Names: [][]string{d.RowNames, d.Columns},
		Facts: p.facts(d, at), Warnings: d.wildFills(p, table),
	}
	switch {
	case d.asked.pairs != nil:
		d.asked.pairs.predict(&a, table)
	case d.Sparse != nil:
		a.unfilled = table
	case d.Disposable && d.Writable():
		a.Values = d.Values
		table.fill(a.Values)
	default:
		if a.Values, err = sysmem.Floats("the filled table", d.Samples, d.Dim); err != nil {
			return Answer{}, err
		}
		table.fill(a.Values)
	}
	if a.Names[0] != nil {
		a.Facts = append(a.Facts, texts("row_names", a.Names[0]), texts("column_names", a.Names[1]))
	}
	return a, nil
}

func (p completionProblem) facts(d *Data, at optim.Solution) []Fact {
	facts := []Fact{number("known_cells", "known cells", p.whole.Known())}
	if p.L2() > 0 || d.centred() || d.read.Scale {
		facts = append(facts, number("l2", "l2", p.L2()), number("rmse", "RMSE of the fitted cells", p.RMSE(at.Point)))
	} else {
		facts = append(facts,
			number("", "squared error of a row", at.Objective),
			number("rmse", "RMSE of the fitted cells", math.Sqrt(at.Objective*float64(p.Samples())/float64(p.Known()))))
	}
	if p.held == nil {
		return facts
	}
	return append(facts,
		number("holdout_cells", "cells held out", p.held.Cells()),
		number("holdout_rmse", "their RMSE", p.held.RMSE(at.Point)),
		number("holdout_offsets_rmse", "with offsets alone", p.held.OffsetsRMSE()))
}

// completed gives the cells of a completed table, the way round that the user gave it.
type completed struct {
	filling       *objective.Filling
	rows, columns int
	transposed    bool
}

// at is [objective.Filling.At].
func (c *completed) at(row, column int) (value float64, known bool) {
	if c.transposed {
		return c.filling.At(column, row)
	}
	return c.filling.At(row, column)
}

func (c *completed) fill(dst []float64) {
	filling := c.filling.Clone()
	if !c.transposed {
		for i := range c.rows {
			filling.Row(dst[i*c.columns:][:c.columns], i)
		}
		return
	}
	column := make([]float64, c.rows)
	for j := range c.columns {
		filling.Row(column, j)
		for i, value := range column {
			dst[i*c.columns+j] = value
		}
	}
}

// Cell returns a value of an answer with two axes, without filling a table.
func (a Answer) Cell(row, column int) float64 {
	if a.unfilled == nil {
		return a.Values[row*a.Shape[1]+column]
	}
	value, _ := a.unfilled.at(row, column)
	return value
}

// Filled returns the answer with its Values, which that of a sparse table lacks until then.
func (a Answer) Filled() (_ Answer, err error) {
	if a.unfilled == nil {
		return a, nil
	}
	if a.Values, err = sysmem.Floats("the filled table", a.Shape...); err != nil {
		return a, offerPairs(err, a.Shape)
	}
	a.unfilled.fill(a.Values)
	a.unfilled = nil
	return a, nil
}

// CheckFill reports what would stop [Answer.Filled], so that it is known before long work.
func (d *Data) CheckFill() error {
	if !d.Kind.missing || d.Sparse == nil || d.asked.pairs != nil {
		return nil
	}
	return offerPairs(sysmem.Check("the filled table", 8*float64(d.Samples)*float64(d.Dim)), d.Dims())
}

func offerPairs(err error, shape []int) error {
	if !errors.Is(err, sysmem.ErrTooLarge) {
		return err
	}
	return remedy.Errorf("the filled table, of %s cells, would not fit in memory; "+
		"'geotune solve --predict PAIRS' gives only the cells that a file lists, by row and column", sysmem.Shape(shape))
}
