"""geotune.minimize."""

from __future__ import annotations

import dataclasses
import math
import operator
import sys
import time
from typing import Mapping

from .child import Message, borrow
from .manifolds import Point
from .objective import Objective, PymanoptProblem, as_objective
from .result import Result, read_result

_SWITCHES = {"off": 0.0, "on": 1.0, "auto": 2.0}


def minimize(
    objective: Objective[Point] | PymanoptProblem,
    method: str | None = None,
    params: Mapping[str, float | str] | None = None,
    *,
    tol: float = 1e-6,
    passes: float = 1000,
    seed: int = 1,
    x0: Point | None = None,
    progress: bool | None = None,
) -> Result[Point]:
    """Minimise an Objective, or a pymanopt.Problem as a sum of one term.

    method is a name from `geotune methods`, such as "rsv-lbfgs", and params are
    its parameters. With none, the problem's size picks one. It stops when the
    gradient's norm is tol times that at the start, or after so many passes; 0
    is endless. seed picks the mini-batches, and the start unless there is an x0.

    Long work shows its progress in a terminal or a notebook, unless progress
    says otherwise. Ctrl-C returns the best point so far.
    """
    chosen = as_objective(objective, x0)
    if not 0 <= tol < math.inf or not passes >= 0 or not 0 <= operator.index(seed) < 2**64:
        raise ValueError(f"tol, passes and seed must be 0 or more, and are {tol}, {passes} and {seed}")
    settings = {
        "method": method or "", "params": {name: _parameter(name, value) for name, value in (params or {}).items()},
        "tol": float(tol), "passes": float(passes) if passes < math.inf else 0, "seed": int(seed),
    }
    line = _ProgressLine(progress, chosen.samples)
    best: tuple[Message, bytearray] | None = None
    try:
        with borrow() as child:
            chosen._begin(child, "minimize", "", **settings)
            while True:
                message, data = child.receive()
                if message["kind"] == "result":
                    return read_result(message, chosen._point(data))
                if message["kind"] == "progress":
                    best = message, data
                else:
                    chosen._answer(child, message, data)
                line.update(message)
    except KeyboardInterrupt:
        if best is None:
            raise
        return dataclasses.replace(
            read_result(best[0], chosen._point(best[1])),
            status="interrupted", message="interrupted: x is the best point so far")
    finally:
        line.clear()


def _parameter(name: str, value: float | str) -> float:
    try:
        number = _SWITCHES[value] if isinstance(value, str) else float(value)
    except (KeyError, TypeError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"the parameter {name} must be a finite number, or off, on or auto, and is {value!r}")
    return number


class _ProgressLine:
    """One line on stderr, which appears once the work has proved slow."""

    def __init__(self, wanted: bool | None, samples: int) -> None:
        if wanted is None:
            wanted = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._due = time.monotonic() + 1.5 if wanted else math.inf
        self._samples = samples
        self._passes = 0.0
        self._best: Message | None = None
        self._width = 0

    def update(self, message: Message) -> None:
        if message["kind"] == "progress":
            self._best = message
            self._passes = message["passes"]
        elif message["kind"] == "gradients":
            self._passes += message["batch"] / self._samples or 1
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + 0.25
        if self._best is None:
            self._show("geotune: checking the objective")
        else:
            best = self._best
            self._show(f"{best['method']}: pass {self._passes:.1f}, value {best['value']:.10g}, "
                       f"gradient {best['gradient']:.1e}")

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)

    def _show(self, text: str) -> None:
        self._width = max(self._width, len(text))
        print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
