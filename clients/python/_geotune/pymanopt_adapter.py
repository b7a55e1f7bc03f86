"""Runs a pymanopt optimizer as a geotune run. Use it through Run.pymanopt."""

from __future__ import annotations

import copy
import inspect
import math
from typing import Any, Dict, Iterator, Mapping, NamedTuple

import numpy as np

from geotune import Param, Run

TESTED_VERSION = "2.2.1"

# pymanopt's default limits give way to these: the first two whenever geotune will end the run,
# and the rest if it has a budget. A zero gradient or step still ends it, as pymanopt divides by them.
_TOLERANCES = {"min_gradient_norm": 1e-150, "min_step_size": 1e-150}
_BUDGETS = {"max_iterations": 10**9, "max_time": math.inf}

# After so many rejected steps the iterate is logged again, or geotune could neither pause nor end the run.
_MOST_REJECTIONS = 4


class Setting(NamedTuple):
    """An attribute that an optimizer or its line searcher reads at every iteration."""

    low: float
    high: float | None
    help: str


_SETTINGS = {
    "contraction_factor": Setting(0.01, 0.99, "The line search shortens a rejected step by this factor."),
    "optimism": Setting(0.01, None, "The line search begins at this multiple of the step that it expects."),
    "sufficient_decrease": Setting(0, 0.99, "The share of the slope's decrease that a step must achieve."),
    "orth_value": Setting(0, None, "It restarts when successive gradients are less orthogonal than this."),
    "kappa": Setting(0, 0.99, "The inner solve ends once its residual has shrunk by this factor, at most."),
    "theta": Setting(0, None, "Near the minimum, the order of convergence is 1 + theta."),
    "rho_prime": Setting(0, 0.249, "A step is accepted if it achieves this share of the model's decrease."),
}


def run_pymanopt(run: Run, optimizer: Any, problem: Any, arguments: Mapping[str, Any]) -> Any:
    _check_version(optimizer)
    steered = copy.copy(optimizer)
    if run.tol or run.budget:
        _lift_default_limits(steered, _TOLERANCES)
    if run.budget:
        _lift_default_limits(steered, _BUDGETS)
    counted = CountedProblem(run, steered, problem)
    own_check = steered._check_stopping_criterion
    steered._check_stopping_criterion = lambda **state: counted.check_stop() or own_check(**state)
    if run.attached and arguments.get("initial_point") is None and _takes_one_point(optimizer):
        arguments = {**arguments, "initial_point": _start(run, problem.manifold)}
    result = steered.run(counted, **arguments)
    if counted.going and counted.passes > run.passes:
        counted.log(result.point, result.cost)
    if hasattr(steered, "line_searcher"):
        optimizer.line_searcher = steered.line_searcher  # for reuse_line_searcher
    return result


class CountedProblem:
    """Stands for a problem, counting its passes and logging the iterates.

    pymanopt's optimizers take the gradient only at points that they have accepted.
    """

    def __init__(self, run: Run, optimizer: Any, problem: Any) -> None:
        self.passes = run.passes
        self.going = True
        self._run = run
        self._optimizer = optimizer
        self._problem = problem
        self._costs: Dict[int, float | None] = {}  # of each point so far, by its hash
        self._iterate: tuple[Any, float | None] | None = None  # with its cost
        self._has_gradients = False
        self._least = math.inf
        self._unlogged = 0  # iterations
        run.declare({
            name: Param(float(getattr(holder, attribute)), *_SETTINGS[name])
            for name, holder, attribute in _settings(optimizer, getattr(optimizer, "_line_searcher", None))
        })

    def __getattr__(self, name: str) -> Any:
        return getattr(self._problem, name)

    def cost(self, point: Any) -> Any:
        value = self._problem.cost(point)
        self._costs[self._visit(point)] = float(value)
        if not self._has_gradients and value < self._least:  # Nelder-Mead's iterate is its best point
            self._iterate = copy.deepcopy(point), float(value)
            self._least = value
        return value

    def riemannian_gradient(self, point: Any) -> Any:
        gradient = self._problem.riemannian_gradient(point)
        self._has_gradients = True
        self._iterate = point, self._costs[self._visit(point)]
        self.log(*self._iterate, self._problem.manifold.norm(point, gradient))
        return gradient

    def riemannian_hessian(self, point: Any, tangent_vector: Any) -> Any:
        self.passes += 1
        return self._problem.riemannian_hessian(point, tangent_vector)

    def check_stop(self) -> str | None:
        self._unlogged += 1
        if self._iterate is not None and (not self._has_gradients or self._unlogged > _MOST_REJECTIONS):
            self.log(*self._iterate)
        return None if self.going else "Terminated - geotune ended the run."

    def log(self, point: Any, cost: float | None, gradient_norm: float | None = None) -> None:
        self._unlogged = 0
        if not self.going:
            return
        self.going = self._run.log(
            self.passes, cost=cost, gradient_norm=gradient_norm,
            point=point if isinstance(point, np.ndarray) else None)
        # pymanopt has copied the line searcher by now.
        for name, holder, attribute in _settings(self._optimizer, getattr(self._optimizer, "line_searcher", None)):
            setattr(holder, attribute, self._run[name])

    def _visit(self, point: Any) -> int:
        key = hash(tuple(part.tobytes() for part in _arrays(point)))
        if key not in self._costs:
            self._costs[key] = None
            self.passes += 1
        return key


def _arrays(point: Any) -> Iterator[np.ndarray]:
    if isinstance(point, (list, tuple)):
        for part in point:
            yield from _arrays(part)
    else:
        yield np.asarray(point)


def _settings(*holders: object) -> Iterator[tuple[str, object, str]]:
    """Yield each setting that some object has, with the object and its name for it."""
    for holder in holders:
        for attribute, value in list(getattr(holder, "__dict__", {}).items()):
            name = attribute.lstrip("_")
            setting = _SETTINGS.get(name)
            if setting and isinstance(value, (int, float)) and setting.low <= value <= (setting.high or 1e300):
                yield name, holder, attribute


def _check_version(optimizer: Any) -> None:
    import pymanopt

    if not isinstance(optimizer, pymanopt.optimizers.optimizer.Optimizer):
        raise TypeError(f"run.pymanopt needs an optimizer, such as TrustRegions(), and was given {optimizer!r}")
    for name in ("check_stopping_criterion", *_TOLERANCES, *_BUDGETS):
        if not hasattr(optimizer, "_" + name):
            raise RuntimeError(
                f"run.pymanopt cannot end a run of pymanopt {pymanopt.__version__}, whose optimizers have no _{name}: "
                f"pip install pymanopt=={TESTED_VERSION}")


def _lift_default_limits(optimizer: Any, limits: Mapping[str, float]) -> None:
    from pymanopt.optimizers.optimizer import Optimizer

    defaults = inspect.signature(Optimizer.__init__).parameters
    for name, lifted in limits.items():
        if getattr(optimizer, "_" + name) == defaults[name].default:
            setattr(optimizer, "_" + name, lifted)


def _takes_one_point(optimizer: Any) -> bool:
    from pymanopt.optimizers import NelderMead, ParticleSwarm

    return not isinstance(optimizer, (NelderMead, ParticleSwarm))


def _start(run: Run, manifold: Any) -> Any:
    """Return the point that geotune's methods start from, or else one that the seed decides."""
    state = np.random.get_state()
    np.random.seed(run.seed % 2**32)
    point = manifold.random_point()
    np.random.set_state(state)
    if run.problem is None:
        return point
    start = np.load(run.problem.start)
    if not isinstance(point, np.ndarray) or point.squeeze().shape != start.squeeze().shape:
        raise ValueError(f"the points of {manifold} are not arrays of the start's shape, {start.shape}: "
                         f"choose the manifold of geotune's {run.problem.name} problem")
    return start.reshape(point.shape)
