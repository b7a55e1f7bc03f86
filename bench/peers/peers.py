"""Time NumPy, SciPy, scikit-learn and pyRiemann: peers.py TASK FILE.npy TOLERANCE RANK.

Prints a JSON list with the best time of each way to do the task.
"""

import json
import multiprocessing
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigsh
from scipy.special import expit

Array = NDArray[np.float64]
Result = dict[str, str | float]

# Seconds after which a scikit-learn solver is stopped.
TIME_CAP = 20


def timed(run: Callable[[], Array]) -> tuple[float, Array]:
    """Return the best time of as many runs as fit in a second, and the value."""
    best, stop = np.inf, time.perf_counter() + 1
    while True:
        begin = time.perf_counter()
        value = run()
        end = time.perf_counter()
        best = min(best, end - begin)
        if end > stop:
            return best, value


def function_of(matrix: Array, f: Callable[[Array], Array]) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * f(values)) @ vectors.T)


def mean_log(samples: Array, mean: Array) -> Array:
    """Average the whitened logarithms, in chunks that stay in the cache."""
    count, n, _ = samples.shape
    whiten = function_of(mean, lambda v: v**-0.5)
    total, chunk = np.zeros((n, n)), max(1, 40_000 // n**2)
    for first in range(0, count, chunk):
        right = (samples[first:first + chunk].reshape(-1, n) @ whiten).reshape(-1, n, n)
        values, vectors = np.linalg.eigh(whiten @ right)
        rows = vectors.swapaxes(1, 2).reshape(-1, n)
        total += rows.T @ (rows * np.log(values).reshape(-1, 1))
    return np.asarray(total / count)


def gradient_norm(samples: Array, mean: Array) -> float:
    return 2 * float(np.linalg.norm(mean_log(samples, mean)))


def gradient(samples: Array, _: float) -> Iterator[Result]:
    seconds, log = timed(partial(mean_log, samples, samples.mean(axis=0)))
    yield {"name": "NumPy", "seconds": seconds, "residual": 2 * float(np.linalg.norm(log))}


def karcher(samples: Array, tolerance: float) -> Iterator[Result]:
    from pyriemann.geometry.mean import mean_riemann

    seconds, mean = timed(partial(mean_riemann, samples, tol=tolerance / 2, maxiter=200))
    yield {"name": "pyRiemann", "seconds": seconds, "residual": gradient_norm(samples, mean)}


def eigen(table: Array, tolerance: float) -> Iterator[Result]:
    count, dim = table.shape
    moment = LinearOperator((dim, dim), lambda z: (table @ z) @ table / count, dtype=float)
    start = np.random.default_rng(1).standard_normal(dim)

    def solve(basis: int | None) -> Array:
        return np.ravel(eigsh(moment, k=1, which="LA", v0=start, tol=tolerance / 2, ncv=basis)[1])

    for basis in (None, 8, 9, 10, 11, 12):
        seconds, z = timed(partial(solve, basis))
        image = moment @ z
        residual = 2 * float(np.linalg.norm(image / (z @ image) - z))
        yield {"name": "eigsh, best ncv" if basis else "eigsh", "seconds": seconds, "residual": residual}


def leading_vectors(table: Array, rank: int) -> Array:
    dim = table.shape[1]
    return np.asarray(eigh(table.T @ table, subset_by_index=(dim - rank, dim - 1))[1])


def pca(table: Array, tolerance: float, rank: int) -> Iterator[Result]:
    dim = table.shape[1]
    moment = LinearOperator((dim, dim), lambda z: (table @ z) @ table, dtype=float)
    start = np.random.default_rng(1).standard_normal(dim)
    ways: dict[str, Callable[[], Array]] = {
        "eigsh": lambda: np.asarray(eigsh(moment, k=rank, which="LA", v0=start, tol=tolerance / 2)[1]),
        "DᵀD and eigh": partial(leading_vectors, table, rank),
    }
    for name, run in ways.items():
        seconds, basis = timed(run)
        image = table.T @ (table @ basis)
        small = basis.T @ image
        residual = 2 * float(np.linalg.norm(image - basis @ small) / np.trace(small))
        yield {"name": name, "seconds": seconds, "residual": residual}


def normal_matrices(known: Array, factor: NDArray[np.floating]) -> Array:
    """Sum the outer products of the factor's rows over each row's known cells, in one product."""
    count, rank = factor.shape
    outer = (factor[:, :, None] * factor[:, None, :]).reshape(count, -1)
    return np.reshape(known @ outer, (-1, rank, rank))


def alternate(table: Array, tolerance: float, rank: int) -> Array:
    """Run alternating least squares, and return its relative gradient norm and its objective."""
    gaps = np.isnan(table)
    known, filled = (~gaps).astype(float), np.where(gaps, 0, table)
    squares, basis = np.vdot(filled, filled), leading_vectors(filled, rank)
    for _ in range(2000):
        rows = np.linalg.solve(normal_matrices(known, basis), (filled @ basis)[:, :, None])[:, :, 0]
        normal, right = normal_matrices(known.T, rows), (filled.T @ rows)[:, :, None]
        residual = 2 * np.linalg.norm(normal @ basis[:, :, None] - right) / squares
        if residual <= tolerance:
            break
        basis = np.linalg.qr(np.linalg.solve(normal, right)[:, :, 0])[0]
    return np.array([residual, (squares - np.vdot(basis, right)) / len(table)])


def completion(table: Array, tolerance: float, rank: int) -> Iterator[Result]:
    seconds, (residual, objective) = timed(partial(alternate, table, tolerance, rank))
    yield {"name": "NumPy, alternating least squares", "seconds": seconds, "residual": residual, "objective": objective}


def fit_classes(table: Array, labels: Array, solver: str, tol: float) -> Result:
    from sklearn.linear_model import LogisticRegression

    warnings.simplefilter("ignore")
    begin = time.perf_counter()
    model = LogisticRegression(solver=solver, tol=tol, fit_intercept=False, max_iter=100_000, random_state=1)
    w = model.fit(table, labels).coef_[0]
    seconds = time.perf_counter() - begin
    slope = (w - (labels * expit(-labels * (table @ w))) @ table) / len(table)
    return {"name": solver, "seconds": seconds, "residual": float(np.linalg.norm(slope))}


def logistic(labelled: Array, tolerance: float) -> Iterator[Result]:
    """Fit each solver once, in a process that can be stopped. The labels are the last column."""
    import sklearn.linear_model  # noqa: F401 - before the fork, so that it is not timed

    table, labels = np.ascontiguousarray(labelled[:, :-1]), labelled[:, -1].copy()
    first = float(np.linalg.norm(labels @ table)) / (2 * len(table))
    minority = min(float(np.mean(labels > 0)), float(np.mean(labels < 0)))
    # Each has its own test. lbfgs and the Newton solvers bound the gradient's largest
    # entry, which is laxer than the norm; saga bounds the change in the weights.
    tolerances = {
        "lbfgs": tolerance,
        "saga": 1e-3,
        "liblinear": tolerance / (first * minority),
        "newton-cg": tolerance,
        "newton-cholesky": tolerance,
    }
    context = multiprocessing.get_context("fork")
    for solver, tol in tolerances.items():
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=lambda: sender.send(fit_classes(table, labels, solver, tol)))
        child.start()
        sender.close()
        yield receiver.recv() if receiver.poll(TIME_CAP) else {"name": solver, "seconds": TIME_CAP, "capped": True}
        child.kill()
        child.join()


def sweep(table: Array, _: float) -> Iterator[Result]:
    z, flat = np.ones(table.shape[1]), table.ravel()
    yield {"name": "NumPy", "seconds": timed(lambda: (table @ z) @ table)[0]}
    yield {"name": "read", "seconds": min(timed(lambda: flat @ flat)[0], timed(lambda: table @ z)[0])}


def versions() -> str:
    from importlib.metadata import version

    from threadpoolctl import threadpool_info

    blas = [f"{i['internal_api']} {i['version']} ({i.get('architecture')})" for i in threadpool_info()]
    return ", ".join([*(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "scikit-learn", "pyRiemann")), *blas])


if __name__ == "__main__":
    if len(sys.argv) == 1:
        print(versions())
    else:
        name, file, tolerance, rank = sys.argv[1:]
        tasks: dict[str, Callable[[Array, float], Iterator[Result]]] = {
            "pca": partial(pca, rank=int(rank)),
            "completion": partial(completion, rank=int(rank)),
            **{f.__name__: f for f in (gradient, karcher, eigen, logistic, sweep)},
        }
        json.dump(list(tasks[name](np.load(file), float(tolerance))), sys.stdout)
