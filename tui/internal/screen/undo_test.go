package screen

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
)

// work describes all that a user could lose.
func work(panel study.Snapshot) string {
	lines := []string{fmt.Sprint(panel.Info.Title, max(panel.Config.Seeds, 1), panel.Config.Twins)}
	for _, r := range panel.Runs {
		lines = append(lines, fmt.Sprint(r.ID, r.Name, r.Params, r.Changes, r.Parent, len(r.Seeds), r.Twin != nil, errorsOf(r)))
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

// steered opens a paused session with a change, its twin and a fork.
func steered(t *testing.T) *driver {
	d := drive(t, small("karcher-quick", crawl))
	d.keys(".") // even a crawl may have taken its first step before this pause
	d.settle()
	for _, keys := range []string{strings.Repeat(".", 15-int(d.run(1).Now.Step)), "left f n mine enter", strings.Repeat(".", 8) + " 1"} {
		d.keys(keys)
		d.settle()
	}
	d.expect(d.run(1).Twin != nil, "a twin")
	d.history.undos = nil
	return d
}

func TestEveryEditCanBeUndoneAndRedone(t *testing.T) {
	for _, keys := range []string{"R", "r", "D", "delete", "right right", "f", "a enter", "3 n other enter", "w", "S 3 enter", "p down enter", "O table enter"} {
		t.Run(keys, func(t *testing.T) {
			d := steered(t)
			writeTable(t, "table.csv")
			before := work(d.Snapshot())
			if d.keys(keys); d.ui.views.shows(previewName) {
				d.see("Run the methods")
				d.keys("enter")
			}
			d.until("the data", func() bool { return d.Load == nil })
			if !d.Snapshot().Config.Paused {
				d.keys("space")
			}
			d.settle()
			after := work(d.Snapshot())
			d.expect(after != before, "a change")
			for _, step := range []struct{ key, want string }{{"u", before}, {"U", after}, {"u", before}} {
				for d.keys(step.key); step.key == "u" && len(d.history.undos) > 0 || step.key == "U" && len(d.history.redos) > 0; {
					d.keys(step.key) // on a slow machine, two nudges are two edits
				}
				d.settle()
				d.expect(work(d.Snapshot()) == step.want && d.Steerable, "%s to give\n%s\nand not\n%s", step.key, step.want, work(d.Snapshot()))
			}
		})
	}
}

func TestAnUndoneRestartEndsAsIfItHadNotHappened(t *testing.T) {
	var ends []string
	for _, keys := range []string{"m space", "R u m space"} {
		d := steered(t)
		d.keys(keys)
		d.settle()
		d.expect(d.run(1).Finished(), "the runs to finish")
		ends = append(ends, work(d.Snapshot()))
	}
	if ends[0] != ends[1] {
		t.Errorf("left alone:\n%s\nrestarted and undone:\n%s", ends[0], ends[1])
	}
}

func TestTheAutosaveKeepsWhatWasWiped(t *testing.T) {
	d := steered(t)
	before := work(d.Snapshot())
	d.keys("R q")
	d.close()

	d = open(t, launch.Request{})
	at := slices.IndexFunc(autosave.List(), func(e autosave.Entry) bool { return e.Kind == autosave.Wiped })
	d.expect(at >= 0 && len(autosave.List()) == 2, "the session, and a copy from before the restart")
	d.keys("end" + strings.Repeat(" up", 1-at))
	d.see("before runs were restarted")
	d.keys("enter")
	d.see("mine")
	d.expect(work(d.Snapshot()) == before, "all that was wiped")
}

func TestResumingRemembersTheView(t *testing.T) {
	d := steered(t)
	d.keys("3 down d x L F : braille enter [ z q")
	d.close()
	was := *d.State
	path, err := autosave.Latest()
	check(t, err)
	saved, err := study.Load(path)
	check(t, err)

	d = open(t, launch.Request{Resume: saved, Plan: small("", crawl).Plan})
	d.until("the data", func() bool { return d.Load == nil })
	d.expect(d.Run == 3 && d.ui.views.shows(diagnosticsName) && d.Param == was.Param && d.Focus && d.Axes.Braille,
		"the selection and the view")
	d.expect(d.Axes == was.Axes && d.Window == was.Window && d.Cursor != nil && *d.Cursor == *was.Cursor, "the axes, the zoom and the cursor")
}
