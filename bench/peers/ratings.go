package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
)

//go:embed ratings.py
var ratingsScript string

// ratingsFit is one way to fit the ratings, with its error on those held out.
type ratingsFit struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
	RMSE    float64 `json:"rmse"`
}

func (f ratingsFit) String() string {
	return fmt.Sprintf("%.4f in %s (%s)", f.RMSE, duration(f.Seconds), f.Name)
}

// ratingsSplit is two files of triples, and the values in the second.
type ratingsSplit struct {
	fitted, held string
	wanted       []float64
}

// ratings races solve and alternating least squares on MovieLens, on one thread, with a tenth held out.
// The peer's penalty and start are the best on the held-out cells; ours is --l2 auto's, which is not timed.
func (b *bench) ratings() error {
	split, err := b.splitRatings()
	if err != nil {
		return err
	}
	printHeader("rank", "offsets alone", "`solve`", "below them", "ALS at its best", "speed-up",
		"both stopped at one RMSE: `solve`", "ALS", "speed-up")
	for _, rank := range []int{5, 10, 20} {
		if err := b.raceRatings(split, rank); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) raceRatings(split ratingsSplit, rank int) error {
	const alike = 1.001 // of two RMSEs
	offsets, theirs, err := b.alternate(split, rank)
	if err != nil {
		return err
	}
	budget := experiment.DefaultSolve().Passes
	var choices problem.Choices
	if _, err := split.solve(rank, &choices, budget, 1); err != nil {
		return err
	}
	ours, err := split.solve(rank, &choices, budget, b.rounds)
	if err != nil {
		return err
	}
	best := slices.MinFunc(theirs, func(a, b ratingsFit) int { return cmp.Compare(a.RMSE, b.RMSE) })
	target := alike * max(ours.RMSE, best.RMSE)
	early := ratingsFit{RMSE: math.Inf(1)}
	for passes := 2.0; early.RMSE > target; passes++ {
		if early, err = split.solve(rank, &choices, passes, b.rounds); err != nil {
			return err
		}
	}
	best = quickest(theirs, alike*best.RMSE)
	peer := quickest(theirs, target)
	printRow(fmt.Sprint(rank), fmt.Sprintf("%.4f", offsets), ours.String(),
		fmt.Sprintf("%.1f%%", 100*(1-ours.RMSE/offsets)),
		best.String(), ratio(best.Seconds, ours.Seconds), early.String(), peer.String(), ratio(peer.Seconds, early.Seconds))
	return nil
}

func quickest(fits []ratingsFit, rmse float64) ratingsFit {
	fits = slices.DeleteFunc(slices.Clone(fits), func(f ratingsFit) bool { return f.RMSE > rmse })
	return slices.MinFunc(fits, func(a, b ratingsFit) int { return cmp.Compare(a.Seconds, b.Seconds) })
}

func readTriples(path string, rank int) (*problem.Data, error) {
	read := problem.ReadOptions{Options: dataset.Options{Triples: true}}
	return problem.Read(context.Background(), []string{path}, read, problem.Settings{Rank: rank}, nil)
}

func (b *bench) splitRatings() (s ratingsSplit, err error) {
	d, err := readTriples(b.movieLens, 1)
	if err != nil {
		return s, err
	}
	const header = "person,film,rating\n"
	fitted := bytes.NewBufferString(header)
	held := bytes.NewBufferString(header)
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range d.Samples {
		columns, values := d.Sparse.Row(i)
		for n, j := range columns {
			part := fitted
			if rng.IntN(10) == 0 {
				part = held
				s.wanted = append(s.wanted, values[n])
			}
			fmt.Fprintf(part, "%d,%d,%g\n", i, j, values[n])
		}
	}
	s.fitted = filepath.Join(b.folder, "fitted.csv")
	s.held = filepath.Join(b.folder, "held.csv")
	return s, cmp.Or(d.Close(), os.WriteFile(s.fitted, fitted.Bytes(), 0o600), os.WriteFile(s.held, held.Bytes(), 0o600))
}

// solve times all that the solve command does after reading. It fills in the choices, if they are empty.
func (s ratingsSplit) solve(rank int, choices *problem.Choices, passes float64, rounds int) (ratingsFit, error) {
	ctx := context.Background()
	options := experiment.DefaultSolve()
	options.Threads = 1
	options.Passes = passes
	fit := ratingsFit{Seconds: math.Inf(1)}
	for range rounds {
		d, err := readTriples(s.fitted, rank)
		if err != nil {
			return fit, err
		}
		if err := d.Predict(ctx, s.held); err != nil {
			return fit, err
		}
		d.Choices = *choices
		begin := cpuSeconds()
		answer, err := experiment.Solve(ctx, d, options, nil)
		fit.Seconds = min(fit.Seconds, cpuSeconds()-begin)
		if err := cmp.Or(err, d.Close()); err != nil {
			return fit, err
		}
		*choices = d.Choices
		fit.Name = fmt.Sprintf("λ %g, %.0f passes", *choices.L2, answer.Passes)
		fit.RMSE = floats.Distance(answer.Values, s.wanted, 2) / math.Sqrt(float64(len(s.wanted)))
	}
	return fit, nil
}

// alternate returns the RMSE of the offsets alone, and the peer's fit after each of its sweeps.
func (b *bench) alternate(s ratingsSplit, rank int) (offsets float64, fits []ratingsFit, err error) {
	cmd := b.command(ratingsScript, 1, s.fitted, s.held, fmt.Sprint(rank))
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return 0, nil, fmt.Errorf("alternating least squares: %w", err)
	}
	var report struct {
		Offsets float64      `json:"offsets"`
		Fits    []ratingsFit `json:"fits"`
	}
	err = json.Unmarshal(out, &report)
	return report.Offsets, report.Fits, err
}
