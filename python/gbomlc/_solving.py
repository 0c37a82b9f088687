"""The solver process that stays alive between solves."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Iterator
from typing import Any

from ._native import Handle, Listener, Reply, call, call_slowly

# At most one, so that a hundred models do not keep a hundred processes.
_idle: list[Handle] = []


def solve(compiled: Handle, warm_start: bool, listener: Listener, **arguments: Any) -> tuple[Reply, bool]:
    solver = _take_solver() if warm_start else None
    answer = call_slowly("solve", compiled, solver, listener=listener, **arguments)
    if solver:
        _idle[:] = [solver]
    return answer


def _take_solver() -> Handle:
    with contextlib.suppress(IndexError):
        solver = _idle.pop()
        # After a fork, the process at its other end is still the parent's.
        if solver.process == os.getpid():
            return solver
    return call("solver").handle


@contextlib.contextmanager
def folder_or_temporary(folder: str | os.PathLike[str] | None) -> Iterator[str]:
    if folder is not None:
        yield os.fspath(folder)
        return
    with tempfile.TemporaryDirectory(prefix="gbomlc-") as temporary:
        yield temporary
