package main

import (
	"context"
	"fmt"
	"math"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

// choices times solve with its own choice of method, and with the nearest rivals.
func (b *bench) choices() error {
	methods := []string{"", "rsv-anchor", "rsvrg", "rsv-lbfgs"}
	printHeader("`solve` to 1e-12 (passes)", "its choice", "`rsv-anchor`", "`rsvrg`", "`rsv-lbfgs`")
	for _, preset := range []string{
		"karcher-quick", "karcher-10", "karcher-1e3", "eig-quick", "eig-0.1", "eig-0.005", "pca-10", "completion-5", "logistic-1e4",
	} {
		set, err := experiment.Source{Preset: preset, Seed: 1}.Data(context.Background(), 0, nil)
		if err != nil {
			return err
		}
		cells := []string{"`" + preset + "`"}
		for _, method := range methods {
			var answer experiment.Answer
			best := math.Inf(1)
			for range b.rounds {
				answer, err = experiment.Solve(context.Background(), unposed(set), experiment.SolveOptions{Method: method, Tol: 1e-12, Passes: 300, Seed: 1}, nil)
				if err != nil {
					return err
				}
				best = min(best, answer.Seconds)
			}
			cell := fmt.Sprintf("%s (%.0f)", duration(best), answer.Passes)
			if answer.Status != optim.Converged {
				cell = "over " + cell
			}
			cells = append(cells, cell)
		}
		printRow(cells...)
	}
	return nil
}
