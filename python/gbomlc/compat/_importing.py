"""Turns the blocks of a file into the objects that scripts edit."""

from __future__ import annotations

import os
from typing import Any, TypeVar

from .._errors import diagnostics_of, warn_about
from .._native import call
from .compiler import classes
from .compiler.classes import Constraint, Expression, Hyperedge, Node, Objective, Origin, Parameter, Text, Variable

Part = dict[str, Any]
Statement = TypeVar("Statement", Constraint, Objective, Variable)


def read_file(
    path: str | os.PathLike[str], block: str = "", is_node: bool = True
) -> tuple[list[Node], list[Hyperedge], list[Parameter]]:
    reply = call("parts", path=path, block=block, node=is_node)
    warn_about(diagnostics_of(reply))
    classes.inputs.update(reply["inputs"])
    return *_children(reply["root"]), _parameters(reply["root"])


def _origin(part: Part) -> Origin:
    return Origin(part["file"], part["line"], part["column"])


def _text(part: Part) -> Text:
    return Text(tuple(part["pieces"]), _origin(part))


def _expression(part: Part | float) -> Expression:
    return Expression._written(_text(part)) if isinstance(part, dict) else Expression("literal", part)


def _parameters(owner: Part, key: str = "parameters") -> list[Parameter]:
    parameters = []
    for part in owner[key]:
        parameter = Parameter(part["name"], _expression(part["expression"]) if "expression" in part else None)
        parameter._vector = (
            [_expression(entry) for entry in part["entries"]] if "entries" in part else part.get("series")
        )
        parameter._unread = part.get("data", "")
        parameter.read_from_file = "series" in part or "data" in part
        parameter._origin = _origin(part)
        parameters.append(parameter)
    return parameters


def _statement(kind: type[Statement], part: Part) -> Statement:
    statement = kind.__new__(kind)
    statement._text, statement._origin = _text(part), _origin(part)
    if isinstance(statement, Variable):
        statement._name, statement._type = part["name"], "external" if part["external"] else "internal"
    else:
        statement.name, statement._type = part["name"] or None, part["type"]
    return statement


def _children(parent: Part) -> tuple[list[Node], list[Hyperedge]]:
    """In reverse, as gboml's parser leaves them."""
    elements = [_element(part) for part in reversed(parent["children"])]
    return [e for e in elements if isinstance(e, Node)], [e for e in elements if isinstance(e, Hyperedge)]


def _element(part: Part) -> Node | Hyperedge:
    element = Node(part["name"]) if part["node"] else Hyperedge(part["name"])
    imports = part["imports"]
    element._origin = _origin(part)
    element._names |= {part["writtenName"], *(one["name"] for one in imports)}
    element.parameters, element._expressions = _parameters(part), _parameters(part, "expressions")
    element.constraints = [_statement(Constraint, one) for one in part["constraints"]]
    for one in imports:
        element.parameters_changes += _first_wins(_parameters(one), lambda change: change.name)
    if isinstance(element, Node):
        element.nodes, element.hyperedges = _children(part)
        element.variables = [_statement(Variable, one) for one in part["variables"]]
        element.objectives = [_statement(Objective, one) for one in part["objectives"]]
        for one in imports:
            element.variables_changes += [[*change, 0] for change in _first_wins(one["visibility"], lambda c: c[0])]
    elif imports:
        *element._inner_renamings, outermost = [dict(_first_wins(one["renamings"], lambda c: c[0])) for one in imports]
        element.names_changes = [[old, new, 0] for old, new in outermost.items()]
    return element


def _first_wins(changes: list[Any], name_of: Any) -> list[Any]:
    kept: dict[str, Any] = {}
    for change in changes:
        kept.setdefault(name_of(change), change)
    return list(kept.values())
