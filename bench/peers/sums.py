"""Five finite sums over Fashion-MNIST's principal components, for objectives.py.

Each is written once for both solvers, in stages: the value first, then the gradient and Hessian-vector
products on demand, from what the value has already computed. A point is a list, with an array for each factor.
"""

import gzip
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Batch = Indices | slice
Point = list[Array]
Hessian = Callable[[Point], Point]
# The mean value, and a function that returns the Euclidean gradient and a function that prepares the Hessian.
Stages = tuple[float, Callable[[], tuple[Point, Callable[[], Hessian]]]]
Factor = tuple[str, tuple[int, ...]]


@dataclass
class Sum:
    name: str
    factors: list[Factor]
    samples: int
    at: Callable[[Point, Batch], Stages]
    start: Callable[[np.random.Generator], Point]


@dataclass
class Data:
    components: Array  # the leading 50, in units of the first one's standard deviation
    labels: Indices

    def leading(self, count: int) -> Array:
        return np.ascontiguousarray(self.components[:, :count])


@cache
def fashion(folder: Path) -> Data:
    def read(name: str, header: int) -> NDArray[np.uint8]:
        return np.frombuffer(gzip.decompress((folder / name).read_bytes()), np.uint8, offset=header)

    images = read("train-images-idx3-ubyte.gz", 16).reshape(-1, 784).astype(np.float64)
    images -= images.mean(axis=0)
    axes = np.linalg.eigh(images.T @ images)[1][:, :-51:-1]
    # LAPACK leaves the signs open, and the starts should mean the same on every machine.
    components = images @ (axes * np.sign(axes.sum(axis=0)))
    return Data(components / components[:, 0].std(), read("train-labels-idx1-ubyte.gz", 8).astype(np.int64))


def random_frame(rng: np.random.Generator, n: int, p: int) -> Array:
    return np.asarray(np.linalg.qr(rng.standard_normal((n, p)))[0])


def random_spd(rng: np.random.Generator, n: int) -> Array:
    """Draw eigenvalues from 1 to 2, as pymanopt's own starts do."""
    frame = random_frame(rng, n, n)
    matrix = (frame * rng.uniform(1, 2, n)) @ frame.T
    return np.asarray((matrix + matrix.T) / 2)


def quadratic_forms(rows: Array, matrix: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", rows @ matrix, rows))


def weighted_moment(rows: Array, weights: Array) -> Array:
    return np.asarray((rows.T * weights) @ rows / len(rows))


def softmax(scores: Array) -> tuple[Array, Array]:
    """Return each column's log-sum-exp, and its softmax."""
    top = scores.max(axis=0)
    shares = np.exp(scores - top)
    total = shares.sum(axis=0)
    shares /= total
    return top + np.log(total), shares


def softmax_change(shares: Array, scores_change: Array) -> Array:
    return np.asarray(shares * (scores_change - (shares * scores_change).sum(axis=0)))


def scatter(data: Data) -> Sum:
    """The inverse scatter matrix of a Student t with 3 degrees of freedom, by maximum likelihood."""
    n = 30
    degrees = 3
    table = data.leading(n)
    power = (degrees + n) / 2

    def at(point: Point, batch: Batch) -> Stages:
        precision = point[0]
        rows = table[batch]
        spread = degrees + quadratic_forms(rows, precision)

        def gradient() -> tuple[Point, Callable[[], Hessian]]:
            inverse = np.linalg.inv(precision)
            weights = power / spread

            def hessian(change: Point) -> Point:
                weights_change = -weights / spread * quadratic_forms(rows, change[0])
                return [weighted_moment(rows, weights_change) + inverse @ change[0] @ inverse / 2]

            return [weighted_moment(rows, weights) - inverse / 2], lambda: hessian

        return power * np.log(spread).mean() - np.linalg.slogdet(precision)[1] / 2, gradient

    return Sum("Student-t scatter", [("SPD", (n,))], len(table), at, lambda rng: [random_spd(rng, n)])


def ica(data: Data) -> Sum:
    """Independent components of whitened data, by the log cosh contrast."""
    n = 20
    table = data.leading(n)
    table /= table.std(axis=0)

    def at(point: Point, batch: Batch) -> Stages:
        rows = table[batch]
        sources = rows @ point[0]

        def gradient() -> tuple[Point, Callable[[], Hessian]]:
            slope = np.tanh(sources)

            def prepare() -> Hessian:
                curvature = 1 - slope**2
                return lambda change: [rows.T @ (curvature * (rows @ change[0])) / len(rows)]

            return [rows.T @ slope / len(rows)], prepare

        return np.log(np.cosh(sources)).sum() / len(rows), gradient

    return Sum("ICA", [("Stiefel", (n, n))], len(table), at, lambda rng: [random_frame(rng, n, n)])


def mixture(data: Data) -> Sum:
    """A Gaussian mixture. With a 1 appended to each sample, one SPD matrix holds a mean and a covariance."""
    n = 11
    count = 3
    table = np.column_stack([data.leading(n - 1), np.ones(len(data.labels))])

    def at(point: Point, batch: Batch) -> Stages:
        *precisions, logits = point
        rows = table[batch]
        offsets = logits + np.linalg.slogdet(precisions)[1] / 2
        likelihoods, shares = softmax(np.array([
            offset - quadratic_forms(rows, precision) / 2 for offset, precision in zip(offsets, precisions)]))
        normaliser, weights = softmax(logits)

        def gradient() -> tuple[Point, Callable[[], Hessian]]:
            inverses = np.linalg.inv(precisions)
            masses = shares.mean(axis=1)

            def for_shares(of: Array) -> Point:
                return [(weighted_moment(rows, share) - share.mean() * inverse) / 2
                        for share, inverse in zip(of, inverses)]

            def hessian(change: Point) -> Point:
                shares_change = softmax_change(shares, np.array([
                    logit + (np.vdot(inverse, matrix) - quadratic_forms(rows, matrix)) / 2
                    for logit, inverse, matrix in zip(change[-1], inverses, change)]))
                matrices = [part + mass * inverse @ matrix @ inverse / 2
                            for part, mass, inverse, matrix in zip(for_shares(shares_change), masses, inverses, change)]
                return [*matrices, softmax_change(weights, change[-1]) - shares_change.mean(axis=1)]

            return [*for_shares(shares), weights - masses], lambda: hessian

        return float(normaliser) - likelihoods.mean(), gradient

    def start(rng: np.random.Generator) -> Point:
        """Centre a Gaussian with the data's covariance on each of some samples."""
        centres = table[rng.choice(len(table), count, replace=False)]
        inverses = [np.linalg.inv(np.cov(table.T) + np.outer(centre, centre)) for centre in centres]
        return [*((inverse + inverse.T) / 2 for inverse in inverses), np.zeros(count)]

    factors: list[Factor] = [("SPD", (n,))] * count
    return Sum("Gaussian mixture", [*factors, ("Euclidean", (count,))], len(table), at, start)


def metric(data: Data) -> Sum:
    """A Mahalanobis metric that tells pairs of one class from pairs of two, by the logistic loss.

    A log-determinant penalty keeps the minimiser off the boundary of the cone.
    """
    n = 20
    pairs = 80_000
    threshold = 3
    penalty = 1e-3
    rng = np.random.default_rng(0)
    first = rng.integers(len(data.labels), size=pairs)
    second = rng.integers(len(data.labels), size=pairs)
    # Half of the pairs are made to share a class. Sorted by label, each class is one block of the same size.
    by_class = np.argsort(data.labels, kind="stable").reshape(10, -1)
    second[::2] = by_class[data.labels[first[::2]], rng.integers(by_class.shape[1], size=pairs // 2)]
    table = data.leading(n)[first] - data.leading(n)[second]
    all_signs = np.where(data.labels[first] == data.labels[second], 1.0, -1.0)

    def at(point: Point, batch: Batch) -> Stages:
        matrix = point[0]
        rows = table[batch]
        signs = all_signs[batch]
        margins = signs * (quadratic_forms(rows, matrix) - threshold)
        losses = np.maximum(margins, 0) + np.log1p(np.exp(-np.abs(margins)))

        def gradient() -> tuple[Point, Callable[[], Hessian]]:
            inverse = np.linalg.inv(matrix)
            slope = np.exp(margins - losses)

            def prepare() -> Hessian:
                curvature = slope * (1 - slope)
                return lambda change: [weighted_moment(rows, curvature * quadratic_forms(rows, change[0]))
                                       + penalty * inverse @ change[0] @ inverse]

            return [weighted_moment(rows, signs * slope) + penalty * (np.eye(n) - inverse)], prepare

        return losses.mean() + penalty * (np.trace(matrix) - np.linalg.slogdet(matrix)[1]), gradient

    return Sum("metric learning", [("SPD", (n,))], pairs, at, lambda rng: [random_spd(rng, n)])


def classifier(data: Data) -> Sum:
    """Softmax regression on 5 learnt orthonormal features, with a ridge penalty on the weights."""
    n = 50
    features = 5
    classes = 10
    penalty = 1e-3
    table = data.leading(n)

    def at(point: Point, batch: Batch) -> Stages:
        frame, weights = point
        rows = table[batch]
        right = (data.labels[batch], np.arange(len(rows)))
        hidden = rows @ frame
        scores = weights @ hidden.T
        normalisers, shares = softmax(scores)

        def gradient() -> tuple[Point, Callable[[], Hessian]]:
            errors = shares / len(rows)
            errors[right] -= 1 / len(rows)

            def hessian(change: Point) -> Point:
                hidden_change = rows @ change[0]
                errors_change = softmax_change(shares, change[1] @ hidden.T + weights @ hidden_change.T) / len(rows)
                return [((weights.T @ errors_change + change[1].T @ errors) @ rows).T,
                        errors_change @ hidden + errors @ hidden_change + penalty * change[1]]

            return [(weights.T @ errors @ rows).T, errors @ hidden + penalty * weights], lambda: hessian

        return (normalisers - scores[right]).mean() + penalty * np.vdot(weights, weights) / 2, gradient

    def start(rng: np.random.Generator) -> Point:
        return [random_frame(rng, n, features), rng.standard_normal((classes, features))]

    factors: list[Factor] = [("Stiefel", (n, features)), ("Euclidean", (classes, features))]
    return Sum("classifier", factors, len(table), at, start)


TUNED_ON = {"scatter": scatter, "ica": ica, "mixture": mixture}
# No default and no rule of geotune's may be chosen by looking at these.
HELD_OUT = {"metric": metric, "classifier": classifier}
