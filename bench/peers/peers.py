"""Time NumPy, SciPy and pyRiemann on one file: peers.py TASK FILE.npy TOLERANCE.

Prints a JSON list with the best time of each way to do the task.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, eigsh

Array = NDArray[np.float64]
Result = dict[str, str | float]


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
    return (vectors * f(values)) @ vectors.T


def mean_log(samples: Array, mean: Array) -> Array:
    """Average the whitened logarithms, in chunks that stay in the cache."""
    count, n, _ = samples.shape
    whiten = function_of(mean, lambda v: v**-0.5)
    total, chunk = np.zeros((n, n)), max(1, 40_000 // n**2)
    for first in range(0, count, chunk):
        right = (samples[first : first + chunk].reshape(-1, n) @ whiten).reshape(-1, n, n)
        values, vectors = np.linalg.eigh(whiten @ right)
        rows = vectors.swapaxes(1, 2).reshape(-1, n)
        total += rows.T @ (rows * np.log(values).reshape(-1, 1))
    return total / count


def gradient_norm(samples: Array, mean: Array) -> float:
    return 2 * float(np.linalg.norm(mean_log(samples, mean)))


def gradient(samples: Array, _: float) -> Iterator[Result]:
    seconds, log = timed(partial(mean_log, samples, samples.mean(axis=0)))
    yield {"name": "NumPy", "seconds": seconds, "residual": 2 * float(np.linalg.norm(log))}


def fixed_point(samples: Array, tolerance: float, damping: float = 1) -> Array:
    mean = samples.mean(axis=0)
    for iteration in range(200):
        log = mean_log(samples, mean)
        if 2 * np.linalg.norm(log) <= tolerance:
            break
        root = function_of(mean, np.sqrt)
        mean = root @ function_of(damping**iteration * log, np.exp) @ root
    return mean


def karcher(samples: Array, tolerance: float) -> Iterator[Result]:
    ways = {
        "NumPy, unit step": partial(fixed_point, samples, tolerance),
        # pyRiemann shrinks its step like this, which calms the unit step's oscillation.
        "NumPy, step 0.95ᵏ": partial(fixed_point, samples, tolerance, 0.95),
    }
    try:
        from pyriemann.utils.mean import mean_riemann

        ways["pyRiemann"] = partial(mean_riemann, samples, tol=tolerance / 2, maxiter=200)
    except ImportError:
        pass
    for name, run in ways.items():
        seconds, mean = timed(run)
        yield {"name": name, "seconds": seconds, "residual": gradient_norm(samples, mean)}


def eigen(table: Array, tolerance: float) -> Iterator[Result]:
    count, dim = table.shape
    moment = LinearOperator((dim, dim), lambda z: (table @ z) @ table / count, dtype=float)
    start = np.random.default_rng(1).standard_normal(dim)

    def solve(basis: int | None) -> Array:
        return eigsh(moment, k=1, which="LA", v0=start, tol=tolerance / 2, ncv=basis)[1][:, 0]

    for basis in (None, 8, 9, 10, 11, 12):
        seconds, z = timed(partial(solve, basis))
        image = moment @ z
        residual = 2 * float(np.linalg.norm(image / (z @ image) - z))
        yield {"name": "eigsh, best ncv" if basis else "eigsh", "seconds": seconds, "residual": residual}


def sweep(table: Array, _: float) -> Iterator[Result]:
    z, flat = np.ones(table.shape[1]), table.ravel()
    yield {"name": "NumPy", "seconds": timed(lambda: (table @ z) @ table)[0]}
    yield {"name": "read", "seconds": min(timed(lambda: flat @ flat)[0], timed(lambda: table @ z)[0])}


def versions() -> str:
    from threadpoolctl import threadpool_info

    blas = [f"{i['internal_api']} {i['version']} ({i.get('architecture')})" for i in threadpool_info()]
    return ", ".join([f"NumPy {np.__version__}", f"SciPy {scipy.__version__}", *blas])


if __name__ == "__main__":
    if len(sys.argv) == 1:
        print(versions())
    else:
        task = {f.__name__: f for f in (gradient, karcher, eigen, sweep)}[sys.argv[1]]
        json.dump(list(task(np.load(sys.argv[2]), float(sys.argv[3]))), sys.stdout)
