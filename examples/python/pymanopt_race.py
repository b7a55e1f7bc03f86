"""pymanopt's optimizers on geotune's leading eigenvector or principal components.

    geotune --preset eig-quick --program 'python3 pymanopt_race.py TrustRegions'
"""

import sys
from typing import Any

import autograd.numpy as anp
import numpy as np
import pymanopt

import geotune

name = sys.argv[1] if len(sys.argv) > 1 else "ConjugateGradient"
run = geotune.Run(name)
if run.problem is None or run.problem.name not in ("eigen", "pca"):
    sys.exit("give geotune a problem, such as --preset eig-quick or --preset pca-quick")

data = np.load(run.problem.data)
shape = run.problem.shape
manifold = pymanopt.manifolds.Sphere(*shape) if len(shape) == 1 else pymanopt.manifolds.Grassmann(*shape)


def cost(x: np.ndarray) -> Any:
    return -anp.sum(anp.dot(data, x) ** 2) / len(data)


problem = pymanopt.Problem(manifold, pymanopt.function.autograd(manifold)(cost))
result = run.pymanopt(getattr(pymanopt.optimizers, name)(verbosity=0), problem)
print("variance explained:", -result.cost)
