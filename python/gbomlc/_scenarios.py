"""Turns what users pass to `sweep` into the table and the grids that the library takes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, Union

from ._errors import UsageError
from ._native import Array
from ._values import number_text, setting_of


class Frame(Protocol):
    """A pandas frame with a row per scenario. Its column `scenario`, or else its index, has the names."""

    def iterrows(self) -> Iterable[tuple[Any, Any]]: ...


Scenarios = Union[Mapping[Any, Mapping[str, Any]], Frame]


def _named_changes(scenarios: Any) -> list[tuple[str, Mapping[str, Any]]]:
    if hasattr(scenarios, "iterrows"):
        # As objects, a year among floats stays a whole number. An empty cell leaves its parameter as it is.
        rows = [(name, row.dropna().to_dict()) for name, row in scenarios.astype(object).iterrows()]
        return [(str(changes.pop("scenario", name)), changes) for name, changes in rows]
    if isinstance(scenarios, Mapping) and all(isinstance(changes, Mapping) for changes in scenarios.values()):
        return [(str(name), changes) for name, changes in scenarios.items()]
    raise UsageError('scenarios are a file, a pandas frame, or changes by name, as in `{"dear": {"PV.capex": 900}}`')


def table_of(scenarios: Scenarios | str | os.PathLike[str] | None, arrays: list[Array]) -> dict[str, Any]:
    """Appends the series to `arrays`, and names each by its position there."""
    if scenarios is None or isinstance(scenarios, (str, os.PathLike)):
        return {"table": scenarios or ""}

    def cell(path: str, value: Any) -> str | int:
        if path == "drop":
            return value if isinstance(value, str) else " ".join(value)
        setting = setting_of(path, value)
        if isinstance(setting, str):
            return setting
        arrays.append(setting)
        return len(arrays) - 1

    named = _named_changes(scenarios)
    if len({name for name, _ in named if name.strip()}) != len(named) or not named:
        raise UsageError("a sweep needs scenarios, each with a name of its own")
    paths = list(dict.fromkeys(path for _, changes in named for path in changes))
    rows = [
        {"name": name, "cells": [cell(path, changes[path]) if path in changes else "" for path in paths]}
        for name, changes in named
    ]
    return {"paths": paths, "rows": rows}


def grids_of(grid: Mapping[str, Iterable[float] | str]) -> list[str]:
    def listed(path: str, values: Iterable[float] | str) -> str:
        if isinstance(values, str):
            return values
        if not isinstance(values, Iterable):
            raise UsageError(f"the grid of `{path}` must be a list of numbers")
        return ",".join(number_text(value, path).removesuffix(".0") for value in values)

    return [f"{path}={listed(path, values)}" for path, values in grid.items()]
