"""Finds the geotune binary."""

from __future__ import annotations

import os
import shutil


def find_binary() -> str:
    path = os.environ.get("GEOTUNE_BINARY") or shutil.which("geotune")
    if path is None:
        raise FileNotFoundError("the geotune command is not on the PATH: install it, or set GEOTUNE_BINARY")
    return path
