package sweep

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

const (
	running   = optim.Running
	converged = optim.Converged
	diverged  = optim.Diverged
	stalled   = optim.Stalled
)

func outcome(status optim.Status, round int, passes, value float64) Trial {
	return Trial{Status: status, Round: round, Passes: passes, Start: 1, Error: trace.Number(value)}
}

// invented returns a sweep of rSVRG's step with these results, as round 2 ends.
func invented(seeds int, trials ...Trial) *Sweep {
	axis := Axis{Name: "step"}
	for i := range len(trials) / seeds {
		axis.Values = append(axis.Values, float64(i+1))
	}
	s := New(Setup{Methods: []Method{{Name: "rsvrg"}}, Grid: []Axis{axis}, Seeds: seeds, Passes: 60, Tol: 1e-9, Halving: true, Shard: Whole})
	for i, t := range trials {
		t.Setting, t.Seed = s.Trials[i].Setting, s.Trials[i].Seed
		s.Trials[i] = t
	}
	s.Round = 2
	return s
}

func TestWhoGoesOn(t *testing.T) {
	at := func(value float64) Trial { return outcome(running, 2, 8, value) }
	for name, c := range map[string]struct {
		sweep *Sweep
		want  []int // trials
	}{
		"the better half":         {invented(1, at(8), at(1), at(7), at(2), at(6), at(3), at(5), at(4)), []int{1, 3, 5, 7}},
		"ties go by the grid":     {invented(1, at(1), at(1), at(1), at(1)), []int{0, 1, 2}},
		"none that cannot win":    {invented(1, at(1e-8), outcome(converged, 2, 7, 1e-9)), nil},
		"one that still can":      {invented(2, outcome(converged, 1, 3, 0), at(1e-8), outcome(converged, 2, 7, 0), outcome(converged, 2, 7, 0)), []int{1}},
		"not after a seed blows":  {invented(2, outcome(diverged, 2, 5, 1e9), at(1e-8), at(1), at(1)), []int{2, 3}},
		"a second chance":         {invented(1, outcome(diverged, 2, 5, 1e9), outcome(stopped, 1, 4, 0.1)), []int{1}},
		"if better than a stall":  {invented(1, outcome(stalled, 2, 8, 0.01), outcome(stopped, 1, 4, 0.1), outcome(stopped, 1, 4, 1e-3)), []int{2}},
		"not while others run on": {invented(1, at(1), outcome(stopped, 1, 4, 0.1)), []int{0}},
	} {
		c.sweep.halve()
		var got []int
		for i, trial := range c.sweep.Trials {
			if trial.unfinished() {
				got = append(got, i)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: trials %v go on, and want %v", name, got, c.want)
		}
	}
}

func TestALuckySeedDoesNotWin(t *testing.T) {
	s := invented(2,
		outcome(converged, 1, 3, 0), outcome(diverged, 1, 2, 1e9),
		outcome(converged, 1, 3, 0), outcome(optim.Budget, 2, 60, 1e-8),
		outcome(converged, 2, 50, 0), outcome(converged, 2, 40, 0),
	)
	var order []float64
	for _, entry := range s.Report().Leaderboard {
		order = append(order, entry.Params["step"])
	}
	if winner := s.Report().Winner; !slices.Equal(order, []float64{3, 2, 1}) || winner.Passes != 45 {
		t.Errorf("the steps rank %v, and the winner has %g passes", order, winner.Passes)
	}
}

func TestHalvingLeavesEachMethodAWinner(t *testing.T) {
	exp := load(t, smallKarcher)
	s := finish(t, New(plan(exp, Request{Halving: true}, "eta2=0.01..1", "step=0.003..0.3")), exp, 2)
	groups := byFamily(s.ranking())
	if len(groups) != 2 || groups[0][0].status != converged || groups[1][0].status != converged {
		t.Errorf("got %s", reportText(s))
	}
}
