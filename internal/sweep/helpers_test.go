package sweep

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/optim"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	smallKarcher = experiment.Source{Preset: "karcher-quick", Dim: 4, Samples: 60, Seed: 1}
	smallEigen   = experiment.Source{Preset: "eig-quick", Dim: 6, Samples: 400, Seed: 1}
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func load(t *testing.T, source experiment.Source) *experiment.Experiment {
	t.Helper()
	exp := must(experiment.Load(t.Context(), source, 1, nil))
	t.Cleanup(func() { check(exp.Close()) })
	return exp
}

func findParam(name string) (optim.Param, error) {
	if name == "step" {
		return must(optim.Lookup("rsvrg")).Param(name)
	}
	return must(optim.Lookup("rsv-lbfgs")).Param(name)
}

// plan searches a grid, with every other parameter fixed here and not by the preset.
func plan(exp *experiment.Experiment, r Request, grid ...string) Setup {
	passes, tol := 60.0, 1e-14
	p := session.Plan{
		Passes: &passes, Tol: &tol,
		Params: optim.Params{"eta1": 0.01, "R": 1, "M": 2, "option": 1, "batch": 5, "safeguard": 1},
	}
	for _, text := range grid {
		axis := must(ParseAxis(text, findParam))
		r.Grid = append(r.Grid, axis)
		delete(p.Params, axis.Name)
	}
	if r.Shard == (Shard{}) {
		r.Shard = Whole
	}
	r.Seeds = max(r.Seeds, 1)
	return must(r.Setup(exp, p))
}

var ordinaryGrid = []string{"eta2=0.003..10:8", "M=2,5"}

func finish(t *testing.T, s *Sweep, exp *experiment.Experiment, threads int) *Sweep {
	t.Helper()
	check(s.Run(t.Context(), exp, threads, func(Progress) {}))
	return s
}

func reportText(s *Sweep) string { return string(must(json.Marshal(s.Report()))) }

func save(t *testing.T, s *Sweep) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sweep.json")
	check(s.Save(path))
	return path
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, and want one with %q", err, words)
	}
}
