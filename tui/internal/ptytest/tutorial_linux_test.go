package ptytest

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

func TestTheTutorialsScriptLastsLongEnoughToSteer(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../../docs/tutorial.md")
	check(t, err)
	script := regexp.MustCompile("(?s)```python\n(.*?)```").FindSubmatch(page)[1]
	loop := regexp.MustCompile(`range\(1, (\d+)\):\s+time\.sleep\(([\d.]+)\)`).FindStringSubmatch(string(script))
	if loop == nil {
		t.Fatal("nothing slows the script's loop")
	}
	steps, _ := strconv.ParseFloat(loop[1], 64)
	if pause, _ := strconv.ParseFloat(loop[2], 64); steps*pause < 60 {
		t.Errorf("the script may end after %g s", steps*pause)
	}

	term := launch(t, "--save kept.json", withProgram(t, string(script)))
	term.see(`descent +running +[1-9]\d`)
	term.send(enter, "0.25", enter)
	term.see(`running .*\de-[1-9]\d`)
	term.send("q")
	term.exitRestored(0)
	r := load(t, filepath.Join(term.dir, "kept.json")).Runs[0]
	if len(r.Changes) != 1 || r.Finished() || r.Now.Passes > steps/2 {
		t.Errorf("it is %s at pass %g, with the changes %v", r.Status, r.Now.Passes, r.Changes)
	}
	term.see(`cd \S+ && geotune --resume`)
}
