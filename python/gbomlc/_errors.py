"""Diagnostics, and the exceptions and warnings that carry them."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._result import Result


@dataclass(frozen=True)
class Note:
    """Another place that a diagnostic concerns."""

    file: str
    line: int
    column: int
    message: str


@dataclass(frozen=True)
class Diagnostic:
    """A finding in a model or its data, as `gbomlc check` reports it. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    severity: str
    kind: str
    code: str
    message: str
    notes: tuple[Note, ...] = ()

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.severity}: {self.message} [{self.code}]"


def diagnostics_of(reply: Any) -> list[Diagnostic]:
    return [
        Diagnostic(
            *(entry[key] for key in ("file", "line", "column", "severity", "kind", "code", "message")),
            notes=tuple(Note(n["file"], n["line"], n["column"], n["message"]) for n in entry.get("notes", ())),
        )  # type: ignore[misc]
        for entry in reply["diagnostics"]
    ]


class Error(Exception):
    """The base of this package's exceptions."""


class ModelError(Error):
    """A model or its data has errors. `diagnostics` lists them all, with the warnings and hints."""

    def __init__(self, diagnostics: Sequence[Diagnostic], context: str = "") -> None:
        super().__init__(diagnostics, context)
        self.diagnostics = list(diagnostics)
        self.context = context

    def __str__(self) -> str:
        errors = [str(found) for found in self.diagnostics if found.severity == "error"]
        return "\n".join(filter(None, [self.context, *errors]))


class UsageError(Error, ValueError):
    """An argument makes no sense, such as a path that names no parameter or an option that the solver refuses."""


class SolverError(Error, RuntimeError):
    """The solver crashed, is missing or has no licence. A model without a solution is a status, and not this."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` holds the best solution so far, if there was one."""

    result: Result | None = None


class ModelWarning(UserWarning):
    """A model compiles, but may not mean what its author thinks; or a solver has something to add."""


def warn(message: str, category: type[Warning] = ModelWarning) -> None:
    """Warns at the caller's own line, however deep in this package we are."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_about(diagnostics: Iterable[Diagnostic]) -> None:
    if lines := [str(found) for found in diagnostics if found.severity == "warning"]:
        warn("\n".join(lines))
