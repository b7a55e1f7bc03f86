package figure

import (
	"math"
	"strconv"

	gplot "gonum.org/v1/plot"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Log axes hold exponents, so that no value can overflow or be refused.
const (
	// A diverging curve is followed this many decades above its start.
	divergedDecades = 2
	// Rounding ends a squared distance about 32 decades down, and a spike adds up to 8.
	maxDecades = 42
)

type interval struct{ low, high float64 }

func emptyInterval() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (i interval) empty() bool { return i.low > i.high }

func (i interval) clamp(v float64) float64 { return min(max(v, i.low), i.high) }

func (i *interval) include(v float64) {
	if !math.IsNaN(v) && !math.IsInf(v, 0) {
		i.low, i.high = min(i.low, v), max(i.high, v)
	}
}

// wholeDecades widens an interval of exponents to at least one whole decade.
func (i interval) wholeDecades() interval {
	if i.empty() {
		return interval{0, 1}
	}
	low := math.Floor(i.low + 1e-9)
	return interval{low, max(math.Ceil(i.high-1e-9), low+1)}
}

// ranges returns axes that hold all the runs that are shown.
func ranges(s trace.Snapshot, axes plot.Axes) (x, y interval) {
	x, y = emptyInterval(), emptyInterval()
	for _, i := range s.Ranking() {
		r, start := s.Runs[i], math.NaN()
		for _, p := range curvePoints(r, axes) {
			x.include(p.x)
			if math.IsNaN(start) && !math.IsInf(p.y, 0) {
				start = p.y
			}
			if r.Status == optim.Diverged {
				p.y = min(p.y, start+divergedDecades)
			}
			y.include(p.y)
		}
	}
	y.low = max(y.low, y.high-maxDecades)
	if tol := math.Log10(s.Config.Tol); axes.Y == plot.Error && s.Config.Tol > 0 && !y.empty() {
		y.low = max(y.low, min(tol, y.high)-4)
		// The tolerance line is not worth squashing the curves into a sliver.
		if y.low-tol <= 4*max(y.high-y.low, 1) {
			y.include(tol - 0.3)
		}
	}
	switch {
	case axes.LogX && !x.empty():
		x = interval{x.wholeDecades().low, max(x.high+0.03, x.wholeDecades().low+1)}
	case axes.LogX || x.high <= 0:
		x = interval{0, 1}
	default:
		x = interval{0, 1.03 * x.high}
	}
	return x, y.wholeDecades()
}

// decadeTicks labels an axis of exponents with powers of ten.
func decadeTicks(low, high float64) []gplot.Tick {
	every := 1
	for _, every = range []int{1, 2, 4, 5, 10, 20, 50, 100} {
		if high-low <= float64(7*every) {
			break
		}
	}
	var ticks []gplot.Tick
	for decade := int(math.Ceil(low)); float64(decade) <= high; decade++ {
		if decade%every == 0 {
			ticks = append(ticks, gplot.Tick{Value: float64(decade), Label: powerOfTen(decade)})
		} else if every <= 5 {
			ticks = append(ticks, gplot.Tick{Value: float64(decade)})
		}
		for multiple := 2.0; every == 1 && multiple < 10; multiple++ {
			ticks = append(ticks, gplot.Tick{Value: float64(decade) + math.Log10(multiple)})
		}
	}
	return ticks
}

// roundTicks labels an axis that starts at zero, by ones, twos or fives.
func roundTicks(_, high float64) []gplot.Tick {
	unit := math.Pow(10, math.Floor(math.Log10(high))-1)
	step := unit
	for _, multiple := range []float64{2, 5, 10, 20} {
		if step = multiple * unit; high/step < 7 {
			break
		}
	}
	var ticks []gplot.Tick
	for i := range 7 {
		v := float64(i) * step
		label := strconv.FormatFloat(v, 'g', 6, 64)
		if high >= 1e5 || high < 1e-3 {
			label = scientific(v)
		}
		if v <= high {
			ticks = append(ticks, gplot.Tick{Value: v, Label: label})
		}
	}
	return ticks
}
