package screen

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/launch"
)

// readingOptions opens the options for a table, once it has been read.
func readingOptions(t *testing.T, header string, row func(i int) string) *driver {
	d := drive(t, launch.Request{})
	lines := []string{header}
	for i := range 48 {
		lines = append(lines, row(i))
	}
	check(t, os.WriteFile("table.csv", []byte(strings.Join(lines, "\n")), 0o600))
	d.keys("O enter")
	d.see("Run the methods")
	d.keys("end up enter")
	return d
}

func (d *driver) fields() (labels []string) {
	for _, field := range d.ui.dialog.(*formDialog).Fields {
		labels = append(labels, field.Label)
	}
	return labels
}

// fill goes to a field of the open form, and presses keys there.
func (d *driver) fill(label, keys string) {
	d.t.Helper()
	at := slices.Index(d.fields(), label)
	d.expect(at >= 0, "a field %q", label)
	d.ui.dialog.(*formDialog).At = at
	d.keys(keys)
}

func (d *driver) chooseProblem(name string) {
	for !strings.HasPrefix(d.ui.dialog.(*formDialog).Fields[0].Value(), name) {
		d.fill("problem", "right")
	}
}

func (d *driver) expectRead(flags string) {
	d.t.Helper()
	d.keys("enter")
	d.expect(d.ui.dialog == nil, "the form to be accepted")
	d.see("Run the methods")
	d.expect(d.preview.state.Flags == flags, "%s, not %s", flags, d.preview.state.Flags)
}

func patients(i int) string { return fmt.Sprintf("%d,%d.5,%d,%d", i*7%11, i*i%13, i*5%17, i%3/2) }

func TestTheReadingFormTakesOtherFlags(t *testing.T) {
	d := readingOptions(t, "age,mass,dose,ill", patients)
	d.fill("rank", "0 enter")
	d.see("rank: it must be")
	d.fill("rank", "backspace 2")
	d.fill("other flags", "--nonsense enter")
	d.see("unknown flag")
	d.keys("ctrl+u --drop-invalid")
	d.expectRead("--drop-invalid --rank 2")
}

func TestTheReadingFormHasTheControlsOfItsProblem(t *testing.T) {
	d := readingOptions(t, "age,mass,dose,ill", patients)
	d.fill("rank", "2")
	d.chooseProblem("karcher")
	d.expect(!slices.Contains(d.fields(), "center") && !slices.Contains(d.fields(), "intercept"), "no controls for tables")
	d.chooseProblem("logistic")
	d.expect(!slices.Contains(d.fields(), "rank") && !slices.Contains(d.fields(), "triples"), "no rank or triples")
	for _, label := range []string{"intercept", "center", "scale"} {
		d.fill(label, "space")
	}
	d.fill("labels", "right ill enter")
	d.fill("columns", "right down enter down enter enter dose enter esc")
	const flags = "--problem logistic --columns age,dose --labels ill --center --scale --intercept"
	d.expectRead(flags)
	d.keys("end up enter")
	d.expectRead(flags)
}

func TestTriplesTakeTheirColumnsInTheOrderTicked(t *testing.T) {
	rating := func(i int) string { return fmt.Sprint(i*i%5+1, ",", i%6, ",", i/6) }
	d := readingOptions(t, `"stars, of 5",film,user`, rating)
	d.chooseProblem("completion")
	d.fill("rank", "1")
	d.fill("triples", "space")
	d.fill("offsets", "space")
	d.fill("columns", "right up enter up enter up enter esc")
	d.expectRead("--problem completion --columns user,film,1 --no-center --triples --rank 1")
}
