package screen

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/trace"
)

// autosave offers the panels to be saved. A Go program's problem is left out,
// since nothing could resume it.
func (w *workspace) autosave() {
	if w.live() == nil || !w.stage.exp.Info.Resumable() {
		return
	}
	unkept := func(r trace.Run) bool { return !r.Can.KeepRecord }
	if !slices.ContainsFunc(w.Panels[w.stage.panel].Runs, unkept) {
		return
	}
	if w.saver == nil {
		w.saver = autosave.Start()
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
		lines := slices.DeleteFunc(w.ui.farewell, func(line string) bool { return line == resumeAdvice() })
		w.ui.farewell = append(lines, "Autosaved to "+path, resumeAdvice())
	}
	w.saver = nil
}

// keepWiped has the autosave keep the session as it is, before some runs of it are lost.
func (w *workspace) keepWiped(ids []int) {
	passes := 0.0
	for _, id := range ids {
		r, _ := w.Panels[w.stage.panel].Run(id)
		passes += r.Now.Passes * float64(len(r.EachSeed()))
	}
	if w.saver != nil && passes >= 1 {
		w.saver.KeepWiped(w.saved(), passes)
	}
}

func resumeAdvice() string { return "Carry on with: " + shell.Command("--resume", "last") }
