package screen

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/remedy"
)

func TestForksAreNamedByWhatTellsThemFromTheirParents(t *testing.T) {
	d := drive(t, small("eig-quick", crawl))
	d.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	d.keys("f right f down right f down right")
	d.see("η2=0.15 (from 1)")
	d.see("R=15 (from 4)")
	d.see("M=15 (from 5)")
}

func TestARaceHasTheColoursToItself(t *testing.T) {
	d := drive(t, small("eig-quick", crawl))
	d.see("── 1 rSV-LBFGS")
	d.keys("t")
	d.see("off the plot")
	d.expect(strings.Count(d.frame, "()") == 3, "no run in the table to have a line's swatch")
	d.keys("esc")
	d.see("── 1 rSV-LBFGS")
}

func TestNotesOnTheDataArriveInBrief(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.csv")
	table := "id,name,a,b,c\n"
	for i := range 40 {
		table += fmt.Sprintf("%d,n%d,%d.5,%d.25,%d.5\n", i+1, i, i%7-3, i%5-2, i%3-1)
	}
	check(t, os.WriteFile(path, []byte(table), 0o600))
	d := drive(t, launch.Request{Source: experiment.Source{Files: []string{path}, Seed: 1}})
	notes := remedy.Strings(d.work.stage.exp.Notes)
	d.expect(len(notes) > 1, "several notes, and not %q", notes)
	want := fmt.Sprintf("Data (i shows %d more): %s", len(notes)-1, notes[0])
	d.expect(d.ui.notice.Text == want, "%q", want)
}
