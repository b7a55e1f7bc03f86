package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

// runExample executes an example as __main__, and leaves its names for the lines that follow.
const runExample = `import runpy, sys
sys.argv = sys.argv[1:]
globals().update(runpy.run_path(sys.argv[0], run_name="__main__"))
assert result.success, result.message
`

func TestObjectiveExamplesFindTheTruth(t *testing.T) {
	slow(t)
	root, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	binary := filepath.Join(t.TempDir(), "geotune")
	if out, err := exec.Command("go", "build", "-o", binary, root).CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	examples := []struct {
		script, module, truth string
		args                  []string
	}{
		{script: "ica.py", module: "numpy", args: []string{"run", "--method", "rsv-lbfgs"}, truth: `
correlations = np.abs(np.corrcoef(sources.T, (X @ result.x).T)[:8, 8:])
assert correlations.max(axis=1).min() > 0.999, correlations.round(3)
`},
		{script: "gaussian_mixture.py", module: "sklearn", truth: `
from sklearn.mixture import GaussianMixture
em = GaussianMixture(COMPONENTS, tol=1e-12, reg_covar=0, max_iter=1000, random_state=0).fit(X)
assert abs(em.score(X) + result.fun) < 1e-8, (em.score(X), result.fun)
order = [np.linalg.norm(means - mean, axis=1).argmin() for mean in em.means_]
np.testing.assert_allclose(means[order], em.means_, atol=1e-3)
np.testing.assert_allclose(np.array(covariances)[order], em.covariances_, atol=1e-3)
`},
		// By Eckart and Young, the least error is that of the leading singular vectors.
		{script: "torch_autograd.py", module: "torch", truth: `
_, values, axes = np.linalg.svd(X.numpy(), full_matrices=False)
np.testing.assert_allclose(result.fun, (values[4:] ** 2).sum() / X.numel(), rtol=1e-9)
np.testing.assert_allclose(result.x @ result.x.T, axes[:4].T @ axes[:4], atol=1e-4)
`},
	}
	for _, example := range examples {
		t.Run(example.script, func(t *testing.T) {
			args := []string{"-B", "-c", runExample + example.truth, filepath.Join(root, "examples", "python", example.script)}
			python := exec.Command(testenv.Python(t, "numpy", example.module), append(args, example.args...)...)
			python.Dir = t.TempDir()
			python.Env = append(os.Environ(), "GEOTUNE_BINARY="+binary, "PYTHONPATH="+filepath.Join(root, "clients", "python"))
			if out, err := python.CombinedOutput(); err != nil {
				t.Errorf("%v:\n%s", err, out)
			}
		})
	}
}
