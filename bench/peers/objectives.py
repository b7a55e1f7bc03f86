"""Compare geotune.minimize with pymanopt on the objectives of sums.py, and print Markdown tables.

It needs pymanopt, threadpoolctl, Debian's dataset-fashion-mnist and geotune. Run it on an idle machine.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np
import pymanopt
from threadpoolctl import threadpool_limits

import geotune
import sums
from sums import Array, Batch, Point, Sum

TOLERANCE = 1e-6
# Either side gives up after this many passes.
MOST_PASSES = 3000


@dataclass
class Outcome:
    passes: float
    evaluations: float  # terms evaluated, over N: a sample that is read once for three points counts three times
    seconds: float
    value: float
    gradient: float  # relative to the start's
    method: str

    @property
    def converged(self) -> bool:
        return self.gradient <= TOLERANCE


def peer_manifold(task: Sum) -> pymanopt.manifolds.Product:
    """Return the task's manifold. A lone factor stays unwrapped, since Product adds time to each operation."""
    names = {"SPD": "SymmetricPositiveDefinite"}
    factors = [getattr(pymanopt.manifolds, names.get(name, name))(*shape) for name, shape in task.factors]
    return pymanopt.manifolds.Product(factors) if len(factors) > 1 else factors[0]


def native(point: Point) -> Point | Array:
    """Return a point as both solvers take it: a list only on a product."""
    return point if len(point) > 1 else point[0]


def as_list(point: Point | Array) -> Point:
    return [point] if isinstance(point, np.ndarray) else list(point)


def measure(task: Sum, point: Point) -> tuple[float, float]:
    """Return the value, and the Riemannian gradient's norm by pymanopt's geometry."""
    manifold = peer_manifold(task)
    value, gradient = task.at(point, slice(None))
    tangent = manifold.euclidean_to_riemannian_gradient(native(point), native(gradient()[0]))
    return float(value), float(manifold.norm(native(point), tangent))


def check_derivatives(task: Sum) -> None:
    """Compare the gradient and the Hessian with central differences: a wrong Hessian would slow only the peer."""
    rng = np.random.default_rng(0)
    point = task.start(rng)
    manifold = peer_manifold(task)
    direction = as_list(manifold.projection(native(point), native([rng.standard_normal(x.shape) for x in point])))
    step = 1e-6
    ahead, behind = (task.at([x + h * v for x, v in zip(point, direction)], slice(None)) for h in (step, -step))
    gradient, prepare = task.at(point, slice(None))[1]()
    slope = sum(np.vdot(g, v) for g, v in zip(gradient, direction))
    np.testing.assert_allclose(slope, (ahead[0] - behind[0]) / (2 * step), rtol=1e-5, err_msg=task.name)
    for product, after, before in zip(prepare()(direction), ahead[1]()[0], behind[1]()[0]):
        np.testing.assert_allclose(product, (after - before) / (2 * step), atol=1e-6, rtol=1e-5, err_msg=task.name)


class Visit:
    """One point of pymanopt's, where nothing is computed twice or before it is asked for."""

    def __init__(self, task: Sum, point: Point) -> None:
        self.point = [x.copy() for x in point]
        self.value, gradient = task.at(point, slice(None))
        self.derivatives = cache(gradient)

    @cached_property
    def hessian(self) -> sums.Hessian:
        return self.derivatives()[1]()


class OutOfPasses(Exception):
    pass


class PeerCalls:
    """A task's functions for pymanopt. Each new point is one pass, and so is each Hessian-vector product."""

    def __init__(self, task: Sum) -> None:
        self.task = task
        self.passes = 0
        self.latest: Visit | None = None
        self.iterate: Visit | None = None  # where the gradient was last taken: a rejected step returns there

    def count(self) -> None:
        if self.passes == MOST_PASSES:
            raise OutOfPasses
        self.passes += 1

    def visit(self, point: tuple[Array, ...]) -> Visit:
        for known in (self.iterate, self.latest):
            if known and all(map(np.array_equal, known.point, point)):
                return known
        self.count()
        self.latest = Visit(self.task, list(point))
        return self.latest

    def cost(self, *point: Array) -> float:
        return self.visit(point).value

    def gradient(self, *point: Array) -> Point | Array:
        self.iterate = self.visit(point)
        return native(self.iterate.derivatives()[0])

    def hessian(self, *point_and_change: Array) -> Point | Array:
        factors = len(self.task.factors)
        self.count()
        return native(self.visit(point_and_change[:factors]).hessian(list(point_and_change[factors:])))


def run_pymanopt(optimizer: str, task: Sum, seed: int, clock: Callable[[], float]) -> Outcome:
    start = task.start(np.random.default_rng(seed))
    first_norm = measure(task, start)[1]
    manifold = peer_manifold(task)
    calls = PeerCalls(task)
    numpy = pymanopt.function.numpy(manifold)
    problem = pymanopt.Problem(
        manifold, numpy(lambda *x: calls.cost(*x)), euclidean_gradient=numpy(lambda *x: calls.gradient(*x)),
        euclidean_hessian=numpy(lambda *x: calls.hessian(*x)))
    # A failed line search visits its points again for ever, and each visit counts, so MOST_PASSES ends every run.
    solver = getattr(pymanopt.optimizers, optimizer)(
        min_gradient_norm=TOLERANCE * first_norm, min_step_size=0, max_time=np.inf, max_iterations=10 * MOST_PASSES,
        max_cost_evaluations=np.inf, verbosity=0)
    begin = clock()
    try:
        end = as_list(solver.run(problem, initial_point=native(start)).point)
    except OutOfPasses:
        end = calls.iterate.point if calls.iterate else start
    seconds = clock() - begin
    value, norm = measure(task, end)
    return Outcome(calls.passes, calls.passes, seconds, value, norm / first_norm, optimizer)
