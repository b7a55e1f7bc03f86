"""The part of geotune that needs NumPy. Use it through `import geotune`."""

from .command import main
from .manifolds import SPD, Euclidean, Grassmann, Manifold, Oblique, Product, Sphere, Stiefel
from .objective import Batch, Objective
from .optimize import minimize
from .result import Result
from .solving import Solution, SolveWarning, mean, solve

__all__ = [
    "Batch", "Euclidean", "Grassmann", "Manifold", "Objective", "Oblique",
    "Product", "Result", "SPD", "Solution", "SolveWarning", "Sphere", "Stiefel",
    "main", "mean", "minimize", "solve",
]
