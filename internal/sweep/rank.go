package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// leastError stands in for an error of zero, which has no logarithm.
const leastError = 1e-300

// standing is how one setting has done over its seeds.
type standing struct {
	family  *family
	setting int
	trials  []Trial // part of the sweep's own

	status    optim.Status // the worst among the seeds
	converged int          // seeds
	round     int
	passes    float64 // the mean
	error     float64 // the geometric mean (the plain one of negative losses), or NaN after a blow-up
}

// worstLast orders the statuses for summing up a setting's seeds.
var worstLast = []optim.Status{
	optim.Converged, trace.Ended, optim.Budget, optim.Stalled, stopped, optim.Running, optim.Diverged, optim.Failed, waiting,
}

func newStanding(f *family, trials []Trial) standing {
	s := standing{family: f, setting: trials[0].Setting, trials: trials, status: optim.Converged}
	logs, sum, negative := 0.0, 0.0, false
	for _, t := range trials {
		if slices.Index(worstLast, t.Status) > slices.Index(worstLast, s.status) {
			s.status = t.Status
		}
		if t.Status == optim.Converged {
			s.converged++
		}
		s.round = max(s.round, t.Round)
		s.passes += t.Passes
		sum, negative = sum+float64(t.Error), negative || t.Error < 0
		logs += math.Log(max(float64(t.Error), leastError))
	}
	s.passes /= float64(len(trials))
	switch {
	case s.blownUp():
		s.error = math.NaN()
	case math.IsNaN(sum) && f.Abilities().ReportValues: // it has yet to log an error
		s.error = math.Inf(1)
	case len(trials) == 1:
		s.error = float64(trials[0].Error)
	case negative && f.Abilities().ReportValues:
		s.error = sum / float64(len(trials))
	default:
		s.error = math.Exp(logs / float64(len(trials)))
	}
	return s
}

func (s standing) blownUp() bool { return slices.ContainsFunc(s.trials, Trial.blownUp) }

func (s standing) recipe() trace.Recipe { return s.family.recipe(s.setting) }

// key sorts best first: settings that converged on every seed, by their passes;
// those that ran to an end; those under way; those stopped, the latest first;
// then blow-ups.
func (s standing) key() [4]float64 {
	switch s.status {
	case optim.Converged:
		return [4]float64{0, s.passes, s.error}
	case trace.Ended, optim.Budget, optim.Stalled:
		return [4]float64{1, -float64(s.converged), s.error}
	case optim.Running:
		return [4]float64{2, -float64(s.converged), s.error}
	case stopped:
		return [4]float64{3, -float64(s.round), -float64(s.converged), s.error}
	}
	return [4]float64{4, -float64(s.converged)}
}

// ranking returns the settings that every seed has begun, best first.
func (s *Sweep) ranking() []standing {
	var all []standing
	families, at := s.families(), 0
	for trials := range slices.Chunk(s.Trials, s.Seeds) {
		for trials[0].Setting >= families[at].first+families[at].count {
			at++
		}
		if one := newStanding(&families[at], trials); one.status != waiting {
			all = append(all, one)
		}
	}
	slices.SortFunc(all, func(a, b standing) int {
		x, y := a.key(), b.key()
		return cmp.Or(slices.Compare(x[:], y[:]), a.setting-b.setting)
	})
	return all
}

// byFamily splits a ranking into one for each method, the winner's first.
func byFamily(ranking []standing) [][]standing {
	var groups [][]standing
	for _, s := range ranking {
		at := slices.IndexFunc(groups, func(g []standing) bool { return g[0].family == s.family })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], s)
	}
	return groups
}
