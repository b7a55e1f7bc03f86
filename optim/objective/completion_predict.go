package objective

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
)

// eachFit fits the rows to the subspace x, in order.
func (c *Completion) eachFit(x []float64, visit func(i int, fit *rowFit)) {
	fit := newRowFit(c.known, c.dim, c.rank)
	for i := range c.count {
		fit.load(i)
		fit.solve(x)
		visit(i, fit)
	}
}

// Fill sets dst to the table with its known cells as given, and the others
// predicted from the subspace x. dst may be the table itself.
func (c *Completion) Fill(dst, x []float64) {
	c.eachFit(x, func(i int, fit *rowFit) {
		row := dst[i*c.dim:][:c.dim]
		clear(row)
		fit.block.Combine(row, 1, fit.w, x, c.dim)
		for n, j := range fit.columns {
			row[j] = fit.values()[n]
		}
	})
}

// HeldOut is known cells that a problem was not shown.
type HeldOut struct {
	training *Completion
	cells    cells
}

// HoldOut hides each known cell with the given probability, except the first of
// each row and of each column. It returns the problem of the cells that are left.
func (c *Completion) HoldOut(fraction float64, seed uint64) (*Completion, *HeldOut, error) {
	if !(fraction > 0 && fraction < 1) {
		return nil, nil, fmt.Errorf("the fraction of cells to hold out must be between 0 and 1, not %g", fraction)
	}
	rng, seen := rand.New(rand.NewPCG(seed, 0x686f6c64)), make([]bool, c.dim)
	kept, held := c.known.empty(c.known.size()), c.known.empty(0)
	var row, keep, hold cellRow
	for i := range c.count {
		row.read(c.known, i)
		keep.reset()
		hold.reset()
		for n, j := range row.columns {
			if rng.Float64() < fraction && n > 0 && seen[j] && c.weight(i) > 0 {
				hold.add(j, row.values[n])
			} else {
				keep.add(j, row.values[n])
				seen[j] = seen[j] || c.weight(i) > 0
			}
		}
		kept.addRow(keep.columns, keep.values)
		held.addRow(hold.columns, hold.values)
	}
	if held.size() == 0 {
		return nil, nil, errors.New("the table has too few known cells to hold out that fraction: raise it")
	}
	training, err := newCompletion(c.terms, kept, c.dim, c.rank)
	if err != nil {
		return nil, nil, fmt.Errorf("with %d cells held out, %w", held.size(), err)
	}
	return training, &HeldOut{training, held}, nil
}

// Cells is the number of cells held out.
func (h *HeldOut) Cells() int { return h.cells.size() }

// RMSE is the root mean square error with which the subspace x, and the cells
// that were left, predict the cells held out. Rows count by their weights.
func (h *HeldOut) RMSE(x []float64) float64 {
	var row cellRow
	var squares, total float64
	c := h.training
	c.eachFit(x, func(i int, fit *rowFit) {
		row.read(h.cells, i)
		for n, j := range row.columns {
			miss := -row.values[n]
			for k, w := range fit.w {
				miss += w * x[k*c.dim+j]
			}
			squares, total = squares+c.weight(i)*miss*miss, total+c.weight(i)
		}
	})
	return math.Sqrt(squares / total)
}
