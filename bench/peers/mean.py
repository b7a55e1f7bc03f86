"""Times geotune.mean, called from Python, against pyRiemann's mean_riemann with its defaults.

    PYTHONPATH=clients/python GEOTUNE_BINARY=./geotune python3 bench/peers/mean.py ERP_covariance.npy

The calls alternate. pyRiemann gets the better of one BLAS thread and all of them. The residual is the norm of the
mean logarithm at each answer, which NumPy computes; it bounds the distance to the true mean.
"""

from __future__ import annotations

import argparse
import statistics
import time
from typing import Callable

import numpy as np
import pyriemann
from numpy.typing import NDArray
from pyriemann.geometry.mean import mean_riemann
from threadpoolctl import threadpool_info, threadpool_limits

import geotune

Array = NDArray[np.float64]


def residual(mean: Array, matrices: Array) -> float:
    whiten = np.linalg.inv(np.linalg.cholesky(mean))
    values, vectors = np.linalg.eigh(whiten @ matrices @ whiten.T)
    logarithms = vectors * np.log(values)[:, None, :] @ vectors.transpose(0, 2, 1)
    return float(np.linalg.norm(logarithms.mean(axis=0)))


def seconds(mean: Callable[[Array], object], matrices: Array) -> float:
    start = time.perf_counter()
    mean(matrices)
    return time.perf_counter() - start


def compare(name: str, matrices: Array, rounds: int, target: float) -> bool:
    ours, serial, threaded = [], [], []
    for _ in range(rounds):
        threaded.append(seconds(mean_riemann, matrices))
        with threadpool_limits(1):
            serial.append(seconds(mean_riemann, matrices))
        ours.append(seconds(geotune.mean, matrices))
    theirs = min(serial, threaded, key=min)
    our_residual = residual(geotune.mean(matrices), matrices)
    their_residual = residual(mean_riemann(matrices), matrices)
    ratio = min(theirs) / min(ours)
    met = ratio >= target and our_residual <= their_residual
    print(f"{name}, {'×'.join(map(str, matrices.shape))}")
    for who, times, error in [("geotune", ours, our_residual), ("pyRiemann", theirs, their_residual)]:
        print(f"  {who:9}  least {1e3 * min(times):8.2f} ms  median {1e3 * statistics.median(times):8.2f} ms"
              f"  residual {error:.1e}")
    print(f"  {ratio:.1f}× as fast; the target of {target:g}× at no less accuracy is {'met' if met else 'MISSED'}")
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("matrices", help="a .npy file of real SPD matrices")
    parser.add_argument("--rounds", type=int, default=15)
    arguments = parser.parse_args()
    kernels = {pool.get("architecture") for pool in threadpool_info() if pool["user_api"] == "blas"}
    print(f"pyRiemann {pyriemann.__version__}, NumPy {np.__version__}, BLAS kernels {kernels}")
    signals = np.random.default_rng(1).standard_normal((100, 4, 20))
    small = signals @ signals.transpose(0, 2, 1) / 20
    print(f"the first call, which starts the child: {1e3 * seconds(geotune.mean, small):.1f} ms")
    met = [compare(arguments.matrices, np.load(arguments.matrices), arguments.rounds, 20),
           compare("small covariances", small, 10 * arguments.rounds, 1)]
    raise SystemExit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
