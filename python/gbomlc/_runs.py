"""Saved runs, which the command line and the editor share."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Union

from ._errors import ModelWarning, diagnostics_of
from ._native import Reply, call
from ._result import Result

FilePath = Union[str, "os.PathLike[str]"]


@dataclass(frozen=True)
class Run:
    """A solve that was kept."""

    id: str
    #: Empty if it has none.
    name: str
    model: str
    time: datetime
    status: str
    objective: float | None
    gap: float | None
    solver: str
    horizon: int
    overrides: list[str]
    #: Whether the model or its data have changed since.
    outdated: bool
    _place: str = field(repr=False)

    def result(self) -> Result:
        """The solution, as `solve` returned it."""
        return load_run(self)

    def remove(self) -> None:
        call("removeRun", run=_address(self, ""))


@dataclass(frozen=True, repr=False)
class Comparison:
    """What differs between two runs. Printed, it reads as `gbomlc compare` does.

    Each list holds only what changed, and all but `lines` have entries with `path`, `from` and `to`.
    """

    first: dict[str, Any]
    second: dict[str, Any]
    settings: list[dict[str, Any]]
    parameters: list[dict[str, Any]]
    #: For each file whose text changed: `file` and `lines`.
    lines: list[dict[str, Any]]
    costs: list[dict[str, Any]]
    scalars: list[dict[str, Any]]
    #: Totals over the horizon.
    series: list[dict[str, Any]]
    text: str

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True)
class _Stored:
    """Stands in for the recipe of a result that came from disk."""

    address: dict[str, str]
    name: str

    def compile(self) -> Reply:
        return call("loadRun", run=self.address)


def _address(run: Run | str, place: FilePath) -> dict[str, str]:
    if isinstance(run, Run):
        return {"place": run._place, "label": run.id}
    return {"place": os.path.abspath(place), "label": run}


def runs(place: FilePath = ".") -> list[Run]:
    """The runs of a model, or of all models in and below a folder, oldest first."""
    found = call("runs", place=place)["list"]
    for run in found["unreadable"]:
        warnings.warn(run["error"], ModelWarning, stacklevel=2)
    plain = ("id", "name", "model", "status", "objective", "gap", "solver", "horizon", "overrides", "outdated")
    return [
        Run(
            time=datetime.fromisoformat(run["time"].replace("Z", "+00:00")),
            _place=os.path.abspath(place),
            **{key: run[key] for key in plain},
        )
        for run in found["runs"]
    ]


def load_run(run: Run | str, place: FilePath = ".") -> Result:
    """The result of a run, given by its name or id, whatever has happened to the model's files since."""
    address = _address(run, place)
    reply = call("loadRun", run=address)
    origin = _Stored({**address, "label": reply["id"]}, reply["model"])
    return Result(origin, call("layout", reply.handle), reply, diagnostics_of(reply))


def compare(first: Run | str, second: Run | str, place: FilePath = ".") -> Comparison:
    """What changed in the inputs, beside what changed in cost, capacities and dispatch."""
    reply = call("compareRuns", first=_address(first, place), second=_address(second, place))
    members = reply["comparison"]
    return Comparison(**{**members, "lines": members["text"], "text": reply["text"]})
