package main

import (
	"path/filepath"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/presets"
)

// dataCase is a data set of the study of defaults.
type dataCase struct {
	name   string
	source experiment.Source
	budget float64 // passes
}

// cases lists the presets that the paper does not have, and then real tables in a folder, if one is named.
func cases(folder string) []dataCase {
	var all []dataCase
	for _, p := range presets.All() {
		if p.Problem != presets.Karcher && p.Problem != presets.Eigen {
			all = append(all, dataCase{p.Name, experiment.Source{Preset: p.Name}, p.Passes})
		}
	}
	if folder == "" {
		return all
	}
	add := func(name, kind, file, labels string, settings problem.Settings, budget float64) {
		source := experiment.Source{Files: []string{filepath.Join(folder, file)}, Settings: settings}
		source.Read.Problem, source.Read.Labels, source.Read.Center = kind, labels, kind == presets.PCA
		all = append(all, dataCase{name, source, budget})
	}
	const images, even = "train-images-idx3-ubyte.gz", "0,2,4,6,8"
	garments := filepath.Join(folder, "train-labels-idx1-ubyte.gz")
	// This penalty on bytes gives the same problem as 1/N on pixels from 0 to 1.
	unitPixels := 255.0 * 255 / 60_000
	add("heart_scale", presets.Logistic, "heart_scale", "", problem.Settings{}, 2000)
	add("wine", presets.Logistic, "wine.csv", "class", problem.Settings{Positive: "1"}, 2000)
	add("breast cancer", presets.Logistic, "breast_cancer.csv", "class", problem.Settings{}, 2000)
	add("digits", presets.Logistic, "digits.csv", "class", problem.Settings{Positive: even}, 2000)
	add("Jester, rank 5", presets.Completion, "jester5k.csv.gz", "", problem.Settings{Rank: 5}, 150)
	add("SMS spam", presets.Logistic, "sms-spam.libsvm.gz", "", problem.Settings{}, 100)
	add("w8a", presets.Logistic, "w8a.gz", "", problem.Settings{}, 200)
	add("MovieLens, rank 5", presets.Completion, "movielens-small.csv.gz", "", problem.Settings{Rank: 5}, 300)
	all[len(all)-1].source.Read.Triples = true
	add("Fashion-MNIST, pixels 0–1", presets.Logistic, images, garments, problem.Settings{Positive: even, L2: &unitPixels}, 200)
	add("Fashion-MNIST, 10 components", presets.PCA, images, "", problem.Settings{Rank: 10}, 60)
	add("Fashion-MNIST, bytes", presets.Logistic, images, garments, problem.Settings{Positive: even}, 100)
	return all
}
