"""Times scikit-learn and SciPy on a LIBSVM file, for sparse_solve.go. It takes a task, a file and a tolerance.

Each peer gets the loosest of its own tolerances that reaches ours, and the search for that is not timed.
"""

import json
import math
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, eigsh
from scipy.special import expit
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LogisticRegression

Array = NDArray[np.float64]
Timing = dict[str, object]
RANK = 10


def race(peers: dict[str, Callable[[float], Array]], judge: Callable[[Array], tuple[float, float]],
         tolerance: float) -> list[Timing]:
    """Time each peer. judge gives an answer's residual and objective. A peer far behind another is stopped."""
    timings: list[Timing] = []
    quickest = math.inf
    for name, solve in peers.items():
        for own in tolerance * np.logspace(3, -4, 15):
            seconds, answer = timed(solve, own)
            residual, objective = judge(answer)
            if residual <= tolerance or seconds > 3 * quickest:
                break
        if residual <= tolerance and seconds < 3 * quickest:
            seconds = min(seconds, *(timed(solve, own)[0] for _ in range(2)))
            quickest = min(quickest, seconds)
        timings.append({"name": name, "seconds": seconds, "residual": residual, "objective": objective,
                        "capped": residual > tolerance})
    return timings


def timed(solve: Callable[[float], Array], tolerance: float) -> tuple[float, Array]:
    start = time.perf_counter()
    answer = solve(tolerance)
    return time.perf_counter() - start, answer


def logistic(rows: Any, labels: Array, tolerance: float) -> list[Timing]:
    signs = np.where(labels == labels.max(), 1.0, -1.0)

    def fit(solver: str, own: float) -> Array:
        model = LogisticRegression(solver=solver, tol=own, fit_intercept=False, max_iter=200, random_state=1)
        return np.asarray(model.fit(rows, signs).coef_[0])

    def judge(w: Array) -> tuple[float, float]:
        margins = signs * (rows @ w)
        gradient = (w - rows.T @ (signs * expit(-margins))) / len(signs)
        return float(np.linalg.norm(gradient)), float((np.logaddexp(0, -margins).sum() + w @ w / 2) / len(signs))

    solvers = ("newton-cg", "liblinear", "lbfgs", "saga")
    peers: dict[str, Callable[[float], Array]] = {solver: partial(fit, solver) for solver in solvers}
    return race(peers, judge, tolerance)


def pca(rows: Any, _: Array, tolerance: float) -> list[Timing]:
    count, dim = rows.shape
    columns = rows.T

    def covariance() -> LinearOperator:
        means = np.asarray(rows.mean(axis=0)).ravel()
        return LinearOperator((dim, dim), lambda v: columns @ (rows @ v.ravel() - means @ v.ravel()) / count,
                              dtype=np.float64)

    def solve(own: float) -> Array:
        return np.asarray(eigsh(covariance(), RANK, which="LA", tol=own, rng=1)[1])

    def judge(basis: Array) -> tuple[float, float]:
        images = covariance() @ basis
        small = basis.T @ images
        return float(2 * np.linalg.norm(images - basis @ small) / small.trace()), float(-small.trace())

    return race({"`eigsh`": solve}, judge, tolerance)


def main() -> None:
    task, path, tolerance = sys.argv[1:]
    warnings.simplefilter("ignore")  # a peer that stops short is reported as that
    rows, labels = load_svmlight_file(path)
    rows.indices = rows.indices.astype(np.int32)  # liblinear takes no others, and products are quicker
    rows.indptr = rows.indptr.astype(np.int32)
    print(json.dumps({"logistic": logistic, "pca": pca}[task](rows, labels, float(tolerance))))


if __name__ == "__main__":
    main()
