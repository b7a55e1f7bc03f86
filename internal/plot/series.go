package plot

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/trace"
)

// Role is what a line is to its run.
type Role int

// The roles.
const (
	Own      Role = iota // the run itself, or the median of its seeds
	Twin                 // the run without its latest change
	LostSeed             // a seed that blew up, which the band leaves out
	Raw                  // the run before smoothing
)

// Series is one line of a plot.
type Series struct {
	Run  *trace.Run // whose samples these are
	Role Role
	// ID and Style are those of the listed run that the line belongs to.
	ID, Style int
	// Stroke is the style of the dashes. In an overlay it tells the measures apart, and for one run so does Style.
	Stroke  int
	Y       YAxis
	Samples []trace.Sample
	Measure
	// Start is the x up to which the line is its parent's, and is not drawn.
	Start float64
	// Kept is what a twin has in place of its run's latest change.
	Kept string

	x      XAxis
	movedX bool     // the passes are another column's, on which changes have no place
	seeds  []Series // those in the band
}

// Plot is the lines of some runs, in drawing order.
type Plot struct {
	Axes
	Series []Series
}

// New returns the lines of the runs that are not hidden.
func New(runs []trace.Run, axes Axes) Plot {
	p := Plot{Axes: axes}
	shown := make(map[int]*trace.Run, len(runs))
	for i := range runs {
		if !runs[i].Hidden {
			shown[runs[i].ID] = &runs[i]
		}
	}
	measures := axes.Measures()
	own := make([]Series, 0, len(shown)*len(measures)) // drawn over the rest
	for layer, y := range measures {
		for i := range runs {
			r := &runs[i]
			if r.Hidden {
				continue
			}
			line := Series{ID: r.ID, Style: r.Style, Stroke: r.Style, Y: y, x: axes.X}
			if len(measures) > 1 {
				line.Stroke = layer
			}
			if len(shown) == 1 {
				line.Style += layer
			}
			own = append(own, p.addRun(line, r, shown[r.Parent]))
		}
	}
	p.Series = append(p.Series, own...)
	p.settleScale()
	return p
}

// addRun adds the lines that go behind a run's own, and returns that.
func (p *Plot) addRun(line Series, listed, parent *trace.Run) Series {
	axes := p.Alone(line.Y)
	r := listed
	measure := line.Y.In(r)
	if axes.changes(r) || p.Smooth > 0 {
		r = new(axes.project(r))
		measure = Error.In(r)
	}
	line.movedX = axes.movesX(listed)
	if !line.movedX {
		line.Start = p.parting(listed, parent)
	}
	of := func(run *trace.Run, role Role) Series {
		s := line
		s.Run = run
		s.Role = role
		s.Samples = run.Trace
		s.Measure = measure
		if r == listed {
			s.Measure = line.Y.In(run)
		} else if p.Smooth > 0 && role != Raw {
			s.field = curveField
			s.curve = 0
		}
		if p.Epochs {
			s.Samples = epochs(run.Trace)
		}
		return s
	}
	own := of(r, Own)
	if p.Smooth > 0 {
		p.Series = append(p.Series, of(r, Raw))
	}
	for j := range r.Seeds {
		if seed := of(&r.Seeds[j], LostSeed); seed.Run.BlownUp() {
			p.Series = append(p.Series, seed)
		} else {
			own.seeds = append(own.seeds, seed)
		}
	}
	if r.Twin != nil && p.Twins && !line.movedX {
		twin := of(r.Twin, Twin)
		twin.Start = p.parting(listed.Twin, listed)
		twin.Kept = listed.Kept()
		p.Series = append(p.Series, twin)
	}
	return own
}

// epochs returns the ends of a trace and its samples with a full gradient, or
// all of one that has none.
func epochs(samples []trace.Sample) []trace.Sample {
	var kept []trace.Sample
	for i := range samples {
		if i == 0 || i == len(samples)-1 || !math.IsNaN(samples[i].Gradient) {
			kept = append(kept, samples[i])
		}
	}
	if len(kept) <= 2 {
		return samples
	}
	return kept
}

// parting returns the x from which to draw a fork. It leaves its past to its
// parent, if that is on show and has not been restarted since.
func (p *Plot) parting(fork, parent *trace.Run) float64 {
	if parent == nil || len(fork.Trace) == 0 || len(parent.Trace) == 0 {
		return 0
	}
	atFork := func(r *trace.Run) *trace.Sample { return &r.Trace[len(r.Through(fork.ForkedAt+1e-9))-1] }
	own, parents := atFork(fork), atFork(parent)
	if own.Step != parents.Step || own.Error != parents.Error {
		return 0
	}
	return math.Nextafter(p.X.of(own), math.Inf(1))
}

// all returns the lines, and the seeds in their bands.
func (p *Plot) all() []*Series {
	var all []*Series
	for i := range p.Series {
		all = append(all, &p.Series[i])
		for j := range p.Series[i].seeds {
			all = append(all, &p.Series[i].seeds[j])
		}
	}
	return all
}

// Only returns the plot of one listed run, with the past that it shares.
func (p Plot) Only(id int) Plot {
	p.Series = slices.DeleteFunc(slices.Clone(p.Series), func(s Series) bool { return s.ID != id })
	for i := range p.Series {
		if p.Series[i].Role != Twin {
			p.Series[i].Start = 0
		}
	}
	return p
}

// ShowsTolerance reports whether a tolerance has a place on the y axis.
func (p Plot) ShowsTolerance(tol float64) bool { return tol > 0 && p.Y == Error && p.YScale == Log }

// Within returns the samples in a span and, so that the line reaches the edges,
// the nearest with a value on each side.
func (s *Series) Within(span Span) []trace.Sample {
	if span.From > span.To || len(s.Samples) == 0 {
		return nil
	}
	first, last := max(s.x.Search(s.Samples, span.From)-1, 0), min(s.x.Search(s.Samples, span.To), len(s.Samples)-1)
	for first > 0 && math.IsNaN(s.Of(&s.Samples[first])) {
		first--
	}
	for last < len(s.Samples)-1 && math.IsNaN(s.Of(&s.Samples[last])) {
		last++
	}
	return s.Samples[first : last+1]
}

// End returns the furthest x of the line and its band.
func (s *Series) End() float64 {
	end := s.x.of(&s.Run.Now)
	for i := range s.seeds {
		end = max(end, s.x.of(&s.seeds[i].Run.Now))
	}
	return end
}

// Bursts returns the changes to mark on the line. Those in a fork's shared
// past are its parent's to mark, and those at its very start are in its label.
func (s *Series) Bursts() []trace.Burst {
	if s.Role != Own || s.movedX {
		return nil
	}
	r := s.Run
	return r.Bursts(slices.DeleteFunc(slices.Clone(r.Changes), func(c trace.Change) bool {
		return c.Passes == 0 && r.Parent != 0 || s.Start > 0 && c.Passes < r.ForkedAt
	}))
}
