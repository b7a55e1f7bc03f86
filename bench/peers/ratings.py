"""Alternating least squares on ratings, for ratings.go.

Arguments: the fitted triples, the held-out triples and the rank. It prints, as JSON, the held-out
RMSE of the offsets alone, and the time and RMSE after each sweep for several starts and penalties.
"""

import json
import sys
import time
from collections.abc import Iterator

import numpy as np
import numpy.typing as npt
from scipy import sparse

Array = npt.NDArray[np.float64]
PENALTIES = (10, 13, 16)
SWEEPS = 12
PRIOR_CELLS = 5


def offsets(table: sparse.csr_array) -> tuple[float, Array, Array, sparse.csr_array]:
    """Returns the mean, the shrunk offsets of the rows and the columns, and what they leave."""
    pattern = ones_like(table)
    mean = table.data.mean()
    in_row = np.diff(table.indptr)
    in_column = np.bincount(table.indices, minlength=table.shape[1])
    row_sums = table.sum(axis=1) - mean * in_row
    column_sums = table.sum(axis=0) - mean * in_column
    rows = np.zeros(table.shape[0])
    for _ in range(4):
        columns = (column_sums - pattern.T @ rows) / (in_column + PRIOR_CELLS)
        rows = (row_sums - pattern @ columns) / (in_row + PRIOR_CELLS)
    rest = table.data - mean - np.repeat(rows, in_row) - columns[table.indices]
    return mean, rows, columns, sparse.csr_array((rest, table.indices, table.indptr), table.shape)


def ones_like(table: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array((np.ones(table.nnz), table.indices, table.indptr), table.shape)


def ridge(table: sparse.csr_array, pattern: sparse.csr_array, other: Array, penalty: float) -> Array:
    """Solves every row at once. One sparse product gives half of each row's symmetric system."""
    rank = other.shape[1]
    first, second = np.triu_indices(rank)
    place = np.empty((rank, rank), dtype=np.intp)
    place[first, second] = place[second, first] = np.arange(len(first))
    half = pattern @ (other.take(first, axis=1) * other.take(second, axis=1))
    half[:, place.diagonal()] += penalty
    solved: Array = np.linalg.solve(half.take(place, axis=1), (table @ other)[:, :, None])[:, :, 0]
    return solved


def sweeps(rest: sparse.csr_array, rank: int, penalty: float, power_steps: int) -> Iterator[tuple[Array, Array]]:
    """Yields both factors after each sweep. The start is random, or sharpened by the power method."""
    turned = rest.T.tocsr()
    pattern = ones_like(rest)
    turned_pattern = ones_like(turned)
    left = np.random.default_rng(1).normal(size=(rest.shape[0], rank))
    for _ in range(power_steps):
        left = np.linalg.qr(rest @ (turned @ left))[0]
    left *= 0.3 / left.std()
    while True:
        right = ridge(turned, turned_pattern, left, penalty)
        left = ridge(rest, pattern, right, penalty)
        yield left, right


def main() -> None:
    fitted, held = (np.loadtxt(path, delimiter=",", skiprows=1) for path in sys.argv[1:3])
    rank = int(sys.argv[3])
    both = np.concatenate([fitted, held])
    i, j = (np.unique(both[:, side], return_inverse=True)[1].astype(np.int32) for side in (0, 1))
    count = len(fitted)
    table = sparse.csr_array((fitted[:, 2], (i[:count], j[:count])), (i.max() + 1, j.max() + 1))
    i, j = i[count:], j[count:]
    setup = np.inf
    for _ in range(3):
        begin = time.process_time()
        mean, rows, columns, rest = offsets(table)
        setup = min(setup, time.process_time() - begin)
    wanted = held[:, 2] - mean - rows[i] - columns[j]
    fits = []
    for power_steps in (0, 3):
        for penalty in PENALTIES:
            seconds = setup
            factors = sweeps(rest, rank, penalty, power_steps)
            for sweep in range(1, SWEEPS + 1):
                begin = time.process_time()
                left, right = next(factors)
                seconds += time.process_time() - begin
                miss = np.einsum("nk,nk->n", left[i], right[j]) - wanted
                name = f"λ {penalty}, {power_steps} power steps, {sweep} sweeps"
                fits.append({"name": name, "seconds": seconds, "rmse": np.sqrt(np.mean(miss**2))})
    print(json.dumps({"offsets": np.sqrt(np.mean(wanted**2)), "fits": fits}))


if __name__ == "__main__":
    main()
