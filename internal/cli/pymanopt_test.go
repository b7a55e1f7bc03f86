package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/optim"
)

func TestPymanoptsPassesAgreeWithItsOwnCounters(t *testing.T) {
	slow(t)
	script, err := filepath.Abs("testdata/pymanopt_counted.py")
	if err != nil {
		t.Fatal(err)
	}
	python := testenv.Python(t, "pymanopt", "autograd")
	emptyFolder(t)
	for _, name := range []string{"SteepestDescent", "ConjugateGradient", "TrustRegions"} {
		race := func(backend string) (passes []float64) {
			command := fmt.Sprintf("'%s' '%s' %s %s", python, script, name, backend)
			all := programRuns(t, "run --preset eig-quick --tol 1e-14 --passes 300 --method rsvrg", command)
			r := all[len(all)-1]
			if r.Method != name || r.Status != optim.Converged || r.Trace[0].Error != all[0].Trace[0].Error {
				t.Errorf("%s is %s at %g, from %g", r.Method, r.Status, r.Error, r.Trace[0].Error)
			}
			for _, s := range r.Trace[1:] {
				passes = append(passes, s.Passes)
			}
			return passes
		}
		shown := race("numpy")
		var counted struct {
			Accepted []float64
			Cost     float64
		}
		if err := json.Unmarshal([]byte(readText(t, name+"-numpy.json")), &counted); err != nil {
			t.Fatal(err)
		}
		if len(counted.Accepted) < len(shown) || !slices.Equal(shown, counted.Accepted[:len(shown)]) {
			t.Errorf("%s is shown at passes %v, and counted %v", name, shown, counted.Accepted)
		}
		if math.Abs(counted.Cost+1) > 1e-13 {
			t.Errorf("%s returned the cost %g, and the leading eigenvalue is 1", name, counted.Cost)
		}
		// Rounding differs between the backends, which shows only near the end.
		if traced := race("autograd"); !slices.Equal(traced[:5], shown[:5]) {
			t.Errorf("%s is shown at passes %v with autograd, and at %v without", name, traced, shown)
		}
	}
}
