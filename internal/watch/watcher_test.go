package watch

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/trace"
)

type watched struct {
	*Watcher
	ctx context.Context
}

func start(tb testing.TB, path string, in io.Reader) watched {
	tb.Helper()
	ctx, _ := program.WithHost(tb.Context())
	program.PermitLog(ctx, path, in)
	ctx, w, err := Start(ctx, []string{path}, trace.Columns{})
	check(tb, err)
	tb.Cleanup(func() { w.Close() })
	return watched{w, ctx}
}

func (w watched) records() (all []trace.Record) {
	for _, recipe := range w.Recipes() {
		var r trace.Record
		Open(w.ctx, recipe).Describe(&r)
		all = append(all, r)
	}
	return all
}

// await waits until each run's name, status, curve or warning holds the text that is given for it.
func (w watched) await(tb testing.TB, wanted ...string) {
	tb.Helper()
	text := func(r trace.Record) string {
		return r.Method + " " + string(r.Status) + " " + curve(r) + "." + r.Warning
	}
	holds := func(r trace.Record, want string) bool { return strings.Contains(text(r), want) }
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(time.Millisecond) {
		if slices.EqualFunc(w.records(), wanted, holds) {
			return
		}
		if time.Now().After(deadline) {
			for _, r := range w.records() {
				tb.Log(text(r))
			}
			tb.Fatalf("gave up on %q", wanted)
		}
	}
}

func TestLogGrowsAndIsWrittenAgain(t *testing.T) {
	t.Parallel()
	folder := write(t, t.TempDir(), "log.csv", "")
	w := start(t, filepath.Join(folder, "log.csv"), nil)
	w.await(t, "Nothing to show yet")
	write(t, folder, "log.csv", twoRows)
	w.await(t, "step/loss 1:4 2:3.")
	write(t, folder, "log.csv", twoRows+"3,2\n")
	w.await(t, "step/loss 1:4 2:3 3:2.")
	write(t, folder, "log.csv", "step,loss\n1,7\n")
	w.await(t, "step/loss 1:7.")
}

func TestNewRunsAppear(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	w := start(t, folder, nil)
	w.await(t, "no logs or event files")
	write(t, folder, "run-10/metrics.csv", twoRows)
	w.await(t, "run-10 running step/loss")
	write(t, folder, "run-9/metrics.csv", twoRows)
	w.await(t, "run-9 running", "run-10 running")
}

func TestPipeIsFollowedToItsEnd(t *testing.T) {
	t.Parallel()
	in, out := io.Pipe()
	w := start(t, "-", in)
	_, err := io.WriteString(out, twoRows)
	check(t, err)
	w.await(t, "stdin running step/loss 1:4 2:3.")
	check(t, out.Close())
	w.await(t, "stdin finished")
	if w.records()[0].Can.KeepRecord {
		t.Error("a pipe is said to keep its own record")
	}
}

func TestPausedPictureStandsStill(t *testing.T) {
	t.Parallel()
	folder := write(t, t.TempDir(), "log.csv", twoRows)
	w := start(t, filepath.Join(folder, "log.csv"), nil)
	w.await(t, "1:4 2:3.")
	run := Open(w.ctx, w.Recipes()[0])
	var r trace.Record
	run.Describe(&r)
	run.Allow(program.Limit{})
	write(t, folder, "log.csv", twoRows+"3,2\n")
	w.await(t, "3:2.")
	run.Describe(&r)
	paused := r.Now.Passes
	run.Allow(program.NoLimit)
	if run.Describe(&r); paused != 2 || r.Now.Passes != 3 {
		t.Errorf("paused, it shows step %g, and then %g", paused, r.Now.Passes)
	}
}
