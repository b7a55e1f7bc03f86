package sweep

import (
	"math"
	"slices"

	"github.com/geotune/geotune/optim"
)

// finalists is how many settings of a method halving leaves at least. Among
// the best few, one early error is too noisy to tell which will finish first.
const finalists = 3

// rung returns the passes at which a round ends: 4 to 8 for the first, by the
// budget, and then double. They are even, so that an epoch has just ended.
// A program may count thousands of steps, so its first is at least 1/16 of the budget.
func (s *Sweep) rung() float64 {
	first := 2 * min(max(math.Round(s.Passes/32), 2), 4)
	if s.Programs() != nil {
		first = max(first, s.Passes/16)
	}
	if passes := math.Ldexp(first, s.Round-1); s.Halving && (passes < s.Passes || s.Passes == 0) {
		return passes
	}
	return math.Inf(1)
}

// halve ends a round. Each method races on its own, so that each has a winner.
// It looks only at whole rounds, so the order in which trials ended cannot matter.
func (s *Sweep) halve() {
	for _, ranking := range byFamily(s.ranking()) {
		entrants := 0
		for _, one := range ranking {
			if one.round == s.Round {
				entrants++
			}
		}
		places, leader := max(finalists, (entrants+1)/2), ranking[0]
		for _, one := range ranking {
			if !slices.ContainsFunc(one.trials, Trial.unfinished) {
				continue
			}
			// Passes only grow, so this one could not catch the leader.
			beaten := leader.status == optim.Converged && one.passes >= leader.passes
			if places--; places < 0 || beaten || one.blownUp() && !leader.blownUp() {
				one.relabel(optim.Running, stopped)
			}
		}
		recall(ranking)
	}
}

// recall lets stopped settings go on if those preferred to them have all ended,
// and did worse.
func recall(ranking []standing) {
	leader, places := ranking[0], finalists
	if leader.status == optim.Converged || slices.ContainsFunc(ranking, func(s standing) bool { return s.status == optim.Running }) {
		return
	}
	for _, one := range ranking {
		if one.status == stopped && places > 0 && (leader.status == stopped || one.error < leader.error) {
			one.relabel(stopped, optim.Running)
			places--
		}
	}
}

func (s standing) relabel(from, to optim.Status) {
	for i := range s.trials {
		if s.trials[i].Status == from {
			s.trials[i].Status = to
		}
	}
}
