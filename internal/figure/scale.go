package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	gplot "gonum.org/v1/plot"

	"github.com/geotune/geotune/internal/plot"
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

// share returns how far along the interval a value is, from 0 to 1.
func (i interval) share(v float64) float64 { return (i.clamp(v)/2 - i.low/2) / (i.high/2 - i.low/2) }

func (i interval) join(other interval) interval {
	return interval{min(i.low, other.low), max(i.high, other.high)}
}

// ranges returns axes that hold all the lines, or their part in the window.
func (p panel) ranges() (x, y interval) {
	x = emptyInterval()
	for i := range p.lines.Series {
		if points := p.points(&p.lines.Series[i]); len(points) > 0 {
			x.include(points[0].x)
			x.include(p.warpX(p.lines.Series[i].End()))
		}
	}
	switch {
	case p.lines.LogX && !x.empty():
		x = interval{x.wholeDecades().low, max(x.high+0.03, x.wholeDecades().low+1)}
	case p.lines.LogX || x.high <= 0:
		x = interval{0, 1}
	case p.lines.Fitted() && x.low > x.high/2 && x.low < x.high: // as of a job that was resumed
		x.high += 0.03 * (x.high - x.low)
	default:
		x = interval{0, 1.03 * x.high}
	}
	span := p.options.Window
	if span == (plot.Span{}) {
		return x, p.yRange(p.lines.Extent(plot.Span{To: math.Inf(1)}))
	}
	if x.high = p.warpX(span.To); span.From > 0 {
		x.low = p.warpX(span.From)
	} else if p.lines.LogX {
		x.low = min(x.low, x.high-1)
	}
	return x, p.yRange(p.lines.Extent(span))
}

func (p panel) yRange(e plot.Extent) interval {
	switch {
	case e.Empty():
		return interval{0, 1}
	case p.lines.YScale == plot.Linear:
		least, most := max(e.Least, -1e300), min(max(e.Start, e.Sound), 1e300)
		pad := 0.04 * (most - least)
		if pad <= 1e-12*math.Abs(most) { // a constant, such as a fixed learning rate
			pad = cmp.Or(0.1*math.Abs(most), 1)
		}
		return interval{least - pad, most + pad}
	}
	y := interval{math.Log10(e.Least), math.Log10(e.Most)}
	y.high = min(y.high, max(math.Log10(max(e.Sound, 0)), math.Log10(e.Start)+divergedDecades))
	y.low = max(y.low, y.high-maxDecades)
	if p.lines.Fitted() {
		pad := 0.04 * (y.high - y.low)
		if pad < 1e-12 {
			pad = 0.05
		}
		return interval{y.low - pad, min(y.high+pad, 308)}
	}
	if tol := math.Log10(p.tol); p.lines.ShowsTolerance(p.tol) {
		y.low = max(y.low, min(tol, y.high)-4)
		// The tolerance line is not worth squashing the curves into a sliver.
		if y.low-tol <= 4*max(y.high-y.low, 1) && p.options.Window == (plot.Span{}) {
			y.include(tol - 0.3)
		}
	}
	return y.wholeDecades()
}

// decadeTicks labels an axis of exponents with powers of ten.
func decadeTicks(low, high float64) []gplot.Tick {
	if math.Floor(high) < math.Ceil(low)+1 { // too narrow for two decades
		ticks := roundTicks(math.Pow(10, low), math.Pow(10, high))
		for i := range ticks {
			ticks[i].Value = math.Log10(ticks[i].Value)
		}
		return ticks
	}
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

// fittedLogTicks labels an axis of exponents that need not span whole decades.
func fittedLogTicks(low, high float64) []gplot.Tick {
	if high-low > 2.5 {
		outside := func(t gplot.Tick) bool { return t.Value < low || t.Value > high }
		return slices.DeleteFunc(decadeTicks(math.Floor(low), high), outside)
	}
	var ticks []gplot.Tick
	for _, v := range plot.RoundLogValues(math.Pow(10, low), math.Pow(10, high), 7) {
		label := strconv.FormatFloat(v, 'g', 13, 64)
		if (high > 5 || low < -4) && high-low > 0.5 {
			label = scientific(v)
		}
		ticks = append(ticks, gplot.Tick{Value: math.Log10(v), Label: label})
	}
	return ticks
}

// roundTicks labels an axis by ones, twos or fives.
func roundTicks(low, high float64) []gplot.Tick { return someRoundTicks(low, high, 7) }

func someRoundTicks(low, high float64, most int) []gplot.Tick {
	unit := math.Pow(10, math.Floor(math.Log10(high-low))-1)
	step := unit
	for _, multiple := range []float64{2, 5, 10, 20} {
		if step = multiple * unit; (high-low)/step < float64(most) {
			break
		}
	}
	size := max(math.Abs(low), math.Abs(high))
	var ticks []gplot.Tick
	for i := range most {
		v := (math.Ceil(low/step-1e-9)+float64(i))*step + 0
		label := strconv.FormatFloat(v, 'g', 13, 64)
		if (size >= 1e5 || size < 1e-3) && size < 10*step {
			label = scientific(v)
		}
		if v <= high {
			ticks = append(ticks, gplot.Tick{Value: v, Label: strings.Replace(label, "-", "−", 1)})
		}
	}
	return ticks
}
