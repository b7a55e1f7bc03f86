"""Riemannian gradient descent with momentum, for the Karcher mean.

    geotune --preset karcher-quick --program 'python3 karcher_descent.py'

geotune hands over its data and start, and measures each point as it does
those of its own methods.
"""

from __future__ import annotations

import sys
from typing import Callable

import numpy as np
from numpy.typing import NDArray

import geotune

Array = NDArray[np.float64]


def of_matrix(function: Callable[[Array], Array], matrices: Array) -> Array:
    """Apply a function to the eigenvalues of symmetric matrices."""
    values, vectors = np.linalg.eigh(matrices)
    scaled = vectors * function(values)[..., None, :]
    return np.asarray(scaled @ vectors.swapaxes(-1, -2))


def main() -> None:
    run = geotune.Run("NumPy descent", params={
        "step": geotune.Param(0.5, high=10, help="1 is the usual iteration."),
        "momentum": geotune.Param(0.0, low=0, high=0.99),
    })
    if run.problem is None or run.problem.name != "karcher":
        sys.exit("give geotune some matrices, such as --preset karcher-quick")
    matrices = np.load(run.problem.data)
    weights = np.load(run.problem.weights) if run.problem.weights else None

    # The mean is factor @ factor.T, and tangents are whitened by the factor.
    # Moving it by exp(velocity / 2) makes their transport the identity.
    factor = np.linalg.cholesky(np.load(run.problem.start))
    velocity = np.zeros_like(factor)
    for k in range(1, 1001):
        inverse = np.linalg.inv(factor)
        logs = of_matrix(np.log, inverse @ matrices @ inverse.T)
        descent = np.average(logs, axis=0, weights=weights)
        velocity = run["momentum"] * velocity + run["step"] * descent
        factor = factor @ of_matrix(np.exp, velocity / 2)
        # A full gradient reads every sample, so it is one pass.
        if not run.log(passes=k, point=factor @ factor.T,
                       gradient_norm=2 * np.linalg.norm(descent)):
            break


if __name__ == "__main__":
    main()
