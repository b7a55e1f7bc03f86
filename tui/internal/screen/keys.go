package screen

import (
	"slices"
	"strings"

	"github.com/geotune/geotune/tui/internal/view"
)

// need is what a key must have to act.
type need int

const (
	nothing need = iota
	clock        // a session that is running, in any panel
	data         // the selected panel's session, with no race in it
)

// binding says what some keys do. With a name it is a line of the help page. An
// action gets the place of the key among the binding's.
type binding struct {
	keys       []string
	name, help string
	need       need
	act        func(m *model, key int)
}

type group struct {
	heading  string
	bindings []binding
}

// bindings is the one table of keys, for dispatch and for help.
func bindings() []group {
	keys := strings.Fields
	// Of a binding's keys, every other one goes the other way.
	signed := func(act func(*model, int)) func(*model, int) {
		return func(m *model, key int) { act(m, key%2*2-1) }
	}
	plain := func(act func(*model)) func(*model, int) { return func(m *model, _ int) { act(m) } }
	return []group{
		{"Steer", []binding{
			{keys("up down k j"), "↑ ↓", "choose a parameter", nothing, signed((*model).moveParameter)},
			{keys("left right h l"), "← →", "lower or raise it", data, signed((*model).nudge)},
			{keys("enter"), "enter", "type its value", data, plain((*model).askValue)},
			{keys("shift+tab tab"), "tab", "next run (or press 1–9)", nothing, signed((*model).moveRun)},
			{keys("1 2 3 4 5 6 7 8 9"), "", "go to the run with that number", nothing, func(m *model, key int) { m.jumpToRun(key + 1) }},
			{keys("t"), "t", "tune from here: race forks", data, plain((*model).tune)},
		}},
		{"Pace", []binding{
			{keys("space"), "space", "pause, or let a held run go", clock, plain((*model).pause)},
			{keys("."), ".", "take one step", clock, plain((*model).step)},
			{keys("- + _ ="), "- +", "slower, faster", clock, signed((*model).changeSpeed)},
			{keys("m"), "m", "full speed, and back", clock, plain((*model).toggleFullSpeed)},
		}},
		{"What if", []binding{
			{keys("f"), "f", "fork, now or at the cursor", data, plain((*model).fork)},
			{keys("b"), "b", "rewind to last good point", data, plain((*model).rewind)},
			{keys("g"), "g", "hold this run, or let it go", data, plain((*model).toggleHold)},
			{keys("r R"), "r R", "restart this run, all runs", data, func(m *model, key int) { m.restart(key == 1) }},
			{keys("a"), "a", "add a run of any method", data, plain((*model).offerMethods)},
			{keys("v"), "v", "hide or show this run", nothing, plain((*model).toggleHidden)},
			{keys("u"), "u", "raise it over the others", nothing, plain((*model).raise)},
			{keys("n"), "n", "rename it", nothing, plain((*model).askName)},
			{keys("D delete"), "D", "delete it", data, plain((*model).askDelete)},
		}},
		{"Look closer", []binding{
			{keys("[ ] shift+left shift+right"), "[ ]", "move the cursor (or click)", nothing, signed((*model).moveCursor)},
			{keys("{ }"), "{ }", "move it faster", nothing, signed(func(m *model, way int) { m.moveCursor(8 * way) })},
			{keys("Z z"), "Z z", "zoom out, in (or wheel)", nothing, signed((*model).zoom)},
			{keys("< >"), "< >", "pan (or drag)", nothing, signed((*model).pan)},
			{keys("esc 0"), "esc", "drop the cursor and zoom", nothing, plain((*model).back)},
			{keys("x"), "x", "passes, gradients, seconds", nothing, plain((*model).cycleX)},
			{keys("L"), "L", "log or linear x", nothing, plain((*model).toggleLogX)},
			{keys("y"), "y", "error or gradient norm", nothing, plain((*model).cycleY)},
			{keys("d"), "d", "diagnostics", nothing, func(m *model, _ int) { m.toggleView(view.Diagnostics) }},
			{keys("c"), "c", "clean comparison", nothing, func(m *model, _ int) { m.toggleView(view.Compare) }},
			{keys("o"), "o", "overlay or side by side", nothing, plain((*model).toggleSideBySide)},
			{keys("pgup pgdown"), "pgup/dn", "another panel of a figure", nothing, signed((*model).movePanel)},
			{keys("i"), "i", "about the data and the run", nothing, plain((*model).showInfo)},
		}},
		{"Keep", []binding{
			{keys("s"), "s", "save the session", nothing, plain((*model).askSave)},
			{keys("e"), "e", "export a figure or CSV", nothing, plain((*model).askExport)},
			{keys("C $"), "C", "command to repeat this run", nothing, plain((*model).showCommand)},
			{keys("p"), "p", "pick another preset", nothing, plain((*model).openPicker)},
			{keys("? f1"), "", "show the keys", nothing, plain((*model).showHelp)},
			{keys("q"), "q", "quit", nothing, func(m *model, _ int) { m.quit(nil) }},
		}},
	}
}

// comparisonKeys gives the arrows other work where there is no parameter panel.
var comparisonKeys = map[string]string{
	"left": "[", "right": "]", "h": "[", "l": "]", "up": "shift+tab", "down": "tab", "k": "shift+tab", "j": "tab", "enter": "c",
}

// dispatch runs a key's binding.
func (m *model) dispatch(key string) {
	if other, ok := comparisonKeys[key]; ok && m.Mode == view.Compare {
		key = other
	}
	if m.Snapshot().Race != nil && m.Steerable && m.raceKey(key) {
		return
	}
	for _, g := range bindings() {
		for _, b := range g.bindings {
			if i := slices.Index(b.keys, key); i >= 0 {
				if m.has(b.need) {
					b.act(m, i)
				}
				return
			}
		}
	}
	m.say(view.Plain, "%s does nothing here. Press ? for the keys.", key)
}

// has reports whether a need is met, and otherwise says what to do.
func (m *model) has(n need) bool {
	switch {
	case n == nothing, n == clock && m.live() != nil:
		return true
	case m.Steerable && m.Snapshot().Race != nil:
		m.say(view.Caution, "A race is on. Press enter to take its leader, or esc to call it off.")
	case m.Steerable:
		return true
	case m.stage == nil:
		m.say(view.Caution, "These curves come without their data. To steer them, run: geotune --resume FILE")
	case m.Load != nil:
		m.say(view.Caution, "The data of %s is still loading.", m.stage.title)
	case len(m.queue) > 0:
		m.say(view.Caution, "One data set is held at a time. This panel can be steered once the others have run.")
	default:
		m.revisit()
	}
	return false
}

func (m *model) showHelp() {
	m.Page = &view.Page{Title: "keys"}
	for _, g := range bindings() {
		section := view.Section{Heading: g.heading}
		for _, b := range g.bindings {
			if b.name != "" {
				section.Keys = append(section.Keys, view.Key{Name: b.name, Label: b.help})
			}
		}
		m.Page.Sections = append(m.Page.Sections, section)
	}
}

// bar reads entries such as "f fork". A click on one presses its key.
func bar(entries ...string) []view.Key {
	presses := map[string]string{"↑↓": "down", "←→": "right", "-+": "+", "[]": "]", "pgdn": "pgdown"}
	var keys []view.Key
	for _, entry := range entries {
		name, label, _ := strings.Cut(entry, " ")
		press, ok := presses[name]
		if !ok {
			press = name
		}
		keys = append(keys, view.Key{Name: name, Label: label, Press: press})
	}
	return keys
}

// keyBar returns the keys that matter now, the most useful first.
func (m *model) keyBar() []view.Key {
	switch {
	case m.Prompt != nil && m.Prompt.Typed:
		return bar("enter accept", "esc cancel")
	case m.Prompt != nil:
		return bar("y yes", "n no")
	case m.Menu != nil:
		return bar("↑↓ choose", "enter add", "esc cancel")
	case m.Page != nil && m.Page.Command != "":
		return bar("enter copy", "esc close")
	case m.Page != nil:
		return bar("esc close")
	case m.Mode == view.Loading:
		return bar("esc cancel", "q quit")
	case m.Mode == view.Picker && len(m.Panels) > 0:
		return bar("↑↓ choose", "enter start", "esc back", "q quit")
	case m.Mode == view.Picker:
		return bar("↑↓ choose", "enter start", "q quit")
	case m.Mode == view.Compare && m.Notice == view.Notice{} && m.Cursor == nil:
		return nil // the view is clean, for a screenshot
	case m.Mode == view.Compare:
		return bar(append(m.comparisonBar(), "? help", "q quit")...)
	}
	return bar(append(m.cockpitKeys(), "? help", "q quit")...)
}

func (m *model) comparisonBar() []string {
	entries := []string{"c controls", "e export", "o side by side", "←→ cursor", "z zoom", "x axis", "↑↓ run"}
	if m.Axes.SideBySide {
		entries[2] = "o overlay"
	}
	if len(m.Panels) > 1 {
		entries = slices.Insert(entries, 2, "pgdn panel")
	}
	return entries
}

func (m *model) cockpitKeys() []string {
	panel, r := m.Snapshot(), m.Selected()
	var first []string
	switch {
	case !m.Steerable:
		return []string{"tab run", "c compare", "e export", "C command", "[] cursor", "z zoom", "d diagnostics", "v hide", "n rename"}
	case panel.Race != nil && panel.Race.Done:
		return []string{"enter take it", "t take and race on", "esc discard"}
	case panel.Race != nil:
		return []string{"esc call off", "enter take the leader", "m full speed", "-+ speed"}
	case r.Held:
		first = []string{"space let it go"}
	case m.Cursor != nil:
		first = []string{"f fork here", "[] move", "z zoom", "esc drop"}
	case panel.Config.Paused:
		first = []string{"space resume", ". step"}
	case view.WorthRewinding(r):
		first = []string{"b rewind", "t tune"}
	case panel.Idle && r.Finished():
		first = []string{"c compare", "e export", "↑↓ select", "←→ try a fork", "tab run", "r restart"}
	}
	if m.Mode == view.Diagnostics {
		first = append(first, "d plot")
	}
	for _, entry := range []string{
		"↑↓ select", "←→ adjust", "tab run", "space pause", "f fork", "c compare", "t tune", "-+ speed", "enter type",
		"[] cursor", "d diagnostics", "a add", "r restart", "e export", "s save",
	} {
		key, _, _ := strings.Cut(entry, " ")
		if key == "space" && panel.Idle {
			continue
		}
		if !slices.ContainsFunc(first, func(e string) bool { return strings.HasPrefix(e, key+" ") }) {
			first = append(first, entry)
		}
	}
	return first
}
