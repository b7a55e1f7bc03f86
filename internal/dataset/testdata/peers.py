"""Writes files with NumPy, SciPy, h5py, openpyxl and nibabel, and says what those read from them.

    peers.py write FOLDER   writes a file of each kind
    peers.py labels FOLDER  writes a table x and text labels y in each kind of archive
    peers.py read FILE...   prints each array as a line of JSON
"""

import datetime
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import nibabel
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse

Arrays = Iterator[tuple[str, Any]]


def write_hdf5(folder: Path, x: Any, z: Any) -> None:
    with h5py.File(folder / "default.h5", "w") as f:
        for kind in ["<f8", ">f8", "<f4", "<f2", "i1", ">i2", "<u4", "<i8", "?"]:
            f["types/" + kind] = abs(9 * x).round().astype(kind)
        f["complex128"], f["complex64"], f["scalar"] = z, z.astype("c8"), 2.5
        f["größe/x"] = x
        f["größe"].attrs["text"] = "a string"
        f["types/loop"] = f["types"]
        for i in range(300):
            f[f"many/{i}"] = [i, 1]
        stack = np.arange(13 * 11 * 7).reshape(13, 11, 7) / 3
        f.create_dataset("chunks", data=stack, chunks=(2, 2, 2))
        f.create_dataset("filters", data=stack, chunks=(5, 4, 7), compression="gzip", shuffle=True, fletcher32=True)
        f.create_dataset("partly", (6, 4), "f4", chunks=(2, 2), fillvalue=7)[:3, :1] = 1
        f.create_dataset("shrunk", data=x, chunks=(2, 2), maxshape=(None, None)).resize((3, 3))
    with h5py.File(folder / "latest.h5", "w", libver="latest", userblock_size=1024) as f:
        f["g/x"], f["z"] = x, z


def write_sparse(folder: Path, x: Any, z: Any) -> None:
    sparse = scipy.sparse.csr_matrix(x * (x > 0))
    for kind in ["csr", "csc", "coo", "dia"]:
        scipy.sparse.save_npz(folder / f"{kind}.npz", sparse.asformat(kind))
    scipy.sparse.save_npz(folder / "bsr.npz", scipy.sparse.bsr_matrix(z, blocksize=(3, 2)), compressed=False)
    variables = dict(real=sparse, complex=scipy.sparse.csc_matrix(z), logical=sparse > 1, dense=z, zero=0 * sparse)
    scipy.io.savemat(folder / "sparse.mat", variables, do_compression=True)
    square = z[:4]
    for name, m in dict(general=x, symmetric=x.T @ x, skew=x[:4] - x[:4].T, hermitian=square + square.conj().T).items():
        scipy.io.mmwrite(folder / f"{name}.mtx", m)
        scipy.io.mmwrite(folder / f"sparse-{name}.mtx", scipy.sparse.coo_matrix(m))
    scipy.io.mmwrite(folder / "pattern.mtx", sparse, field="pattern")


def write_labels(folder: Path) -> None:
    x, y = np.arange(6.0).reshape(3, 2) ** 2, np.array(["left", "größe", "left"])
    np.save(folder / "y.npy", y)
    np.savez_compressed(folder / "unicode.npz", x=x, y=y.astype(">U9"))
    scipy.io.savemat(folder / "chars.mat", {"x": x, "y": y})
    scipy.io.savemat(folder / "cells.mat", {"x": x, "y": y.astype(object)}, do_compression=True)
    for name, strings in {"fixed": np.char.encode(y), "variable": y.tolist()}.items():
        with h5py.File(folder / f"{name}.h5", "w") as f:
            f["x"], f["y"] = x, strings


def write(folder: Path) -> None:
    rng = np.random.default_rng(1)
    x = rng.normal(size=(6, 4))
    z = x + 1j * rng.normal(size=x.shape)
    write_hdf5(folder, x, z)
    write_sparse(folder, x, z)
    np.savez(folder / "complex.npz", single=z.astype(">c8"), fortran=np.asfortranarray(z))
    for version in [nibabel.Nifti1Image, nibabel.Nifti2Image]:
        for order, stored in [("<", "f4"), (">", "i2")]:
            image = version(x.reshape(2, 3, 2, 2), np.eye(4), version.header_class(endianness=order))
            image.set_data_dtype(stored)
            nibabel.save(image, folder / f"{version.__name__}-{stored}.nii.gz")
    book = openpyxl.Workbook()
    book.active.append(["when", "who", "a", "b", "c", "d"])
    for i, row in enumerate(x):
        book.active.append([datetime.date(2020, 1, 1 + i * i), f"name\n{i}", *row])
    book.save(folder / "book.xlsx")


def dense(a: Any) -> Any:
    return a.toarray() if scipy.sparse.issparse(a) else a


def matlab_values(d: Any) -> Any:
    a = d[()]
    return a["real"] + 1j * a["imag"] if a.dtype.names else a


def read_v73(name: str, o: Any) -> Arrays:
    if "MATLAB_empty" in o.attrs or o.attrs.get("MATLAB_class") == b"char":
        return
    if "MATLAB_sparse" in o.attrs:
        shape = (int(o.attrs["MATLAB_sparse"]), len(o["jc"]) - 1)
        parts = (matlab_values(o["data"]), o["ir"], o["jc"]) if "data" in o else shape
        yield name, scipy.sparse.csc_matrix(parts, shape).toarray()
    elif isinstance(o, h5py.Group):
        for field, child in o.items():
            if "MATLAB_class" in child.attrs:
                yield from read_v73(f"{name}.{field}", child)
            else:
                for i, reference in enumerate(child[()].flat):
                    yield from read_v73(f"{name}({i + 1}).{field}", o.file[reference])
    elif o.dtype == object:
        for i, reference in enumerate(o[()].flat):
            yield from read_v73(f"{name}{{{i + 1}}}", o.file[reference])
    else:
        yield name, matlab_values(o).T


def read_hdf5(path: str) -> Arrays:
    with h5py.File(path) as f:
        if path.endswith(".mat"):
            for name in f:
                yield from () if name.startswith("#") else read_v73(name, f[name])
        else:
            names: list[str] = []
            f.visit(names.append)
            yield from ((name, f[name][()]) for name in names if isinstance(f[name], h5py.Dataset))


def read_workbook(path: str) -> Arrays:
    """Yields the numbers of each sheet, from the rows that have the most."""
    for sheet in openpyxl.load_workbook(path, data_only=True):
        rows = [[v for v in row if type(v) in (int, float)] for row in sheet.values]
        yield sheet.title, [row for row in rows if len(row) == max(map(len, rows))]


def read(path: str) -> Arrays:
    if h5py.is_hdf5(path):
        yield from read_hdf5(path)
    elif path.endswith(".mat"):
        yield from ((name, dense(a)) for name, a in scipy.io.loadmat(path).items() if not name.startswith("_"))
    elif path.endswith(".xlsx"):
        yield from read_workbook(path)
    elif path.endswith(".mtx"):
        yield "", dense(scipy.io.mmread(path))
    elif path.endswith(".csv"):
        yield "", np.loadtxt(path, complex, delimiter=",")
    elif path.endswith(".npy"):
        yield "", np.load(path)
    elif not path.endswith(".npz"):
        yield "", nibabel.load(path).get_fdata()
    elif "format" in np.load(path):
        yield "", scipy.sparse.load_npz(path).toarray()
    else:
        yield from np.load(path).items()


if sys.argv[1] == "write":
    write(Path(sys.argv[2]))
elif sys.argv[1] == "labels":
    write_labels(Path(sys.argv[2]))
else:
    for file in sys.argv[2:]:
        for part, values in read(file):
            v = np.asarray(values, complex)
            if v.size:
                print(json.dumps(dict(file=file, part=part, shape=v.shape, re=list(v.real.flat), im=list(v.imag.flat))))
