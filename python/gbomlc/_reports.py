"""What counting, explaining and sweeping return. The members follow the JSON of the commands."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._display import html_table, optional
from ._errors import Diagnostic, diagnostics_of
from ._native import Reply


@dataclass(frozen=True)
class Stats:
    """The sizes of the matrix as written, in total and per node and hyperedge."""

    horizon: int
    columns: int
    rows: int
    nonzeros: int
    integers: int
    elements: list[dict[str, Any]] = field(repr=False)

    @staticmethod
    def of(reply: Reply) -> Stats:
        return Stats(*(reply[key] for key in ("horizon", "columns", "rows", "nonzeros", "integers", "elements")))

    def _repr_html_(self) -> str:
        rows = [[element[key] for key in ("name", "columns", "rows", "nonzeros")] for element in self.elements]
        total = ["total", self.columns, self.rows, self.nonzeros]
        return html_table(["Element", "Columns", "Rows", "Nonzeros"], [*rows, total], f"T = {self.horizon}")


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a model has no optimum. Printed, it reads as `gbomlc explain` does."""

    status: str
    #: The best first. Each has the `objective` that it leads to, and `changes`, each with `path`, `from` and `to`.
    repairs: list[dict[str, Any]]
    #: Where no limit or demand serves: the constraints to relax, each with `file`, `line`, `indices` and `largest`.
    relaxations: list[dict[str, Any]]
    #: Statements that cannot all hold, each with `file`, `line`, `element` and `indices`.
    conflict: list[dict[str, Any]]
    #: Variables that improve the objective for ever, each with `file`, `line` and `variable`.
    ray: list[dict[str, Any]]
    numerics: list[dict[str, Any]]
    text: str
    diagnostics: list[Diagnostic]

    @staticmethod
    def of(reply: Reply) -> Explanation:
        keys = ("status", "repairs", "relaxations", "conflict", "ray", "numerics", "text")
        return Explanation(**{key: reply[key] for key in keys}, diagnostics=diagnostics_of(reply))

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Scenario:
    """How one scenario of a sweep ended."""

    name: str
    status: str
    objective: float | None
    #: For a model with integers.
    bound: float | None
    gap: float | None
    #: The cause of an error, or the solver's notes.
    message: str
    settings: dict[str, str]
    costs: dict[str, float]
    #: The scalar variables, such as capacities.
    scalars: dict[str, float]
    #: With `per`.
    cost_per_unit: float | None


@dataclass(frozen=True)
class Sweep(Mapping[str, Scenario]):
    """The scenarios by name, in the order given."""

    scenarios: dict[str, Scenario]
    folder: Path | None
    horizon: int
    #: What all scenarios were solved under, in words.
    overrides: list[str]

    @staticmethod
    def of(reply: Reply, folder: str | os.PathLike[str] | None) -> Sweep:
        scenarios = {entry["name"]: Scenario(**entry) for entry in reply["scenarios"]}
        return Sweep(scenarios, None if folder is None else Path(folder), reply["horizon"], reply["overrides"])

    def __getitem__(self, name: object) -> Scenario:
        return self.scenarios[str(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.scenarios)

    def __len__(self) -> int:
        return len(self.scenarios)

    def to_frame(self) -> Any:
        """A pandas frame with a row per scenario, and the columns of `summary.csv`."""
        rows = [
            {"status": one.status, "objective": one.objective}
            | ({} if one.gap is None else {"bound": one.bound, "gap": one.gap})
            | ({} if one.cost_per_unit is None else {"cost_per_unit": one.cost_per_unit})
            | {path: _number_or_text(text) for path, text in one.settings.items()}
            | {f"cost({node})": cost for node, cost in one.costs.items()}
            | one.scalars
            for one in self.values()
        ]
        pandas = optional("pandas")
        return pandas.DataFrame(rows, index=pandas.Index(list(self), name="scenario"))

    def _repr_html_(self) -> str:
        rows = [[one.name, one.status, one.objective] for one in self.values()]
        notes = dict.fromkeys(one.message for one in self.values() if one.message)
        caption = "; ".join([f"T = {self.horizon}", *self.overrides])
        return html_table(["Scenario", "Status", "Objective"], rows, caption) + html_table(
            ["Note"], [[note] for note in notes]
        )


def _number_or_text(text: str) -> float | str | None:
    try:
        return float(text)
    except ValueError:
        return text or None
