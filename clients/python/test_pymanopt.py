"""Tests of Run.pymanopt with the real library. The races are in internal/cli."""

import json
import pathlib
import tempfile
import unittest

import numpy as np
import pymanopt
from pymanopt.manifolds import Euclidean, Product, Sphere
from pymanopt.optimizers import ConjugateGradient, NelderMead, SteepestDescent, TrustRegions

import geotune

SPECTRUM = np.linspace(0.1, 1, 30) ** 4


def rayleigh():
    manifold = Sphere(len(SPECTRUM))
    return pymanopt.Problem(manifold, pymanopt.function.autograd(manifold)(lambda x: -(SPECTRUM * x * x).sum()))


class AdapterTest(unittest.TestCase):
    def race(self, optimizer, problem=None, **setup):
        """Return the result, and the samples."""
        with tempfile.TemporaryDirectory() as name:
            folder = pathlib.Path(name)
            (folder / "control.jsonl").write_text(json.dumps({"protocol": 1, "seed": 1, **setup}) + "\n")
            with geotune.Run(folder=folder) as run:
                result = run.pymanopt(optimizer, problem or rayleigh())
            lines = [json.loads(line) for line in (folder / "log.jsonl").read_text().splitlines()]
        return result, [line for line in lines if "geotune" not in line]

    def test_with_no_geotune_the_result_is_the_librarys_own(self):
        start = np.ones(30) / np.sqrt(30)
        for kind in SteepestDescent, ConjugateGradient, TrustRegions:
            ours = geotune.Run().pymanopt(kind(verbosity=0), rayleigh(), initial_point=start)
            theirs = kind(verbosity=0).run(rayleigh(), initial_point=start)
            np.testing.assert_array_equal(ours.point, theirs.point)

    def test_the_last_iterate_is_logged_and_none_is_worse(self):
        for kind in SteepestDescent, ConjugateGradient, TrustRegions:
            result, samples = self.race(kind(verbosity=0, max_iterations=5), budget=1000)
            costs = [sample["cost"] for sample in samples]
            self.assertEqual((result.iterations, costs[-1]), (5, result.cost))
            self.assertEqual(costs, sorted(costs, reverse=True))

    def test_default_limits_give_way_only_to_geotunes(self):
        optimizer = SteepestDescent(verbosity=0)
        lifted, _ = self.race(optimizer, tol=1e-30)
        own, _ = self.race(optimizer)
        self.assertIn("min grad norm", own.stopping_criterion)
        self.assertLess(lifted.gradient_norm, own.gradient_norm / 10)

    def test_the_budget_ends_a_run_that_rejects_every_step(self):
        manifold = Euclidean(2)
        numpy = pymanopt.function.numpy(manifold)
        uphill = pymanopt.Problem(manifold, numpy(lambda x: x @ x), euclidean_gradient=numpy(lambda x: -2 * x),
                                  euclidean_hessian=numpy(lambda x, v: 2 * v))
        result, samples = self.race(TrustRegions(verbosity=0), uphill, budget=8)
        self.assertIn("geotune", result.stopping_criterion)
        self.assertEqual({sample["cost"] for sample in samples}, {result.cost})

    def test_each_setting_changes_the_run_from_where_it_is_set(self):
        for kind, name, value in (
            (SteepestDescent, "contraction_factor", 0.1), (SteepestDescent, "optimism", 9),
            (SteepestDescent, "sufficient_decrease", 0.9), (ConjugateGradient, "contraction_factor", 0.1),
            (ConjugateGradient, "sufficient_decrease", 0.9), (TrustRegions, "kappa", 1e-6), (TrustRegions, "theta", 3),
        ):
            with self.subTest(kind=kind.__name__, name=name):
                change = {"passes": 0, "step": 2, "set": {name: value}}
                plain, changed = (
                    [sample["cost"] for sample in self.race(kind(verbosity=0), budget=80, schedule=schedule)[1]]
                    for schedule in ([], [change]))
                self.assertEqual(plain[:2], changed[:2])
                self.assertNotEqual(plain, changed)

    def test_a_method_with_no_gradient_logs_its_best_point(self):
        manifold = Euclidean(2)
        points = set()

        @pymanopt.function.numpy(manifold)
        def cost(x):
            points.add(x.tobytes())
            return x @ x

        np.random.seed(1)
        result, samples = self.race(NelderMead(verbosity=0), pymanopt.Problem(manifold, cost), budget=30)
        self.assertEqual((samples[-1]["passes"], samples[-1]["cost"]), (len(points), result.cost))

    def test_points_of_a_product(self):
        manifold = Product([Sphere(3), Euclidean(2)])
        cost = pymanopt.function.autograd(manifold)(lambda x, y: x[0] + (y * y).sum())
        _, samples = self.race(TrustRegions(verbosity=0), pymanopt.Problem(manifold, cost))
        self.assertAlmostEqual(samples[-1]["cost"], -1)

    def test_a_version_without_the_hooks_is_refused(self):
        optimizer = TrustRegions()
        del optimizer._min_step_size
        self.assertRaisesRegex(RuntimeError, "pymanopt==2.2.1", geotune.Run().pymanopt, optimizer, rayleigh())
        self.assertRaisesRegex(TypeError, r"TrustRegions\(\)", geotune.Run().pymanopt, TrustRegions, rayleigh())
