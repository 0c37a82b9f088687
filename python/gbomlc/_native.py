"""Calls into libgbomlc. ctypes releases the GIL for the length of each call."""

from __future__ import annotations

import ctypes
import functools
import json
import os
import queue
import sys
import sysconfig
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, Interrupted, ModelError, UsageError, diagnostics_of

Array = NDArray[np.float64]
Listener = Callable[[dict[str, Any]], None]

_HERE = Path(__file__).resolve().parent
_LIBRARY = {"win32": "libgbomlc.dll", "darwin": "libgbomlc.dylib"}.get(sys.platform, "libgbomlc.so")
_PROGRAM = "gbomlc.exe" if sys.platform == "win32" else "gbomlc"
# In a checkout, the package uses the development build.
_FOLDER = _HERE if (_HERE / _LIBRARY).is_file() else _HERE.parent.parent / "build"
_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_char_p)

try:
    library = ctypes.CDLL(str(_FOLDER / _LIBRARY))
except OSError as error:
    raise ImportError(f"gbomlc cannot load its library; install the wheel for this platform: {error}") from error
library.gbomlc_call.argtypes = [*[ctypes.c_char_p] * 2, *[ctypes.c_void_p] * 3, ctypes.c_size_t, _CALLBACK]
library.gbomlc_call.restype = ctypes.c_void_p
library.gbomlc_json.restype = ctypes.c_char_p
library.gbomlc_stop.restype = library.gbomlc_release.restype = None


class Handle:
    """Owns what a call left in the library."""

    def __init__(self, address: int) -> None:
        self.pointer = ctypes.c_void_p(address)
        self.process = os.getpid()

    # The defaults outlive this module when the interpreter shuts down.
    def __del__(self, release: Any = library.gbomlc_release, process: Callable[[], int] = os.getpid) -> None:
        # A forked child must not end the solver process of its parent.
        if self.process == process():
            release(self.pointer)


class _Memory:
    """Shows NumPy an array in the library, and keeps it alive."""

    def __init__(self, owner: Handle, described: dict[str, Any]) -> None:
        self.owner = owner
        self.__array_interface__ = {
            "version": 3,
            "shape": (described["length"],),
            "typestr": "<" + described["$type"],
            "data": (described["address"], True),
        }


class Reply(dict[str, Any]):
    """The JSON of a call, with read-only arrays in it, and the handle that later calls take as a subject."""

    handle: Handle


def pointers_to(arrays: Sequence[Array]) -> tuple[Any, Any, int]:
    """The addresses, lengths and count of contiguous arrays, which must outlive the call that takes them."""
    count = len(arrays)
    addresses = (ctypes.c_void_p * count)(*(array.ctypes.data for array in arrays))
    return addresses, (ctypes.c_size_t * count)(*(array.size for array in arrays)), count


def call(
    operation: str,
    *subjects: Handle | None,
    arrays: Sequence[Array] = (),
    listener: Listener | None = None,
    **arguments: Any,
) -> Reply:
    given = [subject.pointer for subject in subjects if subject]
    arrays = [np.ascontiguousarray(array, np.float64) for array in arrays]
    try:
        text = json.dumps(arguments, ensure_ascii=False, allow_nan=False, default=_plain).encode()
    except ValueError as error:
        raise UsageError(f"an argument is neither finite nor valid text: {error}") from error
    address = library.gbomlc_call(
        operation.encode(),
        text,
        (ctypes.c_void_p * (len(given) + 1))(*given),
        *pointers_to(arrays),
        _CALLBACK(lambda event: listener and listener(json.loads(event))),
    )
    if not address:
        raise MemoryError
    handle = Handle(address)

    def attach(entry: dict[str, Any]) -> Any:
        if "$type" not in entry:
            return entry
        return np.asarray(_Memory(handle, entry)) if entry["length"] else np.empty(0, entry["$type"])

    reply = Reply(json.loads(library.gbomlc_json(handle.pointer), object_hook=attach))
    if "failure" in reply:
        raise _exception_of(reply)
    reply.handle = handle
    return reply


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"gbomlc cannot take a {type(value).__name__} here")


def _exception_of(reply: Reply) -> BaseException:
    if reply["failure"] == "model":
        return ModelError(diagnostics_of(reply), reply["message"])
    kinds = {"usage": UsageError, "disk": OSError, "memory": MemoryError, "interrupted": Interrupted}
    exception: BaseException = kinds.get(reply["failure"], Error)(reply["message"])
    return exception


def call_slowly(
    operation: str, *subjects: Handle | None, listener: Listener | None = None, **arguments: Any
) -> tuple[Reply, bool]:
    """Runs a call on another thread, so that this one hears Ctrl-C. Also returns whether it did."""
    stopper = call("stopper").handle
    events: queue.SimpleQueue[dict[str, Any] | BaseException] = queue.SimpleQueue()

    def work() -> None:
        try:
            events.put(call(operation, *subjects, stopper, listener=events.put, program=program(), **arguments))
        except BaseException as error:
            events.put(error)

    threading.Thread(target=work, name="gbomlc", daemon=True).start()
    interrupted = False
    try:
        while True:
            try:
                # On Windows, a wait without an end is deaf to Ctrl-C.
                event = events.get(timeout=0.1)
                if isinstance(event, (Reply, BaseException)):
                    break
                if listener:
                    listener(event)
            except queue.Empty:
                continue
            except KeyboardInterrupt:
                if interrupted:
                    raise
                interrupted = True
                library.gbomlc_stop(stopper.pointer)
    finally:
        library.gbomlc_stop(stopper.pointer)
    if isinstance(event, BaseException):
        raise event
    return event, interrupted


def call_to_the_end(operation: str, *subjects: Handle | None, **arguments: Any) -> Reply:
    """As `call_slowly`, for a call whose partial answer is of no use: Ctrl-C raises Interrupted."""
    reply, interrupted = call_slowly(operation, *subjects, **arguments)
    if interrupted:
        raise Interrupted
    return reply


@functools.cache
def program() -> str:
    """The executable that was installed with this package. Solvers run in it."""
    if _FOLDER != _HERE:
        return str(_FOLDER / _PROGRAM)
    places = [_HERE.parent / "bin" / _PROGRAM]  # Of `pip install --target`.
    for record in _HERE.parent.glob("gbomlc-*.dist-info/RECORD"):
        listed = (line.rsplit(",", 2)[0] for line in record.read_text(encoding="utf-8").splitlines())
        places += [_HERE.parent / path for path in listed if path.endswith("/" + _PROGRAM)]
    places.append(Path(sysconfig.get_path("scripts")) / _PROGRAM)
    for place in places:
        if place.is_file():
            return str(place.resolve())
    raise Error(f"{_PROGRAM} is missing from this installation; install the wheel again")


def version() -> str:
    return str(call("version")["version"])
