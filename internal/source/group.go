package source

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/trace"
)

// group is one setting on several seeds, which keep abreast. Its picture is their median.
type group struct {
	sources []Source
	median  trace.Record
	plan    []trace.Change
	settled int // changes whose step is known
}

func newGroup(sources []Source) *group {
	g := &group{sources: sources}
	g.summarize()
	g.plan, g.median.Budget = g.median.Seeds[0].Recipe().Changes, g.median.Seeds[0].Budget
	g.settle()
	return g
}

func (g *group) summarize() {
	seeds := make([]trace.Run, len(g.sources))
	for i, s := range g.sources {
		s.Describe(&seeds[i].Record)
	}
	g.median.SetSeeds(seeds)
}

// settle fills in the changes that have come due. Each keeps its passes, which
// say to every seed where it applies.
func (g *group) settle() {
	settled := trace.Settle(g.plan, g.settled, g.median.Initial, g.median.Now)
	for ; g.settled < len(g.plan) && g.plan[g.settled].Passes <= g.median.Now.Passes; g.settled++ {
		settled[g.settled].Passes = g.plan[g.settled].Passes
	}
	g.plan = settled
}

// Advance yields only between rounds, which end at every sample.
func (g *group) Advance(passes float64, steps int64, yield func() bool) {
	for {
		behind := math.Inf(1)
		for i := range g.median.Seeds {
			if seed := &g.median.Seeds[i]; !seed.Finished() {
				behind = min(behind, seed.Now.Passes)
			}
		}
		if behind >= passes {
			return
		}
		for _, s := range g.sources {
			// A source that can be cloned computes in this process, so its round is short.
			hurry := yield
			if Bytes(s) > 0 && !math.IsInf(passes, 1) {
				hurry = func() bool { return false }
			}
			s.Advance(min(passes, nextSample(behind, samplesPerPass)), steps, hurry)
		}
		g.summarize()
		g.settle()
		if steps < math.MaxInt64 || yield() {
			return
		}
	}
}

func (g *group) Steer(plan []trace.Change, budget float64) {
	g.plan, g.median.Budget = plan, budget
	g.settled = len(plan)
	if due := slices.IndexFunc(plan, func(c trace.Change) bool { return c.Passes > g.median.Now.Passes }); due >= 0 {
		g.settled = due
	}
	for _, s := range g.sources {
		s.Steer(plan, budget)
	}
	g.summarize()
}

func (g *group) Describe(r *trace.Record) {
	*r = g.median
	r.Trace = slices.Clip(r.Trace)
	r.SetPlan(g.plan)
}

func (g *group) Close() {
	for _, s := range g.sources {
		s.Close()
	}
}

func (g *group) Clone() Source {
	clone := *g
	clone.sources, clone.median.Trace = make([]Source, len(g.sources)), slices.Clip(g.median.Trace)
	for i, s := range g.sources {
		if clone.sources[i] = Clone(s); clone.sources[i] == nil {
			return nil
		}
	}
	return &clone
}

func (g *group) Bytes() int { return len(g.sources) * Bytes(g.sources[0]) }

func (g *group) UpdateDiagnostics() {
	for _, s := range g.sources {
		UpdateDiagnostics(s)
	}
	g.summarize()
}
