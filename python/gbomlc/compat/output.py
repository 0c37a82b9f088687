"""Results in the shapes of `gboml.output`."""

from __future__ import annotations

import csv
import itertools
import os
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._errors import UsageError
from .._native import call
from ._program import Layout, Lists, Program
from .compiler import classes
from .version import __version__

Json = dict[str, Any]

# A rolling horizon reads these back, and then writes them again.
_written: set[str] = set()


class _Solution:
    """Any point of a program, with the details that came with it."""

    def __init__(
        self, program: Program, solution: Any, constraint_info: Json | None, variables_info: Json | None
    ) -> None:
        self.program = program
        values = np.asarray(solution, np.float64).ravel()
        self.totals = call("evaluate", program.compiled, arrays=[program.to_ours(values)])["objectives"]
        self.parameters, self.values = program.lists(values)
        self.constraint_info = constraint_info or {}
        self.variables_info = variables_info or {}

    def variables(self, node: Layout) -> Iterator[tuple[str, Json]]:
        for variable in node["variables"]:
            details = {name: numbers[variable["at"]] for name, numbers in self.variables_info.items()}
            yield variable["name"], {"values": self.values[node["id"]][variable["name"]], **details}

    def constraints(self, element: Layout) -> Json:
        return {
            rows["label"]: {name: numbers[rows["at"]] for name, numbers in self.constraint_info[kind].items()}
            for kind in (("eq", "ineq") if self.constraint_info else ())
            for rows in element["constraints"]
            if rows["label"] and rows["kind"] == kind
        }

    def objectives(self, node: Layout) -> list[tuple[str, float]]:
        return [(objective["label"], total) for objective, total in zip(node["objectives"], self.totals[node["id"]])]

    def elements(self, parent: Layout) -> Json:
        elements = {}
        for node in self.program.children(parent, True):
            totals = self.objectives(node)
            objectives = _filled(named={k: v for k, v in totals if k}, unnamed=[v for k, v in totals if not k])
            elements[node["name"]] = {
                "variables": dict(self.variables(node)),
                **_filled(constraints=self.constraints(node), objectives=objectives, sub_elements=self.elements(node)),
            }
        for hyperedge in self.program.children(parent, False):
            if constraints := self.constraints(hyperedge):
                elements[hyperedge["name"]] = {"constraints": constraints}
        return elements

    def flat(self, element: Layout) -> Iterator[tuple[str, list[Any]]]:
        own = [(name, entry["values"]) for name, entry in self.variables(element)]
        own += self.parameters[element["id"]].items()
        own += [(label or "unnamed_objective", [total]) for label, total in self.objectives(element)]
        for label, details in self.constraints(element).items():
            own += [(f"{label}.{name}", numbers) for name, numbers in details.items()]
        yield from ((f"{element['path']}.{name}", numbers) for name, numbers in own)
        for child in (*self.program.children(element, True), *self.program.children(element, False)):
            yield from self.flat(child)


def _filled(**members: Any) -> Json:
    return {name: member for name, member in members.items() if member}


def _describe(program: Program, parameters: list[Lists], parent: Layout, nodes: bool) -> Json:
    described = {}
    for element in program.children(parent, nodes):
        entry: Json = {"number_parameters": len(element["parameters"])}
        if nodes:
            entry["number_variables"] = len(element["variables"])
        entry["number_constraints"] = len(element["constraints"])
        entry["number_expanded_constraints"] = sum(rows["size"] for rows in element["constraints"])
        if nodes:
            entry["number_objectives"] = len(element["objectives"])
            entry["number_expanded_objectives"] = sum(objective["size"] for objective in element["objectives"])
        entry["parameters"] = parameters[element["id"]]
        if nodes:
            entry["variables"] = [variable["name"] for variable in element["variables"]]
            entry |= _filled(
                sub_nodes=_describe(program, parameters, element, True),
                sub_hyperedges=_describe(program, parameters, element, False),
            )
        else:
            entry["variables_used"] = {}
            for node, variable in dict.fromkeys(tuple(use) for rows in element["constraints"] for use in rows["uses"]):
                entry["variables_used"].setdefault(node, []).append(variable)
        described[element["name"]] = entry
    return described


def require_built(program: Program | None) -> Program:
    if not isinstance(program, Program):
        raise UsageError("the model is not built yet; call build_model() first")
    return program


def generate_json(
    program: Program | None,
    solver_data: Any,
    status: str,
    solution: Any,
    objective: float | None,
    c_matrix: Any,
    indep_terms_c: Any,
    constraint_info: Json | None = None,
    variables_info: Json | None = None,
) -> Json:
    """The model and its solution as nested dictionaries. The costs come from `program`, and not from `c_matrix`."""
    program = require_built(program)
    root = program.elements[0]
    outcome: Json = {"status": status, "objective": objective}
    if solution is None:
        parameters, _ = program.lists(None)
    else:
        point = _Solution(program, solution, constraint_info, variables_info)
        parameters, outcome["elements"] = point.parameters, point.elements(root)
    model = {
        "horizon": program.horizon,
        "number_nodes": len(program.children(root, True)),
        "global_parameters": parameters[0],
        "nodes": _describe(program, parameters, root, True),
        "hyperedges": _describe(program, parameters, root, False),
    }
    return {"version": __version__, "model": model, "solver": solver_data, "solution": outcome}


def generate_list_values_tuple(
    program: Program | None, solution: Any, c_matrix: Any, indep_terms_c: Any, constraints_info: Json | None = None
) -> tuple[list[str], list[list[Any]]]:
    """The dotted names of all series, and their values."""
    program = require_built(program)
    if solution is None:
        raise UsageError("there is no solution to list")
    pairs = list(_Solution(program, solution, constraints_info, None).flat(program.elements[0]))
    return [name for name, _ in pairs], [numbers for _, numbers in pairs]


def write_csv(
    filename: str | os.PathLike[str], names: Sequence[str], values: Sequence[Sequence[Any]], transpose: bool = False
) -> None:
    """A row for each name, or with `transpose` a column. It refuses to replace a model, or data that one imports."""
    target = os.path.realpath(filename)
    if target not in _written:
        call("guard", path=filename, inputs=sorted(classes.inputs))
    rows = ([name, *numbers] for name, numbers in zip(names, values))
    partial = os.path.join(os.path.dirname(target), f".gbomlc-{uuid.uuid4().hex}.part")
    try:
        with open(partial, "x", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(itertools.zip_longest(*rows) if transpose else rows)
        os.replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(filename)) from None
    finally:
        if os.path.exists(partial):
            os.remove(partial)
    _written.add(target)
