package cli

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestJSONListsEverySeedAsItRunsAlone(t *testing.T) {
	emptyFolder(t)
	const line = "run" + small + "--method rsvrg --set 3:step=0.05 --data-seed 1 "
	all := runs(t, line+"--seed 4 --seeds 3")
	if len(all) != 3 {
		t.Fatalf("got %d runs", len(all))
	}
	for i, got := range all {
		want := runs(t, line+fmt.Sprint("--seed ", 4+i))[0]
		if got.Seed != uint64(4+i) || got.Passes != want.Passes || got.Error != want.Error {
			t.Errorf("seed %d ends at %g with %g, and alone at %g with %g", got.Seed, got.Passes, got.Error, want.Passes, want.Error)
		}
	}
}

func TestCompareMakesOneRunOfFiveSeeds(t *testing.T) {
	emptyFolder(t)
	var files []string
	for seed := 1; seed <= 5; seed++ {
		files = append(files, fmt.Sprint(seed, ".json"))
		expect(t, 0, fmt.Sprintf("run%s--seed %d --save %d.json", small, seed, seed))
	}
	table, _ := expect(t, 0, "compare "+strings.Join(files, " "))
	if contains(t, table, "over 5 seeds, each with data of its own", "5/5 converged"); strings.Count(table, "karcher-quick") != 1 {
		t.Errorf("there are several panels:\n%s", table)
	}
}

func TestAnOversizeSavedFileIsRefusedByItsSize(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, "sweep"+small+"--grid eta2=0.1,0.3 --save sweep.json")
	expect(t, 0, "run"+small+"--save session.json")
	for _, name := range []string{"sweep.json", "session.json"} {
		writeText(t, name, readText(t, name)+strings.Repeat(" ", 2<<20))
		t.Setenv("GEOTUNE_MAX_SAVED_MB", "1")
		refused(t, exitData, "compare "+name, "too large", "GEOTUNE_MAX_SAVED_MB")
		t.Setenv("GEOTUNE_MAX_SAVED_MB", "3")
		expect(t, 0, "compare "+name)
	}
}

func TestAFigureForAColumn(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, "run"+small+"--width 85mm --font-size 9 --no-title --no-table --zoom 2..8 --export f.svg --screenshot s.svg")
	if svg := readText(t, "f.svg"); !strings.Contains(svg, `width="240.94pt"`) || strings.Contains(svg, "karcher-quick") || !strings.Contains(svg, "rSVRG") {
		t.Errorf("the figure begins %.300s", svg)
	}
	contains(t, readText(t, "s.svg"), "karcher-quick")
	refused(t, exitUsage, "run"+small+"--y loss --save kept.json", `no run has a curve "loss"`, "gradient")
	if _, err := os.Stat("kept.json"); err != nil {
		t.Errorf("a wrong --y lost the runs: %v", err)
	}
}
