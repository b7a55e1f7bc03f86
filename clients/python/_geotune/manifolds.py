"""The manifolds, as shapes of arrays. Their geometry is in the binary."""

from __future__ import annotations

import math
import operator
from typing import TYPE_CHECKING, Any, Generic, List, TypeVar

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray
    Array = NDArray[np.float64]
else:
    Array = np.ndarray

Point = TypeVar("Point")


class Manifold(Generic[Point]):
    """A domain that geotune knows. Use one of its subclasses."""

    size: int  # the count of numbers in a point

    def _factors(self) -> list[dict[str, object]]:
        """Declare it to the binary."""
        raise NotImplementedError

    def _read(self, numbers: Array) -> Point:
        """Return a point that shares the memory of its numbers."""
        raise NotImplementedError

    def _write(self, numbers: Array, value: object, what: str) -> None:
        """Copy a point or a gradient into numbers, or say what is wrong with it."""
        raise NotImplementedError


class _Arrays(Manifold[Array]):
    """A manifold whose point is one array: one factor, or a stack of them."""

    def __init__(self, name: str, shape: tuple[int, ...], stacked: int = 1) -> None:
        try:
            self._factor_shape = tuple(map(operator.index, shape))
        except TypeError:
            raise TypeError(f"{name} takes whole numbers for its sizes, not {shape}") from None
        if min(self._factor_shape, default=1) < 1:
            raise ValueError(f"every size of {name} must be at least 1, and they are {shape}")
        self._name = name
        self._stacked = stacked
        self.shape = self._factor_shape if stacked == 1 else (stacked, *self._factor_shape)
        self.size = math.prod(self.shape)

    def __repr__(self) -> str:
        sizes = self._factor_shape[:1] if self._name == "SPD" else self._factor_shape
        power = f"^{self._stacked}" if self._stacked > 1 else ""
        return f"{self._name}({', '.join(map(str, sizes))}){power}"

    def _factors(self) -> list[dict[str, object]]:
        return [{"name": self._name, "shape": self._factor_shape}] * self._stacked

    def _read(self, numbers: Array) -> Array:
        return numbers.reshape(self.shape)

    def _write(self, numbers: Array, value: object, what: str) -> None:
        array = np.asarray(value)
        if array.dtype.kind not in "fiub":
            kind = "complex" if array.dtype.kind == "c" else f"a {type(value).__name__}"
            raise TypeError(f"{what} is {kind}, and must be an array of real numbers, of shape {self.shape}")
        if array.shape != self.shape:
            hint = ": transpose it" if array.shape[::-1] == self.shape else ""
            raise ValueError(f"{what} has shape {array.shape}, and a point of {self} has shape {self.shape}{hint}")
        numbers.reshape(self.shape)[...] = array


class Euclidean(_Arrays):
    """All real arrays of a shape."""

    def __init__(self, *shape: int) -> None:
        super().__init__("Euclidean", shape)


class Sphere(_Arrays):
    """Vectors of length n and norm 1. With more sizes, arrays of that shape."""

    def __init__(self, n: int, *more: int) -> None:
        super().__init__("Sphere", (n, *more))


class Oblique(_Arrays):
    """n×p matrices whose columns have norm 1."""

    def __init__(self, n: int, p: int) -> None:
        super().__init__("Oblique", (n, p))


class Stiefel(_Arrays):
    """n×p matrices with orthonormal columns. p may be n."""

    def __init__(self, n: int, p: int) -> None:
        super().__init__("Stiefel", (n, p))


class Grassmann(_Arrays):
    """Subspaces, each given as an n×p orthonormal basis. The function must not depend on which."""

    def __init__(self, n: int, p: int) -> None:
        super().__init__("Grassmann", (n, p))


class SPD(_Arrays):
    """Symmetric positive definite n×n matrices, with the affine-invariant metric."""

    def __init__(self, n: int) -> None:
        super().__init__("SPD", (n, n))


class Product(Manifold[List[Any]]):  # each item is of its factor's type
    """Lists with a point of each manifold. A gradient is such a list too."""

    def __init__(self, *manifolds: object) -> None:
        if len(manifolds) == 1 and isinstance(manifolds[0], (list, tuple)):
            manifolds = tuple(manifolds[0])
        if not manifolds:
            raise ValueError("a Product needs at least one manifold")
        self.manifolds = [as_manifold(manifold) for manifold in manifolds]
        self.size = 0
        self._places: list[slice] = []
        for manifold in self.manifolds:
            self._places.append(slice(self.size, self.size + manifold.size))
            self.size += manifold.size

    def __repr__(self) -> str:
        return f"Product({', '.join(map(repr, self.manifolds))})"

    def _factors(self) -> list[dict[str, object]]:
        return [factor for manifold in self.manifolds for factor in manifold._factors()]

    def _read(self, numbers: Array) -> list[Any]:
        return [manifold._read(numbers[place]) for manifold, place in zip(self.manifolds, self._places)]

    def _write(self, numbers: Array, value: object, what: str) -> None:
        if not isinstance(value, (list, tuple)) or len(value) != len(self.manifolds):
            found = f"{len(value)} items" if isinstance(value, (list, tuple)) else f"type {type(value).__name__}"
            raise ValueError(f"{what} has {found}, and must be a list with an array for each factor of {self}")
        for i, item in enumerate(value):
            self.manifolds[i]._write(numbers[self._places[i]], item, f"item {i} of {what}")


def as_manifold(manifold: object) -> Manifold[Any]:
    """Return geotune's manifold for one of its own or of pymanopt's."""
    if isinstance(manifold, Manifold):
        return manifold
    kind = type(manifold)
    if kind.__module__.startswith("pymanopt."):  # a subclass from elsewhere may have another geometry
        try:
            converted = _from_pymanopt(kind.__name__, vars(manifold))
        except KeyError as error:
            raise TypeError(f"this pymanopt's {kind.__name__} lacks the field {error} of version 2.2: "
                            "give geotune's own manifold in its place") from None
        if converted is not None:
            return converted
    raise TypeError(f"the manifold {kind.__name__} is not supported: geotune has Euclidean, Sphere, Oblique, "
                    "Stiefel, Grassmann, SPD and their products, and takes pymanopt's forms of those")


def _from_pymanopt(name: str, fields: dict[str, Any]) -> Manifold[Any] | None:
    if name == "Product":
        return Product(*fields["manifolds"])
    if name in ("Euclidean", "Sphere"):
        return _Arrays(name, fields["_shape"])
    if name == "Oblique":
        return Oblique(fields["_m"], fields["_n"])
    if name in ("Stiefel", "Grassmann"):
        return _Arrays(name, (fields["_n"], fields["_p"]), fields["_k"])
    if name == "SymmetricPositiveDefinite":
        return _Arrays("SPD", (fields["_n"], fields["_n"]), fields["_k"])
    return None
