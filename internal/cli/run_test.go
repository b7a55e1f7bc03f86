package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/source"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/presets"
)

const small = " --preset karcher-quick --dim 5 --samples 80 "

// errorsOf leaves out the seconds, which differ from one time to the next.
func errorsOf(r runReport) (errors []trace.Number) {
	for _, sample := range r.Trace {
		errors = append(errors, sample.Error)
	}
	return errors
}

func TestScriptsFindTheirJSONNames(t *testing.T) {
	emptyFolder(t)
	type object = map[string]json.RawMessage
	has := func(o object, names string) {
		t.Helper()
		for name := range strings.FieldsSeq(names) {
			if o[name] == nil {
				t.Errorf("the JSON has no %q", name)
			}
		}
	}
	for _, line := range []string{"run" + small + "--save s.json", "replay s.json", "compare s.json"} {
		stdout, _ := expect(t, 0, line+" --json")
		run := decode[map[string][]object](t, stdout)["runs"][0]
		has(run, "method params status passes seconds error changes trace")
		has(decode[[]object](t, string(run["trace"]))[0], "passes seconds error")
	}
	writeText(t, "table.csv", "1,2\n3,5\n4,1\n")
	stdout, _ := expect(t, 0, "solve table.csv --json")
	has(decode[object](t, stdout), "problem samples dim method status passes seconds objective gradient_norm eigenvalue")
}

// Every preset keeps its samples and batch, at a size that is quick.
func TestEveryPresetsRunsConverge(t *testing.T) {
	for _, p := range presets.All() {
		t.Run(p.Name, func(t *testing.T) {
			if !strings.HasSuffix(p.Name, "-quick") {
				slow(t)
			}
			for _, r := range runs(t, fmt.Sprintf("run --dim %d --preset %s", max(8, 2*p.Rank), p.Name)) {
				if r.Status != "converged" || float64(r.Error) > p.Tol {
					t.Errorf("%s ends %s, at error %g", r.Method, r.Status, r.Error)
				}
			}
		})
	}
}

func TestSetChangesOnlyWhatFollows(t *testing.T) {
	plain, changed := runs(t, "run"+small), runs(t, "run"+small+"--set 3.5:eta2=0.05")
	at := slices.IndexFunc(changed[0].Trace, func(s sampleReport) bool { return s.Passes > 3.5 })
	before, after := errorsOf(plain[0]), errorsOf(changed[0])
	if !slices.Equal(before[:at], after[:at]) || before[at] == after[at] {
		t.Errorf("the traces should part at sample %d:\n%v\n%v", at, before, after)
	}
	if c := changed[0].Changes; len(c) != 1 || c[0].Passes != 3.5 || c[0].Name != "eta2" || c[0].To != 0.05 {
		t.Errorf("the changes are %+v", c)
	}
	if !slices.Equal(errorsOf(plain[1]), errorsOf(changed[1])) {
		t.Error("η2 changed rSVRG, which has none")
	}
}

func TestADivergedRunHarmsNoOther(t *testing.T) {
	alone := runs(t, "run"+small+"--method rsv-lbfgs")[0]
	both := runs(t, "run"+small+"--method rsvrg:step=1000 --method rsv-lbfgs")
	if both[0].Status != "diverged" || !slices.Equal(errorsOf(alone), errorsOf(both[1])) {
		t.Errorf("the runs end %s and %s, at %g; alone, at %g", both[0].Status, both[1].Status, both[1].Error, alone.Error)
	}
}

func TestAnchorConvergesOnASlowlyDecayingSpectrum(t *testing.T) {
	emptyFolder(t)
	const samples, dim = 5000, 100
	rng, values := rand.New(rand.NewPCG(3, 4)), make([]float64, samples*dim)
	for i := range values {
		values[i] = 1e-9 * rng.NormFloat64() * math.Pow(float64(i%dim+1), -0.05)
	}
	writeArray(t, "slow.npy", values, samples, dim)
	anchorConverges(t, "slow.npy")
}

func TestResumeEndsWhereAnUnbrokenRunDoes(t *testing.T) {
	emptyFolder(t)
	whole := runs(t, "run"+small+"--set 6:M=4")
	expect(t, 0, "run"+small+"--set 6:M=4 --passes 4 --save part.json")
	for i, r := range runs(t, "run --resume part.json --passes 60") {
		if r.Status != "converged" || r.Passes != whole[i].Passes || r.Error != whole[i].Error {
			t.Errorf("%s ends at %g after %g passes; unbroken, at %g after %g", r.Method, r.Error, r.Passes, whole[i].Error, whole[i].Passes)
		}
	}
}

func TestReplayNoticesChanges(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, "gen"+small+"--out own.npy")
	expect(t, 0, "run own.npy --eta2 0.25 --set 3:R=2 --save s.json")
	_, stderr := expect(t, 0, "replay s.json --threads 1")
	contains(t, stderr, "exactly")

	saved := readText(t, "s.json")
	writeText(t, "edited.json", strings.Replace(saved, `"eta2":0.25`, `"eta2":0.26`, 1))
	refused(t, exitData, "replay edited.json", "differs")
	writeText(t, "older.json", strings.Replace(readText(t, "edited.json"), source.Kernel(), "amd64/avx2", 1))
	refused(t, exitData, "replay older.json", "saved on the amd64/avx2 kernels and replayed on "+source.Kernel())
	writeText(t, "cut.json", saved[:len(saved)/2])
	refused(t, exitData, "replay cut.json", "damaged")
	writeText(t, "newer.json", strings.Replace(saved, `"version":3`, `"version":4`, 1))
	refused(t, exitData, "replay newer.json", "upgrade")

	expect(t, 0, "gen"+small+"--seed 2 --out own.npy")
	refused(t, exitData, "replay s.json", "changed")
	expect(t, 0, "compare s.json")
}

func TestAnInterruptStillSaves(t *testing.T) {
	emptyFolder(t)
	expect(t, 0, "gen"+small+"--out own.npy")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var stdout bytes.Buffer
	// The note on what was read comes once the data is loaded.
	stderr := onWrite(interrupt)
	if code := execute(ctx, strings.Fields("run own.npy --passes 0 --tol 0 --save s.json"), &stdout, stderr); code != exitInterrupted {
		t.Fatalf("the exit code is %d", code)
	}
	expect(t, 0, "replay s.json")
}

type onWrite func()

func (f onWrite) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

func TestFrameAndExports(t *testing.T) {
	emptyFolder(t)
	frame, _ := expect(t, 0, "run"+small+"--frame 90x25 --save s.json")
	if lines := strings.Count(frame, "\n"); lines != 25 || strings.Contains(frame, "\x1b") {
		t.Errorf("want 25 plain lines, and got %d:\n%s", lines, frame)
	}
	for ending, mark := range map[string]string{"png": "PNG", "svg": "<svg", "pdf": "%PDF", "csv": "passes", "txt": "rSVRG", "ans": "\x1b["} {
		expect(t, 0, "compare s.json --export out."+ending)
		if !strings.Contains(readText(t, "out."+ending), mark) {
			t.Errorf("out.%s has no %q", ending, mark)
		}
	}
	figure := runs(t, "run --preset fig1 --dim 4 --passes 2")
	if got := fmt.Sprint(figure[0].Data, figure[2].Data, figure[4].Data); got != "karcher-1e3karcher-1e2karcher-10" {
		t.Errorf("the panels are %s", got)
	}
}

// With a small gap, many starts pass close by another eigenvector.
func TestFullBatchLBFGSLeavesSaddles(t *testing.T) {
	for seed := range 16 {
		r := runs(t, fmt.Sprint("run --preset eig-0.005 --dim 50 --samples 200 --method rlbfgs --passes 70 --seed ", seed))[0]
		if r.Status != "converged" {
			t.Errorf("seed %d ends %s, at error %g", seed, r.Status, r.Error)
		}
	}
}
