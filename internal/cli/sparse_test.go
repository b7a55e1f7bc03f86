package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

func TestSparseSessionsReplay(t *testing.T) {
	enterCopyOf(t, "data")
	for _, data := range []string{
		"words.libsvm --center --scale", "words.libsvm --problem logistic", "ratings.mtx --problem completion --rank 1",
	} {
		expect(t, 0, "run --method rsv-lbfgs --passes 3 --save saved.json --data "+data)
		contains(t, strings.ReplaceAll(readText(t, "saved.json"), " ", ""), `"sparse":true`)
		_, stderr := expect(t, 0, "replay saved.json")
		contains(t, stderr, "matches the saved session exactly")
	}
}

func TestGenWritesSparseFiles(t *testing.T) {
	emptyFolder(t)
	for _, c := range []struct{ preset, file, flags string }{
		{"logistic-sparse", "x.libsvm", "--problem logistic"},
		{"logistic-quick", "x.npz", "--labels x-labels.npy"},
		{"completion-quick --rank 2", "x.mtx", "--problem completion --rank 2"},
	} {
		gen := "gen --samples 300 --dim 30 --preset " + c.preset + " --out "
		_, stderr := expect(t, 0, gen+c.file)
		contains(t, stderr, c.flags)
		expect(t, 0, fmt.Sprintf("solve %s %s --out got.npy", c.file, c.flags))
		_, stderr = expect(t, 0, gen+"y.npy")
		_, flags, _ := strings.Cut(stderr, "to read it back, give ")
		expect(t, 0, "solve y.npy --out want.npy "+flags)
		near(t, c.file, readArray(t, "got.npy"), readArray(t, "want.npy"), 1e-6)
	}
	refused(t, 1, "gen --preset karcher-quick --out x.npz", "a sparse file holds a table")
}

// Each program copies a few cells of its data to a file. The wide table would take 1.6 GB dense.
func TestProgramsGetSparseDataOnlyIfDenseIsTooLarge(t *testing.T) {
	clients, _ := filepath.Abs("../../clients")
	programs := map[string]func(t *testing.T) string{
		"python": func(t *testing.T) string {
			t.Setenv("PYTHONPATH", filepath.Join(clients, "python"))
			writeText(t, "cells.py", `import geotune, numpy, scipy.sparse
with geotune.Run() as run:
    p = run.problem
    rows = scipy.sparse.load_npz(p.data)[:2].toarray() - numpy.load(p.means) if p.sparse else numpy.load(p.data)
    open("cells.txt", "w").write("%d %d %g %g" % (p.sparse, rows.shape[1], rows[0, 0], rows[1, 0]))
    run.log(1.0)
`)
			return testenv.Python(t, "scipy") + " cells.py"
		},
		"octave": func(t *testing.T) string {
			writeText(t, "cells.m", fmt.Sprintf(`addpath('%s');
r = geotune.Run('cells', struct());
D = r.load('data');
rows = full(D(1:2, :));
if issparse(D), rows = rows - r.load('means').'; end
file = fopen('cells.txt', 'w');
fprintf(file, '%%d %%d %%g %%g', issparse(D), size(D, 2), rows(1, 1), rows(2, 1));
fclose(file);
r.log('error', 1);
`, filepath.Join(clients, "matlab")))
			return testenv.Tool(t, "octave") + " --no-gui --quiet cells.m"
		},
	}
	for name, program := range programs {
		t.Run(name, func(t *testing.T) {
			emptyFolder(t)
			command := program(t)
			for width, want := range map[int]string{50: "0 50 3999 -1", 50_000: "1 50000 3999 -1"} {
				writeText(t, "x.libsvm", "1 1:4000\n"+strings.Repeat(fmt.Sprintf("1 2:1\n1 3:1\n1 %d:1\n", width), 1333))
				withPrograms(t, 0, "run --data x.libsvm --center --method rlbfgs --passes 1", command)
				contains(t, readText(t, "cells.txt"), want)
			}
		})
	}
}
