package experiment

import (
	"math"
	"os"
	"testing"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

// The right values come from NumPy.
func TestSolvePublicTables(t *testing.T) {
	const tables = "../../../shared/data/tables/"
	for _, c := range []struct {
		file, problem string
		rank          int
		objective     float64
	}{
		{tables + "heart_scale", "logistic", 0, 0.363802961141},
		{tables + "heart_scale", "pca", 1, -2.77445872812},
		{tables + "jester5k.csv.gz", "completion", 5, 1049.07281042},
		{"/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz", "pca", 10, -3193342.01643},
	} {
		t.Run(c.problem, func(t *testing.T) {
			if _, err := os.Stat(c.file); err != nil {
				t.Skipf("%s is absent", c.file)
			}
			fashion := c.rank == 10
			source := Source{
				Files: []string{c.file}, Settings: problem.Settings{Rank: c.rank},
				Read: problem.ReadOptions{Problem: c.problem, Options: dataset.Options{Center: fashion}},
			}
			data, err := source.Data(t.Context(), 0, nil)
			if err != nil {
				t.Fatal(err)
			}
			answer, err := Solve(t.Context(), data, DefaultSolve(), nil)
			if err != nil || answer.Status != optim.Converged || math.Abs(answer.Objective/c.objective-1) > 1e-11 {
				t.Errorf("%s at %.12g, want %.12g: %v", answer.Status, answer.Objective, c.objective, err)
			}
			if fashion {
				wantEigenvalues(t, data, answer.Point, 1288111.14501, 58297.7651142)
			}
			if err := data.Close(); err != nil {
				t.Error(err)
			}
		})
	}
}

func wantEigenvalues(t *testing.T, data *problem.Data, point []float64, first, last float64) {
	t.Helper()
	p, err := data.Objective(optim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	components, err := p.(*objective.PCA).Components(point, optim.Options{})
	if got := components.Eigenvalues; err != nil || math.Abs(got[0]/first-1)+math.Abs(got[len(got)-1]/last-1) > 1e-11 {
		t.Errorf("eigenvalues %v: %v", got, err)
	}
}
