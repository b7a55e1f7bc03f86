package study

import (
	"fmt"
	"testing"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestOverlapsNameOnlyRangesThatMeet(t *testing.T) {
	converged := func(passes float64) trace.Run {
		return trace.Run{Record: trace.Record{Status: optim.Converged, Now: trace.Sample{Passes: passes}}}
	}
	taking := func(least, middle, most float64) trace.Run {
		r := converged(middle)
		r.Seeds = []trace.Run{converged(least), converged(middle), converged(most)}
		return r
	}
	s := Snapshot{Runs: []trace.Run{taking(20, 21, 22), taking(3, 4, 6), taking(5, 7, 9)}}
	if got := fmt.Sprint(s.Overlaps()); got != "[[1 2]]" {
		t.Errorf("got %s", got)
	}
}
