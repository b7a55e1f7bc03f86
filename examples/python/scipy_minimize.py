"""Watch scipy.optimize.minimize through its callback.

    geotune --program 'python3 scipy_minimize.py'

SciPy reads its options once, so a change of memory starts it again from the
point that it has reached.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize, rosen, rosen_der

import geotune

Array = NDArray[np.float64]


class Interrupted(Exception):
    """Leaves minimize from its callback, in any version of SciPy."""


def main() -> None:
    run = geotune.Run("L-BFGS-B", params={
        "memory": geotune.Param(5, high=100, help="Correction pairs."),
    })
    x = np.random.default_rng(run.seed).uniform(-1, 1, size=50)
    gradients, going = 0, True

    def gradient(point: Array) -> Array:
        nonlocal gradients
        gradients += 1
        return np.asarray(rosen_der(point))

    def callback(point: Array) -> None:
        nonlocal x, going
        x = point.copy()
        going = run.log(passes=gradients, error=rosen(x))
        if not going or run["memory"] != memory:
            raise Interrupted

    while going:
        memory = run["memory"]
        try:
            minimize(rosen, x, jac=gradient, method="L-BFGS-B",
                     callback=callback,
                     options={"maxcor": memory, "ftol": 0, "gtol": 1e-9})
            break
        except Interrupted:
            pass
    print(f"f = {rosen(x):.3g} after {gradients} gradients")


if __name__ == "__main__":
    main()
