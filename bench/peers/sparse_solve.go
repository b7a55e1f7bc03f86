package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
)

//go:embed sparse_solve.py
var sparseSolveScript string

// sparseSolves races solve on two LIBSVM sets, against scikit-learn's logistic regression and SciPy's eigsh.
func (b *bench) sparseSolves() error {
	printSolveHeader()
	for _, name := range []string{"sms-spam.libsvm.gz", "w8a.gz"} {
		files := []string{filepath.Join(b.libsvm, name)}
		logistic := experiment.Source{Files: files, Read: problem.ReadOptions{Problem: presets.Logistic}}
		pca := experiment.Source{
			Files: files, Settings: problem.Settings{Rank: 10},
			Read: problem.ReadOptions{Problem: presets.PCA, Options: dataset.Options{Center: true}},
		}
		if err := b.raceSparse(name+", logistic", logistic, 1e-8); err != nil {
			return err
		}
		if err := b.raceSparse(name+", 10 components", pca, 1e-13); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) raceSparse(title string, source experiment.Source, tolerance float64) (err error) {
	s := solve{tolerance: tolerance}
	if s.Data, err = source.Data(context.Background(), 0, nil); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	if s.problem, err = s.Objective(optim.Options{}); err != nil {
		return err
	}
	ours := timed(s.run)
	var theirs []timing
	for _, threads := range oneAndAllCores() {
		cmd := b.command(sparseSolveScript, threads, s.Kind.Name, source.Files[0], fmt.Sprint(tolerance))
		cmd.Stderr = os.Stderr
		out, err := cmd.Output()
		var timings []timing
		if err != nil || json.Unmarshal(out, &timings) != nil {
			return errors.Join(fmt.Errorf("the peers failed on %s", title), err)
		}
		for _, t := range timings {
			if !t.Capped && math.Abs(t.Objective/s.answer.Objective-1) > 1e-9 {
				return fmt.Errorf("%s reached %v, and solve %v", t.Name, t.Objective, s.answer.Objective)
			}
			t.threads = threads
			theirs = keepBest(theirs, t)
		}
		ours = min(ours, timed(s.run))
	}
	return s.print(title, ours, theirs)
}
