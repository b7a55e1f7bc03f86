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
                    NoReturn, Sequence, SupportsFloat)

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
_FIRST_RANKS_LEAD_SECONDS = 1.0
_RANK_VARIABLES = ("RANK", "OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID")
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
    sparse: bool = False  # data is a file for scipy.sparse.load_npz, as it would not fit dense
    means: str | None = None  # a .npy file of what to subtract from each sparse row
    intercept: bool = False  # a point ends in one, which has no penalty


class Run:
    """One run of an optimizer. Use it from one thread.

    run[name] is a parameter's value now. run.seed is the seed to use.
    run.problem is None unless geotune was given --preset or --data. run.tol
    and run.budget are those at which geotune will end the run, or 0.

    Of a job's processes, the first to log owns the run. The others just run,
    with the starting values.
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
        self._name = str(name)
        self._declared = [_declare(*item) for item in (params or {}).items()]
        self.seed = seed
        self.problem: Problem | None = None
        self.tol = 0.0
        self.budget = 0.0
        self._values: dict[str, Any] = {
            p["name"]: p["value"] for p in self._declared
        }
        self._starting: dict[str, float] = {}
        self._unread: set[str] = set()
        self._reported: set[str] = set()  # as unread
        self._step = 0
        self._passes = 0.0
        self._seconds = 0.0
        self._keys: dict[str, str] = {}

        self._owned = False  # geotune started this program
        self._declarer = self._logger = 0  # the processes that did so
        self._schedule: list[dict[str, Any]] = []
        self._until_passes = self._until_step = self._lease_end = math.inf
        self._stopped = False
        self._calls_since_stop = 0
        self._next_poll = 0.0

        self._files = _Files.open(folder or os.environ.get("GEOTUNE_RUN"))
        if self._files is not None:
            self._take_setup(self._files.setup)
            if self._files.guest:
                self._values.update(self._typed(self._starting))
            elif self._files.vacant():
                self._begin(self._files)
            else:
                self._give_way(self._files)
        self._resumed = time.perf_counter()

    def __getitem__(self, name: str) -> Any:
        """Return the value in force now, of the type that was declared."""
        self._unread.discard(name)
        try:
            return self._values[name]
        except KeyError:
            raise KeyError(
                f"{name!r} is not among the params given to geotune.Run: "
                + (", ".join(self._values) or "there are none")
            ) from None

    @property
    def passes(self) -> float:
        """The most that has been logged."""
        return self._passes

    @property
    def attached(self) -> bool:
        """Whether geotune can see this run."""
        return self._files is not None

    def declare(self, params: Mapping[str, float | Param]) -> None:
        """Add parameters, before the first log if they are to be swept."""
        more = [_declare(*item) for item in params.items()
                if item[0] not in self._values]
        self._declared += more
        self._values.update({p["name"]: p["value"] for p in more})
        starting = {p["name"]: self._starting[p["name"]] for p in more
                    if p["name"] in self._starting}
        if more and self._declarer:
            self._write(json.dumps({"geotune": "declare", "params": more}))
            self._apply(starting)
        else:
            self._values.update(self._typed(starting))

    def pymanopt(self, optimizer: Any, problem: Any, **arguments: Any) -> Any:
        """Return optimizer.run(problem, **arguments), logged and steerable."""
        _load_package("Run.pymanopt")
        from _geotune.pymanopt_adapter import run_pymanopt  # type: ignore[import-not-found, unused-ignore]
        return run_pymanopt(self, optimizer, problem, arguments)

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
        if self._files is not None and self._logger != os.getpid():
            self._claim(self._files)
        if self._files is None:
            return True
        if self._unread != self._reported:
            self._report_unread()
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
        if self._passes >= self.budget > 0:
            self._stopped = True
        self._resumed = time.perf_counter()
        return not self._stopped

    def close(self, failure: BaseException | None = None) -> None:
        """Say that the run has ended. This happens anyway at exit."""
        self._end(failure, at_exit=False)

    def __enter__(self) -> Run:
        return self

    def __exit__(self, _: object, failure: BaseException | None,
                 __: object) -> None:
        self.close(failure)

    def _take_setup(self, setup: dict[str, Any]) -> None:
        self._owned = bool(setup)
        self.seed = setup.get("seed", self.seed)
        self.tol = setup.get("tol", 0.0)
        self.budget = setup.get("budget", 0.0)
        self._starting = setup.get("values", {})
        if "problem" in setup:
            self.problem = Problem(**{
                key: value for key, value in setup["problem"].items()
                if key in Problem._fields
            })

    def _begin(self, files: _Files) -> None:
        files.open_log()
        self._declarer = os.getpid()
        self._write(json.dumps({
            "geotune": "start", "protocol": PROTOCOL, "name": self._name,
            "seed": int(self.seed), "params": self._declared, "open": True,
        }))
        if not self._owned:  # or geotune sees the exit itself
            _Exit.install()
        atexit.register(lambda: self._end(_Exit.cause(), at_exit=True))
        self._take(files.setup)
        self._obey()

    def _claim(self, files: _Files) -> None:
        """Make this process the one that logs, unless another is."""
        if _rank() > 0:
            time.sleep(_FIRST_RANKS_LEAD_SECONDS)
        if not files.claim():
            self._give_way(files)
            return
        self._logger = os.getpid()
        if not self._declarer:
            self._begin(files)

    def _give_way(self, files: _Files) -> None:
        if not files.guest and self._declarer in (0, os.getpid()):
            print("geotune: only a program's first Run is shown"
                  if self._owned else
                  f"geotune: another process is logging to {files.folder}, so "
                  "this one is not shown: give each job a folder of its own",
                  file=sys.stderr)
        self._detach()

    def _end(self, failure: BaseException | None, at_exit: bool) -> None:
        files = self._files
        if files is None or os.getpid() not in (self._declarer, self._logger):
            return
        if self._logger == os.getpid() or files.vacant():
            if self._reported - self._unread:
                self._report_unread()
            end: dict[str, object] = {"geotune": "end"}
            reason = _explain(failure)
            if reason:
                end["failure"] = reason
            elif at_exit and not self._owned and files.expect_status():
                end["status_follows"] = True
            self._write(json.dumps(end))
        self._detach()

    def _report_unread(self) -> None:
        self._reported = set(self._unread)
        self._write(json.dumps(
            {"geotune": "unread", "names": sorted(self._unread)}))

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
            self.budget = order["budget"]
        self._stopped = self._stopped or bool(order.get("stop"))

    def _apply_due(self) -> None:
        while (self._schedule
               and self._passes >= self._schedule[0]["passes"]
               and self._step >= self._schedule[0]["step"]):
            self._apply(self._schedule.pop(0)["set"])

    def _apply(self, values: dict[str, float]) -> None:
        typed = self._typed(values)
        self._unread.update(name for name, value in typed.items()
                            if value != self._values[name])
        self._values.update(typed)
        self._write(json.dumps({
            "geotune": "set", "values": {name: values[name] for name in typed},
        }))

    def _typed(self, values: dict[str, float]) -> dict[str, Any]:
        """Return those that are declared, each as the type that it was."""
        return {name: type(self._values[name])(value)
                for name, value in values.items() if name in self._values}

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
    """The files of a run folder."""

    @classmethod
    def open(cls, folder: str | os.PathLike[str] | None) -> _Files | None:
        return cls(os.path.abspath(folder)) if folder else None

    def __init__(self, folder: str) -> None:
        os.makedirs(folder, mode=0o700, exist_ok=True)
        if not os.listdir(folder):
            os.chmod(folder, 0o700)
        self.folder = folder
        self._control = os.path.join(folder, "control.jsonl")
        self._log = self._lock = -1
        self._offset = 0
        self._next_flush = 0.0
        os.close(self._create("control.jsonl", os.O_RDONLY))

        # A worker that imports the script, or another rank, is a guest. It
        # writes nothing unless it is the first to log.
        host, _, hosts_folder = os.environ.get("GEOTUNE_HOST", "").partition(":")
        is_worker = hosts_folder == folder and host != str(os.getpid())
        self.guest = is_worker or _rank() > 0
        if not is_worker:
            os.environ["GEOTUNE_HOST"] = f"{os.getpid()}:{folder}"

        # geotune's first line starts with the protocol if it started this
        # process. Anything else was meant for an earlier job in this folder.
        self.setup: dict[str, Any] = next(iter(self.read(most=1)), {})
        if "protocol" not in self.setup:
            self.setup = {}
        elif self.setup["protocol"] != PROTOCOL:
            raise RuntimeError(
                f"geotune speaks protocol {self.setup['protocol']} and this "
                f"client {PROTOCOL}: use the client that came with it")

    def _create(self, name: str, flags: int) -> int:
        return os.open(os.path.join(self.folder, name),
                       flags | os.O_CREAT | _OPEN_FLAGS, 0o600)

    def vacant(self) -> bool:
        """Report whether no other run has the folder."""
        if self.setup:
            return not os.path.exists(os.path.join(self.folder, "log.jsonl"))
        free = self.claim()
        self._unlock()
        return free

    def claim(self) -> bool:
        """Become the one process that logs, if there is none.

        In a folder that geotune made the claim is for good. In a job's own it
        ends with the process, so that the job can be started again.
        """
        try:
            self._lock = self._create(
                "owner", os.O_WRONLY | (os.O_EXCL if self.setup else 0))
        except FileExistsError:
            return False
        try:
            if sys.platform == "win32":
                import msvcrt
                msvcrt.locking(self._lock, msvcrt.LK_NBLCK, 1)
            else:
                import fcntl
                fcntl.lockf(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            return False
        except OSError:
            pass  # the file system has no locks
        return True

    def _unlock(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._lock)
        self._lock = -1

    def open_log(self) -> None:
        if not self.setup:
            self.read()
        self._log = self._create("log.jsonl", os.O_WRONLY | os.O_APPEND)
        if os.fstat(self._log).st_size:
            self.write("")  # an earlier job may have died in mid-line

    def expect_status(self) -> bool:
        """Have the exit status written as one byte, where that can be done.

        Python hides the status from its own exit handlers. glibc calls its
        handlers with the status and one argument, as fputc takes them.
        """
        try:
            import ctypes
            libc = ctypes.CDLL(None)
            on_exit = libc.on_exit
            libc.fdopen.restype = ctypes.c_void_p
            stream = libc.fdopen(
                self._create("status", os.O_WRONLY | os.O_TRUNC), b"w")
        except (AttributeError, ImportError, OSError, TypeError):
            return False
        return bool(stream) and not on_exit(libc.fputc, ctypes.c_void_p(stream))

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
        self._unlock()


class _Exit(SystemExit):
    """What sys.exit raises in a watched job, so that its log can say why."""

    uncaught: SystemExit | None = None

    @classmethod
    def install(cls) -> None:
        def exit(status: object = None, /) -> NoReturn:
            raise cls(status)

        if type(sys.exit) is type(len):  # nobody else has replaced it
            sys.exit = exit

    @classmethod
    def cause(cls) -> BaseException | None:
        """Return the exception that is ending the process, if it is known."""
        return cls.uncaught or getattr(sys, "last_value", None)

    def __getattribute__(self, name: str) -> Any:
        # With no caller above, it is the interpreter that asks, as it exits.
        if name == "code" and sys._getframe().f_back is None:
            _Exit.uncaught = self
        return super().__getattribute__(name)


def _explain(failure: BaseException | None) -> str:
    """Return why a run failed, or nothing if it did not."""
    if isinstance(failure, KeyboardInterrupt):
        return "it was interrupted"
    if isinstance(failure, SystemExit) and isinstance(failure.code, int):
        return f"it ended with exit status {failure.code:d}" if failure.code else ""
    if isinstance(failure, SystemExit):
        return "" if failure.code is None else str(failure.code) or "it exited"
    if isinstance(failure, Exception):
        return f"{type(failure).__name__}: {failure}"
    return ""


def _rank() -> int:
    """Return this process's rank in a parallel job, or 0."""
    ranks = (os.environ.get(name, "") for name in _RANK_VARIABLES)
    return next((int(rank) for rank in ranks if rank.isdecimal()), 0)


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
