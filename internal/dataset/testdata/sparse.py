"""Saves sparse matrices in every way that SciPy and scikit-learn can, each beside the dense table that they read back.

Usage: sparse.py write FOLDER, or sparse.py read FILE DENSE.npy
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse
from sklearn.datasets import dump_svmlight_file, load_svmlight_file


def read(path: Path) -> Any:
    if path.suffix == ".libsvm":
        return load_svmlight_file(path)[0]
    if path.suffix == ".mat":
        return scipy.io.loadmat(path)["X"]
    return scipy.io.mmread(path) if path.suffix == ".mtx" else scipy.sparse.load_npz(path)


def write(folder: Path) -> None:
    rng = np.random.default_rng(1)
    places = rng.integers(0, 90, (2, 400))  # in no order, and some twice
    table = scipy.sparse.coo_matrix((rng.normal(size=400), places), shape=(120, 90))
    square = table.tocsr()[:90]
    for kind in "coo", "csr", "csc":
        scipy.sparse.save_npz(folder / f"{kind}.npz", table.asformat(kind), compressed=kind == "csc")
    scipy.sparse.save_npz(folder / "bsr.npz", table.tobsr((2, 1)))
    scipy.sparse.save_npz(folder / "dia.npz", scipy.sparse.dia_matrix((rng.normal(size=(2, 90)), [-3, 5]), (120, 90)))
    scipy.io.savemat(folder / "v5.mat", {"X": table.tocsc()}, do_compression=True)
    scipy.io.mmwrite(folder / "general.mtx", table)
    scipy.io.mmwrite(folder / "pattern.mtx", square, field="pattern")
    scipy.io.mmwrite(folder / "symmetric.mtx", square + square.T, symmetry="symmetric")
    scipy.io.mmwrite(folder / "skew.mtx", square - square.T, symmetry="skew-symmetric")
    labels = rng.integers(0, 2, 120)
    dump_svmlight_file(table, labels, str(folder / "from-1.libsvm"), zero_based=False, comment="a: b")
    dump_svmlight_file(table, labels, str(folder / "from-0.libsvm"), query_id=labels)
    for path in list(folder.iterdir()):
        np.save(f"{path}.npy", read(path).toarray())


if sys.argv[1] == "write":
    write(Path(sys.argv[2]))
else:
    np.save(sys.argv[3], read(Path(sys.argv[2])).toarray())
