package logs

import (
	"math"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/testenv"
)

func TestLogsOfRealOptimizers(t *testing.T) {
	const numbered = `(?m)^\|? *\d+ `
	cases := []struct{ name, x, y, row string }{
		{"SteepestDescent", "Iteration", "Cost", numbered},
		{"ConjugateGradient", "Iteration", "Cost", numbered},
		{"TrustRegions", "k", "f", ` k: `},
		{"trust-constr", "niter", "obj func", numbered},
		{"least_squares", "Iteration", "Cost", numbered},
		{"differential_evolution", "step", "f(x)", ` step \d`},
	}
	python := testenv.Python(t, "pymanopt", "scipy")
	command := exec.CommandContext(t.Context(), python, "-Wignore", "testdata/optimizers.py")
	for _, c := range cases {
		command.Args = append(command.Args, c.name)
	}
	var results strings.Builder
	command.Stderr = &results
	output, err := command.Output()
	costs := strings.Fields(results.String())
	if err != nil || len(costs) != len(cases) {
		t.Fatalf("%v: %s", err, results.String())
	}
	for i, c := range cases {
		log := strings.Split(string(output), "\f")[i]
		r := readAll(log)
		if len(r.tables) != 1 || len(r.Warnings()) > 0 {
			t.Errorf("%s gave %d runs and %q from\n%s", c.name, len(r.tables), r.Warnings(), log)
			continue
		}
		cost, err := strconv.ParseFloat(costs[i], 64)
		must(t, err)
		set := r.tables[0].Snapshot()
		points := set.Curve(series.Query{}).Points
		rows := len(regexp.MustCompile(c.row).FindAllString(log, -1))
		if set.X() != c.x || set.Y() != c.y || len(points) != rows || math.Abs(points[rows-1].Y/cost-1) > 1e-4 {
			t.Errorf("%s gave %s, want %d points to %g from\n%s", c.name, r.main(), rows, cost, log)
		}
	}
}
