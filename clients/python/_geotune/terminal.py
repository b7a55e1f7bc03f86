"""Keeps what a script prints out of geotune's screen and of its output."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
import tempfile
from typing import IO

_STDOUT = 1
_STDERR = 2

# Leave the alternate screen, show the cursor, and end mouse reports and bracketed paste.
_RESET = b"\x1b[?1049l\x1b[?25h\x1b[?1002l\x1b[?1006l\x1b[?2004l"


class Terminal:
    """While it is entered, the script's output goes to stderr, or waits for the screen to close.

    It moves file descriptors, so that this holds for libraries in C too. Make
    it before starting geotune, and enter it afterwards.
    """

    def __init__(self) -> None:
        _flush()
        self._held: IO[bytes] | None = None
        self._originals: dict[int, int] = {}
        if sys.platform != "win32":
            import termios
            self._settings = termios.tcgetattr(_STDOUT) if os.isatty(_STDOUT) else None

    def __enter__(self) -> Terminal:
        self._originals = {stream: os.dup(stream) for stream in (_STDOUT, _STDERR)}
        os.dup2(_STDERR, _STDOUT)  # standard output may be carrying --json
        return self

    def __exit__(self, *_: object) -> None:
        _flush()
        for stream, original in self._originals.items():
            os.dup2(original, stream)
            os.close(original)
        if self._held is not None:
            with self._held as held, contextlib.suppress(OSError), open(_STDERR, "wb", closefd=False) as out:
                held.seek(0)
                shutil.copyfileobj(held, out)

    def hold_output(self) -> None:
        _flush()
        self._held = self._held or tempfile.TemporaryFile()
        for stream in self._originals:
            os.dup2(self._held.fileno(), stream)

    def repair(self) -> None:
        """Put back a terminal whose screen was killed."""
        if sys.platform != "win32" and self._held is not None and self._settings is not None:
            import termios
            with contextlib.suppress(OSError, termios.error):
                termios.tcsetattr(self._originals[_STDOUT], termios.TCSANOW, self._settings)
                os.write(self._originals[_STDOUT], _RESET)


def _flush() -> None:
    for stream in sys.stdout, sys.stderr:
        with contextlib.suppress(AttributeError, OSError, ValueError):  # it may be None, or closed
            stream.flush()
    if sys.platform != "win32":
        import ctypes
        ctypes.CDLL(None).fflush(None)
