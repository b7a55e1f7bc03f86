package screen

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/autosave"
)

// autosave offers the panels to be saved. A Go program's problem is left out,
// since nothing could resume it.
func (m *model) autosave() {
	if m.live() == nil || m.stage.exp.Info.IsCustom() {
		return
	}
	if m.saver == nil {
		m.saver = autosave.Start()
	}
	m.saver.Offer(m.saved())
	if err := m.saver.Err(); err != nil && !m.saveFailed {
		m.saveFailed = true
		m.ok(fmt.Errorf("autosave is not working (%w): press s to save by hand", err))
	}
}

func (m *model) closeSaver() {
	if m.saver == nil {
		return
	}
	if path, err := m.saver.Close(); err != nil {
		m.farewell = append(m.farewell, "Not autosaved: "+err.Error())
	} else {
		m.farewell = append(slices.DeleteFunc(m.farewell, func(line string) bool { return line == resumeAdvice }),
			"Autosaved to "+path, resumeAdvice)
	}
	m.saver = nil
}

const resumeAdvice = "Carry on with: geotune --resume last"
