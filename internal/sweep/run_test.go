package sweep

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestEveryTrialIsTheRunThatItClaimsToBe(t *testing.T) {
	for _, data := range []experiment.Source{smallKarcher, smallEigen} {
		exp := load(t, data)
		s := finish(t, New(plan(exp, Request{Seeds: 2, Halving: true}, ordinaryGrid...)), exp, 2)
		reseeded := []*experiment.Experiment{exp, load(t, data.Reseeded(2))}
		for _, entry := range s.Report().Leaderboard {
			for i, got := range entry.Trials {
				recipe := trace.Recipe{Method: entry.Method, Params: entry.Params}
				trial := must(source.New(t.Context(), reseeded[i], recipe, trace.Config{Passes: s.Passes, Tol: s.Tol}))
				want := source.AdvanceTo(t.Context(), trial, got.Passes)
				if want.Status == optim.Running {
					want.Status = stopped
				}
				if got.Status != want.Status || got.Passes != want.Now.Passes || math.Float64bits(float64(got.Error)) != math.Float64bits(want.Now.Error) {
					t.Errorf("%s %v: the sweep has %+v, and the run alone is %s at %+v", data.Preset, entry.Params, got, want.Status, want.Now)
				}
			}
		}
	}
}

func TestThreadsAndMemoryChangeNothing(t *testing.T) {
	exp := load(t, smallKarcher)
	setup := plan(exp, Request{Seeds: 2, Halving: true}, ordinaryGrid...)
	want := finish(t, New(setup), exp, 1)
	if want.Round < 3 {
		t.Fatalf("only %d rounds", want.Round)
	}
	for _, threads := range []int{3, 64} {
		if reportText(finish(t, New(setup), exp, threads)) != reportText(want) {
			t.Errorf("%d threads give another result", threads)
		}
	}
	cramped := runner{Sweep: New(setup), exp: exp, threads: 2, watch: func(Progress) {}}
	if check(cramped.run(t.Context())); reportText(cramped.Sweep) != reportText(want) {
		t.Error("with no room for paused optimizers, the result differs")
	}
}

func TestASweepInterruptedAgainAndAgainEndsTheSame(t *testing.T) {
	exp := load(t, smallKarcher)
	for _, halving := range []bool{true, false} {
		setup := plan(exp, Request{Seeds: 2, Halving: halving}, ordinaryGrid...)
		s, interruptions := New(setup), 0
		for !s.Finished() {
			ctx, cancel := context.WithCancel(t.Context())
			reports := 0
			err := s.Run(ctx, exp, 2, func(Progress) {
				if reports++; reports == 4 {
					cancel()
				}
			})
			if cancel(); errors.Is(err, context.Canceled) {
				interruptions++
			} else {
				check(err)
			}
			s = must(Load(save(t, s)))
		}
		if interruptions < 5 || reportText(s) != reportText(finish(t, New(setup), exp, 2)) {
			t.Errorf("halving %v: the result differs after %d interruptions", halving, interruptions)
		}
	}
}

func TestOtherDataIsRefused(t *testing.T) {
	s, other := New(plan(load(t, smallKarcher), Request{}, "eta2=0.1")), smallKarcher
	other.Seed = 2
	wantError(t, s.Run(t.Context(), load(t, other), 1, func(Progress) {}), "the data changed")
}
