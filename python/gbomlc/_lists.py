"""Arrays as plain lists of floats, which gboml's results are made of."""

from __future__ import annotations

import ctypes
import functools
import struct
import sys
from collections.abc import Sequence

import numpy as np

from ._native import Array, library, pointers_to

#: For a shorter array, NumPy is faster.
LONG = 2_000

# In the order of `Interpreter` in native/lists.h.
_FUNCTIONS = (
    "PyList_New",
    "PyMem_Malloc",
    "PyObject_Malloc",
    "Py_DecRef",
    "PyErr_NoMemory",
    "PyObject_GetArenaAllocator",
    "PyObject_SetArenaAllocator",
)
# This kind of prototype keeps the GIL.
_make_lists = ctypes.PYFUNCTYPE(ctypes.py_object, *[ctypes.c_void_p] * 3, ctypes.c_size_t)(("gbomlc_lists", library))


def _has_usual_objects() -> bool:
    """Whether a float and a list are laid out as native/lists.h says. Debug and free-threaded builds differ."""
    if sys.implementation.name != "cpython" or hasattr(sys, "gettotalrefcount"):
        return False
    if (float.__basicsize__, list.__basicsize__) != (struct.calcsize("nPd"), struct.calcsize("nPnPn")):
        return False
    probe = [float(len(_FUNCTIONS))] * 3
    address = id(probe[0])
    _, kind, size, items, _ = struct.unpack("nPnPn", ctypes.string_at(id(probe), list.__basicsize__))
    return (
        (kind, size) == (id(list), 3)
        and ctypes.string_at(address, float.__basicsize__) == struct.pack("nPd", 3, id(float), len(_FUNCTIONS))
        and ctypes.c_void_p.from_address(items).value == address
    )


@functools.cache
def interpreter() -> ctypes.Array[ctypes.c_void_p] | None:
    """What the library needs to make lists, or None where it cannot."""
    if not _has_usual_objects():
        return None
    try:
        members = [ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value for name in _FUNCTIONS]
    except AttributeError:
        return None
    arena = 1 << 20 if sys.version_info >= (3, 10) else 1 << 18
    members += [id(float), arena]
    return (ctypes.c_void_p * len(members))(*members)


def lists_of(arrays: Sequence[Array]) -> list[list[float]]:
    """As `tolist` of each flat array. One call for all is faster than a call for each."""
    long = [np.ascontiguousarray(array, np.float64) for array in arrays if array.size >= LONG]
    if not long or not (python := interpreter()):
        return [array.tolist() for array in arrays]
    made = iter(_make_lists(python, *pointers_to(long)))
    return [next(made) if array.size >= LONG else array.tolist() for array in arrays]


def list_of(array: Array) -> list[float]:
    return lists_of([array])[0]
