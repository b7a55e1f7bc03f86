"""minimize and main, against closed forms and pymanopt. They need the binary."""

import concurrent.futures
import contextlib
import io
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import traceback
import unittest
from unittest import mock

import autograd.numpy as anp
import numpy as np
import pymanopt
from numpy.testing import assert_allclose

import geotune

X = np.random.default_rng(0).normal(size=(3000, 6)) * [3, 2.5, 2, 1, 1, 0.5] + 1
C = X.T @ X / len(X)
VALUES, VECTORS = np.linalg.eigh(C)


def variance(W, batch):
    Y = X[batch] @ W
    return -(Y * Y).sum() / len(Y), -2 * X[batch].T @ Y / len(Y)


def gaussian(point, batch):
    mean, covariance = point
    D = X[batch] - mean
    inverse = np.linalg.inv(covariance)
    scatter = D.T @ D / len(D)
    value = 2 * np.log(np.diag(np.linalg.cholesky(covariance))).sum() + (inverse * scatter).sum()
    return value, [-2 * inverse @ D.mean(0), inverse - inverse @ scatter @ inverse]


def leading(function=variance, **options):
    return geotune.Objective(function, geotune.Sphere(6), samples=len(X), **options)


def leading_value(seed):
    return geotune.minimize(leading(), seed=seed).fun


def children():
    with open(f"/proc/self/task/{os.getpid()}/children") as listed:
        return listed.read().split()


class Answers(unittest.TestCase):
    def test_every_general_method_finds_the_leading_subspace(self):
        objective = geotune.Objective(variance, geotune.Grassmann(6, 2), samples=len(X))
        for method in None, "rsv-lbfgs", "rsv-anchor", "rsvrg", "rsrg", "rlbfgs":
            with self.subTest(method):
                result = geotune.minimize(objective, method, tol=1e-9)
                self.assertTrue(result.success, result.message)
                assert_allclose(result.x @ result.x.T, VECTORS[:, -2:] @ VECTORS[:, -2:].T, atol=1e-7)
                assert_allclose(result.fun, -VALUES[-2:].sum(), rtol=1e-12)

    def test_a_product_gives_the_gaussian_of_greatest_likelihood(self):
        manifold = geotune.Product(geotune.Euclidean(6), geotune.SPD(6))
        result = geotune.minimize(geotune.Objective(gaussian, manifold, len(X)), "rsv-lbfgs", tol=1e-10)
        assert_allclose(result.x[0], X.mean(0), atol=1e-7)
        assert_allclose(result.x[1], np.cov(X.T, bias=True), atol=1e-7)

    def test_oblique_and_square_stiefel(self):
        A = X[:6]

        def alignment(W, _):
            return -(A * W).sum(), -A

        unit = geotune.minimize(geotune.Objective(alignment, geotune.Oblique(6, 6), 1), tol=1e-10)
        assert_allclose(unit.x, A / np.linalg.norm(A, axis=0), atol=1e-8)
        U, _, V = np.linalg.svd(A)
        start = np.diag([np.sign(np.linalg.det(A)), 1, 1, 1, 1, 1])
        polar = geotune.minimize(geotune.Objective(alignment, geotune.Stiefel(6, 6), 1, start), tol=1e-10)
        assert_allclose(polar.x, U @ V, atol=1e-7)

    def test_tol_and_passes_mean_what_they_say(self):
        def norm(x):
            gradient = variance(x, slice(None))[1]
            return np.linalg.norm(gradient - x * (x @ gradient))

        read = {}

        def counted(x, batch):
            key = b"" if isinstance(batch, slice) else batch.tobytes()
            read[key or x.tobytes()] = len(X[batch])  # a step's points share their batch
            return variance(x, batch)

        x0 = np.eye(6)[5]
        result = geotune.minimize(leading(counted, x0=x0, check=False), "rsv-lbfgs", tol=1e-3)
        self.assertLessEqual(norm(result.x), 1e-3 * norm(x0))
        self.assertAlmostEqual(result.passes, sum(read.values()) / len(X), delta=0.05)
        short = geotune.minimize(leading(), "rsgd", passes=3)
        self.assertEqual((short.success, short.status), (False, "budget"))

    def test_a_seed_repeats(self):
        first, again, other = (geotune.minimize(leading(), seed=seed).x for seed in (3, 3, 4))
        self.assertTrue((first == again).all())
        self.assertFalse((first == other).all())

    def test_a_pymanopt_problem_agrees_with_pymanopt(self):
        manifold = pymanopt.manifolds.Product([
            pymanopt.manifolds.SymmetricPositiveDefinite(3, k=2), pymanopt.manifolds.Stiefel(6, 2)])
        targets = np.array([C[:3, :3], C[3:, 3:]])

        @pymanopt.function.autograd(manifold)
        def cost(S, W):
            fit = anp.sum(anp.linalg.slogdet(S)[1]) + anp.sum(anp.linalg.inv(S) * targets)
            return fit - anp.trace(W.T @ C @ W @ np.diag([2.0, 1.0]))

        problem = pymanopt.Problem(manifold, cost)
        ours = geotune.minimize(problem, tol=1e-9)
        theirs = pymanopt.optimizers.TrustRegions(verbosity=0).run(
            problem, initial_point=[np.array([np.eye(3)] * 2), np.eye(6, 2)])
        assert_allclose(ours.fun, theirs.cost, rtol=1e-10)
        assert_allclose(ours.x[0], targets, atol=1e-5)


class Faults(unittest.TestCase):
    def test_the_check_says_what_looks_wrong(self):
        def scaled(value, gradient):
            def function(x, batch):
                count = len(X[batch])
                f, g = variance(x, batch)
                return value(count) * f, gradient(count) * g
            return function

        def one(_):
            return 1

        for expected, function in {
            "sign looks wrong": scaled(one, lambda _: -1),
            "too small by a factor of two": scaled(one, lambda _: 0.5),
            "too large by a factor of two": scaled(one, lambda _: 2),
            "the value and the gradient change .* sum": scaled(float, float),
            "the gradient changes .* sum": scaled(one, float),
            "ignore its batch": lambda x, _: variance(x, slice(None)),
            "must not be random": scaled(lambda _: np.random.uniform(1, 100), one),
            "missing term": lambda x, batch: (variance(x, batch)[0] + 5 * x[0], variance(x, batch)[1]),
        }.items():
            with self.subTest(expected), self.assertRaisesRegex(ValueError, expected + ".*check=False"):
                geotune.minimize(leading(function))
        self.assertTrue(geotune.minimize(leading(scaled(one, lambda _: 0.5), check=False), "rsvrg").success)

    def test_the_check_passes_right_gradients_at_any_scale_and_precision(self):
        for unit, kind in (1e-12, np.float64), (1e12, np.float64), (1, np.float32):
            data = (unit * X).astype(kind)

            def squares(x, batch):
                D = x.astype(kind) - data[batch]
                return (D * D).sum(1).mean(), 2 * D.mean(0)

            with self.subTest(unit=unit, kind=kind):
                objective = geotune.Objective(squares, geotune.Euclidean(6), len(X), unit * np.arange(6.0))
                assert_allclose(geotune.minimize(objective, tol=1e-4).x, unit * X.mean(0), rtol=1e-2)

    def test_mistakes_are_named(self):
        def of(manifold, x0=None, function=variance):
            return lambda: geotune.minimize(geotune.Objective(function, manifold, len(X), x0))

        stiefel = geotune.Stiefel(6, 2)
        pair = geotune.Product(geotune.Euclidean(6), geotune.SPD(6))
        for expected, call in {
            r"x0 has shape \(2, 6\).*transpose": of(stiefel, np.eye(2, 6)),
            r"x0 is not on Stiefel\(6, 2\): column 0 has norm": of(stiefel, np.ones((6, 2))),
            r"factor 1 .*SPD\(6\): it is not positive definite": of(pair, [X[0], -C]),
            "swap the sizes": of(geotune.Stiefel(2, 6)),
            r"the gradient has shape \(6,\)": of(stiefel, function=lambda x, _: (1, x[:, 0])),
            "a list with an array for each factor": of(pair, function=lambda x, _: (1, x[0])),
            "must return two things": of(stiefel, function=lambda x, _: 1.0),
            "take the mean": of(stiefel, function=lambda x, _: (x, x)),
            "at the start the objective is NaN": of(stiefel, function=lambda x, _: (np.nan, x)),
            "ComplexCircle is not supported": of(pymanopt.manifolds.ComplexCircle(3)),
            "unknown method": lambda: geotune.minimize(leading(), "adam"),
            "has no parameter": lambda: geotune.minimize(leading(), "rsvrg", {"eta2": 1}),
            "only finds leading eigenvectors": lambda: geotune.minimize(leading(), "vr-pca"),
        }.items():
            with self.subTest(expected), self.assertRaisesRegex((TypeError, ValueError), expected):
                call()

    def test_an_exception_keeps_its_traceback(self):
        def broken(x, batch):
            return {}["mine"]

        try:
            geotune.minimize(leading(broken))
        except KeyError as error:
            self.assertEqual(traceback.extract_tb(error.__traceback__)[-1].name, "broken")
        else:
            self.fail("nothing was raised")
        self.assertTrue(geotune.minimize(leading()).success)

    def test_a_blow_up_diverges_without_reaching_the_function(self):
        manifold = geotune.Product(geotune.Euclidean(6), geotune.SPD(6))
        with np.errstate(all="ignore"):
            result = geotune.minimize(geotune.Objective(gaussian, manifold, len(X)), "rsvrg", {"step": 50})
        self.assertEqual(result.status, "diverged")
        assert_allclose(gaussian(result.x, slice(None))[0], result.fun)

    def test_a_function_may_change_its_arguments(self):
        kept = np.empty(6)

        def careless(x, batch):
            value, kept[:] = variance(x, batch)
            x[:] = np.nan
            if not isinstance(batch, slice):
                batch[:] = 0
            return value, kept

        results = [geotune.minimize(leading(function), "rsv-lbfgs").x for function in (careless, variance)]
        self.assertTrue((results[0] == results[1]).all())

    def test_ctrl_c_returns_the_best_point(self):
        anchors = []

        def interrupted(x, batch):
            if isinstance(batch, slice) and len(anchors) == 3:
                raise KeyboardInterrupt
            if isinstance(batch, slice):
                anchors.append(variance(x, batch)[0])
            return variance(x, batch)

        result = geotune.minimize(leading(interrupted), "rsvrg")
        self.assertEqual((result.status, result.fun), ("interrupted", min(anchors)))
        assert_allclose(variance(result.x, slice(None))[0], result.fun)

    def test_long_work_shows_its_progress(self):
        clock = iter(range(10**6))
        with mock.patch("time.monotonic", lambda: next(clock)), contextlib.redirect_stderr(io.StringIO()) as shown:
            geotune.minimize(leading(), "rlbfgs", progress=True)
        self.assertRegex(shown.getvalue(), r"\rrlbfgs: pass 3\.0, value -\d")


@unittest.skipUnless(sys.platform == "linux", "these list processes as Linux does")
class Processes(unittest.TestCase):
    def test_one_child_serves_calls_from_threads_and_survives_forks(self):
        leading_value(1)
        kept = children()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            values = pool.map(leading_value, range(4))
        leading_value(1)
        self.assertEqual(children(), kept)
        with concurrent.futures.ThreadPoolExecutor(4) as threads:
            values += threads.map(leading_value, range(4))
        assert_allclose(values, -VALUES[-1])
        self.assertEqual(values[:4], values[4:])


SCRIPT = """
import os, sys, numpy as np, geotune
X = np.random.default_rng(0).normal(size=(500, 4)) * [3, 2, 1, 1]
def cost(w, batch):
    print("noise")
    if os.environ.get("DIE"):
        os.kill(os.getpid(), 9)
    y = X[batch] @ w
    penalty = float(os.environ.get("PENALTY", 0))
    return -y @ y / len(y) + penalty * w[0] ** 2, -2 * X[batch].T @ y / len(y) + 2 * penalty * w[0] * np.eye(4)[0]
top = np.linalg.eigh(X.T @ X)[1][:, -1]
error = (lambda w: 1 - (w @ top) ** 2) if os.environ.get("OWN") else None
result = geotune.main(geotune.Objective(cost, geotune.Sphere(4), len(X), np.eye(4)[3], error=error))
print("result", result.method, result.status, abs(result.x @ top), file=sys.stderr)
"""


class Command(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name
        with open(os.path.join(self.folder, "mine.py"), "w") as script:
            script.write(SCRIPT)

    def script(self, line, status=0, **variables):
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        done = subprocess.run(
            [sys.executable, "mine.py", *line.split()], cwd=self.folder, capture_output=True, text=True, timeout=60,
            env={**os.environ, "PYTHONPATH": path, "XDG_CACHE_HOME": self.folder, **variables})
        done.stderr = done.stderr.replace("noise\n", "")
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def test_run_prints_clean_json_and_returns_the_best(self):
        done = self.script("run --json --method rsgd --method rlbfgs --passes 40 --export mine.svg")
        runs = json.loads(done.stdout)["runs"]
        self.assertEqual([(r["status"], r["trace"][0]["error"]) for r in runs], [("budget", 1), ("converged", 1)])
        self.assertRegex(done.stderr, r"result rlbfgs converged (1\.0|0\.9999999)")
        self.assertTrue(os.path.getsize(os.path.join(self.folder, "mine.svg")))

    def test_the_scripts_own_error_is_plotted(self):
        run = json.loads(self.script("run --json --method rsvrg", OWN="1").stdout)["runs"][0]
        self.assertEqual(run["status"], "converged")
        self.assertTrue(0.9 < run["trace"][0]["error"] < 1)

    def test_a_session_resumes_and_replays_unless_the_objective_has_changed(self):
        self.script("run --passes 3 --set 1:eta2=0.2 --seeds 2 --save kept.json")
        self.assertIn("matches the saved session exactly", self.script("replay kept.json").stderr)
        self.assertIn("converged", self.script("run --resume kept.json --passes 90 --save kept.json").stderr)
        self.assertRegex(self.script("run --resume kept.json").stderr, r"converged (1\.0|0\.9999999)")
        # This penalty and its gradient are zero at the start.
        self.assertIn("the objective changed", self.script("run --resume kept.json", 1, PENALTY="0.01").stderr)
        with open(os.path.join(self.folder, "kept.json")) as saved:
            self.assertNotIn("python", saved.read())

    def test_a_sweep_names_a_command_that_repeats_its_winner(self):
        winner = json.loads(self.script("sweep --method rsvrg --grid step=0.001,0.02 --json").stdout)["winner"]
        again = json.loads(self.script(winner["command"].split(" mine.py ")[1] + " --json").stdout)["runs"][0]
        self.assertEqual((again["params"]["step"], again["passes"]), (0.02, winner["passes"]))

    def test_geotune_ends_with_a_killed_script(self):
        # This returns only once both have closed their output.
        self.assertIn("the script has stopped", self.script("run --passes 0 --tol 0", -9, DIE="1").stderr)


if __name__ == "__main__":
    unittest.main()
