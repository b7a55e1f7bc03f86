package objective

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/geotune/geotune/optim"
)

// The penalties that ChooseL2 tries are 10^(n/2), for n between these. The basis is orthonormal, so they need no unit.
const (
	lowestPenalty  = -16
	highestPenalty = 4
)

// ChooseL2 returns the penalty that best predicts some of the known cells from
// the rest, to one digit. The choice depends on neither the seed nor the threads.
func (c *Completion) ChooseL2(options optim.Options) (float64, error) {
	folds, err := c.folds()
	if err != nil {
		return 0, err
	}
	scores := map[int]float64{}
	score := func(n int) float64 {
		if _, done := scores[n]; !done && !stopped(options) {
			for _, f := range folds {
				scores[n] += f.score(math.Pow(10, float64(n)/2), options)
			}
		}
		return scores[n]
	}
	best := 0
	for best > lowestPenalty && score(best) > score(best-1) {
		best--
	}
	for best < highestPenalty && score(best) > score(best+1) {
		best++
	}
	if stopped(options) {
		return 0, ErrStopped
	}
	exponent := float64(best)
	below := scores[best-1] - scores[best]
	above := scores[best+1] - scores[best]
	if below > 0 && above > 0 {
		exponent += (below - above) / (below + above) / 2 // the least of the parabola through the three
	}
	return strconv.ParseFloat(strconv.FormatFloat(math.Pow(10, exponent/2), 'e', 0, 64), 64)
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
	const passes = 30
	c := f.training.WithL2(l2)
	if f.x != nil {
		c.start.offer(f.x)
	}
	method, err := optim.New("newton", c, nil, options)
	if err != nil {
		return math.NaN()
	}
	defer method.Close()
	solver := optim.NewSolver(method, c.PredictionTolerance(), passes)
	for solver.Next() && !stopped(options) {
	}
	f.x = solver.Best().Point
	rmse := c.meanError(f.x, f.cells, c.baseline.unit)
	return rmse * rmse * float64(f.Cells())
}

// PredictionTolerance is a solver's tolerance at which a penalised problem's predictions have settled.
func (c *Completion) PredictionTolerance() float64 { return 1e-3 * min(c.model.L2, 1) }
