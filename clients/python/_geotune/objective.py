"""The user's objective, and how it answers the binary's requests."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any, Callable, Generic, Protocol, SupportsFloat, Union

import numpy as np

from .child import Child, Message
from .manifolds import Array, Manifold, Point, Product, _Arrays, as_manifold

if TYPE_CHECKING:
    from numpy.typing import NDArray
    Batch = Union[NDArray[np.int64], slice]
else:
    Batch = Union[np.ndarray, slice]

_ALL = slice(None)


class PymanoptManifold(Protocol):
    def retraction(self, point: Any, tangent_vector: Any) -> object: ...


class PymanoptProblem(Protocol):
    """pymanopt ships no types, so its points are not known."""

    @property
    def manifold(self) -> PymanoptManifold: ...

    @property
    def cost(self) -> Callable[[Any], SupportsFloat]: ...

    @property
    def riemannian_gradient(self) -> Callable[[Any], object]: ...


class Objective(Generic[Point]):
    """A mean of terms, one for each sample, to minimise over a manifold.

    function(x, batch) returns the mean value and the mean Euclidean gradient of
    some terms. batch is an array of indices, which may repeat, or slice(None)
    for all of them. The manifold may be pymanopt's.

    x0 is the start, which is otherwise drawn from the seed. error(x), if given,
    is what the screen plots in place of the relative squared gradient norm; it
    should fall to zero. check=False skips the comparison of the gradient with
    finite differences. name is the title, by default the script's.
    """

    def __init__(
        self,
        function: Callable[[Point, Batch], tuple[SupportsFloat, object]],
        manifold: Manifold[Point] | PymanoptManifold,
        samples: int,
        x0: Point | None = None,
        *,
        error: Callable[[Point], SupportsFloat] | None = None,
        check: bool = True,
        name: str = "",
    ) -> None:
        if not callable(function):
            raise TypeError("an Objective takes the function first, and then the manifold")
        self.function = function
        self.manifold: Manifold[Point] = as_manifold(manifold)
        self.samples = operator.index(samples)
        if self.samples < 1:
            raise ValueError(f"samples must be at least 1, not {samples}")
        self.x0 = x0
        self.error = error
        self.check = check
        self.name = name
        self._start()  # refuse a wrong shape where it was given

    def _start(self) -> bytes:
        if self.x0 is None:
            return b""
        numbers = np.empty(self.manifold.size)
        self.manifold._write(numbers, self.x0, "x0")
        return numbers.tobytes()

    def _begin(self, child: Child, kind: str, title: str, **fields: object) -> None:
        declared = {
            "title": self.name or title, "samples": self.samples, "manifold": self.manifold._factors(),
            "error": self.error is not None, "check": bool(self.check),
        }
        child.call(kind, {"objective": declared, **fields}, self._start())

    def _point(self, data: bytearray) -> Point:
        return self.manifold._read(np.frombuffer(data))

    def _answer(self, child: Child, request: Message, data: bytearray) -> None:
        """Reply to a request for gradients or for an error."""
        if request["kind"] == "gradients":
            reply = self._gradients(request["points"], request["batch"], data)
        elif request["kind"] == "error" and self.error is not None:
            reply = np.array([_number(self.error(self._point(data)), "error(x)")])
        else:
            return  # a later binary may send more kinds of news
        child.reply(reply.data)

    def _gradients(self, count: int, batch_size: int, data: bytearray) -> Array:
        size = self.manifold.size
        points = np.frombuffer(data, np.float64, count * size)
        indices = np.frombuffer(data, np.int64, batch_size, points.nbytes) if batch_size else None
        reply = np.empty(count + count * size)
        for k in range(count):
            # Each call gets arguments of its own, which it may change or keep.
            x = self.manifold._read(points[k * size:(k + 1) * size])
            value, gradient = self._evaluate(x, _ALL if indices is None else indices.copy())
            reply[k] = value
            self.manifold._write(reply[count + k * size:count + (k + 1) * size], gradient, "the gradient")
        return reply

    def _evaluate(self, x: Point, batch: Batch) -> tuple[float, object]:
        try:
            returned = self.function(x, batch)
        except TypeError as error:
            if batch is _ALL and hasattr(error, "add_note"):
                error.add_note("geotune: batch was slice(None), which stands for all the samples. "
                               "For their count, use len(X[batch]).")
            raise
        if not isinstance(returned, (tuple, list)) or len(returned) != 2:
            raise TypeError("the function must return two things, the value and the gradient, "
                            f"and it returned a {type(returned).__name__}")
        return _number(returned[0], "the function's value"), returned[1]


def _number(value: SupportsFloat, what: str) -> float:
    if isinstance(value, float):
        return value
    shape = tuple(getattr(value, "shape", ()))
    if any(size != 1 for size in shape):
        raise ValueError(f"{what} has shape {shape}, and must be one number: take the mean, and return it first")
    try:
        return float(value.item() if hasattr(value, "item") else value)
    except (TypeError, ValueError):
        raise TypeError(f"{what} must be one real number, and is a {type(value).__name__}") from None


def as_objective(objective: Objective[Point] | PymanoptProblem, x0: Point | None) -> Objective[Point]:
    """Return an Objective, with x0 for its start if that is given."""
    if isinstance(objective, Objective):
        o = objective
        return o if x0 is None else Objective(
            o.function, o.manifold, o.samples, x0, error=o.error, check=o.check, name=o.name)
    if not hasattr(objective, "manifold") or not hasattr(objective, "cost"):
        raise TypeError(f"geotune needs a geotune.Objective or a pymanopt.Problem, not a {type(objective).__name__}: "
                        "write geotune.Objective(function, manifold, samples=len(X))")
    problem = objective
    manifold = as_manifold(problem.manifold)

    def whole(x: Point, _: Batch) -> tuple[SupportsFloat, object]:
        # Every Problem has a Riemannian gradient, whichever kind it was given.
        return problem.cost(x), _euclidean(manifold, x, problem.riemannian_gradient(x))

    return Objective(whole, manifold, 1, x0)


def _euclidean(manifold: Manifold[Any], x: Any, riemannian: Any) -> object:
    """Return a Euclidean gradient that has the given Riemannian one."""
    if isinstance(manifold, Product):
        return [_euclidean(*each) for each in zip(manifold.manifolds, x, riemannian)]
    if isinstance(manifold, _Arrays) and manifold._name == "SPD":
        return np.linalg.solve(x, np.linalg.solve(x, riemannian).swapaxes(-1, -2))
    return riemannian  # the others have the metric of the space around them
