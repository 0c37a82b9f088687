"""A built model, with its rows and columns in gboml's order."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._display import optional
from .._errors import ModelError, diagnostics_of, warn_about
from .._lists import lists_of
from .._matrix import Matrix
from .._native import Array, Handle, call
from ._assembly import Assembly
from ._names import as_given
from ._unsupported import Strict
from .compiler.classes import as_written

Layout = dict[str, Any]
Lists = dict[str, list[Any]]


def _decode_names(element: Layout) -> None:
    element["name"], element["path"] = as_given(element["name"]), as_given(element["path"])
    element["parameters"] = {as_given(name): value for name, value in element["parameters"].items()}
    for statement in (*element["constraints"], *element["objectives"]):
        statement["label"] = as_given(statement["label"])
    for rows in element["constraints"]:
        rows["uses"] = [(as_given(node), variable) for node, variable in rows["uses"]]


class Program(Strict):
    """gboml numbers a node's columns after those of its children, and keeps equations apart from inequalities."""

    def __init__(self, assembly: Assembly) -> None:
        self.recipe = assembly.recipe()
        try:
            compiled = self.recipe.run("compile")
        except ModelError as error:
            raise assembly.explain_failure(error) from None
        assembly.settle_renamings()
        self.diagnostics = [assembly.locate(found) for found in diagnostics_of(compiled)]
        warn_about(found for found in self.diagnostics if found.kind != "lint")
        self._compiled: Handle | None = compiled.handle
        layout = call("layout", compiled.handle)
        self.horizon: int = layout["horizon"]
        self.columns: int = layout["columns"]
        self.elements: list[Layout] = layout["elements"]
        self._from_files = {
            as_given(path) for path, parameter in assembly.parameters.items() if parameter.read_from_file
        }
        for element in self.elements:
            for name, value in element["parameters"].items():
                assembly.parameters[f"{element['path']}.{name}"]._built = value
            _decode_names(element)
        self._number()

    def __getstate__(self) -> dict[str, Any]:
        return {**{key: value for key, value in vars(self).items() if key != "matrix"}, "_compiled": None}

    @property
    def compiled(self) -> Handle:
        if self._compiled is None:
            self._compiled = self.recipe.run("compile").handle
        return self._compiled

    def children(self, parent: Layout, nodes: bool) -> list[Layout]:
        return [self.elements[i] for i in parent["children"] if self.elements[i]["node"] == nodes]

    def lists(self, solution: Array | None) -> tuple[list[Lists], list[Lists]]:
        """For each element, new lists of its parameters and of its variables. Without a solution, those are absent."""
        parameters = [{name: np.atleast_1d(value) for name, value in e["parameters"].items()} for e in self.elements]
        variables = [
            {} if solution is None else {v["name"]: solution[v["at"]] for v in e["variables"]} for e in self.elements
        ]
        groups = [*parameters, *variables]
        made = iter(lists_of([array for group in groups for array in group.values()]))
        listed = [dict(zip(group, made)) for group in groups]
        for element, group in zip(self.elements, listed):
            for name, values in group.items():
                if f"{element['path']}.{name}" not in self._from_files:
                    group[name] = as_written(values)
        return listed[: len(parameters)], listed[len(parameters) :]

    def _variables(self, node: Layout) -> Iterator[Layout]:
        for child in self.children(node, True):
            yield from self._variables(child)
        yield from (variable for variable in node["variables"] if not variable["alias"])

    def _number(self) -> None:
        """Gives each variable and constraint `at`, its slice of gboml's arrays."""
        self._blocks = list(self._variables(self.elements[0]))
        moved, count = {}, 0
        for variable in self._blocks:
            moved[variable["first"]] = slice(count, count + variable["size"])
            count += variable["size"]
        self._reordered = any(first != at.start for first, at in moved.items())
        counts = {"eq": 0, "ineq": 0}
        for index, element in enumerate(self.elements):
            element["id"] = index
            for variable in element["variables"]:
                variable["at"] = moved[variable["first"]]
            for rows in element["constraints"]:
                kind = rows["kind"] = "eq" if rows["relation"] == "==" else "ineq"
                rows["at"] = slice(counts[kind], counts[kind] + rows["size"])
                counts[kind] += rows["size"]

    def to_theirs(self, numbers: NDArray[Any]) -> NDArray[Any]:
        """A number per column, in a new array."""
        return np.concatenate([numbers[:0], *(numbers[v["first"] : v["first"] + v["size"]] for v in self._blocks)])

    def to_ours(self, numbers: Array) -> Array:
        if not self._reordered or numbers.size != self.columns:
            return numbers
        return np.concatenate([numbers[v["at"]] for v in sorted(self._blocks, key=lambda v: int(v["first"]))])

    def rows_of(self, kind: str, numbers: NDArray[Any], signed: bool) -> NDArray[Any]:
        """Picks from a number per row. If `signed`, it turns with a `>=`, which gboml writes as `<=`."""
        parts = [numbers[:0]]
        for rows in (rows for element in self.elements for rows in element["constraints"] if rows["kind"] == kind):
            part = numbers[rows["first"] : rows["first"] + rows["size"]]
            parts.append(0 - part if signed and rows["relation"] == ">=" else part)
        return np.concatenate(parts)

    @cached_property
    def matrix(self) -> Matrix:
        return Matrix(self.compiled)

    def coefficients(self, kind: str) -> Any:
        matrix, sparse = self.matrix, optional("scipy.sparse")
        rows = self.rows_of(kind, np.arange(matrix.rhs.size), False)
        picked = sparse.coo_matrix(matrix.A[rows])
        picked.data *= self.rows_of(kind, np.ones(matrix.rhs.size), True)[picked.row]
        columns = self.to_ours(np.arange(self.columns, dtype=np.float64)).astype(np.int32)
        return sparse.coo_matrix((picked.data, (picked.row, columns[picked.col])), shape=picked.shape)
