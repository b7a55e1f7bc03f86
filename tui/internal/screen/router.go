package screen

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/tui/internal/view"
)

// controller is what a view and a dialog have in common.
type controller interface {
	// keys is its table of keys. The first binding that applies takes a key.
	keys() []binding
	// bar lists the keys that matter now, the most useful first, in entries such as "f fork".
	bar() []string
	// click takes a left click on a zone that it drew, or on none: then the zone is nil.
	click(zone *view.Zone)
}

// viewModel is a view that fills the window.
type viewModel interface {
	controller
	receiver
	body() view.Body
}

// viewName names a view. Saved sessions hold some of these names.
type viewName string

const (
	liveName        viewName = "live"
	diagnosticsName viewName = "diagnostics"
	comparisonName  viewName = "compare"
	gridName        viewName = "grid"
	sweepName       viewName = "sweep"
	answerName      viewName = "answer"
	pickerName      viewName = "picker"
	previewName     viewName = "preview"
	loadingName     viewName = "loading"
)

// role is how much a view has to do with the runs. Each includes the ones listed before it.
type role int

const (
	opensData  role = iota // a step on the way to other data
	showsStudy             // of the data in hand, so the commands work in it
	plotsRuns
	steersRuns // with their parameters and table
)

type route struct {
	model viewModel
	role  role
}

// router knows which view is in front.
type router struct {
	routes  map[viewName]route
	current viewName
	study   viewName // the latest view of the data in hand
}

func newRouter(routes map[viewName]route) *router {
	return &router{routes: routes, current: liveName, study: liveName}
}

func (r *router) front() viewModel { return r.routes[r.current].model }

func (r *router) shows(name viewName) bool { return r.current == name }

// has reports whether the view in front has a role.
func (r *router) has(role role) bool { return r.routes[r.current].role >= role }

func (r *router) show(name viewName) {
	r.current = name
	if r.has(showsStudy) {
		r.study = name
	}
}

// toggle goes to a view, or from it back to the live view.
func (r *router) toggle(name viewName) {
	if r.shows(name) {
		name = liveName
	}
	r.show(name)
}

// back returns from opening data to the view of the data in hand.
func (r *router) back() { r.show(r.study) }

// require goes to the live view if the study's view in front lacks a role, and reports whether it did.
func (r *router) require(role role) bool {
	lacking := r.has(showsStudy) && !r.has(role)
	if lacking {
		r.show(liveName)
	}
	return lacking
}

// tell gives a message to the view in front alone.
func (r *router) tell(msg tea.Msg) { r.front().update(msg) }

// leave puts the live view in the place of a view that has nothing more to show, in front or behind.
func (r *router) leave(name viewName) {
	if r.study == name {
		r.study = liveName
	}
	if r.current == name {
		r.current = liveName
	}
}
