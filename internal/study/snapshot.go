// Package study holds the runs of one experiment together: their picture, their
// ranking and labels, and the file that they are saved in.
package study

import (
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/trace"
)

// Snapshot is a picture of a whole session, live or saved.
type Snapshot struct {
	Info   experiment.Info
	Config trace.Config
	// Kernel names the arithmetic that made the numbers, such as "amd64/avx2/2".
	Kernel string
	Runs   []trace.Run // in drawing order: the last is on top
	Race   *Race       // the "tune from here" under way, if any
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
	XColumn  string     `json:"x_column,omitempty"`
	Overlay  []string   `json:"overlay,omitempty"`
	Smooth   float64    `json:"smooth,omitempty"`
	Filter   string     `json:"filter,omitempty"`
	Order    string     `json:"order,omitempty"`
	YScale   string     `json:"y_scale"`
	Switches []string   `json:"switches,omitempty"`
	Zoom     [2]float64 `json:"zoom,omitzero"`
	Cursor   *float64   `json:"cursor,omitempty"`
	Sweep    string     `json:"sweep,omitempty"`
}

// Run finds a run by its ID.
func (s Snapshot) Run(id int) (trace.Run, bool) {
	for i := range s.Runs {
		if s.Runs[i].ID == id {
			return s.Runs[i], true
		}
	}
	return trace.Run{}, false
}

// Selected returns the run that the screen had selected, or else the best.
func (s Snapshot) Selected() (trace.Run, bool) {
	if s.View != nil {
		return s.Run(s.View.Run)
	}
	if ranking := s.Ranking(); len(ranking) > 0 {
		return s.Runs[ranking[0]], true
	}
	return trace.Run{}, false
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
