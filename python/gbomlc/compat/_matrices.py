"""The matrices of a built graph, in gboml's layout. They are made when asked for, and solvers never read them."""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np

from .._display import optional
from ._program import Program
from ._unsupported import Unsupported


class Matrices:
    def __init__(self, program: Program) -> None:
        self.program = program
        self._given: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._given:
            made = self._given[name] = self._make(name)
            (made if isinstance(made, np.ndarray) else made.data).flags.writeable = False
        return self._given[name]

    def refuse_edits(self) -> None:
        """The parts of a sparse matrix can be replaced, though they cannot be written to."""
        for name, given in self._given.items():
            if not isinstance(given, np.ndarray):
                made = self._make(name)
                if made.shape != given.shape or (made != given).nnz:
                    raise Unsupported(f"gbomlc.compat does not support editing {name}; change the model and build it")

    def _make(self, name: str) -> Any:
        program, kind = self.program, name.rpartition("_")[2]
        if name.startswith("matrix_a"):
            return program.coefficients(kind)
        if name.startswith("matrix_b"):
            return program.rows_of(kind, program.matrix.rhs, True)
        if name == "indep_term_c":
            return np.array([program.matrix.offset])
        costs = program.to_theirs(program.matrix.cost)[np.newaxis]
        with contextlib.suppress(ImportError):
            return optional("scipy.sparse").coo_matrix(costs)
        return costs
