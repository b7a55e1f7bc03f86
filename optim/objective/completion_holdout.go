package objective

import (
	"errors"
	"fmt"
	"math/rand/v2"
)

// HeldOut is known cells that a problem was not shown.
type HeldOut struct {
	training *Completion
	cells    *cells
}

// HoldOut hides each known cell with the given probability, except the first of
// each row and of each column. It returns the problem of the cells that are
// left, with offsets and units fitted to those alone.
func (c *Completion) HoldOut(fraction float64, seed uint64) (*Completion, *HeldOut, error) {
	if !(fraction > 0 && fraction < 1) {
		return nil, nil, fmt.Errorf("the fraction of cells to hold out must be between 0 and 1, not %g", fraction)
	}
	rng := rand.New(rand.NewPCG(seed, 0x686f6c64))
	held, err := c.split(func() bool { return rng.Float64() < fraction })
	if err != nil {
		return nil, nil, err
	}
	return held.training, held, nil
}

// split asks of each cell in turn whether to hide it.
func (c *Completion) split(hide func() bool) (*HeldOut, error) {
	kept := c.known.empty(len(c.known.gaps))
	held := c.known.empty(0)
	seen := make([]bool, c.dim)
	var places, keep, hold []int
	c.known.each(func(i int, row *cellRow) {
		places = c.known.places(places, i)
		keep = keep[:0]
		hold = hold[:0]
		for n, j := range row.columns {
			if hide() && n > 0 && seen[j] && c.weight(i) > 0 {
				hold = append(hold, places[n])
			} else {
				keep = append(keep, places[n])
				seen[j] = seen[j] || c.weight(i) > 0
			}
		}
		kept.addRow(keep)
		held.addRow(hold)
	})
	if held.size == 0 {
		return nil, errors.New("the table has too few known cells to hold out that fraction: raise it")
	}
	training, err := newCompletion(c.terms, kept, c.rank, c.model)
	if err != nil {
		return nil, fmt.Errorf("with %d cells held out, %w", held.size, err)
	}
	return &HeldOut{training, held}, nil
}

// Cells is the number of cells held out.
func (h *HeldOut) Cells() int { return h.cells.size }

// WithL2 returns the same cells, to be predicted with another penalty.
func (h *HeldOut) WithL2(l2 float64) *HeldOut { return &HeldOut{h.training.WithL2(l2), h.cells} }

// RMSE is the root mean square error with which the subspace x, and the cells
// that were left, predict the cells held out. Rows count by their weights.
func (h *HeldOut) RMSE(x []float64) float64 { return h.training.rmse(x, h.cells) }

// OffsetsRMSE is the RMSE of offsets for the rows and columns with no subspace,
// whether or not the model has them.
func (h *HeldOut) OffsetsRMSE() float64 {
	c := h.training.WithL2(0)
	if !c.model.Center {
		c.model.Center = true
		c.baseline = newBaseline(c.terms, c.known, c.model)
	}
	return c.rmse(nil, h.cells)
}
