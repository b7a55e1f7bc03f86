package trace

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/geotune/geotune/optim"
)

// MaxSeeds bounds the seeds of one run.
const MaxSeeds = 100

// EachSeed returns the run's seeds, or the run itself if it has only one.
func (r Run) EachSeed() []Run {
	if len(r.Seeds) == 0 {
		return []Run{r}
	}
	return r.Seeds
}

// SetSeeds makes the run the median of some runs of one setting, and extends
// its trace as far as all of them have got. It leaves the plan to the caller.
//
// A seed that has ended keeps its last error, which is infinite if it blew up.
// Of two middle values the worse counts, so the median is always a seed's own.
// Once all have ended, the run ends where and how its middle seed did.
func (r *Record) SetSeeds(seeds []Run) {
	middle := slices.SortedStableFunc(slices.Values(seeds), Compare)[len(seeds)/2]
	r.Seeds = seeds
	r.Seed = seeds[0].Seed
	r.Identify(&middle.Record)
	r.Status = middle.Status
	r.Message = middle.Message
	r.Metrics = middle.Metrics
	r.Output = middle.Output
	r.Point = middle.Point
	r.Series = nil
	r.Brief = false
	for i := range seeds { // the middle seed's program may have yet to declare its parameters
		if s := &seeds[i]; len(s.Initial) > len(r.Initial) {
			r.Method = s.Method
			r.Declared = s.Declared
			r.Initial = s.Initial
		}
	}
	known, furthest := math.Inf(1), middle.Now.Passes
	for i := range seeds {
		if s := &seeds[i]; !s.Finished() {
			known = min(known, s.Trace[len(s.Trace)-1].Passes)
			r.Status, r.Message = optim.Running, ""
		}
		furthest = max(furthest, seeds[i].Now.Passes)
	}
	if r.Finished() {
		known, furthest = middle.Now.Passes, middle.Now.Passes
	}
	if len(r.Trace) == 0 {
		r.Trace = []Sample{medianAt(seeds, 0)}
	} else if r.Trace[len(r.Trace)-1].Passes > known {
		r.Trace = r.Through(known)
	}
	for at := r.Trace[len(r.Trace)-1].Passes; at < known; {
		at = min(nextSample(seeds, at), known)
		r.Trace = Append(r.Trace, medianAt(seeds, at))
	}
	r.Now = r.Trace[len(r.Trace)-1]
	// A change made now must lie ahead of every seed.
	if furthest > r.Now.Passes {
		r.Now.Passes = furthest
		for i := range seeds {
			r.Now.Step = max(r.Now.Step, seeds[i].Now.Step)
		}
	}
}

// nextSample returns the passes by which every seed that goes on has a new sample.
func nextSample(seeds []Run, after float64) float64 {
	next := math.Inf(-1)
	for i := range seeds {
		samples := seeds[i].Trace
		if j := sort.Search(len(samples), func(j int) bool { return samples[j].Passes > after }); j < len(samples) {
			next = max(next, samples[j].Passes)
		}
	}
	return math.Abs(next)
}

// medianAt returns the median of each value in the seeds' latest samples.
func medianAt(seeds []Run, passes float64) Sample {
	latest, curves := make([]Sample, len(seeds)), 0
	for i := range seeds {
		samples := seeds[i].Through(passes)
		if latest[i] = samples[len(samples)-1]; seeds[i].BlownUp() && len(samples) == len(seeds[i].Trace) {
			latest[i].Error = math.Inf(1)
		}
		curves = max(curves, len(latest[i].Curves))
	}
	values := make([]float64, len(seeds))
	median := func(of func(*Sample) float64) float64 {
		for i := range latest {
			values[i] = of(&latest[i])
		}
		slices.Sort(values) // missing values first
		if middle := values[len(values)/2]; !math.IsNaN(values[0]) {
			return middle
		}
		return math.NaN()
	}
	s := Sample{
		Passes:      passes,
		Step:        int64(median(func(s *Sample) float64 { return float64(s.Step) })),
		Evaluations: int64(median(func(s *Sample) float64 { return float64(s.Evaluations) })),
		Seconds:     median(func(s *Sample) float64 { return s.Seconds }),
		Error:       median(func(s *Sample) float64 { return s.Error }),
		Gradient:    medianGradient(seeds, latest, passes),
		StepLength:  median(func(s *Sample) float64 { return s.StepLength }),
	}
	for i := range curves {
		s.Curves = append(s.Curves, median(func(s *Sample) float64 { return s.Curve(i) }))
	}
	return s
}

// medianGradient is missing unless a seed has just taken a full gradient. The
// others then count with their last one.
func medianGradient(seeds []Run, latest []Sample, passes float64) float64 {
	if !slices.ContainsFunc(latest, func(s Sample) bool { return s.Passes == passes && !math.IsNaN(s.Gradient) }) {
		return math.NaN()
	}
	var norms []float64
	for i := range seeds {
		for _, s := range slices.Backward(seeds[i].Through(passes)) {
			if !math.IsNaN(s.Gradient) {
				norms = append(norms, s.Gradient)
				break
			}
		}
	}
	slices.Sort(norms)
	return norms[len(norms)/2]
}

// Curve returns the value of one of the run's further curves, or NaN.
func (s *Sample) Curve(i int) float64 {
	if i < 0 || i >= len(s.Curves) {
		return math.NaN()
	}
	return s.Curves[i]
}

// Spread is how a run's seeds have fared.
type Spread struct {
	Seeds, Converged, BlownUp int
	// Least and Most are the range of passes among the seeds that converged.
	Least, Most float64
}

// Spread counts the run's seeds.
func (r Run) Spread() Spread {
	spread := Spread{Least: math.Inf(1)}
	for _, seed := range r.EachSeed() {
		switch spread.Seeds++; {
		case seed.BlownUp():
			spread.BlownUp++
		case seed.Status == optim.Converged:
			spread.Converged++
			spread.Least, spread.Most = min(spread.Least, seed.Now.Passes), max(spread.Most, seed.Now.Passes)
		}
	}
	return spread
}

// Range is the passes that the seeds took to converge, such as "9.5–12.0". It
// ends in "∞" if one did not, and is empty if none did or there is only one.
func (s Spread) Range() string {
	switch {
	case s.Seeds < 2 || s.Converged == 0:
		return ""
	case s.Converged < s.Seeds:
		return fmt.Sprintf("%.1f–∞", s.Least)
	}
	return fmt.Sprintf("%.1f–%.1f", s.Least, s.Most)
}

// PassesText writes the run's passes, and its seeds' range if they have one. A
// median that fell short of the tolerance would need more, and is marked so.
func (r Run) PassesText() string {
	switch spread := r.Spread().Range(); {
	case spread == "":
		return fmt.Sprintf("%.1f", r.Now.Passes)
	case r.Status != optim.Converged:
		return fmt.Sprintf(">%.1f (%s)", r.Now.Passes, spread)
	default:
		return fmt.Sprintf("%.1f (%s)", r.Now.Passes, spread)
	}
}

// String counts the seeds, such as "4/5 converged, 1 diverged". It is empty for one seed.
func (s Spread) String() string {
	if s.Seeds < 2 {
		return ""
	}
	parts := []string{fmt.Sprintf("%d/%d converged", s.Converged, s.Seeds)}
	if s.BlownUp > 0 {
		parts = append(parts, fmt.Sprintf("%d diverged", s.BlownUp))
	}
	return strings.Join(parts, ", ")
}
