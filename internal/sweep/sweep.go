package sweep

import (
	"slices"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// The statuses that only a sweep's trials have.
const (
	waiting optim.Status = "waiting" // not begun
	stopped optim.Status = "stopped" // by halving
)

// Sweep is a search at some stage, from new to finished.
type Sweep struct {
	Setup
	// Kernels names the arithmetic that made the numbers. There can be several
	// after a merge, or a resume on another machine.
	Kernels []string `json:"kernels"`
	// Round is the round under way, from 1. Without halving there is only one.
	Round int `json:"round"`
	// Trials has the shard's settings in order, and for each its seeds in order.
	Trials []Trial `json:"trials"`
}

// Trial is one setting on one seed, as it stood after its latest round.
type Trial struct {
	Setting int          `json:"setting"`
	Seed    uint64       `json:"seed"`
	Status  optim.Status `json:"status"`
	Round   int          `json:"round"`
	Passes  float64      `json:"passes"`
	Start   trace.Number `json:"start"` // the error at pass 0
	Error   trace.Number `json:"error"`
	Seconds float64      `json:"seconds"`
	Message string       `json:"message,omitempty"`
}

func (t Trial) unfinished() bool { return t.Status == waiting || t.Status == optim.Running }

func (t Trial) blownUp() bool { return t.Status == optim.Diverged || t.Status == optim.Failed }

// New returns a sweep with all its trials waiting.
func New(setup Setup) *Sweep {
	s := &Sweep{Setup: setup, Kernels: []string{}, Round: 1, Trials: []Trial{}}
	for _, f := range setup.families() {
		for setting := f.first; setting < f.first+f.count; setting++ {
			for i := 0; i < setup.Seeds && setup.Shard.holds(setting); i++ {
				s.Trials = append(s.Trials, Trial{Setting: setting, Seed: setup.Data.Source.Seed + uint64(i), Status: waiting})
			}
		}
	}
	return s
}

// Finished reports whether nothing is left to compute.
func (s *Sweep) Finished() bool { return !slices.ContainsFunc(s.Trials, Trial.unfinished) }

// Work returns the passes that the trials have made between them.
func (s *Sweep) Work() float64 {
	sum := 0.0
	for _, t := range s.Trials {
		sum += t.Passes
	}
	return sum
}

func (s *Sweep) addKernels(kernels ...string) {
	s.Kernels = slices.Compact(slices.Sorted(slices.Values(append(s.Kernels, kernels...))))
}
