package cli

import (
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/linalg"
)

// Version 1 took the table's clock column for data, and today's rules leave it out. Once a file has its
// reading, it no longer needs the mark that asks for the old rules.
func TestASavedReadingOutlivesItsRules(t *testing.T) {
	needAMD64(t)
	enterCopyOf(t, "data", "5376d06/"+linalg.Path())
	forgetRules := func(path string) {
		text := readText(t, path)
		contains(t, text, `"format1":true`)
		writeText(t, path, strings.Replace(text, `"format1":true`, `"format1":false`, 1))
	}
	expect(t, 0, "run --resume table.json --passes 6 --save again.json")
	forgetRules("again.json")
	_, stderr := expect(t, 0, "replay again.json")
	contains(t, stderr, "matches the saved session exactly")

	writeText(t, "guess.json", strings.Replace(readText(t, "again.json"), `"reading"`, `"unknown"`, 1))
	_, stderr = expect(t, 1, "replay guess.json")
	contains(t, stderr, "the data changed")
}

func TestASweepFollowsItsSavedReading(t *testing.T) {
	emptyFolder(t)
	writeText(t, "table.csv", "id,x,y\n7,1.5,2\n3,-1,.5\n9,.25,3\n4,2,-1\n")
	expect(t, 0, "sweep --data table.csv --columns 1-3 --method rsv-lbfgs --grid eta2=0.001,0.002 "+
		"--seeds 1 --passes 2 --save sweep.json")
	saved := readText(t, "sweep.json")
	contains(t, saved, `"columns":"1-3"`)
	writeText(t, "sweep.json", strings.Replace(saved, `"columns":"1-3"`, `"columns":""`, 1))
	expect(t, 0, "sweep --resume sweep.json")

	writeText(t, "table.csv", readText(t, "table.csv")+"5,1,1\n")
	_, stderr := expect(t, 1, "sweep --resume sweep.json")
	contains(t, stderr, "the data changed")
}
