package session

import (
	"math"
	"slices"

	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
)

// SetTwins says whether a mid-run change leaves a twin running without it.
func (s *Session) SetTwins(on bool) error {
	return s.do(func() error {
		s.config.Twins = on
		s.betweenTurns(func() {
			for _, r := range s.runners {
				s.updateTwin(r)
			}
		})
		return nil
	})
}

// updateTwin gives a run the twin that its latest change calls for, between
// turns. A fork needs none for the changes that it began with, as it has its
// parent, and a source that cannot be cloned gets none, as that would start
// someone's program unasked.
func (s *Session) updateTwin(r *runner) {
	v := &r.view
	own := slices.DeleteFunc(slices.Clone(v.Changes), func(c trace.Change) bool { return c.Passes <= v.ForkedAt })
	if !s.config.Twins || len(own) == 0 {
		s.dropTwin(r)
		return
	}
	bursts := v.Bursts(own)
	latest := bursts[len(bursts)-1].Passes()
	const slack = 2 // passes, as a twin begins at the sample before its burst
	current := r.twin != nil && math.Abs(latest-r.twin.view.ForkedAt) < slack
	if current || r.owner != nil || v.Rebuilding || r.source == nil || source.Bytes(r.source) == 0 {
		return
	}
	s.dropTwin(r)
	view := trace.Run{ID: v.ID}
	view.Parent = v.ID
	view.Style = v.Style
	view.Budget = v.Budget
	branch(&view, *v, ForkPoint{Passes: latest, Fresh: true})
	s.adoptTwin(r, view)
	s.rebuild(r.twin, r.stateBefore(view.Now.Passes))
}

func (s *Session) adoptTwin(r *runner, view trace.Run) {
	r.twin = s.newRunner(view)
	r.twin.owner, r.twin.offset = r, r.offset
}

func (s *Session) dropTwin(r *runner) {
	if twin := r.twin; twin != nil {
		r.twin = nil
		s.stop(twin)
	}
}

// withTwins returns every runner that computes.
func (s *Session) withTwins() []*runner {
	all := make([]*runner, 0, 2*len(s.runners))
	for _, r := range s.runners {
		if all = append(all, r); r.twin != nil {
			all = append(all, r.twin)
		}
	}
	return all
}

// picture returns a run with its twin.
func (r *runner) picture() trace.Run {
	view := r.view
	if r.twin != nil {
		view.Twin = new(r.twin.view)
	}
	return view
}
