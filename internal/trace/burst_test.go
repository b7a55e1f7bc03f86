package trace

import (
	"fmt"
	"slices"
	"testing"

	"github.com/geotune/geotune/optim"
)

func TestQuickChangesAreOneBurst(t *testing.T) {
	var r Record
	for i, passes := range []float64{3, 4, 5.5, 5.5, 7.5, 20, 21.9, 23.8, 25.7, 27.6} {
		r.Changes = append(r.Changes, Change{Passes: passes, Name: "a", To: float64(i)})
	}
	r.Changes[3].Name = "b"
	describe := func() (all []string) {
		for _, b := range r.Bursts(r.Changes) {
			all = append(all, fmt.Sprint(b.Passes(), ": ", b.Label(optim.Spec{})))
		}
		return all
	}
	if got := describe(); !slices.Equal(got, []string{"3: a=2, b=3", "7.5: a=4", "20: a=8", "27.6: a=9"}) {
		t.Errorf("got %q", got)
	}
	r.Can.ReportValues = true
	r.Now.Passes = 30
	if got := describe(); len(got) != 9 {
		t.Errorf("a log's changes in separate epochs were joined: %q", got)
	}
}
