"""Arrays as the contents of .npy and .npz files, which geotune reads."""

from __future__ import annotations

import io
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


def as_numbers(name: str, values: object) -> NDArray[Any]:
    """Returns an array of a type that geotune reads, with NaN where it was masked."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufcO" or array.ndim == 0:
            raise TypeError(f"it is {type(values).__name__}, of {array.dtype} and shape {array.shape}")
        if array.dtype.kind == "O" or array.dtype.char == "g":
            array = array.astype(float)
        elif array.dtype.char == "G":
            array = array.astype(complex)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold numbers, as an array: {error}") from None
    return _mask_applied(values, array, np.nan)


def as_labels(values: object) -> NDArray[Any]:
    """Returns numbers or text, in which NaN and the empty string are missing labels."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        texts = ["" if label is None or str(label) == "<NA>" else label for label in array.ravel().tolist()]
        return _mask_applied(values, np.array(texts, dtype=str).reshape(array.shape), "")
    return as_numbers("labels", values)


def _mask_applied(values: object, array: NDArray[Any], missing: float | str) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, missing, array)
    return array


def encode(name: str, values: Any) -> list[memoryview]:
    """Returns a file in pieces, which share the memory of a contiguous array."""
    # Whoever has a sparse matrix has imported SciPy.
    sparse = sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(values):
        file = io.BytesIO()
        sparse.save_npz(file, values.tocsr(), compressed=False)
        return [file.getbuffer()]
    array = as_labels(values) if name == "labels" else as_numbers(name, values)
    fortran = array.flags.f_contiguous and not array.flags.c_contiguous
    text = repr({"descr": array.dtype.str, "fortran_order": fortran, "shape": array.shape}).encode()
    # The values start at a multiple of 64 bytes, so geotune can use them where they lie.
    text += b" " * (-(len(text) + 11) % 64) + b"\n"
    header = b"\x93NUMPY\x01\x00" + len(text).to_bytes(2, "little") + text
    if array.size == 0:
        return [memoryview(header)]
    return [memoryview(header), array.ravel("F" if fortran else "C").view(np.uint8).data]
