package screen

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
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
