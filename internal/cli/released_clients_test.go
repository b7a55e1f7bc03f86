package cli

import (
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/program/process"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// language is how to run the scripts of testdata/released/scripts.
type language struct {
	name, extension string
	interpreter     func(t *testing.T) string
	// whichClient is a script that prints the path of the client in use.
	whichClient string
}

var languages = []language{
	{
		name:        "Python",
		extension:   ".py",
		interpreter: func(t *testing.T) string { return testenv.Python(t, "numpy") },
		whichClient: "import geotune\nprint(geotune.__file__)\n",
	},
	{
		name:        "Octave",
		extension:   ".m",
		interpreter: func(t *testing.T) string { return testenv.Tool(t, "octave-cli") },
		whichClient: "disp(which('geotune.Run'))\n",
	},
}

func (l language) command(t *testing.T, script string) string {
	return "'" + l.interpreter(t) + "' " + script + l.extension
}

// People have copied the clients of 94e7329 beside their scripts, where they come before those of the binary.
func TestReleasedClientsWorkWithTodaysBinary(t *testing.T) {
	slow(t)
	for _, l := range languages {
		t.Run(l.name, func(t *testing.T) {
			enterCopyOf(t, "scripts", "clients")
			writeText(t, "which_client"+l.extension, l.whichClient)
			_, stderr := withPrograms(t, 1, "run", l.command(t, "which_client"))
			here, _ := os.Getwd()
			contains(t, stderr, here)

			checkSteering(t, l)
			checkSweep(t, l)
			checkRace(t, l)
			checkWatchedJob(t, l)
		})
	}
}

func TestScriptsForTheReleasedClientsWorkWithTodays(t *testing.T) {
	slow(t)
	for _, l := range languages {
		t.Run(l.name, func(t *testing.T) {
			enterCopyOf(t, "scripts")
			checkSteering(t, l)
			checkRace(t, l)
		})
	}
}

func checkSteering(t *testing.T, l language) {
	r := programRuns(t, "run --seed 16 --passes 4 --set 2:step=0.5,M=7,fast=on", l.command(t, "steered"))[0]
	if !slices.Equal(errorsOf(r), []trace.Number{12, 9, 4.5, 2.25}) || r.Status != optim.Budget || len(r.Changes) != 3 {
		t.Fatalf("steering gave %+v", r)
	}
	before := r.Trace[1].Curves
	after := r.Trace[2].Curves
	if before["memory"] != 5 || before["fast"] != 0 || after["memory"] != 7 || after["fast"] != 1 {
		t.Errorf("the parameters went from %v to %v", before, after)
	}
}

// Halving makes a client wait at a limit, and then go on or stop.
func checkSweep(t *testing.T, l language) {
	stdout, _ := withPrograms(t, 0, "sweep --grid step=0.125,0.25,0.5 --passes 6 --json", l.command(t, "steered"))
	if w := decode[sweep.Report](t, stdout).Winner; w.Params["step"] != 0.5 || w.Error != 1.0/64 {
		t.Errorf("%+v won the sweep", w)
	}
}

func checkRace(t *testing.T, l language) {
	const line = "run --preset eig-quick --dim 4 --samples 100 --gap 0.5 --method lanczos --tol 1e-12"
	all := programRuns(t, line, l.command(t, "power_method"))
	ours := all[0]
	theirs := all[1]
	if theirs.Status != optim.Converged {
		t.Fatalf("the race gave %+v", theirs)
	}
	if ratio := float64(theirs.Trace[0].Error / ours.Trace[0].Error); !(math.Abs(ratio-1) < 1e-12) {
		t.Errorf("it starts at %v times the error of geotune's own method", ratio)
	}
}

func checkWatchedJob(t *testing.T, l language) {
	words, err := process.Split(l.command(t, "steered"))
	if err != nil {
		t.Fatal(err)
	}
	job := exec.CommandContext(t.Context(), words[0], words[1:]...)
	job.Env = append(os.Environ(), "GEOTUNE_RUN=job")
	if out, err := job.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(words, " "), err, out)
	}
	if r := runs(t, "watch job")[0]; r.Status != trace.Ended || r.Passes != 6 || r.Error != 729.0/4096 {
		t.Errorf("watching gave %+v", r)
	}
}
