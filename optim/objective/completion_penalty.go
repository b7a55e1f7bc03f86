package objective

import (
	"math"
	"math/rand/v2"

	"github.com/geotune/geotune/optim"
)

// penalties are those that ChooseL2 considers. The basis is orthonormal, so they need no unit.
var penalties = []float64{
	100, 30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8,
}

// ChooseL2 returns the penalty that best predicts some of the known cells from
// the rest. The choice depends on neither the seed nor the threads.
func (c *Completion) ChooseL2(options optim.Options) (float64, error) {
	const first = 4 // where the penalty is 1
	folds, err := c.folds()
	if err != nil {
		return 0, err
	}
	score := func(at int) (squares float64) {
		for _, f := range folds {
			squares += f.score(penalties[at], options)
		}
		return squares
	}
	best := first
	least := score(first)
	for _, way := range []int{1, -1} {
		for at := first + way; at >= 0 && at < len(penalties) && !stopped(options); at += way {
			squares := score(at)
			if !(squares < least) {
				break
			}
			best = at
			least = squares
		}
		if best != first {
			break
		}
	}
	if stopped(options) {
		return 0, ErrStopped
	}
	return penalties[best], nil
}

// fold is one split of the cells, and the last subspace that was fitted to it.
type fold struct {
	*HeldOut
	x []float64
}

// folds hides a different tenth of the cells in each. A small table needs several for a steady choice.
func (c *Completion) folds() (folds []*fold, err error) {
	const (
		parts       = 10
		enoughCells = 3000
	)
	for part, held := 0, 0; part < parts && held < enoughCells; part++ {
		rng := rand.New(rand.NewPCG(1, 0x666f6c64))
		var h *HeldOut
		if h, err = c.split(func() bool { return rng.IntN(parts) == part }); err == nil {
			folds = append(folds, &fold{HeldOut: h})
			held += h.Cells()
		}
	}
	if folds == nil {
		return nil, ErrTooFewCells
	}
	return folds, nil
}

// score fits the cells that are shown, starting from the last fit, and returns
// the squared error on those hidden. With scaling, every column counts alike.
func (f *fold) score(l2 float64, options optim.Options) float64 {
	const (
		tolerance = 1e-3
		passes    = 30
	)
	c := f.training.WithL2(l2)
	if f.x != nil {
		c.start.offer(f.x)
	}
	method, err := optim.New("newton", c, nil, options)
	if err != nil {
		return math.NaN()
	}
	defer method.Close()
	solver := optim.NewSolver(method, tolerance*min(l2, 1), passes)
	for solver.Next() && !stopped(options) {
	}
	f.x = solver.Best().Point
	rmse := c.meanError(f.x, f.cells, c.baseline.unit)
	return rmse * rmse * float64(f.Cells())
}
