package program

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

// octaveJob is a folder in which to run scripts against the MATLAB client.
type octaveJob struct {
	t      *testing.T
	folder string
}

// newOctaveJob makes a watched job, or, given geotune's orders, one that it started.
func newOctaveJob(t *testing.T, orders string) octaveJob {
	t.Parallel()
	testenv.Tool(t, "octave-cli")
	j := octaveJob{t, t.TempDir()}
	j.write(controlName, orders+"\n")
	return j
}

func (j octaveJob) write(name, text string) {
	check(j.t, os.WriteFile(filepath.Join(j.folder, name), []byte(text), 0o600))
}

// run returns what a script printed, and how it exited.
func (j octaveJob) run(script string, env ...string) (string, error) {
	client, err := filepath.Abs("../../clients/matlab")
	check(j.t, err)
	j.write("job.m", script)
	job := exec.CommandContext(j.t.Context(), "octave-cli", "job.m")
	job.Dir = j.folder
	job.Env = append(append(clientEnv(j.t, j.folder), "OCTAVE_PATH="+client), env...)
	out, err := job.CombinedOutput()
	return string(out), err
}

func (j octaveJob) mustRun(script string, env ...string) {
	j.t.Helper()
	if out, err := j.run(script, env...); err != nil {
		j.t.Fatalf("%v\n%s", err, out)
	}
}

// expect compares the log with an outline of it, in which a sample is passes:cost.
func (j octaveJob) expect(want string) {
	j.t.Helper()
	text, err := os.ReadFile(filepath.Join(j.folder, logName))
	check(j.t, err)
	var outline []string
	for line := range strings.Lines(strings.TrimSpace(string(text))) {
		var m struct {
			Geotune, Failure string
			Passes, Cost     float64
			Names            []string
			Params           []struct{ Name string }
		}
		if line == "\n" {
			continue
		}
		check(j.t, json.Unmarshal([]byte(line), &m))
		switch m.Geotune {
		case "":
			m.Geotune = fmt.Sprintf("%g:%g", m.Passes, m.Cost)
		case "unread":
			m.Geotune += fmt.Sprint(m.Names)
		case "declare":
			m.Geotune += fmt.Sprint(m.Params)
		}
		outline = append(outline, strings.TrimSpace(m.Geotune+" "+m.Failure))
	}
	if got := strings.Join(outline, " "); got != want {
		j.t.Errorf("the log is\n%s\nand not\n%s", got, want)
	}
}

const octaveStart = "r = geotune.Run('job', struct('a', 1, 'b', 1)); r.log('cost', 5);\n"

func TestOctaveLogIsPrivateInAFolderThatIsNot(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there are no modes")
	}
	j := newOctaveJob(t, "")
	check(t, os.Chmod(j.folder, 0o755))
	log := filepath.Join(j.folder, logName)
	for range 2 { // a new log, and then an earlier release's
		j.mustRun("umask(22);" + octaveStart + "r.close();")
		for path, want := range map[string]os.FileMode{j.folder: 0o755, log: 0o600} {
			info, err := os.Stat(path)
			check(t, err)
			if info.Mode().Perm() != want {
				t.Errorf("%s is %v", path, info.Mode())
			}
		}
		check(t, os.Chmod(log, 0o644))
	}
}

func TestOctaveJobSaysHowItEnded(t *testing.T) {
	const unclosed = "end it was interrupted, or ended without close()"
	for name, c := range map[string]struct{ orders, script, want string }{
		"error":     {"", "error('out of memory');", "end out of memory"},
		"interrupt": {"", "kill(getpid(), 2); pause(20); r.close();", unclosed},
		"survived":  {"", "try, error('no matter'); end; r.log('cost', 4); exit(3);", "2:4 " + unclosed},
		"adapted":   {"", "[p, o] = r.manopt(struct('M', 1, 'cost', @(x) x)); error('no');", "end no"},
		"replaced":  {"", "r = geotune.Run('next'); r.log('cost', 4); r.close();", "start 1:4 end"},
		"started":   {`{"protocol":1}`, "r.log('cost', 4);", "2:4"},
	} {
		t.Run(name, func(t *testing.T) {
			j := newOctaveJob(t, c.orders)
			_, _ = j.run(octaveStart + c.script)
			j.expect("start 1:5 " + c.want)
		})
	}
}

func TestOctaveWorkersLeaveTheLogAlone(t *testing.T) {
	j := newOctaveJob(t, "")
	j.write("child.m", octaveStart+"r.close();")
	j.mustRun(octaveStart + `
assert(system('octave-cli child.m') == 0);
pid = fork();
if pid == 0, r.log('cost', 9); r.close(); kill(getpid(), 9); end
waitpid(pid);
r.log('cost', 4); r.close();`)
	j.mustRun("child", "RANK=1")
	j.write("getCurrentTask.m", "function task = getCurrentTask(), task = 1; end")
	j.mustRun("child")
	j.expect("start 1:5 2:4 end")
}

func TestOctaveReportsUnreadChanges(t *testing.T) {
	j := newOctaveJob(t, `{"protocol":1,"schedule":[{"passes":1,"step":0,"set":{"a":2,"b":2}}]}`)
	j.mustRun(octaveStart + "r.log('cost', r.params.a); r.log('cost', 1); p = r.params; r.log('cost', p.b); r.close();")
	j.expect("start 1:5 set 2:2 unread[b] 3:1 4:2 unread[] end")
}

// The tests have no Manopt, so these scripts call the hooks as its solvers do.
const octaveProblem = `
r = geotune.Run('job');
p = struct('M', struct('norm', @(x, u) abs(u)), 'ncostterms', 8, 'cost', @(x) x^2, ...
    'egrad', @(x, store) deal(2 * x, store), 'costgrad', @(x) deal(x^2, 2 * x), ...
    'ehess', @(x, u) 2 * u, 'partialgrad', @(x, rows) 2 * x);
at = @(k, x) struct('iter', k, 'cost', x^2);
`

func TestManoptAdapterCountsEveryRead(t *testing.T) {
	j := newOctaveJob(t, `{"protocol":1,"budget":8}`)
	j.mustRun(octaveProblem + `
o = struct('minstepsize', 0.5, 'statsfun', @(p, x, s) setfield(s, 'mine', p.cost(x + 100)), ...
    'stopfun', @(p, x, info, last) p.cost(x + 200) == 0);
[p, o] = r.manopt(p, o);
[p, o] = r.manopt(p, o);
assert([o.maxiter, o.minstepsize, o.tolgradnorm], [Inf, 0.5, realmin]);
assert(~isfield(o, 'linesearch'));
assert([nargin(p.cost), nargin(p.egrad), nargin(p.ehess)], [1, 2, 2]);

[f, g] = p.costgrad(4); assert([f, g], [16, 8]);
assert(o.statsfun(p, 4, at(0, 4), []).mine, 104^2);
assert([o.stopfun(p, 4, [], 1), o.stopfun(p, -200, [], 1)], [false, true]);

p.ehess(4, 1); p.cost(9); [g, store] = p.egrad(4, 7); assert(store, 7);
o.statsfun(p, 4, at(1, 4), []);  % a rejected step
p.ehess(4, 1); p.cost(3); [g, store] = p.egrad(3, 7); p.partialgrad(3, 1:8);
o.statsfun(p, 3, at(2, 3), []);
p.partialgrad(3, [1, 5]); p.partialgrad(3, [1, 5]);
o.statsfun(p, 2, at(3, 2), []);
assert(~o.stopfun(p, 2, [], 4));

p.cost(5); p.cost(6); p.cost(7);
o.statsfun(p, 2, at(4, 2), []);  % rejected, but at the budget
assert(o.stopfun(p, 2, [], 5));`)
	j.expect("start 1:16 5:9 5.5:4 8.5:4")
}

func TestManoptAdapterSteersTheSolverThatCalls(t *testing.T) {
	j := newOctaveJob(t, `{"protocol":1,"tol":1e-9,"values":{"stepsize_init":0.25},`+
		`"schedule":[{"passes":0.25,"step":0,"set":{"stepsize_init":0.125}}]}`)
	j.write("getCost.m", "function f = getCost(p, x), f = p.cost(x); end")
	j.write("stepsize_sg.m", `function [step, x, key, stats] = stepsize_sg(p, x, d, k, o)
step = o.stepsize_init; x = x - step * d; key = 0; stats = 0; end`)
	j.write("stochasticgradient.m", `function stochasticgradient(p, x, o)
o.statsfun(p, x, struct('iter', 0), []);
for k = 1:o.maxiter
    [~, x] = o.stepsizefun(p, x, p.partialgrad(x, 1), k - 1, o);
    if mod(k, o.checkperiod) == 0, o.statsfun(p, x, struct('iter', k), []); end
end
end`)
	j.mustRun(octaveProblem + `
[~, o] = r.manopt(p);
assert(~isfield(o, 'maxiter') && o.tolgradnorm == realmin);
[p, o] = r.manopt(p, struct('maxiter', 3, 'checkperiod', 2, 'stepsize_type', 'fix'));
stochasticgradient(p, 16, o);
o.stepsize_init = 0.5; o.maxiter = 1;
[p, o] = r.manopt(p, o);
stochasticgradient(p, 2, o);`)
	j.expect("start declare[{stepsize_init}] set 0:256 0.25:16 set 0.375:9 set 0.375:4 0.5:0")
}

func TestManoptAdapterEndsASolverWithNoStopfun(t *testing.T) {
	j := newOctaveJob(t, `{"protocol":1,"budget":2}`)
	j.mustRun(octaveProblem + `
[p, o] = r.manopt(p);
for x = 9:-1:1
    gradnorm = p.M.norm(x, p.partialgrad(x, 1:8));
    stats = o.statsfun(p, x, struct('epoch', 9 - x, 'cost', x, 'gradnorm', gradnorm), []);
    if gradnorm <= o.tolgradnorm, break; end
end
assert([x, stats.gradnorm], [7, 14]);`)
	j.expect("start 1:9 2:8")
}

func TestManoptAdapterChangesNothingOutsideGeotune(t *testing.T) {
	newOctaveJob(t, "").mustRun(octaveProblem+`
[q, o] = r.manopt(p);
assert(isequal(q.cost, p.cost) && isempty(fieldnames(o)));`, folderVariable+"=")
}
