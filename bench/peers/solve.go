package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/presets"
)

const fashionImages, fashionLabels = "train-images-idx3-ubyte.gz", "train-labels-idx1-ubyte.gz"

func (b *bench) solves() error {
	printSolveHeader()
	const pyRiemanns = 2e-8 // its default tolerance, as a gradient's norm
	covariances := func(name string) experiment.Source {
		return experiment.Source{Files: []string{filepath.Join(b.covariances, name)}}
	}
	for _, c := range []struct {
		title     string
		source    experiment.Source
		tolerance float64
	}{
		{"EEG covariances", covariances("ERP_covariance.npy"), pyRiemanns},
		{"fMRI covariances", covariances("hcp_schaefer100"), pyRiemanns},
		{"`karcher-1e3`", experiment.Source{Preset: "karcher-1e3"}, pyRiemanns},
		{"`eig-0.01`", experiment.Source{Preset: "eig-0.01"}, 1e-13},
	} {
		d, err := b.makeData(c.source)
		if err != nil {
			return err
		}
		if err := b.race(c.title, d, c.tolerance); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) pca() error {
	d, err := b.makeData(experiment.Source{
		Files: []string{filepath.Join(b.fashion, fashionImages)}, Settings: problem.Settings{Rank: 10},
		Read: problem.ReadOptions{Problem: presets.PCA, Options: dataset.Options{Center: true}},
	})
	if err != nil {
		return err
	}
	printSolveHeader()
	return b.race("Fashion-MNIST, 10 components", d, 1e-13)
}

func (b *bench) completion() error {
	d, err := b.makeData(experiment.Source{
		Files: []string{b.jester}, Settings: problem.Settings{Rank: 5}, Read: problem.ReadOptions{Problem: presets.Completion},
	})
	if err != nil {
		return err
	}
	printSolveHeader()
	return b.race("Jester, rank 5", d, 1e-10)
}

// race times solve and the peers, which must reach the tolerance and the same minimum.
func (b *bench) race(title string, d data, tolerance float64) error {
	s := solve{data: d, tolerance: tolerance}
	ours, theirs, err := b.compare(contest{d, d.Kind.Name, tolerance, oneAndAllCores(), []func(){s.run}})
	if err != nil {
		return err
	}
	for _, peer := range theirs {
		if peer.Objective != 0 && math.Abs(peer.Objective/s.answer.Objective-1) > 1e-9 {
			return fmt.Errorf("%s reached %v, and solve %v", peer.Name, peer.Objective, s.answer.Objective)
		}
	}
	return s.print(title, ours[0], theirs)
}

// logistic gives the peers one try, as they are slow, and shows those that stop short too.
func (b *bench) logistic() error {
	const tolerance = 1e-5
	d, err := b.makeData(experiment.Source{
		Files: []string{filepath.Join(b.fashion, fashionImages)}, Settings: problem.Settings{Positive: "1,3,5,7,9"},
		Read: problem.ReadOptions{Problem: presets.Logistic, Options: dataset.Options{Labels: filepath.Join(b.fashion, fashionLabels)}},
	})
	if err != nil {
		return err
	}
	linalg.Scale(1.0/255, d.Values) // as is usual, and much easier for the peers
	var signs []float64
	for _, array := range d.Arrays() {
		if array.Name == "labels" {
			signs = array.Values
		}
	}
	labelled := make([]float64, 0, len(d.Values)+d.Samples)
	for i, y := range signs {
		labelled = append(append(labelled, d.Values[i*d.Dim:][:d.Dim]...), y)
	}
	if err := dataset.Write(context.Background(), d.file, dataset.Output{Shape: []int{d.Samples, d.Dim + 1}, Values: labelled}); err != nil {
		return err
	}
	s, ours := solve{data: d, tolerance: tolerance}, math.Inf(1)
	for range b.rounds {
		ours = min(ours, timed(s.run))
	}
	theirs, err := b.timePeers(contest{data: d, task: d.Kind.Name, tolerance: tolerance}, runtime.NumCPU())
	if err != nil {
		return err
	}
	printSolveHeader()
	return s.print("Fashion-MNIST, odd classes against even", min(ours, timed(s.run)), theirs)
}

// unposed returns the same samples without what earlier runs have computed from them.
func unposed(d *problem.Data) *problem.Data {
	return &problem.Data{Kind: d.Kind, Set: d.Set, Settings: d.Settings, Generated: d.Generated}
}

// solve is the solve command on data in memory.
type solve struct {
	data
	tolerance float64
	answer    experiment.Answer
	residual  float64 // the gradient norm, in the tolerance's unit
	err       error
}

func (s *solve) run() {
	options := experiment.DefaultSolve()
	options.Tol = s.tolerance
	if s.answer, s.err = experiment.Solve(context.Background(), unposed(s.Data), options, nil); s.err != nil {
		return
	}
	s.residual = s.answer.Gradient
	if p, ok := s.problem.(interface{ GradientUnit(float64) float64 }); ok {
		s.residual /= p.GradientUnit(s.answer.Objective)
	}
}

func printSolveHeader() {
	printHeader("`solve`", "tolerance", "geotune (residual)", "peer", "its time (residual; threads)", "speed-up")
}

func (s *solve) print(title string, seconds float64, theirs []timing) error {
	if s.err != nil || !(s.residual <= s.tolerance) {
		return errors.Join(fmt.Errorf("solve stopped at a residual of %g on %s", s.residual, title), s.err)
	}
	for _, peer := range theirs {
		time, speedUp := fmt.Sprintf("%s (%.0e; %d)", duration(peer.Seconds), peer.Residual, peer.threads), ratio(peer.Seconds, seconds)
		if peer.Capped {
			time, speedUp = "stopped at "+duration(peer.Seconds), "over "+speedUp
		}
		printRow(title, fmt.Sprint(s.tolerance), fmt.Sprintf("%s (%.0e)", duration(seconds), s.residual), peer.Name, time, speedUp)
	}
	return nil
}
