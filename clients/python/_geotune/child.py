"""The geotune process that a call talks to. docs/python.md describes the frames."""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import select
import struct
import subprocess
import sys
import threading
import time
from typing import Any, Dict, Iterator, Mapping, Union

from .binary import find_binary

VERSION = 1

Message = Dict[str, Any]  # parsed JSON
Data = Union[bytes, bytearray, memoryview]

_HEADER = struct.Struct("<QQ")
_JOINED_BYTES = 1 << 16  # data up to this size go in one write with their header
_VALUES = b'{"kind":"values"}'


class Child:
    """One geotune process, and the pipes to it. It serves one call at a time."""

    def __init__(self, *, terminal: bool = False) -> None:
        """With terminal, it shares this process's input, output and Ctrl-C."""
        binary = find_binary()
        self._last_text: bytes | None = None
        self._last_message: Message = {}
        with _lock:  # a fork in another thread must not copy pipes that are not yet listed
            from_child, child_out = os.pipe()
            child_in, self._out = os.pipe()
            self._in = open(from_child, "rb")
            try:
                _enlarge(self._out)
                self.process = _start(binary, child_in, child_out, terminal)
            except BaseException:
                self._in.close()
                os.close(self._out)
                raise
            finally:
                os.close(child_in)
                os.close(child_out)
            _children.add(self)
        self._spinner = None if sys.platform == "win32" else _Spinner(from_child)

    def call(self, kind: str, fields: Mapping[str, object], *data: Data) -> None:
        """Send the frame that begins a call."""
        self.send(json.dumps({"kind": kind, "version": VERSION, **fields}).encode(), *data)

    def send(self, text: bytes, *data: Data) -> None:
        """Send a frame. If the process has ended, the next receive says so."""
        parts = [memoryview(part).cast("B") for part in data]
        size = sum(map(len, parts))
        head = _HEADER.pack(len(text), size) + text
        chunks: list[Data] = [b"".join([head, *parts])] if size <= _JOINED_BYTES else [head, *parts]
        for chunk in chunks:
            self._write(chunk)

    def reply(self, numbers: memoryview) -> None:
        """Answer a request. This is send, cut down for the frame that goes thousands of times a second."""
        self._write(b"".join((_HEADER.pack(len(_VALUES), numbers.nbytes), _VALUES, numbers)))
        if self._spinner is not None:
            self._spinner.wait()

    def _write(self, chunk: Data) -> None:
        try:
            written = os.write(self._out, chunk)
            while written < len(chunk):
                written += os.write(self._out, memoryview(chunk)[written:])
        except OSError:
            pass

    def receive(self) -> tuple[Message, bytearray]:
        """Return the next frame. A refusal is a ValueError, and the process's end is Ended."""
        header = self._in.read(_HEADER.size)
        if len(header) == _HEADER.size:
            text_size, data_size = _HEADER.unpack(header)
            text = self._in.read(text_size)
            data = bytearray(data_size)
            if len(text) == text_size and self._in.readinto(data) == data_size:
                if text != self._last_text:  # most requests repeat the one before
                    self._last_message = json.loads(text.decode())
                    self._last_text = text
                message = self._last_message.copy()
                if message["kind"] == "refusal":
                    raise Refusal(message["message"])
                return message, data
        raise Ended(self.process.wait())

    def close(self, *, kill: bool = False) -> int:
        """End the process, and return its exit status. Unless it is killed, it may first save its work."""
        with _lock:
            listed = self in _children
            _children.discard(self)
            if listed:
                os.close(self._out)
                self._in.close()
        if kill:
            self.process.kill()
        return self.process.wait()

    def _disown(self) -> None:
        """Let go of a process that belongs to the one that this was forked from."""
        os.close(self._out)
        self._in.raw.close()  # the buffer's lock may be held by a thread that was not copied
        self.process.returncode = 0


class _Spinner:
    """Waits for a quick request without sleeping, since waking a sleeping core can take longer than a step.

    After each wait that was in vain, it leaves out more of the next ones: the steps are slow, or the cores are busy.
    """

    def __init__(self, pipe: int) -> None:
        self._poll = select.poll()
        self._poll.register(pipe, select.POLLIN)
        self._skip = 0
        self._penalty = 0

    def wait(self) -> None:
        if self._skip:
            self._skip -= 1
            return
        end = time.perf_counter() + 400e-6
        while time.perf_counter() < end:
            if self._poll.poll(0):
                self._penalty //= 2
                return
        self._penalty = min(2 * self._penalty + 1, 255)
        self._skip = self._penalty


class Refusal(ValueError):
    """geotune has turned down a call, and is ready for another."""


class Ended(RuntimeError):
    """The process has exited."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status

    def __str__(self) -> str:
        if self.status < 0:
            return f"geotune was killed by signal {-self.status}, perhaps for using too much memory"
        return f"geotune exited with status {self.status}: check that the command is as new as this package"


def _start(binary: str, child_in: int, child_out: int, terminal: bool) -> subprocess.Popen[bytes]:
    streams = None if terminal else subprocess.DEVNULL
    if sys.platform == "win32":
        import msvcrt
        handles = [msvcrt.get_osfhandle(child_in), msvcrt.get_osfhandle(child_out)]
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        return subprocess.Popen(
            [binary, "--parent", "{},{}".format(*handles)], stdin=streams, stdout=streams,
            startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles}),
            creationflags=0 if terminal else subprocess.CREATE_NO_WINDOW)
    return subprocess.Popen(
        [binary, "--parent", f"{child_in},{child_out}"], stdin=streams, stdout=streams,
        pass_fds=(child_in, child_out), start_new_session=not terminal)


def _enlarge(pipe: int) -> None:
    """Let a large array through in fewer turns, where the system allows."""
    if sys.platform == "linux":
        import fcntl
        set_pipe_size = 1031  # F_SETPIPE_SZ, which Python names from 3.10
        with contextlib.suppress(OSError):
            fcntl.fcntl(pipe, set_pipe_size, 1 << 20)


_lock = threading.RLock()
_children: set[Child] = set()
_idle: list[Child] = []  # at most one


@contextlib.contextmanager
def borrow() -> Iterator[Child]:
    """Lend the process that is kept between calls, or a new one if that is busy.

    An exception may leave a frame half read, so it ends the process.
    """
    with _lock:
        child = _idle.pop() if _idle else None
    if child is not None and child.process.poll() is not None:
        child.close()
        child = None
    child = child or Child()
    try:
        yield child
    except Refusal as refusal:
        _give_back(child)
        raise ValueError(str(refusal)) from None
    except BaseException:
        child.close(kill=True)
        raise
    _give_back(child)


def _give_back(child: Child) -> None:
    with _lock:
        if not _idle:
            _idle.append(child)
            return
    child.close()


@atexit.register
def _close_idle() -> None:
    with _lock:
        while _idle:
            _idle.pop().close()


def _after_fork() -> None:
    for child in _children:
        child._disown()
    _children.clear()
    _idle.clear()
    _lock.release()


if sys.platform != "win32":
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_after_fork)
