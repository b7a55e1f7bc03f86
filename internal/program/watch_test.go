package program

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/geotune/geotune/internal/program/process"
	"github.com/geotune/geotune/internal/program/programtest"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func watch(tb testing.TB, path string) *Source {
	tb.Helper()
	ctx, _ := WithHost(tb.Context())
	PermitLog(ctx, path, nil)
	s, err := Watch(ctx, trace.Recipe{Origin: origin.Origin{Log: path}})
	check(tb, err)
	tb.Cleanup(s.Close)
	return s
}

func await(tb testing.TB, s *Source, done func(trace.Run) bool) (r trace.Run) {
	tb.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(time.Millisecond) {
		if s.Describe(&r.Record); done(r) {
			return r
		} else if time.Now().After(deadline) {
			tb.Fatalf("gave up on a run that is %s at %+v: %s %s", r.Status, r.Now, r.Message, r.Warning)
		}
	}
}

func clientEnv(tb testing.TB, folder string) []string {
	client, err := filepath.Abs("../../clients/python")
	check(tb, err)
	return append(os.Environ(), "PYTHONPATH="+client, "PYTHONDONTWRITEBYTECODE=1", folderVariable+"="+folder)
}

func TestWatchSteersAJobAndLetsItGo(t *testing.T) {
	words, err := process.Split(programtest.Script(t, `
run = geotune.Run("job", params={"lr": 1.0})
while run["lr"] != 2:
    run.log(error=1)
    time.sleep(0.001)
for _ in range(1000):
    run.log(error=run["lr"])
`))
	check(t, err)
	folder := t.TempDir()
	job := exec.CommandContext(t.Context(), words[0], words[1:]...)
	job.Env = clientEnv(t, folder)
	check(t, job.Start())

	s := watch(t, folder)
	r := await(t, s, func(r trace.Run) bool { return r.Now.Step > 0 })
	s.Allow(Limit{})
	s.Steer(r.PlanWith("lr", 2, nil), 0)
	// Its answer to the change shows that it has read the pause too.
	paused := await(t, s, func(trace.Run) bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		return len(s.pending) == 0
	})
	s.Describe(&paused.Record)
	s.Advance(math.Inf(1), 1, func() bool { return false })
	s.Describe(&r.Record)
	if r.Now.Step != paused.Now.Step+1 || r.Now.Error != 2 || len(r.Changes) != 1 || r.Changes[0].Step != paused.Now.Step {
		t.Errorf("paused at step %d, and one step on is at %+v with %v", paused.Now.Step, r.Now, r.Changes)
	}

	s.Close()
	check(t, job.Wait())
	control, err := os.ReadFile(filepath.Join(folder, controlName))
	check(t, err)
	if !strings.Contains(string(control), `"lease":10`) || !strings.HasSuffix(string(control), `{"limit":{}}`+"\n") {
		t.Errorf("the limits had no lease, or the last was not lifted:\n%s", control)
	}
	if r = await(t, watch(t, folder), trace.Run.Finished); r.Status != trace.Ended || r.Now.Step != paused.Now.Step+1000 {
		t.Errorf("the job is %s at step %d", r.Status, r.Now.Step)
	}
	if info, err := os.Stat(folder); runtime.GOOS != "windows" && (err != nil || info.Mode().Perm() != 0o700) {
		t.Errorf("the folder is %v, %v", info.Mode(), err)
	}
}

func TestWatchSteersOctave(t *testing.T) {
	testenv.Tool(t, "octave-cli")
	folder := filepath.Join(t.TempDir(), "it's")
	check(t, os.Mkdir(folder, 0o755))
	job := exec.CommandContext(t.Context(), "octave-cli", "--path", "../../clients/matlab", "--eval", `
r = geotune.Run('job η', struct('lr', 0.1, 'M', int32(2), 'on', true));
while r.params.M == 2, r.log('loss', 1); end
r.log('loss', r.params.lr, 'other', NaN); r.close();`)
	job.Env = clientEnv(t, folder)
	check(t, job.Start())
	s := watch(t, folder)
	r := await(t, s, func(r trace.Run) bool { return r.Now.Step > 0 })
	const lr = 0.12345678901234568
	r.SetPlan(r.PlanWith("lr", lr, nil))
	s.Steer(r.PlanWith("M", 3, nil), 0)
	check(t, job.Wait())
	r = await(t, s, trace.Run.Finished)
	if r.Method != "job η" || r.Params["lr"] != lr || math.Abs(r.Now.Error-lr) > 1e-15 || len(r.Changes) != 2 || r.Spec().Params[2].Kind != optim.Switch {
		t.Errorf("%s ended at %+v with %v", r.Method, r.Now, r.Changes)
	}
	if info, err := os.Stat(folder); runtime.GOOS != "windows" && (err != nil || info.Mode().Perm() != 0o700) {
		t.Errorf("the folder is %v, %v", info.Mode(), err)
	}
}

func TestWatchWritesThroughNoLink(t *testing.T) {
	folder, other := t.TempDir(), filepath.Join(t.TempDir(), "other")
	check(t, os.WriteFile(filepath.Join(folder, logName), []byte(startLine), 0o600))
	check(t, os.WriteFile(other, nil, 0o600))
	link := filepath.Join(folder, controlName)
	_ = os.Symlink(other, link) // Wine claims success and makes nothing
	if _, err := os.Lstat(link); err != nil {
		t.Skip("links cannot be made")
	}
	s := watch(t, folder)
	s.Allow(Limit{})
	await(t, s, func(r trace.Run) bool { return strings.Contains(r.Warning, "cannot be steered") })
	if text, _ := os.ReadFile(other); len(text) > 0 {
		t.Errorf("it wrote %q", text)
	}
}
