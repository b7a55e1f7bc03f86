package trace

import (
	"slices"

	"github.com/geotune/geotune/internal/experiment"
)

// Config holds the settings that all runs share.
type Config struct {
	Passes  float64 // the budget of a run; zero is endless
	Tol     float64 // the error at which a run has converged; at zero it neither converges nor stalls
	Seeds   int     // how many a new run has, from the experiment's on; zero is one
	Twins   bool    // a mid-run change leaves a twin running
	Threads int     // zero is one a core
	Speed   float64 // passes a second; zero is as fast as possible
	Paused  bool
}

// Snapshot is a picture of a whole session, live or saved.
type Snapshot struct {
	Info   experiment.Info
	Config Config
	// Kernel names the arithmetic that made the numbers, such as "amd64/avx2/2".
	Kernel string
	Runs   []Run // in drawing order: the last is on top
	Race   *Race // the "tune from here" under way, if any
	// Idle says that nothing will move until the next command.
	Idle bool
	// Pooled says that the seeds come from sessions that each made data of
	// their own, so that Info describes only the first.
	Pooled bool
	// View is how the screen showed it, if it was the selected panel when saved.
	View *View
}

// View is the part of a saved file that only the screen reads. It ignores what it does not know.
type View struct {
	Mode     string     `json:"mode"`
	Run      int        `json:"run"`
	Param    int        `json:"param,omitempty"`
	X        string     `json:"x"`
	Y        string     `json:"y,omitempty"`
	YScale   string     `json:"y_scale"`
	Switches []string   `json:"switches,omitempty"`
	Zoom     [2]float64 `json:"zoom,omitzero"`
	Cursor   *float64   `json:"cursor,omitempty"`
	Sweep    string     `json:"sweep,omitempty"`
}

// Run finds a run by its ID.
func (s Snapshot) Run(id int) (Run, bool) {
	for i := range s.Runs {
		if s.Runs[i].ID == id {
			return s.Runs[i], true
		}
	}
	return Run{}, false
}

// Ranking returns the places in Runs of the runs that are not hidden, best first.
func (s Snapshot) Ranking() []int {
	var order []int
	keys := make([][2]float64, len(s.Runs))
	for i := range s.Runs {
		if keys[i] = s.Runs[i].rankKey(); !s.Runs[i].Hidden {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return slices.Compare(keys[i][:], keys[j][:]) })
	return order
}

// Race is a "tune from here": short forks of one run with nearby parameters.
type Race struct {
	Parent   int
	Entrants []int   // run IDs; the first keeps the parent's parameters
	From, To float64 // passes
	Cost     float64 // passes that the entrants have made between them
	Done     bool
	Best     int // the leader's ID, or 0 if every entrant has blown up
}
