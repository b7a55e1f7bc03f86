"""Writes HDF5 files for tests that must run without Python.

    fixtures.py                  rewrites those in hdf5/testdata and matfile/testdata
    fixtures.py FILE KIND COUNT  writes a MAT v7.3 file of COUNT 8×8 matrices; KIND is cell or chunks
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

DATASET = Path(__file__).parent.parent


@contextmanager
def mat_file(path: Path) -> Iterator[Any]:
    with h5py.File(path, "w", userblock_size=512) as f:
        yield f
    with open(path, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def tag(o: Any, matlab_class: str, **attributes: int) -> Any:
    o.attrs["MATLAB_class"] = np.bytes_(matlab_class)
    o.attrs.update({"MATLAB_" + name: np.uint64(value) for name, value in attributes.items()})
    return o


def put(group: Any, name: str, values: Any, matlab_class: str = "double", **attributes: int) -> Any:
    return tag(group.create_dataset(name, data=np.asarray(values).T), matlab_class, **attributes)


def references(objects: list[Any]) -> Any:
    return np.array([[o.ref for o in objects]], h5py.ref_dtype)


def write_mat(folder: Path) -> None:
    with mat_file(folder / "v73.mat") as f:
        a, b = put(f, "#refs#/a", [[1.0, 2], [3, 4]]), put(f, "#refs#/b", [[5.0, 6], [7, 8]])
        put(f, "c", references([a, b, a]), "cell")
        put(f, "empty", np.uint64([0, 3]), empty=1)
        put(f, "flags", np.uint8([[1, 0, 1]]), "logical")
        tag(f.create_group("s"), "struct")["cov"] = references([b, a]).T
        sparse = tag(f.create_group("sparse"), "double", sparse=2)
        sparse.update(jc=np.uint64([0, 1, 1, 2]), ir=np.uint64([1, 0]), data=[4.0, 5])
        put(f, "table", np.uint32([[1, 2]]), "table")
        put(f, "text", np.uint16([[104, 105]]), "char")
        z = np.array([[(1, 2), (3, 4)]], [("real", "f4"), ("imag", "f4")])
        put(tag(f.create_group("u"), "struct"), "z", z, "single")
    with mat_file(folder / "loop.mat") as f:
        cell = tag(f.create_dataset("c", (2, 1), h5py.ref_dtype), "cell")
        cell[:] = references([cell, cell]).T


def write_hdf5(folder: Path) -> None:
    x = np.arange(15.0).reshape(3, 5)
    with h5py.File(folder / "chunks.h5", "w") as f:
        f.create_dataset("x", data=x, chunks=(2, 3), compression="gzip", shuffle=True, fletcher32=True)
    with h5py.File(folder / "kinds.h5", "w") as f:
        f["g/größe"], f["g/loop"], f["soft"] = [1 + 2j], f["/"], h5py.SoftLink("/g")
        f["bool"], f["text"], f["record"] = [True, False], "text", np.zeros(1, "f8,f8")
        f.create_dataset("lzf", data=x, compression="lzf")
        f.create_dataset("unwritten", (10**6, 10**6), "f8")
        f.create_dataset("vast", (10**6, 10**6), "f8", chunks=(2, 2))[0, 0] = 1
        f.create_dataset("partly", (3,), "i2", chunks=(2,), fillvalue=7)[0] = 1
    with h5py.File(folder / "latest.h5", "w", libver="latest") as f:
        f["whole"] = x[0]
        f.create_dataset("chunks", data=x, chunks=(2, 3))
    with h5py.File(folder / "dense.h5", "w", track_order=True) as f:
        for i in range(9):
            f.create_dataset(f"v{i}", data=np.array([1, 2, -1], "i2"), track_order=True)
        f["v0"].attrs.update({f"remark{i}": i for i in range(9)} | {"scale_factor": 0.5, "_Unsigned": "true"})
        f["v1"].attrs["scale_factor"] = "0.5"
        f["v2"].attrs["valid_range"] = [0.5, 1.5]
        f.create_dataset("single", data=np.array([1, -999.9], "f4")).attrs["missing_value"] = -999.9
        f.create_group("g", track_order=False)
        f["g/x"], f["octave/type"], f["octave/value"] = x[0], np.bytes_("string"), np.array([[104], [105]], "i1")
        f["octave"].attrs["OCTAVE_NEW_FORMAT"] = 1


def write_large(path: Path, kind: str, count: int) -> None:
    x = np.random.default_rng(1).normal(size=(count, 8, 16))
    stack = x @ x.transpose(0, 2, 1)
    with mat_file(path) as f:
        if kind == "cell":
            put(f, "c", references([put(f, f"#refs#/{i}", m) for i, m in enumerate(stack)]), "cell")
        else:
            tag(f.create_dataset("c", data=stack, chunks=(128, 8, 8), compression="gzip"), "double")


if len(sys.argv) > 1:
    write_large(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
else:
    write_mat(DATASET / "matfile/testdata")
    write_hdf5(DATASET / "hdf5/testdata")
