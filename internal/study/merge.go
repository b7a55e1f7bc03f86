package study

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/trace"
)

// Merge joins the sessions whose runs can be ranked against each other: those
// with the same data and tolerance. Joined runs get new IDs and styles, and
// runs that differ only in their seed become the seeds of one run.
func Merge(sessions []Snapshot) []Snapshot {
	var panels []*panel
	byData := map[string]*panel{}
	for _, s := range sessions {
		key := s.mergeKey()
		if byData[key] == nil {
			byData[key] = &panel{Snapshot: s, bySetting: map[string][]int{}}
			byData[key].Runs = nil
			panels = append(panels, byData[key])
		}
		byData[key].add(s)
	}
	merged := make([]Snapshot, len(panels))
	for i, p := range panels {
		merged[i] = p.finish()
	}
	return merged
}

// mergeKey leaves out the seeds, and the names of files whose values are known.
func (s Snapshot) mergeKey() string {
	info := s.Info
	if info.Source.Seed, info.Source.DataSeed = 0, nil; info.Digest != "" {
		info.Title, info.Source.Files = "", nil
	}
	return fmt.Sprintf("%q %q %q %d %d %v", info.Title, info.Digest, info.Source.Args(), info.Samples, info.Dim, s.Config.Tol)
}

// panel is a snapshot that others are being merged into.
type panel struct {
	Snapshot
	seeds             [][]trace.Run    // of each run
	bySetting         map[string][]int // places in Runs
	lastID, nextStyle int
}

func (p *panel) add(s Snapshot) {
	p.Pooled = p.Pooled || s.Pooled || !slices.Equal(p.Info.Source.Reseeded(0).Args(), s.Info.Source.Reseeded(0).Args()) && s.Info.Digest == ""
	idBase, styleBase, first := p.lastID, p.nextStyle, len(p.Runs)
	ids := map[int]int{}
	for _, r := range s.Runs {
		setting := fmt.Sprintf("%q %q %q %v %v %v", r.Method, r.Origin.Program, r.Name, r.Initial, r.Budget, r.ForkedAt)
		for _, c := range r.Plan() {
			setting += fmt.Sprint(" ", c.Passes, c.Name, c.To)
		}
		if at := p.takes(setting, r); at >= 0 {
			p.seeds[at], ids[r.ID] = append(p.seeds[at], r.EachSeed()...), p.Runs[at].ID
			continue
		}
		ids[r.ID] = r.ID + idBase
		r.ID, r.Style = r.ID+idBase, r.Style+styleBase
		p.lastID, p.nextStyle = max(p.lastID, r.ID), max(p.nextStyle, r.Style+1)
		p.bySetting[setting] = append(p.bySetting[setting], len(p.Runs))
		p.Runs, p.seeds = append(p.Runs, r), append(p.seeds, slices.Clone(r.EachSeed()))
	}
	for i := first; i < len(p.Runs); i++ {
		if r := &p.Runs[i]; ids[r.Parent] != 0 {
			r.Parent = ids[r.Parent]
		} else if r.Parent != 0 {
			r.Parent += idBase
		}
	}
}

// takes returns the place of a run of this setting that lacks r's seeds, or -1.
// Only the first few are tried, which keeps a merge of thousands quick.
func (p *panel) takes(setting string, r trace.Run) int {
	const tried = 8
	places, own := p.bySetting[setting], r.Recipe().Seeds
	shared := func(seed trace.Run) bool { return slices.Contains(own, seed.Seed) }
	for _, at := range places[:min(len(places), tried)] {
		if len(p.seeds[at])+len(own) <= trace.MaxSeeds && !slices.ContainsFunc(p.seeds[at], shared) {
			return at
		}
	}
	return -1
}

func (p *panel) finish() Snapshot {
	for i, seeds := range p.seeds {
		if r := &p.Runs[i]; len(seeds) > len(r.EachSeed()) {
			plan := r.Plan()
			r.Trace, r.Twin = nil, nil
			r.SetSeeds(seeds)
			r.SetPlan(plan)
		}
	}
	return p.Snapshot
}
