package presets

import "github.com/geotune/geotune/optim"

// All lists the presets, the quick ones first. The very first is the one on
// which rSV-LBFGS's parameters matter most. Where the paper gives no step, the
// value is the best of the grid that docs/paper.md states.
func All() []Preset {
	return []Preset{
		{
			Name: "logistic-quick", Summary: "Logistic regression on 10,000 vectors, d 50; ready at once",
			Problem: Logistic, Samples: 10_000, Dim: 50, Condition: 1e3,
			Passes: 150, Tol: 1e-16, Speed: 0.6, Runs: ourRuns(7.9, 16),
		},
		{
			Name: "karcher-quick", Summary: "Mean of 200 SPD matrices, 20×20; ready at once",
			Problem: Karcher, Samples: 200, Dim: 20, Condition: 1e2,
			Passes: 60, Tol: 1e-20, Speed: 0.4, Runs: karcherRuns(10, 0.3, 0.1),
		},
		{
			Name: "eig-quick", Summary: "Leading eigenvector of 20,000 vectors, d 50; ready at once",
			Problem: Eigen, Samples: 20_000, Dim: 50, Gap: 0.05,
			Passes: 150, Tol: 1e-15, Speed: 1, Runs: eigenRuns(40, 10, 0.02),
		},
		{
			Name: "pca-quick", Summary: "5 principal components of 10,000 vectors, d 50; ready at once",
			Problem: PCA, Samples: 10_000, Dim: 50, Rank: 5, Condition: 20, Gap: 0.2,
			Passes: 150, Tol: 1e-15, Speed: 0.6, Runs: ourRuns(0.044, 4),
		},
		{
			Name: "completion-quick", Summary: "Completion of a 1000×60 table of rank 3; ready at once",
			Problem: Completion, Samples: 1000, Dim: 60, Rank: 3, Condition: 3, Oversampling: 6,
			Passes: 150, Tol: 1e-16, Speed: 1, Runs: ourRuns(0.011, 16),
		},
		karcher("karcher-10", "Mean of 1000 SPD matrices, 100×100, condition 10", 1000, 10, 0.25, karcherRuns(50, 1, 0.3)),
		karcher("karcher-1e2", "Mean of 100 SPD matrices, 100×100, condition 1e2", 100, 1e2, 0.4, karcherRuns(5, 0.3, 0.1)),
		karcher("karcher-1e3", "Mean of 1000 SPD matrices, 100×100, condition 1e3", 1000, 1e3, 0.3, karcherRuns(50, 0.3, 0.15)),
		eigen("eig-0.1", "0.1", 0.1, 0.7, eigenRuns(100, 10, 0.02)),
		eigen("eig-0.05", "0.05", 0.05, 1, eigenRuns(100, 10, 0.02)),
		eigen("eig-0.01", "0.01", 0.01, 1.5, eigenRuns(100, 10, 0.05)),
		eigen("eig-0.005", "0.005", 0.005, 2, eigenRuns(100, 5, 0.05)),
		{
			Name: "pca-10", Summary: "10 principal components of 60,000 vectors, d 500",
			Problem: PCA, Samples: 60_000, Dim: 500, Rank: 10, Condition: 20, Gap: 0.2,
			Passes: 150, Tol: 1e-15, Speed: 0.5, Runs: ourRuns(0.031, 16), // batch 1 gains little, and is far slower
		},
		{
			Name: "completion-5", Summary: "Completion of a 5000×100 table of rank 5, condition 10",
			Problem: Completion, Samples: 5000, Dim: 100, Rank: 5, Condition: 10, Oversampling: 6, StagedStart: true,
			Passes: 150, Tol: 1e-16, Speed: 1.5, Runs: ourRuns(0.0027, 4),
		},
		{
			Name: "logistic-1e4", Summary: "Logistic regression on 60,000 vectors, d 500, condition 1e4",
			Problem: Logistic, Samples: 60_000, Dim: 500, Condition: 1e4,
			Passes: 200, Tol: 1e-16, Speed: 1, Runs: ourRuns(8, 16),
		},
		{
			Name: "logistic-sparse", Summary: "Logistic regression on 20,000 sparse texts, d 10,000",
			Problem: Logistic, Samples: 20_000, Dim: 10_000, Condition: 1e4, Words: 100,
			Passes: 150, Tol: 1e-16, Speed: 0.8, Runs: ourRuns(27, 16),
		},
	}
}

// ourRuns is the paper's method with its defaults, and a tuned rSVRG, on a
// problem that the paper does not have.
func ourRuns(step, batch float64) []Run {
	return []Run{
		{"rsv-lbfgs", optim.Params{}, []string{}},
		{"rsvrg", optim.Params{"step": step, "batch": batch}, []string{"step", "batch"}},
	}
}

func karcher(name, summary string, samples int, condition, speed float64, runs []Run) Preset {
	return Preset{
		Name: name, Summary: summary, Problem: Karcher, Samples: samples, Dim: 100, Condition: condition,
		Passes: 60, Tol: 1e-20, Speed: speed, Runs: runs,
	}
}

func karcherRuns(batch, eta2, step float64) []Run {
	return []Run{
		{
			"rsv-lbfgs",
			optim.Params{"eta1": 0.1, "eta2": eta2, "R": 1, "M": 2, "option": 1, "batch": batch, "safeguard": 1},
			[]string{"eta1", "eta2", "safeguard"},
		},
		{"rsvrg", optim.Params{"step": step, "batch": batch}, []string{"step"}},
	}
}

func eigen(name, gapText string, gap, speed float64, runs []Run) Preset {
	return Preset{
		Name: name, Summary: "Leading eigenvector of 100,000 vectors, d 1000, gap " + gapText,
		Problem: Eigen, Samples: 100_000, Dim: 1000, Gap: gap,
		Passes: 150, Tol: 1e-15, Speed: speed, Runs: runs,
	}
}

func eigenRuns(batch, every, step float64) []Run {
	return []Run{
		{
			"rsv-lbfgs",
			optim.Params{"eta1": 0.001, "eta2": 0.1, "R": every, "M": 10, "option": 2, "batch": batch, "safeguard": 1},
			[]string{"safeguard"},
		},
		{"rsvrg", optim.Params{"step": step, "batch": batch}, []string{"step"}},
		{"vr-pca", optim.Params{}, []string{"step"}},
	}
}
