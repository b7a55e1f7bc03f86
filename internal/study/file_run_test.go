package study

import (
	"maps"
	"testing"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func TestSavingGivesARunNoMetricsThatItLacked(t *testing.T) {
	for _, metrics := range []optim.Metrics{{}, {"held": 3, "mine": 0}} {
		r := trace.Run{Record: trace.Record{
			Method: "rsvrg", Status: optim.Running, Initial: optim.Params{}, Trace: []trace.Sample{{}}, Metrics: metrics,
		}}
		if back, err := packRun(r).unpack(1); err != nil || !maps.Equal(back.Metrics, metrics) {
			t.Errorf("%v came back as %v, with error %v", metrics, back.Metrics, err)
		}
	}
}
