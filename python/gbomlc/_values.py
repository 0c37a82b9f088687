"""Turns what users pass as a parameter's value into what the library takes."""

from __future__ import annotations

import math
import os
import re
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike

from ._errors import UsageError, diagnostics_of, warn_about
from ._native import Array, call

Value = Union[float, str, ArrayLike, "os.PathLike[str]"]


def number_text(number: Any, name: str) -> str:
    """The literal that reads back as exactly this number."""
    value = float(number)
    if math.isnan(value):
        raise UsageError(f"the value for `{name}` is NaN")
    return repr(value).replace("inf", "1e999")


def read_series(path: str | os.PathLike[str]) -> Array:
    reply = call("series", path=path)
    warn_about(diagnostics_of(reply))
    series: Array = reply["series"]
    return series


def numbers_of(name: str, value: Any) -> float | Array:
    """A number, or a read-only copy of a series, which the caller's later changes do not reach."""
    try:
        given = np.asarray(value)
        if value is None or given.dtype.kind not in "biufO" or any(isinstance(x, str) for x in given.flat[:1]):
            raise TypeError(f"it holds {given.dtype}")
        array = np.array(given, np.float64)
        if hasattr(value, "filled"):  # A masked array, as netCDF readers give.
            array = np.where(value.mask, np.nan, array)
    except (TypeError, ValueError) as error:
        raise UsageError(f"the value for `{name}` is neither a number nor a series of numbers: {error}") from error
    if array.ndim == 0:
        return float(array)
    if array.size == 0 or array.size not in array.shape:
        raise UsageError(f"the value for `{name}` has the shape {array.shape}, but must be one series of numbers")
    array = array.ravel()
    array.flags.writeable = False
    return array


def setting_of(name: str, value: Value) -> str | Array:
    """An expression in the language, or a series. A file is read now."""
    if isinstance(value, os.PathLike):
        return read_series(value)
    if isinstance(value, str):
        if named := re.fullmatch(r'@(.*)|\s*import\s*"([^"]*)"\s*', value):
            return read_series(named[1] or named[2] or "")
        if value.lower().endswith((".csv", ".txt")) and os.path.isfile(value):
            raise UsageError(f"a string is an expression; to read `{name}` from that file, pass `@{value}` or a Path")
        return value
    numbers = numbers_of(name, value)
    return number_text(numbers, name) if isinstance(numbers, float) else numbers
