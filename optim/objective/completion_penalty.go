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
	s := penaltySearch{folds: folds, options: options, scores: map[int]float64{}}
	strong := int(math.Round(2 * math.Log10(10*c.knownShare())))
	best := s.descend(max(strong, lowestPenalty))
	// Where there is little noise, a middling penalty can outweigh the weakest
	// directions, so a far weaker one may do better beyond a rise in the scores.
	if weak := max(best-6, lowestPenalty); !stopped(options) && folds[0].unexplained < 0.1 {
		for _, f := range folds {
			f.staged = false
		}
		if s.isBetter(weak, best) {
			best = s.descend(weak)
		}
	}
	if stopped(options) {
		return 0, ErrStopped
	}
	return strconv.ParseFloat(strconv.FormatFloat(math.Pow(10, s.refine(best)/2), 'e', 0, 64), 64)
}

// penaltySearch scores the penalties 10^(n/2), each at most once.
type penaltySearch struct {
	folds   []*fold
	options optim.Options
	scores  map[int]float64
}

func (s penaltySearch) score(n int) float64 {
	if _, done := s.scores[n]; !done && !stopped(s.options) {
		for _, f := range s.folds {
			s.scores[n] += f.score(math.Pow(10, float64(n)/2), s.options)
		}
	}
	return s.scores[n]
}

// isBetter asks for a clear gain. Far below the best penalty the scores are
// level, but for the passes that each fit adds to the last.
func (s penaltySearch) isBetter(weaker, than int) bool {
	const leastGain = 1e-3
	return s.score(than)*(1-leastGain) > s.score(weaker)
}

// descend returns the nearest minimum of the scores.
func (s penaltySearch) descend(n int) int {
	for n > lowestPenalty && s.isBetter(n-1, n) {
		n--
	}
	for n < highestPenalty && s.score(n) > s.score(n+1) {
		n++
	}
	return n
}

// refine returns the least of the parabola through a minimum and its neighbours.
func (s penaltySearch) refine(n int) float64 {
	below := s.scores[n-1] - s.scores[n]
	above := s.scores[n+1] - s.scores[n]
	if n == lowestPenalty || n == highestPenalty || !(below+above > 0) {
		return float64(n)
	}
	return float64(n) + max((below-above)/(below+above)/2, -1)
}

// fold is one split of the cells, and the last subspace that was fitted to it.
type fold struct {
	*HeldOut
	x      []float64
	staged bool // x descends from a staged start
	// unexplained is the share of the fitted cells' squares that the last objective left.
	unexplained float64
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
	if !c.isSmooth() && !f.staged { // a strong penalty may have hidden the weakest directions
		c.model.StagedStart = true
		f.staged = true
		if _, err := c.start.get(options, c.findStart); err != nil {
			return math.NaN()
		}
	} else if f.x != nil {
		c.start.offer(f.x)
	}
	method, err := optim.New("newton", coldStart{c}, nil, options)
	if err != nil {
		return math.NaN()
	}
	defer method.Close()
	solver := optim.NewSolver(method, c.PredictionTolerance(), passes)
	for solver.Next() && !stopped(options) {
	}
	f.x = solver.Best().Point
	f.unexplained = solver.Best().Objective / c.rowSquares
	rmse := c.meanError(f.x, f.cells, c.baseline.unit)
	return rmse * rmse * float64(f.Cells())
}

// PredictionTolerance is a solver's tolerance at which a penalised problem's predictions have settled.
func (c *Completion) PredictionTolerance() float64 { return 1e-3 * min(c.model.L2, 1) }
