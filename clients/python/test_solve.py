"""Tests of geotune.mean and geotune.solve, against pyRiemann, NumPy and scikit-learn."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from pyriemann.geometry.distance import distance_riemann
from pyriemann.geometry.mean import gmean, mean_riemann
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression

import geotune


def covariances(count, order, seed=0, complex_=False):
    random = np.random.default_rng(seed)
    signals = random.standard_normal((count, order, 4 * order))
    if complex_:
        signals = signals + 1j * random.standard_normal(signals.shape)
    return signals @ signals.conj().transpose(0, 2, 1) / (4 * order)


def table(rows=200, columns=6):
    return np.random.default_rng(0).standard_normal((rows, columns)) * np.linspace(3, 1, columns)


def reference(matrices, **arguments):
    return mean_riemann(matrices, tol=1e-13, maxiter=500, **arguments)


class Case(unittest.TestCase):
    def setUp(self):
        caught = warnings.catch_warnings()
        caught.__enter__()
        self.addCleanup(caught.__exit__, None, None, None)
        warnings.simplefilter("error", geotune.SolveWarning)


class Mean(Case):
    def test_equals_pyriemann(self):
        for count, order in [(30, 5), (4, 4), (1, 3), (7, 1), (3, 6)]:
            for complex_ in (False, True):
                with self.subTest(count=count, order=order, complex=complex_):
                    matrices = covariances(count, order, complex_=complex_)
                    weights = np.arange(1, count + 1)
                    assert_allclose(geotune.mean(matrices), reference(matrices), atol=1e-8)
                    assert_allclose(geotune.mean(matrices, weights), reference(matrices, sample_weight=weights),
                                    atol=1e-8)

    def test_the_last_step_leaves_it_well_within_tol(self):
        for seed in range(20):
            matrices = covariances(50, 6, seed)
            self.assertLess(distance_riemann(geotune.mean(matrices, tol=1e-5), reference(matrices)), 1e-6)

    def test_any_array_is_taken_and_left_alone(self):
        matrices = covariances(20, 4)
        before = matrices.copy()
        want = geotune.mean(matrices)
        strided = np.repeat(matrices, 2, axis=0)[::2]
        for same in (np.asfortranarray(matrices), strided, matrices.astype(">f8"), matrices.tolist(), list(matrices),
                     matrices.astype(np.longdouble), matrices.astype(object)):
            assert_array_equal(geotune.mean(same), want)
        assert_allclose(geotune.mean(matrices.astype(np.float32)), want, atol=1e-6)
        assert_array_equal(matrices, before)
        want += 1  # The result is the caller's to change.

    def test_leading_axes_are_separate_sets(self):
        sets = covariances(30, 3).reshape(2, 3, 5, 3, 3)
        assert_allclose(geotune.mean(sets), [[reference(one) for one in row] for row in sets], atol=1e-8)

    def test_takes_pyriemanns_arguments(self):
        matrices = covariances(20, 4)
        assert_allclose(gmean(matrices, metric=geotune.mean, tol=1e-13, maxiter=50, init=np.eye(4)),
                        reference(matrices), atol=1e-12)
        with self.assertWarnsRegex(geotune.SolveWarning, "not converged") as caught:
            geotune.mean(matrices, maxiter=2)
        self.assertEqual(caught.filename, __file__)

    def test_refusals(self):
        matrices = covariances(5, 3)
        singular = np.concatenate([matrices, np.ones((1, 3, 3))])
        for arguments, message in [
            ((matrices[0],), r"shape \(3, 3\)"),
            ((matrices[:, :2],), r"shape \(5, 2, 3\)"),
            ((matrices[:0],), "empty"),
            ((singular,), "shrink=0"),
            ((matrices * np.nan,), "^data: "),
            ((matrices, [1, 2]), "^sample_weight: it has 2 weights for 5"),
            ((matrices, [1, 2, 3, 4, -1]), "^sample_weight: weight 5 is -1"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                geotune.mean(*arguments)
        assert_allclose(geotune.mean(singular, drop_invalid=True), reference(matrices), atol=1e-8)


class Solve(Case):
    def test_components_equal_scikit_learns(self):
        data = table()
        solution = geotune.solve(data, rank=2, center=True, scale=False, seed=None)
        peer = PCA(2).fit(data)
        assert_allclose(abs(peer.components_ @ solution.x), np.eye(2), atol=1e-9)
        assert_allclose(solution.variance_shares, peer.explained_variance_ratio_)
        self.assertEqual((solution.problem, solution.samples, solution.converged), ("pca", 200, True))
        self.assertIn("variance_shares", dir(solution))
        self.assertFalse(hasattr(solution, "rmse"))
        assert_array_equal(pickle.loads(pickle.dumps(solution)).eigenvalues, solution.eigenvalues)

    def test_sparse_equals_numpy(self):
        data = table()
        data[abs(data) < 1] = 0
        values, vectors = np.linalg.eigh(data.T @ data / len(data))
        for kind in ("csr_matrix", "csr_array", "csc_array", "coo_array", "lil_array", "dok_array", "bsr_array"):
            with self.subTest(kind):
                solution = geotune.solve(getattr(scipy.sparse, kind)(data))
                assert_allclose(solution.eigenvalue, values[-1])
                assert_allclose(abs(solution.x @ vectors[:, -1]), 1)

    def test_sparse_that_would_not_fit_dense(self):
        size = 200_000
        diagonal = np.ones(size)
        diagonal[7] = 3
        solution = geotune.solve(scipy.sparse.diags_array(diagonal, shape=(size + 1, size)))
        assert_allclose(solution.eigenvalue, 9 / (size + 1))
        assert_allclose(solution.x[7], 1)

    def test_logistic_equals_scikit_learns(self):
        data = table()
        labels = np.where(data[:, 0] + 3 * np.random.default_rng(1).standard_normal(200) > 0, "yes", "no")
        solution = geotune.solve(data, labels.astype(object), l2=0.01)
        peer = LogisticRegression(C=1 / (0.01 * 200), tol=1e-12, fit_intercept=False).fit(data, labels)
        assert_allclose(solution.x, peer.coef_[0], atol=1e-6)
        self.assertEqual(solution.labels, ["no", "yes"])

    def test_class_means(self):
        matrices = covariances(30, 3)
        labels = np.arange(30) % 3
        solution = geotune.solve(matrices, labels)
        assert_allclose(solution.x, [reference(matrices[labels == k]) for k in range(3)], atol=1e-11)
        self.assertEqual(solution.labels, [0, 1, 2])
        with self.assertRaisesRegex(ValueError, "label of matrix 2 is missing"):
            geotune.solve(matrices, ["a", None] * 15)

    def test_completion_fills_nan_and_masked_cells(self):
        random = np.random.default_rng(0)
        whole = random.standard_normal((60, 2)) @ random.standard_normal((2, 20))
        hidden = random.random(whole.shape) < 0.2
        for data in (np.where(hidden, np.nan, whole), np.ma.array(np.where(hidden, 99, whole), mask=hidden)):
            assert_allclose(geotune.solve(data, problem="completion", rank=2).x, whole, atol=1e-6)

    def test_x_is_what_out_writes_in_the_present_folder(self):
        geotune.solve(table())
        with tempfile.TemporaryDirectory() as folder:
            self.addCleanup(os.chdir, os.getcwd())
            os.chdir(folder)
            solution = geotune.solve(table(), out="x.npy")
            assert_array_equal(np.load("x.npy"), solution.x)

    def test_doubts_are_warnings(self):
        with self.assertWarnsRegex(geotune.SolveWarning, "not converged.*raise `passes`"):
            solution = geotune.solve(covariances(20, 4), passes=2)
        self.assertEqual((solution.converged, solution.status), (False, "budget"))
        with self.assertWarnsRegex(geotune.SolveWarning, "^the table is square and symmetric.*covariance=True"):
            geotune.solve(covariances(1, 5)[0])

    def test_refusals(self):
        for data, flags, message in [
            (table(), {"rnak": 2}, "unknown flag: `rnak`"),
            (table(), {"rank": "two"}, "rank"),
            (table(), {"labels": [0, 1]}, "^labels has 2 labels for 200"),
            (table(), {"weights": np.ones(200), "sample_weight": np.ones(200)}, "not both"),
            ("table.csv", {}, "must hold numbers"),
            (None, {}, "data"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                geotune.solve(data, **flags)


class Processes(Case):
    sets = [covariances(10 + seed, 4, seed) for seed in range(12)]

    def check(self, means):
        assert_array_equal(list(means), [geotune.mean(matrices) for matrices in self.sets])

    def test_threads(self):
        with ThreadPoolExecutor(4) as pool:
            self.check(pool.map(geotune.mean, self.sets))

    @unittest.skipUnless(hasattr(os, "fork"), "there is no fork")
    def test_fork_while_a_thread_calls(self):
        with ThreadPoolExecutor(1) as threads:
            busy = threads.map(geotune.mean, self.sets * 20)
            with multiprocessing.get_context("fork").Pool(2) as pool:
                self.check(pool.map_async(geotune.mean, self.sets).get(60))
            self.check(list(busy)[-len(self.sets):])

    def test_loky(self):
        self.check(joblib.Parallel(2)(joblib.delayed(geotune.mean)(matrices) for matrices in self.sets))

    def start_endless(self):
        """Returns a Python that is within an endless solve, and its child's folder in /proc."""
        script = """if True:
            import geotune, numpy, signal
            signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
            data = numpy.random.default_rng(0).standard_normal((20000, 50))
            geotune.mean([[[1]]])
            try:
                print(flush=True)
                geotune.solve(data, method="rsgd", passes=0)
            except KeyboardInterrupt:
                print(geotune.mean([[[2]], [[8]]]).round(6))
        """
        python = subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True,
                                  cwd=os.path.dirname(os.path.abspath(__file__)))
        self.addCleanup(python.communicate)
        self.addCleanup(python.kill)
        python.stdout.readline()
        child, = [pid for pid in filter(str.isdigit, os.listdir("/proc")) if status(pid)[1:2] == [str(python.pid)]]
        self.await_(lambda: int(status(child)[11]) > 20)  # ticks of computing
        return python, child

    def await_(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    @unittest.skipUnless(sys.platform == "linux", "it reads /proc")
    def test_interrupt_ends_the_work_and_the_next_call_succeeds(self):
        python, child = self.start_endless()
        python.send_signal(signal.SIGINT)
        self.assertEqual(python.wait(30), 0)
        self.assertEqual(python.stdout.read(), "[[4.]]\n")
        self.await_(lambda: status(child)[:1] in ([], ["Z"]))

    @unittest.skipUnless(sys.platform == "linux", "it reads /proc")
    def test_child_ends_with_a_killed_parent(self):
        python, child = self.start_endless()
        python.kill()
        self.await_(lambda: status(child)[:1] in ([], ["Z"]))


def status(pid):
    """The fields of a process after its name, or none if it is gone."""
    try:
        with open(f"/proc/{pid}/stat") as file:
            return file.read().rpartition(")")[2].split()
    except OSError:
        return []


if __name__ == "__main__":
    unittest.main()
