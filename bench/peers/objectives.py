"""Compare geotune.minimize with pymanopt on the objectives of sums.py, and print Markdown tables.

It needs pymanopt, threadpoolctl, Debian's dataset-fashion-mnist and geotune. Run it on an idle machine.
"""

import argparse
import statistics
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from time import perf_counter
from typing import Any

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


def run_pymanopt(optimizer: str, task: Sum, seed: int) -> Outcome:
    start = task.start(np.random.default_rng(seed))
    first_norm = measure(task, start)[1]
    manifold = peer_manifold(task)
    calls = PeerCalls(task)
    numpy = pymanopt.function.numpy(manifold)
    problem = pymanopt.Problem(
        manifold, numpy(lambda *x: calls.cost(*x)), euclidean_gradient=numpy(lambda *x: calls.gradient(*x)),
        euclidean_hessian=numpy(lambda *x: calls.hessian(*x)))
    solver = getattr(pymanopt.optimizers, optimizer)(
        min_gradient_norm=TOLERANCE * first_norm, min_step_size=0, max_time=np.inf, max_iterations=10 * MOST_PASSES,
        max_cost_evaluations=np.inf, verbosity=0)
    begin = perf_counter()
    try:
        end = as_list(solver.run(problem, initial_point=native(start)).point)
    except OutOfPasses:
        end = calls.iterate.point if calls.iterate else start
    seconds = perf_counter() - begin
    value, norm = measure(task, end)
    return Outcome(calls.passes, calls.passes, seconds, value, norm / first_norm, optimizer)


def geotune_manifold(task: Sum) -> geotune.Manifold[Any]:
    factors = [getattr(geotune, name)(*shape) for name, shape in task.factors]
    return geotune.Product(*factors) if len(factors) > 1 else factors[0]


def run_geotune(method: str | None, task: Sum, seed: int) -> Outcome:
    """Run with the gradient check on, and time all of it, from the making of the Objective."""
    start = task.start(np.random.default_rng(seed))
    terms = 0

    def cost(point: Point | Array, batch: Batch) -> tuple[float, Point | Array]:
        nonlocal terms
        terms += task.samples if isinstance(batch, slice) else len(batch)
        value, gradient = task.at(as_list(point), batch)
        return value, native(gradient()[0])

    begin = perf_counter()
    objective = geotune.Objective(cost, geotune_manifold(task), samples=task.samples, x0=native(start))
    result = geotune.minimize(objective, method=method, tol=TOLERANCE, passes=MOST_PASSES, seed=seed)
    seconds = perf_counter() - begin
    value, norm = measure(task, as_list(result.x))
    return Outcome(result.passes, terms / task.samples, seconds, value, norm / measure(task, start)[1], result.method)


def request_microseconds() -> float:
    """Return the median time from the function's return to its next call, on 250 numbers and batches of 256.

    That includes a step of rSGD in the other process.
    """
    gaps = []
    returned = perf_counter()

    def cost(point: Array, batch: Batch) -> tuple[float, Array]:
        nonlocal returned
        gaps.append(perf_counter() - returned)
        value = float(np.vdot(point, point)) / 2
        returned = perf_counter()
        return value, point

    objective = geotune.Objective(cost, geotune.Euclidean(50, 5), samples=256_000, x0=np.ones((50, 5)), check=False)
    geotune.minimize(objective, method="rsgd", params={"batch": 256, "step": 1e-5}, passes=20)
    return 1e6 * statistics.median(gaps)


SOLVERS = {
    "CG": partial(run_pymanopt, "ConjugateGradient"), "TR": partial(run_pymanopt, "TrustRegions"),
    "rsv-lbfgs": partial(run_geotune, "rsv-lbfgs"), "minimize": partial(run_geotune, None),
}
Outcomes = dict[str, list[Outcome]]  # for each solver, by seed


def compare(task: Sum, seeds: int) -> Outcomes:
    check_derivatives(task)
    outcomes: Outcomes = {solver: [] for solver in SOLVERS}
    for seed in range(1, seeds + 1):
        for solver, run in SOLVERS.items():
            outcomes[solver].append(run(task, seed))
            print(task.name, seed, outcomes[solver][-1], file=sys.stderr)
    return outcomes


def typical(outcomes: Outcomes, solver: str, figure: str) -> float:
    return statistics.geometric_mean(getattr(outcome, figure) for outcome in outcomes[solver])


def gain(outcomes: Outcomes, solver: str, figure: str) -> float:
    """Return the better peer's figure over a solver's. A peer that gave up is charged only what it had spent."""
    return min(typical(outcomes, peer, figure) for peer in ("CG", "TR")) / typical(outcomes, solver, figure)


def remarks(name: str, outcomes: Outcomes) -> Iterator[str]:
    """Name the runs that gave up, and the seeds from which the solvers reached different minima."""
    for seed, runs in enumerate(zip(*outcomes.values()), start=1):
        for solver, run in zip(outcomes, runs):
            if not run.converged:
                yield f"{name}, seed {seed}: {solver} gave up at a gradient of {run.gradient:.1e}."
        values = {solver: run.value for solver, run in zip(outcomes, runs) if run.converged}
        if values and max(values.values()) - min(values.values()) > 1e-6:
            listed = ", ".join(f"{solver} {value:.6f}" for solver, value in values.items())
            yield f"{name}, seed {seed}, different minima: {listed}."


def print_report(results: dict[str, Outcomes]) -> None:
    gains = [("rsv-lbfgs", "passes"), ("rsv-lbfgs", "evaluations"), ("minimize", "seconds")]
    print("| objective | CG | TR | rsv-lbfgs | `minimize` | fewer passes | fewer evaluations | faster |")
    print("|---" * 8 + "|")
    for name, outcomes in results.items():
        cells = [f"{typical(outcomes, solver, 'passes'):.0f} ({typical(outcomes, solver, 'seconds'):.2f} s)"
                 for solver in SOLVERS]
        cells[-1] += f", {outcomes['minimize'][0].method}"
        print("|", " | ".join([name, *cells, *(f"{gain(outcomes, *which):.1f}×" for which in gains)]), "|")
    means = (statistics.geometric_mean(gain(outcomes, *which) for outcomes in results.values()) for which in gains)
    print("| geometric mean | | | | |", " | ".join(f"{mean:.1f}×" for mean in means), "|\n")
    for name, outcomes in results.items():
        for remark in remarks(name, outcomes):
            print("-", remark)


def main() -> None:
    makers = sums.TUNED_ON | sums.HELD_OUT
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--objectives", nargs="*", choices=makers, default=list(makers))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--threads", type=int, help="of the BLAS, for both sides (default: its own choice)")
    parser.add_argument("--fashion", type=Path, default=Path("/usr/share/datasets/fashion-mnist"))
    args = parser.parse_args()
    threadpool_limits(args.threads)
    results = {}
    for key in args.objectives:
        task = makers[key](sums.fashion(args.fashion))
        name = task.name + (" (held out)" if key in sums.HELD_OUT else "")
        results[name] = compare(task, args.seeds)
    if results:
        print_report(results)
    print(f"\nA request takes {request_microseconds():.0f} µs beyond the function.")


if __name__ == "__main__":
    main()
