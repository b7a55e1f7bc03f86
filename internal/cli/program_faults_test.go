package cli

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/program/programtest"
)

func TestARunWhoseOnlyProgramFailsSaysWhyAndExitsWith1(t *testing.T) {
	cases := []struct{ line, script, want string }{
		{"run --preset pca-quick --dim 8 --samples 50 --rank 2 --passes 1", "geotune.Run().log(point=[[1] * 8] * 2)", "shape (2, 8) and the start (8, 2)"},
		{"run --set 1:a=2", `import os; open(os.environ["GEOTUNE_RUN"] + "/log.jsonl", "a").write('{"passes":1,"error":1}\n')`, "no parameters"},
	}
	if runtime.GOOS != "windows" {
		cases = append(cases, struct{ line, script, want string }{"run", "import os; print('fine'); os.kill(os.getpid(), 9)", "killed from outside"})
	}
	for _, c := range cases {
		_, stderr := withPrograms(t, 1, c.line, programtest.Script(t, c.script))
		contains(t, stderr, c.want)
	}
}

func TestACrashIsNotHiddenByOtherSeedsOrTrials(t *testing.T) {
	command := programtest.Script(t, "run = geotune.Run('mine', {'a': 1})\nassert run.seed * run['a'] != 2, 'unlucky'\nrun.log(error=1)")
	stdout, _ := withPrograms(t, 0, "run --seeds 3", command)
	contains(t, stdout, "Its seed 2 failed: AssertionError: unlucky")
	stdout, _ = withPrograms(t, 0, "sweep --grid a=1,2", command)
	contains(t, stdout, "mine a=2 failed on seed 1: AssertionError: unlucky")
}

func TestWatchWaitsForAJobToMakeItsFolder(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cmd, folder := &cobra.Command{}, filepath.Join(t.TempDir(), "job")
	cmd.SetContext(ctx)
	cmd.SetErr(onWrite(func() { _ = os.Mkdir(folder, 0o700) }))
	if err := awaitPaths(cmd, []string{"-", folder}); err != nil {
		t.Error(err)
	}
	var notes bytes.Buffer
	cmd.SetErr(&notes)
	if cancel(); !errors.Is(awaitPaths(cmd, []string{folder + "2"}), context.Canceled) {
		t.Error("an interrupt did not end the wait")
	}
	contains(t, notes.String(), "job2 yet")
}
