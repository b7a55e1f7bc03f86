package figure

import (
	"math"
	"strconv"
	"strings"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// texScale writes places on an axis as the values that they stand for.
type texScale struct {
	interval
	log bool
	// shares says that TeX's arithmetic cannot resolve the values, so the axis runs from 0 to 1.
	shares bool
	digits int
}

func newTeXScale(span interval, log bool) texScale {
	const resolution = 2000 // steps along the axis, each a fraction of a line's width
	width := span.high - span.low
	size := max(math.Abs(span.low), math.Abs(span.high))
	s := texScale{interval: span, log: log, shares: size > 100*width || size > 1e30 || size < 1e-30}
	if log {
		s.shares = width < 0.05 || size > 100
		size = 1 / math.Ln10 // a last digit is the same share of any decade
	}
	s.digits = max(int(math.Ceil(math.Log10(resolution*size/width)))+1, 3)
	return s
}

func (s texScale) value(v float64) string {
	if s.shares {
		return strconv.FormatFloat(s.share(v), 'f', 4, 64)
	}
	if s.log {
		v = math.Pow(10, v)
	} else if math.Abs(v) < 1e-9*(s.high-s.low) {
		v = 0
	}
	return strconv.FormatFloat(v, 'g', s.digits, 64)
}

// texAxis is an axis environment that is being written.
type texAxis struct {
	*texPicture
	area vg.Rectangle
	x, y texScale
}

// beginAxis opens an environment with a plot's ranges and ticks.
func (t *texPicture) beginAxis(area vg.Rectangle, axes *gplot.Plot, logX, logY bool, keys ...string) texAxis {
	a := texAxis{
		texPicture: t, area: area,
		x: newTeXScale(interval{axes.X.Min, axes.X.Max}, logX), y: newTeXScale(interval{axes.Y.Min, axes.Y.Max}, logY),
	}
	t.printf("\n\\begin{axis}[panel, at={%s}, width=%s, height=%s,",
		t.at(area.Min), t.length(area.Size().X), t.length(area.Size().Y))
	a.describe("x", a.x, axes.X)
	a.describe("y", a.y, axes.Y)
	for _, key := range keys {
		t.printf("  %s,", key)
	}
	t.printf("]")
	return a
}

func (a texAxis) describe(name string, s texScale, axis gplot.Axis) {
	var major, minor, labels []string
	for _, tick := range axis.Tick.Marker.Ticks(s.low, s.high) {
		switch {
		case s.clamp(tick.Value) != tick.Value:
		case tick.IsMinor():
			minor = append(minor, s.value(tick.Value))
		default:
			major = append(major, s.value(tick.Value))
			labels = append(labels, "{"+texText(tick.Label)+"}")
		}
	}
	list := func(key string, items []string) { a.printf("  %s={%s},", key, strings.Join(items, ",")) }
	if s.shares {
		a.printf("  %% TeX cannot resolve these values, so %s is the share of the way along the axis.", name)
	} else if s.log {
		a.printf("  %smode=log,", name)
	}
	a.printf("  %[1]slabel={%[2]s}, %[1]smin=%[3]s, %[1]smax=%[4]s,",
		name, texText(axis.Label.Text), s.value(s.low), s.value(s.high))
	if len(major) == 0 {
		a.printf(`  %stick=\empty,`, name)
		return
	}
	list(name+"tick", major)
	list(name+"ticklabels", labels)
	if len(minor) > 0 {
		list("minor "+name+"tick", minor)
	} else if s.log {
		a.printf("  %sminorticks=false,", name)
	}
}

// values returns what a place on the page stands for.
func (a texAxis) values(at vg.Point) (x, y string) {
	at = at.Sub(a.area.Min)
	between := func(s texScale, share vg.Length) string {
		return s.value(s.low*float64(1-share) + s.high*float64(share))
	}
	return between(a.x, at.X/a.area.Size().X), between(a.y, at.Y/a.area.Size().Y)
}

func (a texAxis) coordinate(at vg.Point) string {
	x, y := a.values(at)
	return "(" + x + "," + y + ")"
}
