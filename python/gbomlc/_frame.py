"""Series side by side in a pandas frame."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._display import optional
from ._native import Array

#: From this many numbers on, a second thread saves more than it costs.
_LARGE = 500_000


def _copy(series: Sequence[Array], rows: Array) -> None:
    for row, numbers in zip(rows, series):
        row[: numbers.size] = numbers[: row.size]
        if numbers.size < row.size:
            row[numbers.size :] = np.nan


def frame_of(names: Sequence[str], series: Sequence[Array], steps: int) -> Any:
    """A row per time step. The frame has a copy of its own, in one block; a short series ends in NaN."""
    pandas = optional("pandas")
    table = np.empty((len(series), steps))
    if table.size < _LARGE:
        _copy(series, table)
    else:
        half = len(series) // 2
        other = threading.Thread(target=_copy, args=(series[half:], table[half:]), name="gbomlc")
        other.start()
        _copy(series[:half], table[:half])
        other.join()
    return pandas.DataFrame(table.T, index=pandas.RangeIndex(steps, name="t"), columns=list(names), copy=False)


def spread(numbers: Array, index: NDArray[np.int64], steps: int) -> Array:
    """Puts each number at its time step, and NaN at the others."""
    inside = (index >= 0) & (index < steps)
    series = np.full(steps, np.nan)
    series[index[inside]] = numbers[inside]
    return series
