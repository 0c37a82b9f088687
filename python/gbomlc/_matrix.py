"""A model's matrix, for SciPy."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._display import optional
from ._native import Array, Handle, call

# The library's codes for a row's relation and a column's kind.
EQUAL, AT_MOST, AT_LEAST = range(3)
CONTINUOUS, INTEGER, BINARY = range(3)


class Matrix:
    """Minimise `cost @ x + offset` with `row_lower <= A @ x <= row_upper` and `lower <= x <= upper`.

    Rows and columns are in the order of the source. A bound that the model writes is a row like any other, so only
    binary columns have finite bounds.
    """

    def __init__(self, compiled: Handle) -> None:
        self._compiled = compiled
        self._arrays = arrays = call("matrix", compiled)
        self.cost: Array = arrays["cost"]
        self.offset = float(arrays["offset"])
        #: A row's constant, moved to the right.
        self.rhs: Array = arrays["rhs"]

    def __getstate__(self) -> dict[str, Any]:
        # The library, which makes the names, does not travel.
        names = {"row_names": self.row_names, "column_names": self.column_names}
        return {**vars(self), **names, "_compiled": None, "_arrays": dict(self._arrays)}

    @cached_property
    def A(self) -> Any:
        """A `scipy.sparse.csr_array`. Each row is its left side minus its right side."""
        parts = (self._arrays["value"], self._arrays["column"], self._arrays["rowStart"])
        matrix = optional("scipy.sparse").csr_array(parts, shape=(self.rhs.size, self.cost.size), copy=True)
        matrix.sort_indices()
        return matrix

    @cached_property
    def sense(self) -> NDArray[np.str_]:
        """`==`, `<=` or `>=` for each row."""
        relations: NDArray[np.str_] = np.array(["==", "<=", ">="])[self._arrays["sense"]]
        return relations

    @cached_property
    def row_lower(self) -> Array:
        return np.where(self._arrays["sense"] == AT_MOST, -np.inf, self.rhs)

    @cached_property
    def row_upper(self) -> Array:
        return np.where(self._arrays["sense"] == AT_LEAST, np.inf, self.rhs)

    @cached_property
    def lower(self) -> Array:
        return np.where(self._arrays["kind"] == BINARY, 0.0, -np.inf)

    @cached_property
    def upper(self) -> Array:
        return np.where(self._arrays["kind"] == BINARY, 1.0, np.inf)

    @cached_property
    def integer(self) -> NDArray[np.bool_]:
        """Whether each column must be whole."""
        return np.asarray(self._arrays["kind"] != CONTINUOUS)

    @cached_property
    def row_names(self) -> list[str]:
        """As in exported files: `PV.limit(12)`, or `PV.line31(12)` without a label."""
        return str(call("names", self._compiled, rows=True)["names"]).split()

    @cached_property
    def column_names(self) -> list[str]:
        """As in exported files: `PV.output(12)`."""
        return str(call("names", self._compiled, rows=False)["names"]).split()
