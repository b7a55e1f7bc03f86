"""Writes files whose stored numbers are not their values, with netCDF4, h5py, XlsxWriter and nibabel.

    conventions.py netcdf|workbooks|masks FOLDER

For netcdf, FOLDER/NAME.npz holds what netCDF4 or h5py reads from FOLDER/NAME.
"""

import itertools
import sys
import warnings
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import nibabel
import numpy as np
import xlsxwriter
from scipy.spatial.transform import Rotation

ATTRIBUTES: list[dict[str, Any]] = [
    {},
    {"scale_factor": 0.1},
    {"add_offset": np.float32(273.15)},
    {"scale_factor": np.float32(0.1), "add_offset": np.float32(0.7), "_FillValue": 3},
    {"scale_factor": np.float32(0.1), "add_offset": 0.7, "missing_value": [5, 2]},
    {"valid_range": [2, 9], "valid_min": 4},
    {"valid_min": 4, "scale_factor": -2.0},
    {"valid_max": 7, "_FillValue": 1, "missing_value": 2},
    {"valid_range": [2.1, 9.1], "scale_factor": 0.5},
    {"_Unsigned": "true", "scale_factor": 0.5},
    {"_Unsigned": "true", "_FillValue": -2, "valid_min": 1},
]


def write_netcdf(folder: Path) -> None:
    warnings.simplefilter("ignore")  # of limits that the stored type cannot hold
    with netCDF4.Dataset(folder / "all.nc", "w") as f:
        f.createDimension("row", 6)
        f.createDimension("column", 3)
        kinds = ["i1", "u1", "i2", ">i2", "u2", "i4", "i8", "f4", "f8"]
        for i, (kind, given) in enumerate(itertools.product(kinds, ATTRIBUTES)):
            attributes = {f"remark{k}": "x" * 9 * k for k in range(i % 2 * 12)} | given  # Over 8 are stored densely.
            if kind == "i8" and "_Unsigned" in given and "_FillValue" in given:
                continue  # geotune compares in float64, where the neighbours of a mark near 2**64 equal it.
            fill = attributes.pop("_FillValue", None)
            v = f.createVariable(
                f"v{i}", kind, ("row", "column"), zlib=i % 3 == 0, endian="big" if ">" in kind else "native",
                fill_value=None if fill is None else np.array(fill).astype(kind),
            )
            v.set_auto_maskandscale(False)
            v[:5] = np.arange(-3, 12).reshape(5, 3).astype(kind)  # The last row stays unwritten.
            v.setncatts(attributes)
        v = f.createVariable("unfilled", "u1", ("column",), fill_value=False)
        v[:] = [1, 255, 3]
        v = f.createVariable("crowded", "i2", ("column",))
        v[:] = [1, -2, 3]
        v.setncatts({f"remark{k}": "x" * 900 for k in range(800)} | {"history": "x" * 70000, "scale_factor": 0.25})
        v.setncattr_string("_Unsigned", "true")
    with netCDF4.Dataset(folder / "all.nc") as f:
        np.savez(folder / "all.nc.npz", **{name: v[:].astype("f8").filled(np.nan) for name, v in f.variables.items()})
    # Outside NetCDF, its default fill values are numbers like any other.
    with h5py.File(folder / "plain.h5", "w", track_order=True) as f:
        for i in range(100):
            f[f"v{i}"] = np.array([i, 65535], "u2")
        np.savez(folder / "plain.h5.npz", **{name: f[name][()] for name in f})


def write_workbooks(folder: Path) -> None:
    for name in ["auto", "manual", "array", "given"]:
        with xlsxwriter.Workbook(folder / f"{name}.xlsx") as book:
            book.set_calc_mode("manual" if name == "manual" else "auto")
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["a", "b", "c", "d"])
            for row, a in enumerate([1.5, 0, 2.5], 1):
                sheet.write_row(row, 0, [a, 0])
                if name != "array":
                    for column in [2, 3]:
                        sheet.write_formula(row, column, f"=2*A{row + 1}", None, 2 * a if name == "given" else 0)
            if name == "array":
                sheet.write_array_formula("C2:D4", "{=2*A2:B4}")


def write_masks(folder: Path) -> None:
    """Writes an oblique image, and one mask of it in each of the 48 orientations, by qform or sform."""
    rng = np.random.default_rng(1)
    data, mask = rng.normal(size=(3, 4, 5, 2)), rng.integers(2, size=(3, 4, 5)).astype("u1")
    affine = nibabel.affines.from_matvec(Rotation.from_rotvec([0.1, 0.2, 0.3]).as_matrix() * [1, 2, 3], [-90, 20, 7])
    np.save(folder / "kept.npy", data[mask != 0])

    def save(name: str, values: Any, qform: Any, sform: Any, version: Any = nibabel.Nifti1Image) -> None:
        image = version(values, None)
        image.set_qform(qform)
        image.set_sform(sform)
        nibabel.save(image, folder / name)

    save("qform.nii", data, affine, None)
    save("both.nii", data, affine, affine)
    turns = itertools.product(itertools.permutations(range(3)), itertools.product([1, -1], repeat=3))
    for i, turn in enumerate(turns):
        m = nibabel.Nifti1Image(mask, affine).as_reoriented(np.transpose(turn))
        forms = [(m.affine, None), (None, m.affine), (m.affine, m.affine)][i % 3]
        save(f"mask{i}.nii", np.asarray(m.dataobj), *forms, [nibabel.Nifti1Image, nibabel.Nifti2Image][i % 2])
    save("shifted.nii", mask, affine @ nibabel.affines.from_matvec(np.eye(3), [0.5, 0, 0]), None)
    save("mirrored.nii", mask, affine * [-1, 1, 1, 1], None)
    save("torn.nii", mask, affine * [-1, 1, 1, 1], affine)


{"netcdf": write_netcdf, "workbooks": write_workbooks, "masks": write_masks}[sys.argv[1]](Path(sys.argv[2]))
