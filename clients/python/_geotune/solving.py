"""geotune.solve and geotune.mean: the solve command, on arrays."""

from __future__ import annotations

import itertools
import numbers
import os
import re
import warnings
from dataclasses import dataclass, field, fields
from typing import Any, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import npy
from .child import borrow

_PATH_FLAGS = ("out", "mask", "weights", "labels")


class SolveWarning(UserWarning):
    """A reason to doubt an answer of solve or mean."""


@dataclass(eq=False)
class Solution:
    """What solve found. x is what --out writes, and the rest is what --json prints.

    The problem's own facts, such as eigenvalues, labels or rmse, are attributes too.
    """

    x: NDArray[Any] = field(repr=False)
    problem: str
    samples: int
    dim: int
    method: str
    status: str
    passes: float
    seconds: float
    objective: float | None
    gradient_norm: float | None
    notes: list[str] = field(repr=False)
    facts: dict[str, Any]

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    def __getattr__(self, name: str) -> Any:
        facts = vars(self).get("facts", {})  # absent while it is unpickled
        if name not in facts:
            raise AttributeError(f"this solution has no {name!r}; its problem's own facts are {list(facts)}")
        return facts[name]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.facts]


def solve(data: object, labels: ArrayLike | None = None, *, sample_weight: ArrayLike | None = None,
          **flags: object) -> Solution:
    """Solves the problem that an array or a SciPy sparse matrix poses, as `geotune solve` does.

    SPD matrices give their mean, or with labels each class's. A table gives its leading eigenvector, with rank=K its
    principal components, and with labels a logistic regression. Any flag is a keyword: drop_invalid=True, tol=1e-8.

    Bad data or flags raise ValueError. A reason to doubt the answer, such as that it has not converged, is a
    SolveWarning. Messages count samples and columns from 1, as the flags do.
    """
    return _solve(data, labels, sample_weight, flags)


def mean(X: ArrayLike, sample_weight: ArrayLike | None = None, *, tol: float = 1e-8, maxiter: int | None = None,
         init: object = None, **flags: object) -> NDArray[Any]:
    """Returns the Karcher mean of symmetric or Hermitian positive definite matrices, of shape (..., count, n, n).

    It takes the arguments of pyRiemann's mean_riemann. As there, it stops one step after the norm of the mean
    logarithm, which bounds the distance from the true mean, is below tol. maxiter bounds the passes over X. init is
    ignored, since the mean is unique. Other keywords, such as shrink=0.01, and errors and warnings are those of solve.
    """
    matrices = npy.as_numbers("X", X)
    if matrices.ndim < 3 or matrices.shape[-1] != matrices.shape[-2]:
        raise ValueError(f"X must be square matrices, of shape (count, n, n), but it has shape {matrices.shape}")
    # The gradient is twice the mean logarithm.
    flags = {"problem": "karcher", "layout": "stack", "tol": 2 * tol, "passes": maxiter, **flags}
    means = np.empty(matrices.shape[:-3] + matrices.shape[-2:], complex if matrices.dtype.kind == "c" else float)
    for index in np.ndindex(matrices.shape[:-3]):
        means[index] = _solve(matrices[index], None, sample_weight, flags, last_step=True).x
    return means


def _solve(data: object, labels: object, sample_weight: object, flags: Mapping[str, object],
           last_step: bool = False) -> Solution:
    if sample_weight is not None and flags.get("weights") is not None:
        raise ValueError("give sample_weight or weights, not both")
    flags = {"weights": sample_weight, **{key: value for key, value in flags.items() if value is not None},
             "labels": labels}
    files = {"data": npy.encode("data", data)}
    arguments = ["data"]
    for key, value in flags.items():
        if value is None:
            continue
        if key in _PATH_FLAGS and isinstance(value, (str, os.PathLike)):
            value = os.path.abspath(value)  # The child stays in the folder where it started.
        elif key in ("weights", "labels") and not isinstance(value, numbers.Integral):
            name = "sample_weight" if key == "weights" else key
            files[name] = npy.encode(name, value)
            value = name
        arguments.append(f"--{key.replace('_', '-')}={_flag_text(value)}")

    sizes = [{"name": name, "size": sum(map(len, pieces))} for name, pieces in files.items()]
    call = {"args": arguments, "files": sizes, "last_step": last_step}
    with borrow() as child:
        child.call("solve", call, *itertools.chain(*files.values()))
        reply, values = child.receive()
    if reply["kind"] == "unsolved":
        raise ValueError(_in_keywords(reply["message"], reply["remedies"]))
    for warning in reply["warnings"]:
        warnings.warn(_in_keywords(warning.replace("warning: ", "", 1), reply["remedies"]), SolveWarning, stacklevel=3)

    parts = np.frombuffer(values, np.float64).reshape(-1, *reply["shape"])
    x = parts[0] + 1j * parts[1] if reply["complex"] else parts[0].copy()
    report = reply["report"]
    common = {entry.name: report.pop(entry.name) for entry in fields(Solution) if entry.name in report}
    return Solution(x=x, facts=report, **common)


def _flag_text(value: object) -> str:
    if isinstance(value, (list, tuple, range, np.ndarray)):
        return ",".join(map(str, value))
    return str(value)


def _in_keywords(message: str, remedies: Sequence[Sequence[str]] | None) -> str:
    """Respells a message's flags as keywords: --shrink 0.01 as shrink=0.01."""
    message = re.sub(r"^--(weights|labels): ", "", message)  # The array's name follows.
    for words in sorted(remedies or [], key=len, reverse=True):
        keywords = []
        for flag, following in zip(words, [*words[1:], "--"]):
            if flag.startswith("--"):
                keywords.append(f"{_keyword(flag)}={_literal(following)}")
        message = message.replace(" ".join(words), ", ".join(keywords))
    return re.sub(r"(?<![\w-])--[a-z][a-z0-9-]*", lambda flag: f"`{_keyword(flag[0])}`", message)


def _keyword(flag: str) -> str:
    return flag[2:].replace("-", "_")


def _literal(word: str) -> str:
    """Returns the Python value of the word that follows a flag."""
    if word.startswith("--"):
        return "True"
    return word if re.fullmatch(r"[\d.]+(e[-+]?\d+)?", word) else repr(word)
