package session

import (
	"slices"

	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
)

// following keeps a session's runs in step with a list that changes, such as the logs in a folder.
type following struct {
	list   func() []trace.Recipe
	listed []trace.Recipe
}

// follow adds the runs that are new to the list, and removes those that have
// left it. One that the user has deleted does not come back.
func (s *Session) follow() {
	f := &s.following
	was := f.listed
	is := f.list()
	sameOrigin := func(a, b trace.Recipe) bool { return a.Origin == b.Origin }
	if slices.EqualFunc(was, is, sameOrigin) {
		return
	}
	f.listed = is
	before := origins(was)
	after := origins(is)
	var left []*runner
	for _, r := range s.runners {
		if before[r.view.Origin] && !after[r.view.Origin] {
			left = append(left, r)
		}
	}
	for _, recipe := range is {
		if before[recipe.Origin] {
			continue
		}
		id, err := s.add(recipe)
		if err != nil {
			continue // its log has vanished again
		}
		if len(left) > 0 { // it takes the number and colour of the run that stood for it
			s.remove(left[0])
			r := s.find(id)
			r.view.ID = left[0].view.ID
			r.view.Style = left[0].view.Style
			left = left[1:]
			s.lastID--
		}
	}
	for _, r := range left {
		if len(s.runners) > 1 {
			s.remove(r)
		}
	}
	s.changed()
}

func origins(recipes []trace.Recipe) map[origin.Origin]bool {
	all := map[origin.Origin]bool{}
	for _, recipe := range recipes {
		all[recipe.Origin] = true
	}
	return all
}
