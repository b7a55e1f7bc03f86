"""Runs an optimizer that prints its own log, and writes its result to standard error."""
import sys

import numpy as np
import pymanopt
from scipy import optimize


def on_sphere(name: str) -> float:
    matrix = np.diag(np.arange(1.0, 13.0))
    sphere = pymanopt.manifolds.Sphere(12)
    numpy_function = pymanopt.function.numpy(sphere)
    problem = pymanopt.Problem(
        sphere,
        numpy_function(lambda x: x @ matrix @ x),
        euclidean_gradient=numpy_function(lambda x: 2 * matrix @ x),
        euclidean_hessian=numpy_function(lambda x, v: 2 * matrix @ v),
    )
    optimizer = getattr(pymanopt.optimizers, name)(verbosity=2)
    return float(optimizer.run(problem, initial_point=np.ones(12) / np.sqrt(12)).cost)


def raised(x: np.ndarray) -> float:
    return float(optimize.rosen(x)) + 2


def run(name: str) -> float:
    start = np.array([-1.2, 1.0])
    if name == "trust-constr":
        return float(optimize.minimize(raised, start, method=name, options={"verbose": 2}).fun)
    if name == "least_squares":
        return float(optimize.least_squares(lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0], 2], start, verbose=2).cost)
    if name == "differential_evolution":
        return float(optimize.differential_evolution(raised, [(-2, 2)] * 2, disp=True, seed=1, polish=False).fun)
    return on_sphere(name)


for argument in sys.argv[1:]:
    print(run(argument), file=sys.stderr)
    print("\f")
