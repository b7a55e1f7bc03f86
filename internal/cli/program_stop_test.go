package cli

import (
	"bytes"
	"context"
	"os"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/program/programtest"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/optim"
)

func TestANegativeCostConvergesByItsGradientOrSaysWhyNot(t *testing.T) {
	const loop = "run = geotune.Run('cut', {'a': 1})\nfor k in range(30): run.log(cost=40 * 0.5**k - 109"
	plain, withGradient := programtest.Script(t, loop+")"), programtest.Script(t, loop+", gradient_norm=40 * 0.5**k)")
	all := programRuns(t, "run --tol 1e-6 --seeds 2", plain, withGradient)
	all = []runReport{all[0], all[len(all)-1]} // each seed has a report
	// 4^−10 is the first power under 1e-6, and is that of the eleventh sample.
	if all[0].Passes != 30 || all[1].Status != optim.Converged || all[1].Passes != 11 {
		t.Errorf("they end at passes %g and %g, the second as %s", all[0].Passes, all[1].Passes, all[1].Status)
	}
	contains(t, all[0].Warning, "does not apply", "gradient_norm")
	stdout, _ := withPrograms(t, 0, "sweep --tol 1e-6 --grid a=1,2", plain)
	contains(t, stdout, "does not apply")
}

func TestAProgramThatMayHaveLostItsResultIsReported(t *testing.T) {
	const failed = "failed after it was told to stop, so its result may not be saved: "
	for _, c := range []struct{ grace, ending, want string }{
		{"1h", "raise OSError('disk full')", failed + "OSError: disk full"},
		{"20ms", "time.sleep(600)", "was killed 20ms after it was told to stop"},
	} {
		t.Setenv("GEOTUNE_GRACE", c.grace)
		command := programtest.Script(t, programtest.Descent+c.ending)
		for _, line := range []string{"run", "run --seeds 2", "sweep --grid step=0.1,0.2 --halving off"} {
			stdout, stderr := withPrograms(t, 1, line+" --passes 3 --json", command)
			contains(t, stdout, `"budget"`, "its program "+c.want)
			contains(t, stderr, "geotune: mine.py "+c.want)
		}
	}
	t.Setenv("GEOTUNE_GRACE", "soon")
	var out bytes.Buffer
	execute(t.Context(), []string{"run", "--program", programtest.Script(t, "")}, &out, &out)
	contains(t, out.String(), "GEOTUNE_GRACE must be a time")
}

// onWait is a stderr that acts when it hears that a program is being waited for.
type onWait struct {
	bytes.Buffer
	act func()
}

func (w *onWait) Write(text []byte) (int, error) {
	if strings.Contains(string(text), "Ctrl-C kills it") {
		w.act()
	}
	return w.Buffer.Write(text)
}

func TestASavingProgramIsWaitedForUntilTheUserSaysOtherwise(t *testing.T) {
	emptyFolder(t)
	const save = "while not os.path.exists('go'): time.sleep(0.005)\nprint('saved')"
	command := programtest.Script(t, programtest.Descent+save)
	args := []string{"run", "--passes", "3", "--json", "--program", command}

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var stdout bytes.Buffer
	stderr := &onWait{act: interrupt}
	if code := execute(ctx, args, &stdout, stderr); code != exitInterrupted {
		t.Errorf("it exits %d", code)
	}
	contains(t, stdout.String(), "killed at your request")
	contains(t, stderr.String(), "mine.py was killed at your request")

	stderr = &onWait{act: func() { _ = os.WriteFile("go", nil, 0o600) }}
	if code := execute(t.Context(), args, &stdout, stderr); code != 0 {
		t.Errorf("it exits %d", code)
	}
	contains(t, stderr.String(), "descent | saved")
}

func TestAProgramIsToldOfComplexData(t *testing.T) {
	emptyFolder(t)
	const script = `
import numpy as np
data = np.array([[[2, 1j], [-1j, 2]], [[3, 1 - 1j], [1 + 1j, 4]]])
np.save("h.npy", data)
run = geotune.Run()
if run.problem:
    real = np.block([[data.real, -data.imag], [data.imag, data.real]])
    assert run.problem.complex and np.allclose(np.load(run.problem.data), real)
run.log(error=1)
`
	testenv.Python(t, "numpy")
	command := strings.Replace(programtest.Script(t, script), " -S ", " ", 1)
	withPrograms(t, 0, "run", command)
	withPrograms(t, 0, "run --data h.npy --passes 2", command)
}
