package tui

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/optim/objective"
)

// maxCut is the relaxation for a random graph. Turning all its vectors together changes nothing.
func maxCut(t *testing.T) *objective.Sum {
	const nodes, rank = 24, 6
	rng := rand.New(rand.NewPCG(1, 2))
	vector := func(x []float64, node int) []float64 { return x[node*rank:][:rank] }
	start := make([]float64, nodes*rank)
	for i := range start {
		start[i] = rng.NormFloat64()
	}
	var edges [][2]int
	for a := range nodes {
		floats.Scale(1/floats.Norm(vector(start, a), 2), vector(start, a))
		for b := range a {
			if rng.IntN(2) == 0 {
				edges = append(edges, [2]int{a, b})
			}
		}
	}
	term := func(m geometry.Manifold, grad, x []float64, i int) float64 {
		a, b := edges[i][0], edges[i][1]
		copy(vector(grad, a), vector(x, b))
		copy(vector(grad, b), vector(x, a))
		m.Project(x, grad)
		return floats.Dot(vector(x, a), vector(x, b))
	}
	p, err := objective.NewSum(geometry.NewOblique(rank, nodes), start, len(edges), term)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// comparison returns what Open prints when there is no terminal.
func comparison(t *testing.T, p objective.Problem, options Options) string {
	file, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	stdout := os.Stdout
	defer func() { os.Stdout = stdout }()
	os.Stdout = file
	if err := Open("max-cut", p, options); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestRunsConvergeUnderASymmetry(t *testing.T) {
	// With so few edges, rSV-LBFGS is too noisy for the default tolerance.
	options := Options{Methods: []string{"rsv-lbfgs", "rsv-anchor"}, Passes: 1000, Tol: 1e-6, Threads: 1}
	p := maxCut(t)
	text := comparison(t, p, options)
	// Only a run that reaches the tolerance is ranked.
	if !strings.Contains(text, "2nd") || strings.Contains(text, "stalled") {
		t.Errorf("both should converge:\n%s", text)
	}
	p.Measure = objective.SquaredDistance
	if text := comparison(t, p, options); strings.Count(text, "stalled") != 2 {
		t.Errorf("distance should miss the other minima:\n%s", text)
	}
}
