package cli

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/testenv"
)

const sweepSmall = "sweep --preset karcher-quick --dim 4 --samples 60 --passes 60 --tol 1e-14 --batch 5 --grid eta2=0.01..10 --grid M=2,5 --seeds 2"

func TestSweepWinnersCommandRepeatsItsResult(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, "gen --preset karcher-quick --dim 3 --samples 40 --out own.npy")
	for _, line := range []string{
		sweepSmall + " --seed 7 --set 3:R=2",
		"sweep --preset eig-quick --dim 6 --samples 400 --data-seed 3 --grid step=0.003..0.3 --passes 9",
		"sweep own.npy --shrink 0.01 --grid eta2=0.03..1",
	} {
		out, _ := expect(t, 0, line+" --json")
		winner := decode[sweep.Report](t, out).Winner
		if text, _ := expect(t, 0, line); !strings.HasSuffix(text, "\n"+winner.Command+"\n") {
			t.Errorf("the text does not end with the command:\n%s", text)
		}
		out, _ = expect(t, 0, strings.NewReplacer("geotune run", "run", "'", "").Replace(winner.Command)+" --json")
		got, want := decode[report](t, out).Runs[0], winner.Trials[0]
		if got.Status != want.Status || got.Passes != want.Passes || got.Error != want.Error {
			t.Errorf("%s is %s at pass %g with error %g, and the sweep had %+v", winner.Command, got.Status, got.Passes, got.Error, want)
		}
	}
}

// sweepTripwire interrupts a sweep as its second round begins.
type sweepTripwire struct {
	strings.Builder
	interrupt func()
}

func (w *sweepTripwire) Write(p []byte) (int, error) {
	if bytes.Contains(p, []byte("round 2")) {
		w.interrupt()
	}
	return w.Builder.Write(p)
}

func TestSweepResumes(t *testing.T) {
	emptyFolder(t)
	want, _ := expect(t, 0, sweepSmall)
	for _, c := range [][2]string{
		{sweepSmall, sweepSmall},
		{sweepSmall + " --save a.json", sweepSmall + " --save a.json"},
		{sweepSmall + " --save b.json", "sweep --resume b.json --threads 1"},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var out strings.Builder
		errs := &sweepTripwire{interrupt: cancel}
		code := execute(ctx, strings.Fields(c[0]), &out, errs)
		if cancel(); code != exitInterrupted || !strings.Contains(out.String(), "Leading so far") || !strings.Contains(errs.String(), "--resume") {
			t.Fatalf("exit %d with\n%s%s", code, &out, errs)
		}
		if got, notes := expect(t, 0, c[1]); got != want || strings.Contains(notes, "round 1") {
			t.Errorf("%s gives\n%s%s", c[1], notes, got)
		}
	}
	if got, _ := expect(t, 0, "compare b.json"); got != want {
		t.Errorf("the resumed file holds\n%s", got)
	}
	cache, _ := os.UserCacheDir()
	if left, _ := filepath.Glob(filepath.Join(cache, "geotune", "*")); len(left) > 0 {
		t.Errorf("finished sweeps left %v", left)
	}
}

func TestSweepNeverOverwritesOtherWork(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, sweepSmall+" --save other.json --seed 2")
	expect(t, 0, sweepSmall+" --save shard.json --shard 2/2")
	writeText(t, "notes.json", "my notes")
	for path, words := range map[string]string{"other.json": "differs in its seeds", "shard.json": "holds shard 2/2", "notes.json": "not a saved sweep"} {
		before, _ := os.ReadFile(path)
		_, notes := expect(t, exitData, sweepSmall+" --shard 1/2 --save "+path)
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) || !strings.Contains(notes, words) {
			t.Errorf("%s changed, or the message is wrong: %s", path, notes)
		}
	}
}

func TestSweepExports(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, sweepSmall+" --save s.json --export first.svg")
	for name, mark := range map[string]string{
		"a.png": "\x89PNG", "a.svg": ">η₂<", "a.pdf": "%PDF",
		"a.csv": "rank,data,method,eta1", "a.txt": "█", "a.ans": "\x1b[",
	} {
		expect(t, 0, "compare s.json --export "+name)
		if got, _ := os.ReadFile(name); !bytes.Contains(got, []byte(mark)) {
			t.Errorf("%s has no %q", name, mark)
		}
	}
	first, _ := os.ReadFile("first.svg")
	if second, _ := os.ReadFile("a.svg"); !bytes.Equal(first, second) {
		t.Error("sweep and compare draw different figures")
	}
}

func TestSweepUsageErrors(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, sweepSmall+" --save s.json")
	for line, words := range map[string]string{
		"sweep --grid eta2=1":                    "say what to run",
		"sweep --preset eig-quick":               "say what to search",
		"sweep --preset fig1 --grid eta2=1":      "choose one of",
		sweepSmall + " --grid eta=1":             "unknown parameter",
		sweepSmall + " --grid block=1,2":         "no run has the parameter block",
		sweepSmall + " --eta2 1":                 "both fixed and on the grid",
		sweepSmall + " --shard 0/2":              "I from 1 to N",
		sweepSmall + " --shard 1/2 --halving=on": "one process",
		sweepSmall + " --map eta2,R":             "not on the grid",
		sweepSmall + " --export a.gif":           ".png",
		"sweep --resume s.json --seeds 3":        "cannot go with --resume",
		"compare s.json --map eta2,R":            "not on the grid",
		"compare s.json --log-x":                 "applies to sessions",
	} {
		if out, notes := expect(t, exitUsage, line); out != "" || !strings.Contains(notes, words) {
			t.Errorf("%s says %q, and want %q", line, notes, words)
		}
	}
}

// TestSweepAsAProcess stands in for the binary when GNU parallel starts it.
func TestSweepAsAProcess(t *testing.T) {
	if os.Getenv("GEOTUNE_TEST_PROCESS") == "" {
		t.Skip("only GNU parallel runs this")
	}
	os.Exit(Main(flag.Args()))
}

func TestSweepShardsUnderGNUParallel(t *testing.T) {
	if version, err := exec.Command("parallel", "--version").Output(); err != nil || !bytes.Contains(version, []byte("GNU")) {
		testenv.Missing(t, "GNU parallel")
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	emptyFolder(t)
	cmd := exec.CommandContext(t.Context(), "parallel", slices.Concat(
		[]string{"--quote", self, "-test.run=^TestSweepAsAProcess$", "--"},
		strings.Fields(sweepSmall+" --threads 1 --shard {}/3 ::: 1 2 3"))...)
	cmd.Env = append(os.Environ(), "GEOTUNE_TEST_PROCESS=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	const files = "compare sweep-%d-of-3.json sweep-%d-of-3.json"
	for _, form := range []string{"", " --json"} {
		want, _ := expect(t, 0, sweepSmall+" --halving off"+form)
		if got, _ := expect(t, 0, fmt.Sprintf(files, 3, 1)+" sweep-2-of-3.json"+form); got != want {
			t.Errorf("merged:\n%s\nunsharded:\n%s", got, want)
		}
	}
	if _, notes := expect(t, exitData, fmt.Sprintf(files, 1, 3)); !strings.Contains(notes, "shard 2/3 is missing") {
		t.Errorf("got %s", notes)
	}
}
