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
)

// Series is one line of a plot.
type Series struct {
	Run  *trace.Run // whose samples these are
	Role Role
	// ID and Style are those of the listed run that the line belongs to.
	ID, Style int
	Samples   []trace.Sample
	Measure
	// Start is the x up to which the line is its parent's, and is not drawn.
	Start float64

	x     XAxis
	seeds []Series // those in the band
}

// Plot is the lines of some runs, in drawing order.
type Plot struct {
	Axes
	Series []Series
}

// New returns the lines of the runs that are not hidden.
func New(runs []trace.Run, axes Axes) Plot {
	p, shown := Plot{Axes: axes}, make(map[int]*trace.Run, len(runs))
	for i := range runs {
		if !runs[i].Hidden {
			shown[runs[i].ID] = &runs[i]
		}
	}
	var own []Series // drawn over the rest
	for i := range runs {
		r := &runs[i]
		if r.Hidden {
			continue
		}
		line := p.series(r, r, Own)
		line.Start = p.parting(r, shown[r.Parent])
		for j := range r.Seeds {
			seed := p.series(&r.Seeds[j], r, LostSeed)
			if seed.Start = line.Start; seed.Run.BlownUp() {
				p.Series = append(p.Series, seed)
			} else {
				line.seeds = append(line.seeds, seed)
			}
		}
		if r.Twin != nil && axes.Twins {
			twin := p.series(r.Twin, r, Twin)
			twin.Start = p.parting(r.Twin, r)
			p.Series = append(p.Series, twin)
		}
		own = append(own, line)
	}
	p.Series = append(p.Series, own...)
	p.settleScale()
	return p
}

func (p *Plot) series(r, listed *trace.Run, role Role) Series {
	s := Series{Run: r, Role: role, ID: listed.ID, Style: listed.Style, Samples: r.Trace, Measure: p.Y.In(r), x: p.X}
	if p.Epochs {
		s.Samples = epochs(r.Trace)
	}
	return s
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

// settleScale finds the best value for AboveBest, and leaves a log scale that
// could not show a program's values.
func (p *Plot) settleScale() {
	best := math.Inf(1)
	for _, s := range p.all() {
		if p.YScale != AboveBest && (p.YScale != Log || !s.logged) {
			continue
		}
		for i := range s.Samples {
			if y := s.Of(&s.Samples[i]); y < best && !math.IsInf(y, 0) {
				best = y
			}
		}
	}
	const rounding = 1e-12
	switch {
	case p.YScale == Log && best < -rounding:
		p.YScale = Linear
	case p.YScale == AboveBest && !math.IsInf(best, 0):
		for _, s := range p.all() {
			s.floor = best
		}
	}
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

// Changes returns the changes to mark on the line. Those in a fork's shared
// past are its parent's to mark, and those at its very start are in its label.
func (s *Series) Changes() []trace.Change {
	if s.Role != Own {
		return nil
	}
	r := s.Run
	return slices.DeleteFunc(slices.Clone(r.Changes), func(c trace.Change) bool {
		return c.Passes == 0 && r.Parent != 0 || s.Start > 0 && c.Passes < r.ForkedAt
	})
}
