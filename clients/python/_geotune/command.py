"""geotune.main, which makes a script the whole command."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import shutil
import signal
import sys
import threading
from types import FrameType
from typing import Iterator, Sequence

from .child import Child, Ended, Message, Refusal
from .manifolds import Point
from .objective import Objective, PymanoptProblem, as_objective
from .result import Result, read_result
from .terminal import Terminal


def main(
    objective: Objective[Point] | PymanoptProblem,
    args: Sequence[str] | None = None,
    *,
    x0: Point | None = None,
) -> Result[Point]:
    """Run geotune's command line, by default the script's own, on an objective.

    `python3 mine.py` opens the screen, and `python3 mine.py sweep …`, `run` and
    `--resume` work as they do for a preset. It returns the result of the run
    that was selected, or with no screen of the best. Where there is no such
    run, as after a sweep, --help, an error or Ctrl-C, it raises SystemExit with
    the command's status.
    """
    chosen = as_objective(objective, x0)
    if args is None and "ipykernel" in sys.modules:
        raise RuntimeError("geotune.main needs a terminal: in a notebook, use geotune.minimize")
    script = sys.argv[0] if sys.argv else ""
    title = os.path.basename(script) if os.path.isfile(script) else ""
    terminal = Terminal()
    child = Child(terminal=True)
    with terminal, _forwarding_signals(child):
        try:
            chosen._begin(child, "main", title, command=[_python(), script] if title else [],
                          args=list(map(os.fspath, sys.argv[1:] if args is None else args)))
            answer = _serve(chosen, child, terminal)
        except Refusal as refusal:
            raise ValueError(str(refusal)) from None
        finally:
            status = child.close()  # it restores the terminal and saves the session first
            if status < 0:
                terminal.repair()
        if status < 0:
            raise Ended(status)
        if status != 0 or answer is None:
            raise SystemExit(status)
        message, data = answer
        value, _ = chosen._evaluate(chosen._point(data.copy()), slice(None))
    return dataclasses.replace(read_result(message, chosen._point(data)), fun=float(value))


def _serve(objective: Objective[Point], child: Child, terminal: Terminal) -> tuple[Message, bytearray] | None:
    """Answer requests until the command ends, and return its result."""
    while True:
        try:
            message, data = child.receive()
        except Ended:
            return None
        if message["kind"] == "result":
            return message, data
        if message["kind"] == "screen":
            terminal.hold_output()
        elif child.process.poll() is None:
            objective._answer(child, message, data)


def _python() -> str:
    """Return the shortest command that starts this interpreter."""
    for name in "python3", "python":
        found = shutil.which(name)
        if found and os.path.dirname(found) == os.path.dirname(sys.executable):
            return name
    return sys.executable


@contextlib.contextmanager
def _forwarding_signals(child: Child) -> Iterator[None]:
    """Leave it to geotune to end on a signal, so that it can first save its work."""
    def forward(number: int, _: FrameType | None) -> None:
        if child.process.poll() is not None:
            raise SystemExit(128 + number)  # all that is left is a slow call of the function
        if sys.platform != "win32":  # there the console tells both. Elsewhere geotune ignores a quick repeat
            child.process.send_signal(number)

    earlier = {}
    if threading.current_thread() is threading.main_thread():
        for number in signal.SIGINT, signal.SIGTERM:
            if signal.getsignal(number) not in (None, signal.SIG_IGN):
                earlier[number] = signal.signal(number, forward)
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
