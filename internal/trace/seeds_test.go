package trace

import (
	"fmt"
	"math"
	"testing"

	"github.com/geotune/geotune/optim"
)

// seed has one of these errors at each pass.
func seed(status optim.Status, values ...float64) Run {
	r := Run{Record: Record{Method: "rsvrg", Status: status, Initial: optim.Params{}}}
	for i, value := range values {
		r.Now = Sample{Step: int64(i), Passes: float64(i), Error: value, Gradient: math.NaN()}
		r.Trace = append(r.Trace, r.Now)
	}
	return r
}

func median(id int, seeds ...Run) Run {
	r := Run{ID: id}
	r.SetSeeds(seeds)
	return r
}

func errorsOf(r Run) string {
	var values []float64
	for _, s := range r.Trace {
		values = append(values, s.Error)
	}
	return fmt.Sprint(values)
}

func TestADivergedSeedCountsAgainstTheMedian(t *testing.T) {
	quick, slow, lost := seed(optim.Converged, 8, 1), seed(optim.Converged, 9, 5, 3, 1), seed(optim.Diverged, 7, 2, math.NaN())
	r := median(1, quick, lost, slow)
	if spread := r.Spread(); errorsOf(r) != "[8 2 3 1]" || r.Status != optim.Converged ||
		spread.String() != "2/3 converged, 1 diverged" || spread.Range() != "1.0–∞" {
		t.Errorf("the median is %s, %s; %s in %s", errorsOf(r), r.Status, spread, spread.Range())
	}
	if r := median(1, quick, lost); r.Status != optim.Diverged {
		t.Errorf("with half its seeds lost, the run is %s", r.Status)
	}
}

func TestTheMedianWaitsForTheSlowestSeed(t *testing.T) {
	r := median(1, seed(optim.Running, 9, 8), seed(optim.Running, 7, 6, 5), seed(optim.Converged, 1))
	if errorsOf(r) != "[7 6]" || r.Now.Passes != 2 || r.Finished() {
		t.Errorf("the median is %s, %s at pass %g", errorsOf(r), r.Status, r.Now.Passes)
	}
}

func TestAMedianThatFellShortIsALowerBound(t *testing.T) {
	short := Run{Record: Record{Status: optim.Budget, Now: Sample{Passes: 30}}}
	done := Run{Record: Record{Status: optim.Converged, Now: Sample{Passes: 20}}}
	for want, seeds := range map[string][]Run{">30.0 (20.0–∞)": {done, short, short}, "20.0 (20.0–∞)": {done, done, short}, "30.0": {short, short, short}} {
		r := seeds[1]
		if r.Seeds = seeds; r.PassesText() != want {
			t.Errorf("got %s, not %s", r.PassesText(), want)
		}
	}
}
