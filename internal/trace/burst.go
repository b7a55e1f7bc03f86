package trace

import (
	"slices"
	"strings"

	"github.com/geotune/geotune/optim"
)

// Burst is changes made in quick succession, as when an arrow key is pressed
// several times. Plots draw it as one change, and it has one twin.
type Burst []Change

// Bursts groups some of a run's changes, which are in order.
func (r *Record) Bursts(changes []Change) []Burst {
	pause, longest := 2.0, 6.0 // passes; 2 are an epoch
	if r.IsLog() {             // its x could be steps or epochs
		pause = r.Now.Passes / 50
		longest = r.Now.Passes / 20
	}
	var bursts []Burst
	first := 0
	for i, c := range changes {
		since := c.Passes - changes[max(i-1, 0)].Passes
		if i == 0 || since > 0 && since >= pause || c.Passes-changes[first].Passes > longest {
			first = i
			bursts = append(bursts, nil)
		}
		bursts[len(bursts)-1] = changes[first : i+1 : i+1]
	}
	return bursts
}

// Passes returns where the burst began.
func (b Burst) Passes() float64 { return b[0].Passes }

// Label gives the last value of each parameter in the burst, such as "η2=0.05, M=20".
func (b Burst) Label(spec optim.Spec) string {
	var labels []string
	for i, c := range b {
		if !slices.ContainsFunc(b[i+1:], func(later Change) bool { return later.Name == c.Name }) {
			labels = append(labels, c.Label(spec))
		}
	}
	return strings.Join(labels, ", ")
}
