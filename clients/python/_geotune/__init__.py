"""The part of geotune that needs NumPy. Use it through `import geotune`."""

from .command import main
from .manifolds import SPD, Euclidean, Grassmann, Manifold, Oblique, Product, Sphere, Stiefel
from .objective import Batch, Objective
from .optimize import minimize
from .result import Result

__all__ = [
    "Batch", "Euclidean", "Grassmann", "Manifold", "Objective", "Oblique",
    "Product", "Result", "SPD", "Sphere", "Stiefel", "main", "minimize",
]
