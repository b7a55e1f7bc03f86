"""Unmix independent sources on the Stiefel manifold. `python3 ica.py` opens the screen."""

import numpy as np
from numpy.typing import NDArray

import geotune

rng = np.random.default_rng(0)
sources = rng.laplace(size=(50_000, 8))
mixed = sources @ rng.normal(size=(8, 8))
X = np.linalg.qr(mixed - mixed.mean(axis=0))[0] * len(mixed) ** 0.5  # whitened


def cost(W: NDArray[np.float64], batch: NDArray[np.int64] | slice) -> tuple[float, NDArray[np.float64]]:
    rows = X[batch]
    Y = rows @ W
    return np.log(np.cosh(Y)).sum() / len(Y), rows.T @ np.tanh(Y) / len(Y)


result = geotune.main(geotune.Objective(cost, geotune.Stiefel(8, 8), samples=len(X)))
