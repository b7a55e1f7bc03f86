package screen

import (
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/autosave"
	"github.com/geotune/geotune/internal/launch"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/tui/internal/fixture"
)

// writeTable writes rows whose leading eigenvector is (0.6, 0.8, 0), and then some more.
func writeTable(t *testing.T, path string, more ...string) {
	text := "width,height,depth\n" + strings.Repeat("3,4,1\n-3,-4,1\n0.8,-0.6,0\n", 10) + strings.Join(more, "\n")
	check(t, os.WriteFile(path, []byte(text), 0o600))
}

func TestARefusedFileIsOpenedByItsRemedyAndAnswered(t *testing.T) {
	d := drive(t, launch.Request{Plan: small("", 0).Plan})
	check(t, os.Mkdir("my data", 0o700))
	writeTable(t, "my data/table.csv", "1,NA,2")
	d.keys("O my tab enter")
	d.see("▸ try --drop-invalid")
	d.keys("enter")
	d.see("width height depth 1 3 4 1")
	d.keys("enter")
	d.settle()
	d.keys("A")
	d.see("height 0.8")

	input := readText(t, "my data/table.csv")
	for _, keys := range []string{"s", "esc e", ": save space the space session enter"} {
		d.keys(keys)
		d.paste("my data/../my data/table.csv")
		d.keys("enter")
		d.see("would replace an input")
		d.keys("esc")
	}
	d.keys("A s enter")
	d.see("Wrote table-")
	found := regexp.MustCompile(`([\d.e-]+),([\d.e-]+),`).FindStringSubmatch(readText(t, d.exporter.files.written[0].path))
	d.expect(found != nil && readText(t, "my data/table.csv") == input, "the answer in a file of its own")
	for i, want := range []float64{0.6, 0.8} {
		got, _ := strconv.ParseFloat(found[i+1], 64)
		d.expect(math.Abs(got-want) < 1e-12, "%g, not %g", want, got)
	}
}

func TestAPresetCanBeReshaped(t *testing.T) {
	d := drive(t, launch.Request{})
	d.keys("eig-q tab 60 down 5 down 0.9 down 7 enter")
	d.see("gap: it must be")
	d.keys("ctrl+u 0.25 enter")
	d.until("the data", func() bool { return d.Load == nil })
	got := strings.Join(d.Snapshot().Info.Source.Args(), " ")
	d.expect(got == "--preset eig-quick --dim 5 --samples 60 --gap 0.25 --seed 7", "the form's values, not %s", got)
}

func TestASweptSettingRunsAsItWasRanked(t *testing.T) {
	d := drive(t, small("karcher-quick", 0))
	d.settle()
	d.keys("W 0.1,0.5,1 enter")
	d.see("Winner:")
	winner := d.work.sweeper.latest.Load().Report().Winner
	d.keys("left * enter")
	d.settle()
	r := d.Selected()
	d.expect(d.ui.views.shows(liveName) && len(d.Snapshot().Runs) == 3 && maps.Equal(r.Initial, winner.Params),
		"the winner beside the others")
	d.expect(r.Now.Passes == winner.Passes, "%g passes, as in the sweep", winner.Passes)
	d.keys("W enter")
	d.see("is run 3 already")

	d.keys("W s enter")
	d.see("Wrote karcher-quick-sweep.json")
	saved, err := sweep.Load("karcher-quick-sweep.json")
	check(t, err)
	d.expect(saved.Report().Winner.Passes == winner.Passes, "the same winner in the file")

	d.keys("W 0.2,0.4 enter u")
	d.expect(d.work.sweeper.Selected().Result == fmt.Sprintf("%.1f passes", winner.Passes), "the first sweep back")
}

func TestASweepOutlivesQuittingAndCarriesOn(t *testing.T) {
	d := drive(t, small("karcher-quick", crawl))
	d.keys("W 0.1,0.5,1 enter q")
	d.close()
	path, err := autosave.Latest()
	check(t, err)
	session, err := study.Load(path)
	check(t, err)
	saved, err := sweep.Load(session[0].View.Sweep)
	check(t, err)

	d = open(t, launch.Request{Resume: session})
	d.see("sweep of karcher-quick")
	d.close()

	d = open(t, launch.Request{Sweep: saved, SweepPath: session[0].View.Sweep})
	d.see("Winner:")
	d.close()
	d.expect(saved.Finished(), "the request's sweep to be brought up to date")
}

func TestRunsWithOneHistoryHaveOneRateAtTheCursor(t *testing.T) {
	d := drive(t, launch.Request{Compare: []study.Snapshot{fixture.Session("a.csv")}})
	d.keys("c 3 d")
	d.work.placeCursor(5) // before runs 3 and 4 part from run 1
	d.keys("ctrl+l")
	d.expect(strings.Count(d.frame, " 0.52 ") == 3, "three rates of 0.52")
	d.see("β per epoch 0.092")
}
