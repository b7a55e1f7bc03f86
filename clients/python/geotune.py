"""Watch and steer your optimizer in geotune.

    run = geotune.Run("my descent", params={"step": 0.1})
    for k in range(1, 10_001):
        x = x - run["step"] * gradient(x)
        if not run.log(passes=k, error=loss(x)):
            break

Start the script with `geotune --program 'python3 mine.py'`. Or set
GEOTUNE_RUN to a folder, start it yourself, and `geotune watch` the folder.
With neither, the script just runs. docs/protocol.md describes the files.

Run needs only this file. The installed package also runs geotune's methods on
your own objective, with NumPy: see Objective, minimize and main.
"""

from __future__ import annotations

import atexit
import binascii
import contextlib
import json
import math
import numbers
import os
import struct
import sys
import time
from typing import (TYPE_CHECKING, Any, Iterator, Mapping, NamedTuple,
                    Sequence, SupportsFloat)

if TYPE_CHECKING:
    from _geotune import *  # type: ignore[import-not-found, unused-ignore]  # noqa: F401, F403
else:
    __all__ = ["Param", "Problem", "Run"]

    def __getattr__(name: str) -> object:
        """Load the names that need NumPy when one is first used."""
        if name in _WITH_NUMPY:
            return getattr(_load_package(name), name)
        raise AttributeError(f"module 'geotune' has no attribute {name!r}")

    def __dir__() -> list[str]:
        from importlib.util import find_spec
        whole = find_spec("_geotune") and find_spec("numpy")
        return [*globals(), *(_WITH_NUMPY if whole else ())]

_WITH_NUMPY = (
    "Batch", "Euclidean", "Grassmann", "Manifold", "Objective", "Oblique",
    "Product", "Result", "SPD", "Solution", "SolveWarning", "Sphere", "Stiefel",
    "main", "mean", "minimize", "solve",
)

PROTOCOL = 1

_POLL_SECONDS = 0.01
_SHARED_POLL_SECONDS = 0.04  # a job may be on a cluster's disk
_FLUSH_SECONDS = 0.2
_IGNORED_STOPS = 100
_OPEN_FLAGS = getattr(os, "O_BINARY", 0) | getattr(os, "O_NOFOLLOW", 0)


class Param(NamedTuple):
    """A parameter with its range and a line of help.

    An int takes whole numbers, a bool is a switch, and a float is real.
    """

    value: float
    low: float | None = None
    high: float | None = None
    help: str = ""


class Problem(NamedTuple):
    """The problem that geotune's own methods are solving beside this run.

    data, start, weights and labels are paths of .npy files. shape is the
    start's.
    """

    name: str
    data: str
    start: str
    weights: str | None = None
    labels: str | None = None
    l2: float = 0.0
    shape: Sequence[int] = ()
    complex: bool = False  # each matrix is [[A, -B], [B, A]], for A + iB


class Run:
    """One run of an optimizer. Use it from one thread of one process.

    run[name] is a parameter's value now. run.seed is the seed to use.
    run.problem is None unless geotune was given --preset or --data.
    """

    def __init__(
        self,
        name: str = "",
        params: Mapping[str, float | Param] | None = None,
        *,
        seed: int = 1,
        folder: str | os.PathLike[str] | None = None,
    ) -> None:
        """Declare the run. seed applies unless geotune gives one.

        folder, by default $GEOTUNE_RUN, is where `geotune watch` can find it.
        """
        declared = [_declare(*item) for item in (params or {}).items()]
        self.seed = seed
        self.problem: Problem | None = None
        self._values: dict[str, Any] = {
            p["name"]: p["value"] for p in declared
        }
        self._step = 0
        self._passes = 0.0
        self._seconds = 0.0
        self._keys: dict[str, str] = {}

        self._owned = False  # geotune started this process
        self._budget = math.inf
        self._schedule: list[dict[str, Any]] = []
        self._until_passes = self._until_step = self._lease_end = math.inf
        self._stopped = False
        self._calls_since_stop = 0
        self._next_poll = 0.0

        self._files = _Files.open(folder or os.environ.get("GEOTUNE_RUN"))
        if self._files is not None:
            self._begin(self._files.setup, name, declared)
        self._resumed = time.perf_counter()

    def __getitem__(self, name: str) -> Any:
        """Return the value in force now, of the type that was declared."""
        try:
            return self._values[name]
        except KeyError:
            raise KeyError(
                f"{name!r} is not among the params given to geotune.Run: "
                + (", ".join(self._values) or "there are none")
            ) from None

    def log(
        self,
        passes: SupportsFloat | None = None,
        error: SupportsFloat | None = None,
        *,
        point: Any = None,
        **curves: SupportsFloat | None,
    ) -> bool:
        """Record a sample, wait while paused, and take up any changes.

        passes is the work done so far, by default the count of calls. point
        is an array whose error geotune measures, if there is a problem. Other
        keywords are further curves. Returns False once the run should end.
        """
        if self._stopped:
            return self._refuse()
        if self._files is None:
            return True
        now = time.perf_counter()
        self._seconds += now - self._resumed
        self._step += 1
        at = self._step if passes is None else float(passes)
        if self._passes < at < math.inf:
            self._passes = at

        line = '{"passes":' + _number("passes", at)
        if "seconds" not in curves:
            line += ',"seconds":%.6f' % self._seconds
        if error is not None:
            line += ',"error":' + _number("error", error)
        for name, value in curves.items():
            if value is not None:
                line += self._key(name) + _number(name, value)
        if point is not None and self.problem is not None:
            _check_shape(point, self.problem.shape)
            line += ',"point":"' + _encode(point) + '"'
        self._write(line + "}")

        if self._schedule:
            self._apply_due()
        if now >= self._next_poll or self._at_limit():
            self._obey()
        if self._passes >= self._budget:
            self._stopped = True
        self._resumed = time.perf_counter()
        return not self._stopped

    def close(self, failure: BaseException | None = None) -> None:
        """Say that the run has ended. This happens anyway at exit."""
        if self._files is not None and self._files.pid == os.getpid():
            end = {"geotune": "end"}
            if isinstance(failure, Exception):
                end["failure"] = f"{type(failure).__name__}: {failure}"
            self._write(json.dumps(end))
            self._detach()

    def __enter__(self) -> Run:
        return self

    def __exit__(self, _: object, failure: BaseException | None,
                 __: object) -> None:
        self.close(failure)

    def _begin(self, setup: dict[str, Any], name: str,
               declared: list[dict[str, Any]]) -> None:
        self._owned = bool(setup)
        self.seed = setup.get("seed", self.seed)
        if "problem" in setup:
            self.problem = Problem(**{
                key: value for key, value in setup["problem"].items()
                if key in Problem._fields
            })
        self._write(json.dumps({
            "geotune": "start", "protocol": PROTOCOL, "name": str(name),
            "seed": int(self.seed), "params": declared,
        }))
        atexit.register(lambda: self.close(getattr(sys, "last_value", None)))
        self._take(setup)
        self._obey()

    def _refuse(self) -> bool:
        self._calls_since_stop += 1
        if self._owned and self._calls_since_stop > _IGNORED_STOPS:
            print("geotune: ending the script, which went on after run.log "
                  "returned False: leave the loop then, to save a result",
                  file=sys.stderr)
            raise SystemExit(0)
        return False

    def _key(self, name: str) -> str:
        key = self._keys.get(name)
        if key is None:
            if name == "geotune":
                raise ValueError("a curve cannot be named geotune")
            key = self._keys[name] = "," + json.dumps(name) + ":"
        return key

    def _at_limit(self) -> bool:
        return (self._passes >= self._until_passes
                or self._step >= self._until_step)

    def _obey(self) -> None:
        """Read geotune's orders, and wait until they let the run go on."""
        delay = 0.0005
        poll = _POLL_SECONDS if self._owned else _SHARED_POLL_SECONDS
        while self._files is not None:
            self._files.flush()
            for order in self._files.read():
                self._take(order)
            now = time.perf_counter()
            self._next_poll = now + poll
            if now >= self._lease_end:  # the watcher has gone
                self._until_passes = self._until_step = math.inf
            if self._stopped or not self._at_limit():
                return
            time.sleep(delay)
            delay = min(2 * delay, poll)

    def _take(self, order: dict[str, Any]) -> None:
        if "schedule" in order:
            self._schedule = order["schedule"]
            self._apply_due()
        if "set" in order:
            self._apply(order["set"])
        if "limit" in order:
            limit = order["limit"]
            self._until_passes = limit.get("passes", math.inf)
            self._until_step = limit.get("step", math.inf)
            self._lease_end = time.perf_counter() + limit.get(
                "lease", math.inf)
        if "budget" in order:
            self._budget = order["budget"] or math.inf
        self._stopped = self._stopped or bool(order.get("stop"))

    def _apply_due(self) -> None:
        while (self._schedule
               and self._passes >= self._schedule[0]["passes"]
               and self._step >= self._schedule[0]["step"]):
            self._apply(self._schedule.pop(0)["set"])

    def _apply(self, values: dict[str, float]) -> None:
        known = {name: value for name, value in values.items()
                 if name in self._values}
        for name, value in known.items():
            self._values[name] = type(self._values[name])(value)
        self._write(json.dumps({"geotune": "set", "values": known}))

    def _write(self, line: str) -> None:
        if self._files is None:
            return
        try:
            self._files.write(line)
        except OSError as error:
            if self._owned:
                raise
            # A full disk should cost a long job its curve, not its result.
            print(f"geotune: logging has stopped: {error}", file=sys.stderr)
            self._detach()

    def _detach(self) -> None:
        files, self._files = self._files, None
        if files is not None:
            files.close()


class _Files:
    """The two files of a run folder."""

    @classmethod
    def open(cls, folder: str | os.PathLike[str] | None) -> _Files | None:
        if not folder:
            return None
        try:
            return cls(os.path.abspath(folder))
        except _Taken:
            print("geotune: only a program's first Run is shown",
                  file=sys.stderr)
            return None

    def __init__(self, folder: str) -> None:
        os.makedirs(folder, mode=0o700, exist_ok=True)
        if not os.listdir(folder):
            os.chmod(folder, 0o700)
        self.pid = os.getpid()
        self._control = os.path.join(folder, "control.jsonl")
        self._offset = 0
        self._next_flush = 0.0
        os.close(os.open(self._control, os.O_CREAT | _OPEN_FLAGS, 0o600))

        # geotune's first line starts with the protocol if it started this
        # process. Anything else was meant for an earlier job in this folder.
        self.setup: dict[str, Any] = next(iter(self.read(most=1)), {})
        if "protocol" not in self.setup:
            self.setup = {}
            self.read()
        elif self.setup["protocol"] != PROTOCOL:
            raise RuntimeError(
                f"geotune speaks protocol {self.setup['protocol']} and this "
                f"client {PROTOCOL}: use the client that came with it")
        log = os.path.join(folder, "log.jsonl")
        flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | _OPEN_FLAGS
        try:
            self._log = os.open(
                log, flags | (os.O_EXCL if self.setup else 0), 0o600)
        except FileExistsError:
            raise _Taken from None
        if os.fstat(self._log).st_size:
            self.write("")  # an earlier job may have died in mid-line

    def write(self, line: str) -> None:
        data = (line + "\n").encode()
        while data:
            data = data[os.write(self._log, data):]

    def flush(self) -> None:
        """Have a network file system send the log, as it does on a close."""
        if time.perf_counter() >= self._next_flush:
            self._next_flush = time.perf_counter() + _FLUSH_SECONDS
            with contextlib.suppress(OSError):
                os.close(os.dup(self._log))

    def read(self, most: int | None = None) -> list[dict[str, Any]]:
        """Return the orders that have come since the last call."""
        # A network file system looks for new data when a file is opened.
        try:
            with open(self._control, "rb", buffering=0) as control:
                control.seek(self._offset)
                lines = control.read().split(b"\n")[:-1][:most]
        except OSError:
            return []
        self._offset += sum(len(line) + 1 for line in lines)
        return list(_objects(lines))

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._log)


class _Taken(Exception):
    """Another Run already writes to the folder that geotune made."""


def _load_package(name: str) -> object:
    try:
        import _geotune
    except ModuleNotFoundError as error:
        remedy = "NumPy: pip install numpy"
        if error.name == "_geotune":
            remedy = ("the whole package, and this is a copy of one file: "
                      "remove it, and pip install geotune's clients/python")
        raise ImportError(f"geotune.{name} needs {remedy}") from error
    return _geotune


def _objects(lines: list[bytes]) -> Iterator[dict[str, Any]]:
    for line in lines:
        try:
            order = json.loads(line)
        except ValueError:
            continue  # left half written by a watcher that was killed
        if isinstance(order, dict):
            yield order


def _declare(name: str, param: float | Param) -> dict[str, Any]:
    if not isinstance(param, Param):
        param = Param(param)
    value: Any = param.value
    if getattr(value, "shape", None) == ():  # a NumPy or PyTorch scalar
        value = value.item()
    if isinstance(value, bool):
        kind = "switch"
    elif isinstance(value, numbers.Integral):
        kind, value = "integer", int(value)
    elif isinstance(value, numbers.Real) and math.isfinite(value):
        kind, value = "real", float(value)
    else:
        raise TypeError(f"the parameter {name} must be a finite number or a "
                        f"bool, not {value!r}")
    declared = {"name": name, "kind": kind, "value": value,
                "help": param.help}
    for key, bound in ("low", param.low), ("high", param.high):
        if bound is not None and math.isfinite(bound):
            declared[key] = float(bound)
    return declared


def _number(name: str, value: SupportsFloat) -> str:
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise TypeError(f"run.log needs one number for {name}, and was given "
                        f"a {type(value).__name__}") from None
    return repr(number) if number - number == 0 else f'"{number}"'


def _check_shape(point: Any, start: Sequence[int]) -> None:
    """Refuse a transposed point, which would be measured as another."""
    shape = _shape(point)
    sizes = [size for size in shape if size != 1]
    if start and len(sizes) > 1 and sizes != [n for n in start if n != 1]:
        raise ValueError(f"the point has shape {shape} and the start "
                         f"{tuple(start)}: log it in the start's shape")


def _shape(values: Any) -> tuple[int, ...]:
    if isinstance(values, (list, tuple)) and values:
        return (len(values), *_shape(values[0]))
    return tuple(getattr(values, "shape", ()))


def _encode(point: Any) -> str:
    """Return base64 of the point's little-endian doubles, row by row."""
    if hasattr(point, "astype"):  # NumPy, JAX
        data = point.astype("<f8", copy=False).tobytes()
    else:
        values = list(_flatten(point))
        data = struct.pack(f"<{len(values)}d", *values)
    return binascii.b2a_base64(data, newline=False).decode()


def _flatten(values: Any) -> Iterator[float]:
    if hasattr(values, "tolist"):  # PyTorch
        values = values.tolist()
    if isinstance(values, numbers.Real):
        yield float(values)
    else:
        for value in values:
            yield from _flatten(value)
