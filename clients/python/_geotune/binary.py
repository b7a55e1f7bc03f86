"""Finds the geotune binary."""

from __future__ import annotations

import functools
import os
import shutil
import sys
from pathlib import Path

_NAME = "geotune.exe" if sys.platform == "win32" else "geotune"


def find_binary() -> str:
    """Returns $GEOTUNE_BINARY, else the binary that came with this package, else the one on the PATH."""
    named = os.environ.get("GEOTUNE_BINARY")
    if named:
        found = shutil.which(named)
        if found is None:
            raise FileNotFoundError(f"GEOTUNE_BINARY is {named!r}, which is not a program: correct it or unset it")
    else:
        found = _installed_binary() or shutil.which("geotune")
    if found is None:
        raise FileNotFoundError(
            "the geotune binary was not found, and only Run works without it. Install the wheel for this platform, "
            "or install Go and then this package again (pip install -v shows why a build fails), "
            "or put geotune on the PATH, or name it in GEOTUNE_BINARY")
    return os.path.abspath(found)


@functools.lru_cache(maxsize=None)
def _installed_binary() -> str | None:
    from importlib import metadata  # slow to import

    packages = Path(__file__).absolute().parents[1]
    # pip install --target moves the scripts here, and leaves their old place in the record.
    candidates = [packages / "bin" / _NAME, packages / "Scripts" / _NAME]
    # An editable installation has its record elsewhere on the path.
    distribution = next(iter(metadata.distributions(name="geotune", path=[str(packages), *sys.path])), None)
    if distribution is not None:
        candidates += [Path(file.locate()) for file in distribution.files or [] if file.name == _NAME]
    return next((str(path.resolve()) for path in candidates if path.is_file()), None)
