package screen

import (
	"strings"
	"testing"
)

func TestAColumnsWidthGivesTheOneColumnPDF(t *testing.T) {
	d := driveFixture(t)
	values := func() (all []string) {
		for _, field := range d.ui.dialog.(*formDialog).Fields {
			all = append(all, field.Value())
		}
		return all
	}
	d.exporter.askColumnExport()
	want := strings.Join(values(), "|")
	d.keys("esc e down column")
	got := strings.Join(values(), "|")
	d.expect(got == want, "the fields %s, not %s", want, got)
	d.keys("up a.svg down down down down down right down Mine down across down upward enter")
	d.see("Wrote a.svg")
	svg := readText(t, "a.svg")
	for _, mark := range []string{`width="237.6pt"`, "Liberation Serif", ">Mine<", ">across<", ">upward<"} {
		d.expect(strings.Contains(svg, mark), "%s in the figure", mark)
	}
	d.expect(!strings.Contains(svg, ">result<"), "no table")
}

func TestASweepIsExportedThroughTheSameForm(t *testing.T) {
	d := drive(t, small("karcher-quick", 0))
	d.keys("W 0.1,0.5,1 enter")
	d.see("Winner:")
	d.keys("e map.tex up upward enter")
	d.see("Wrote map.tex")
	tex := readText(t, "map.tex")
	d.expect(strings.Contains(tex, `xlabel={$\eta_2$}`) && strings.Contains(tex, "ylabel={upward}"), "both labels")
}
