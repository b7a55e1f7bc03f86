package screen

import (
	"regexp"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/presets"
)

func TestTypingInThePickerFilters(t *testing.T) {
	d := drive(t, small("", 0))
	names := []string{"fig1", "fig2"}
	for _, p := range presets.All() {
		names = append(names, p.Name)
	}
	for _, name := range append(names, "quick", "open") {
		d.keys(name)
		item, _ := d.picker.menu.Selected()
		d.expect(strings.Contains(item.Name, name) && d.ui.dialog == nil && !d.quitting, "%s to be selected", name)
		d.keys("esc")
	}
	d.keys("zzz enter")
	d.see("Nothing matches")
	d.keys("esc fig enter")
	d.expect(d.work.stage.source.Preset == "karcher-1e3" && len(d.work.queue) == 2, "the first figure")
}

func TestThePickerShowsWhatIsThePapers(t *testing.T) {
	d := drive(t, small("karcher-quick", 0))
	d.close() // its autosave adds a row
	d = open(t, launch.Request{})
	d.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	for _, text := range []string{"Where you left off", "Figure 1", "Figure 2", "▸ logistic-quick"} {
		d.expect(strings.Contains(d.frame, text), "%s", text)
	}
	d.keys("eig")
	marked := func(name string) bool { return regexp.MustCompile(name + ` .* paper *\n`).MatchString(d.frame) }
	d.expect(marked("eig-0.01") && !marked("eig-quick"), "only the paper's presets to be marked")
	d.keys("esc q enter")
	d.expect(d.quitting, "to quit")
}
