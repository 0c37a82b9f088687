"""A solution, by path."""

from __future__ import annotations

import difflib
import html
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._display import html_table, shown
from ._errors import Diagnostic, UsageError
from ._frame import frame_of, spread
from ._native import Array, Reply, call_to_the_end
from ._sensitivity import Sensitivity


class Series(Mapping[str, Any]):
    """Read-only NumPy arrays by path, and floats for scalars."""

    def __init__(self, entries: dict[str, Any], absence: str = "") -> None:
        self._entries = entries
        self._absence = absence

    @staticmethod
    def of_parameters(elements: list[dict[str, Any]]) -> Series:
        return Series({f"{e['path']}.{name}": value for e in elements for name, value in e["parameters"].items()})

    def __getitem__(self, path: str) -> Any:
        if path not in self._entries:
            near = difflib.get_close_matches(str(path), self._entries, 1)
            raise KeyError(f"{path}: " + (self._absence or (f"did you mean {near[0]}?" if near else "no such path")))
        return self._entries[path]

    def __contains__(self, path: object) -> bool:
        return path in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{path}: {shown(value)}" for path, value in self._entries.items()) + "}"

    def _repr_html_(self) -> str:
        return html_table(["Path", "Value"], list(self._entries.items()))


class Report:
    """The HTML report of a result, with its plots and graph. A notebook shows it inline."""

    def __init__(self, page: str, height: int) -> None:
        self.html = page
        self.height = height

    def _repr_html_(self) -> str:
        style = f"width: 100%; height: {self.height:d}px; border: 0"
        page = html.escape(self.html)
        return f'<iframe sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{page}"></iframe>'


class Origin(Protocol):
    """Where a result's model can be had again."""

    @property
    def name(self) -> str: ...

    def compile(self) -> Reply: ...


@dataclass(frozen=True)
class PerUnit:
    """The objective divided by the `amount` of a flow; `cost` is None if that is zero."""

    path: str
    factor: float
    amount: float
    cost: float | None
    #: Each node's part of `cost`.
    nodes: dict[str, float]
    #: The cost with its units, where they are known.
    text: str


@dataclass(frozen=True)
class Statistics:
    """One vector variable over the horizon. Hours and cycles refer to its `capacity`, or without one to its peak."""

    unit: str
    total: float
    peak: float
    capacity: str
    full_load_hours: float | None
    cycles: float | None


class Result:
    """What a solve found. It can be pickled, and later changes to the model do not reach it."""

    def __init__(self, origin: Origin, layout: Reply, reply: Reply, diagnostics: list[Diagnostic]) -> None:
        self._origin = origin
        self._layout = dict(layout)
        self._summary = summary = reply["summary"]
        self._arrays: dict[str, Array] = {
            key: reply[key] for key in ("values", "duals", "reducedCosts", "ambiguousDuals")
        }
        #: `optimal`, `feasible`, `infeasible`, `unbounded`, `infeasible-or-unbounded` or `stopped`.
        self.status: str = summary["status"]
        #: The minimised total; None without a solution.
        self.objective: float | None = _float_or_none(summary["objective"])
        #: For a model with integers: the best cost still possible, and the relative distance to it.
        self.bound: float | None = _float_or_none(summary.get("bound"))
        self.gap: float | None = _float_or_none(summary.get("gap"))
        self.solver: str = summary["solver"]
        self.horizon: int = layout["horizon"]
        #: Of `compile` and `solve`.
        self.seconds: dict[str, float] = summary["seconds"]
        #: What to know before trusting the figures.
        self.notes: list[str] = summary["notes"]
        self.diagnostics = diagnostics
        #: Each node's own objectives, as they enter the total.
        self.costs: dict[str, float] = reply["costs"]
        #: What was changed in the model, in words.
        self.overrides: list[str] = summary["overrides"]
        #: With `per`.
        self.per_unit = PerUnit(**summary["perUnit"]) if "perUnit" in summary else None
        #: By the path of each vector variable.
        self.statistics = {
            one["path"]: Statistics(
                *(one[key] for key in ("unit", "total", "peak", "capacity", "fullLoadHours", "cycles"))
            )
            for one in summary.get("series", [])
        }

    def _parts(self, kind: str, key: str) -> dict[str, dict[str, Any]]:
        return {f"{e['path']}.{part[key]}": part for e in self._layout["elements"] for part in e[kind] if part[key]}

    def _cut(self, name: str, kind: str, key: str) -> Series:
        numbers = self._arrays[name]
        if self.objective is None:
            return Series({}, f"there is no solution, as the status is {self.status}")
        if numbers.size == 0:
            return Series({}, f"{self.solver} gave none")
        pieces = {path: (numbers[p["first"] : p["first"] + p["size"]], p) for path, p in self._parts(kind, key).items()}
        return Series(
            {path: cut if p["vector"] or not cut.size else float(cut[0]) for path, (cut, p) in pieces.items()}
        )

    @property
    def values(self) -> Series:
        """The variables."""
        return self._cut("values", "variables", "name")

    @property
    def duals(self) -> Series:
        """For each labelled constraint: the change in total cost per unit added to its right side, as it is written.

        With integers, these are the prices with the integers fixed. `indices` tells which row is which.
        """
        return self._cut("duals", "constraints", "label")

    @property
    def duals_not_unique(self) -> Series:
        """Beside `duals`: true where another price would prove the same optimum."""
        marks = self._cut("ambiguousDuals", "constraints", "label")
        return Series({path: mark != 0 for path, mark in marks.items()}, marks._absence)

    @property
    def reduced_costs(self) -> Series:
        """For each variable, with its written bounds priced as bounds."""
        return self._cut("reducedCosts", "variables", "name")

    @property
    def parameters(self) -> Series:
        """As they were solved. Data keeps its full length, beyond the horizon too."""
        return Series.of_parameters(self._layout["elements"])

    def indices(self, constraint: str) -> NDArray[np.int64]:
        """The index value of each row of a labelled constraint. A filter or a shift such as `t-1` leaves some out."""
        runs = Series(self._parts("constraints", "label"))[constraint]["runs"]
        parts = [first + step * np.arange(count, dtype=np.int64) for first, step, count in runs]
        return np.sort(np.concatenate([np.empty(0, np.int64), *parts]))

    def to_frame(self, paths: Iterable[str] | None = None, *, parameters: bool = False, duals: bool = False) -> Any:
        """A pandas frame with a row per time step, and a column per series, named by its path.

        By default it holds the variables that span the horizon; `parameters` adds such parameters, and `duals` the
        prices as `dual(PATH)`. `paths` picks variables and parameters instead; a short one ends in NaN.
        """
        if self.objective is None:
            raise UsageError(f"there is no solution, as the status is {self.status}")
        steps = self.horizon
        known = Series({**self.parameters, **self.values} if parameters or paths is not None else {**self.values})
        if paths is None:
            paths = [path for path, value in known.items() if isinstance(value, np.ndarray) and value.size >= steps]
        paths = [paths] if isinstance(paths, str) else list(paths)
        prices = {path: price for path, price in self.duals.items() if np.ndim(price)} if duals else {}
        series = [np.atleast_1d(known[path]) for path in paths]
        series += [spread(price, self.indices(path), steps) for path, price in prices.items()]
        return frame_of([*paths, *(f"dual({path})" for path in prices)], series, steps)

    def sensitivity(self) -> Sensitivity:
        """The derivative of the optimal cost by every parameter, from this solution and its prices."""
        if self.objective is None:
            raise UsageError(f"there is no solution, as the status is {self.status}")
        return Sensitivity(self._hand_over("sensitivity"))

    def write(
        self, path: str | os.PathLike[str], *, detailed: bool = False, columns: bool = False, tidy: bool = False
    ) -> None:
        """Writes a `.json`, `.csv`, `.parquet` or `.html` file, as `gbomlc solve -o` does.

        `detailed` adds duals, slacks and reduced costs. A CSV file has a row for each series; `columns` turns them
        into columns, and `tidy` gives a row for each value.
        """
        if self.objective is None:
            raise UsageError(f"there is nothing to write, as the status is {self.status}")
        self._hand_over("write", path=path, detailed=detailed, columns=columns, tidy=tidy)

    def save(self, name: str) -> str:
        """Keeps this run beside the model, for `runs`, `load_run` and `compare`. Returns its id."""
        return str(self._hand_over("saveRun", name=name)["id"])

    def _hand_over(self, operation: str, **arguments: Any) -> Reply:
        # Building the matrix again takes a moment, and keeping it with every result would take gigabytes.
        return call_to_the_end(
            operation,
            self._origin.compile().handle,
            arrays=list(self._arrays.values()),
            summary=self._summary,
            fingerprint=self._layout["fingerprint"],
            **arguments,
        )

    def report(self, height: int = 800) -> Report:
        """The HTML report, which a notebook shows inline."""
        with tempfile.TemporaryDirectory(prefix="gbomlc-") as folder:
            self.write(Path(folder, "report.html"))
            return Report(Path(folder, "report.html").read_text(encoding="utf-8"), height)

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f" {self.objective:.10g}"
        return f"<gbomlc.Result {self.status}{objective} ({self.solver}, T = {self.horizon})>"

    def _repr_html_(self) -> str:
        head = {
            "Status": self.status,
            "Objective": self.objective,
            "Per unit": self.per_unit and self.per_unit.text,
            "Gap": self.gap,
            "Solver": self.solver,
            "T": self.horizon,
            "Overrides": "; ".join(self.overrides) or None,
        }
        known = {name: value for name, value in head.items() if value is not None}
        scalars = [(path, value) for path, value in self.values.items() if isinstance(value, float)]
        return (
            html_table(list(known), [list(known.values())], self._origin.name)
            + html_table(["Note"], [[note] for note in self.notes])
            + html_table(["Node", "Cost"], list(self.costs.items()))
            + html_table(["Variable", "Value"], scalars)
        )


def _float_or_none(number: float | None) -> float | None:
    return None if number is None else float(number)
