// Package view draws the screen. A frame depends on nothing but a [Scene] and a
// size, and says where the mouse can act.
package view

import (
	"cmp"
	"image"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/chart"
	"github.com/geotune/geotune/tui/internal/widget"
)

// Scene is all that is on the screen.
type Scene struct {
	*State
	Body Body
	// Dialog is open over the body, unless it is nil.
	Dialog Dialog
	Notice Notice
	Keys   []Key
}

// Body is a view that fills the window above the key bar.
type Body interface {
	draw(f *frame, c canvas.Canvas)
}

// Dialog is a prompt, a menu, a form or a page.
type Dialog interface {
	drawOver(f *frame, c canvas.Canvas)
}

// State is what the views share: the runs, the selection and the axes.
type State struct {
	ASCII bool

	Panels []study.Snapshot
	// Pending names the panels of a figure that are still to come.
	Pending []string
	// The selection: a place in Panels, a run's ID and a place among its parameters.
	Panel, Run, Param int
	// Steerable says that the selected panel has its data, so its runs can move.
	Steerable bool
	// Gliding has, by ID, how far to draw runs that a long step has put ahead of the pace.
	Gliding map[int]float64

	Axes   plot.Axes
	Window plot.Span
	Cursor *float64 // on the x axis
	// Filter, if not empty, narrows the runs to those whose labels match it.
	Filter string
	Order  Order
	// Now is the time from which the ages of logs are counted.
	Now time.Time
	// Focus dims every run but the selected one.
	Focus bool
	// HideOutput leaves out the pane of what a program prints.
	HideOutput bool

	// Load is the load under way, if any.
	Load *Progress
	// Sweeping says that a sweep is computing.
	Sweeping bool
}

// Tone is the mood of a notice.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Success
	Caution
	Failure
)

// Notice is a message to the user.
type Notice struct {
	Text string
	Tone Tone
	// Keys asks for the key bar, in a view that does without one.
	Keys bool
}

// Progress is a load under way. A negative Fraction is unknown.
type Progress struct {
	Title, Stage string
	Fraction     float64
	Ticks        int
}

// Key is an entry of the bar at the bottom.
type Key struct {
	Name, Label string
	// Press is the key that a click on it stands for.
	Press string
}

// Prompt is a question on the message line.
type Prompt struct {
	Question string
	// Typed says that the answer is the input's text, and not a single key.
	Typed bool
	widget.Input
	Help Notice
	// Command, if not empty, is shown above the question.
	Command string
}

// Page is something to read: keys, prose or a shell command.
type Page struct {
	Title    string
	Sections []Section
	Text     string
	Command  string
	Scroll   int
}

// Section is a group of keys on the help page.
type Section struct {
	Heading string
	Keys    []Key
}

// Target is what a click acts on.
type Target int

// The targets.
const (
	OnKey Target = iota
	OnRun
	OnParam
	OnLower
	OnRaise
	OnItem
	OnField
	OnCell
	OnMetric
)

// Zone is a place that answers the mouse.
type Zone struct {
	Area   image.Rectangle
	Target Target
	Panel  int
	Index  int // of a parameter, an item, a field, a cell or a metric, or a run's ID
	Key    string
}

// Plot is a chart on the screen.
type Plot struct {
	chart.Drawn
	Panel int
}

// Layout is what a frame holds. Later zones lie over earlier ones.
type Layout struct {
	Zones []Zone
	Plots []Plot
	Grid  GridShape
	// MaxScroll is how far the open page, or else the answer, can scroll.
	MaxScroll int
}

// Snapshot returns the selected panel. There must be one.
func (s *State) Snapshot() study.Snapshot { return s.Panels[s.Panel] }

// Selected returns the selected run.
func (s *State) Selected() trace.Run {
	if r, ok := s.Snapshot().Run(s.Run); ok {
		return r
	}
	return s.Snapshot().Runs[0]
}

// Parameter returns the selected parameter, unless the method has none.
func (s *State) Parameter() (optim.Param, bool) {
	params := s.Selected().Spec().Params
	if len(params) == 0 {
		return optim.Param{}, false
	}
	return params[min(s.Param, len(params)-1)], true
}

// Listed returns the places in Runs of the runs in the table, oldest first. A
// race's entrants have a list of their own.
func Listed(panel study.Snapshot) []int {
	var places []int
	for i, r := range panel.Runs {
		if panel.Race == nil || !slices.Contains(panel.Race.Entrants, r.ID) {
			places = append(places, i)
		}
	}
	slices.SortFunc(places, func(i, j int) int { return cmp.Compare(panel.Runs[i].ID, panel.Runs[j].ID) })
	return places
}

// Labels is [study.Snapshot.Labels], undisturbed by a race's entrants, and
// without the numbers that the screen shows anyway.
func Labels(panel study.Snapshot) map[int]string {
	var listed study.Snapshot
	for _, i := range Listed(panel) {
		listed.Runs = append(listed.Runs, panel.Runs[i])
	}
	return listed.LabelsByID()
}
