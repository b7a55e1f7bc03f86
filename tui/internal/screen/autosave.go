package screen

import (
	"fmt"
	"os"
	"slices"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
)

// autosave offers the panels to be saved. A Go program's problem is left out,
// since nothing could resume it.
func (w *workspace) autosave() {
	if w.live() == nil || !w.stage.exp.Info.Resumable() || !slices.ContainsFunc(w.Panels, autosave.Needed) {
		return
	}
	if w.saver == nil {
		w.saver = autosave.Start(w.resumedFrom)
	}
	w.saver.Offer(w.saved())
	if err := w.saver.Err(); err != nil && !w.saveFailed {
		w.saveFailed = true
		w.ui.ok(fmt.Errorf("autosave is not working (%w): press s to save by hand", err))
	}
}

func (w *workspace) closeSaver() {
	if w.saver == nil {
		return
	}
	if path, err := w.saver.Close(); err != nil {
		w.ui.farewell = append(w.ui.farewell, "Not autosaved: "+err.Error())
	} else {
		w.ui.farewell = append(w.ui.farewell,
			"Autosaved "+w.Panels[0].Info.Title+". Carry on with:", "  "+w.resumeCommand(path))
	}
	w.saver = nil
}

// keepWiped has the autosave keep the session as it is, before some runs of it are lost.
func (w *workspace) keepWiped(ids []int) {
	var lost []trace.Run
	passes := 0.0
	for _, id := range ids {
		r, _ := w.Panels[w.stage.panel].Run(id)
		lost = append(lost, r)
		passes += r.Now.Passes * float64(len(r.EachSeed()))
	}
	if w.saver != nil && passes >= 1 {
		w.saver.KeepWiped(w.saved(), lost)
	}
}

// resumeCommand carries on an autosave from any folder. A saved file never starts a program,
// so it names those that the user gave, and the folder in which they or a script were started.
func (w *workspace) resumeCommand(path string) string {
	args := []string{"--resume", path}
	local := w.Panels[0].Info.IsCustom()
	for _, program := range study.Programs(w.Panels) {
		if slices.Contains(w.req.Plan.Programs, program) {
			args = append(args, "--program", program)
			local = true
		}
	}
	if dir, err := os.Getwd(); err == nil && local {
		return shell.Join("cd", dir) + " && " + shell.Command(args...)
	}
	return shell.Command(args...)
}
