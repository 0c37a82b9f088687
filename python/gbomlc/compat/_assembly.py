"""Writes edited parts out as one model, and leads its diagnostics back to the files that the parts came from."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .._errors import Diagnostic, ModelError, Note, UsageError, warn
from .._native import Array
from .._recipe import Recipe, Source
from .._values import number_text, numbers_of
from ._names import as_given, spelt
from ._unsupported import Unsupported
from .compiler.classes import Element, Expression, Hyperedge, Node, Origin, Parameter, Text

NAME = "<graph>"
Rename = Callable[[str], str]
Placed = TypeVar("Placed", Diagnostic, Note)


def by_name(parameters: Sequence[Parameter]) -> dict[str, Parameter]:
    """The last of each name, at the position of the first."""
    return {parameter.name: parameter for parameter in parameters}


class Assembly:
    def __init__(
        self, horizon: Any, parameters: Sequence[Parameter], nodes: Sequence[Node], hyperedges: Sequence[Hyperedge]
    ) -> None:
        self.lines: list[str] = []
        self.origins: list[Origin] = []  # By line; the column is what the line's own is short of.
        self.series: dict[str, str | Array] = {}
        self.faults: list[Diagnostic] = []
        self.parameters: dict[str, Parameter] = {}  # By path, as the text spells it.
        self.hyperedges: list[Hyperedge] = []
        self.unknown: dict[str, str] = {}  # The paths of the parameters that are NaN, by name.
        self.add(f"#TIMEHORIZON T = {number_text(horizon, 'T')};")
        self.add("#GLOBAL")
        for parameter in parameters:
            self.add_parameter("global", parameter, str)
        self.add_children(nodes, hyperedges, [])
        if self.faults:
            raise ModelError(self.faults)

    def recipe(self) -> Recipe:
        source = Source({"path": NAME, "text": "\n".join(self.lines), "settingsFile": False})
        return Recipe(source, {"lenient": True}, self.series)

    def settle_renamings(self) -> None:
        """gboml renames for good when it builds, so later calls must name the nodes as they then are."""
        for hyperedge in self.hyperedges:
            written = {name for constraint in hyperedge.constraints for name in constraint._text.pieces[1::2]}
            changes, hyperedge.names_changes = hyperedge.names_changes, []
            known = {_after_renamings(hyperedge, name) for name in written}
            known |= set() if hyperedge._settled_renamings else written
            for old, new, line in changes:
                if line is None and old not in known:
                    warn(f"`{hyperedge.name}` does not mention `{old}`, so changing that to `{new}` has no effect")
            if changes or not hyperedge._settled_renamings:
                hyperedge._settled_renamings.append({old: new for old, new, *_ in changes})

    def explain_failure(self, error: ModelError) -> Exception:
        found = [self.locate(one) for one in error.diagnostics]
        for name, path in self.unknown.items():
            if any(one.code == "missing-index" and re.search(rf"\b{re.escape(name)}`", one.message) for one in found):
                return ModelError(found, f"The value for `{path}` is NaN.")
        return ModelError(found)

    def locate(self, found: Diagnostic) -> Diagnostic:
        return self.at_origin(replace(found, notes=tuple(map(self.at_origin, found.notes))))

    def at_origin(self, found: Placed) -> Placed:
        found = replace(found, message=as_given(found.message))
        if found.file != NAME:
            return found
        file, line, shift = self.origins[min(found.line, len(self.origins)) - 1]
        return replace(found, file=file, line=line, column=max(1, found.column + shift))

    def add(self, text: str, origin: Origin = Origin(), lead: int = 0) -> None:  # noqa: B008
        """`lead` characters of the text stand before what was at `origin`."""
        for number, line in enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n")):
            self.lines.append(line)
            self.origins.append(Origin(origin.file, origin.line + number, 0 if number else origin.column - 1 - lead))

    def add_statement(self, lead: str, text: Text, rename: Rename) -> None:
        body = _renamed(text, rename)
        # A comment may end the text.
        self.add(lead + body + ("\n;" if "//" in body else ";"), text.origin, len(lead))

    def add_parameter(self, owner: str, parameter: Parameter, rename: Rename) -> None:
        if not isinstance(parameter, Parameter):
            raise UsageError(f"the parameters of `{owner}` hold a {type(parameter).__name__}, which is no Parameter")
        key, lead = f"{owner}.{spelt(parameter.name)}", f"{spelt(parameter.name)} = "
        self.parameters[key], path = parameter, as_given(key)
        expression, entries = parameter.expression, parameter._vector
        if expression is not None and not isinstance(expression, Expression):
            raise UsageError(f'the expression of `{path}` must be an Expression("literal", number)')
        if expression and entries is not None and parameter.type == "table":
            warn(f"`{path}` has both an expression and a vector; set the expression to None for the vector to count")
        if expression and expression.name is None and expression._text:
            return self.add_statement(lead, expression._text, rename)
        if expression and expression.name != expression.name:
            # Only data can hold a NaN, which does no harm unless it is used.
            value, self.series[key], self.unknown[spelt(parameter.name)] = "0", np.array([np.nan]), path
        elif expression:
            value = number_text(expression.name, path)
        elif entries is None and parameter._unread:
            value = f'import "{os.path.join(os.path.dirname(parameter._origin.file), parameter._unread)}"'
        elif entries is None:
            raise UsageError(f"`{path}` has no value; give it an expression or call set_vector")
        elif isinstance(entries, list) and any(isinstance(e, Expression) and e.name is None for e in entries):
            value = "{" + ", ".join(_entry_text(path, entry, rename) for entry in entries) + "}"
        else:
            numbers = (
                [e.name if isinstance(e, Expression) else e for e in entries] if isinstance(entries, list) else entries
            )
            value, self.series[key] = "0", np.atleast_1d(numbers_of(path, numbers))
        self.add(f"{lead}{value};", parameter._origin)

    def add_children(self, nodes: Sequence[Node], hyperedges: Sequence[Hyperedge], above: list[Node]) -> None:
        siblings = {node.name for node in nodes if isinstance(node, Node)}
        elements: list[Node | Hyperedge] = [*nodes, *hyperedges]
        for position, element in enumerate(elements):
            if not isinstance(element, Node if position < len(nodes) else Hyperedge) or element in above:
                raise UsageError(
                    f"{element!r} cannot stand among these {'nodes' if position < len(nodes) else 'hyperedges'}"
                )
            self.add_element(element, above, siblings)

    def add_element(self, element: Node | Hyperedge, above: list[Node], siblings: set[str]) -> None:
        chain: list[Element] = [*above, element]
        path = ".".join(spelt(part.name) for part in chain)

        def rename(name: str) -> str:
            return next((part.name for part in reversed(chain) if name == part.name or name in part._names), name)

        def rename_in_hyperedge(name: str) -> str:
            assert isinstance(element, Hyperedge)
            meant = _after_renamings(element, name)
            return meant if meant in siblings else rename(meant)

        heading = "#NODE " if isinstance(element, Node) else "#HYPEREDGE "
        self.add(heading + spelt(element.name), element._origin, len(heading))
        self.add("#PARAMETERS", element._origin)
        changes = by_name(element.parameters_changes)
        self.require_declared(element, "parameter", changes, [parameter.name for parameter in element.parameters])
        for parameter in element.parameters:
            self.add_parameter(path, changes.get(parameter.name, parameter), rename)
        if isinstance(element, Node):
            self.add_children(element.nodes, element.hyperedges, [*above, element])
            self.add("#VARIABLES", element._origin)
            visibility = {name: kind for name, kind, *_ in element.variables_changes}
            self.require_declared(element, "variable", visibility, element.get_variable_names())
            for variable in element.variables:
                self.add_statement(visibility.get(variable._name, variable.type), variable._text, rename)
        else:
            self.hyperedges.append(element)
        self.add("#CONSTRAINTS", element._origin)
        for constraint in element.constraints:
            label = f"{spelt(constraint.name)}:" if constraint.name else ""
            self.add_statement(label, constraint._text, rename if isinstance(element, Node) else rename_in_hyperedge)
        if isinstance(element, Node):
            self.add("#OBJECTIVES", element._origin)
            for objective in element.objectives:
                label = spelt(objective.name) if objective.name else ""
                self.add_statement(f"{objective.type} {label}:", objective._text, rename)

    def require_declared(self, element: Element, kind: str, changed: dict[str, Any], declared: list[str]) -> None:
        for name in changed:
            if name not in declared:
                message = f"`{element.name}` has no {kind} `{name}` to change"
                self.faults.append(Diagnostic(*element._origin, "error", "import", "unknown-change", message))


def _renamed(text: Text, rename: Rename) -> str:
    return "".join(
        spelt(rename(piece)) if i % 2 and piece != "global" else piece for i, piece in enumerate(text.pieces)
    )


def _entry_text(path: str, entry: Any, rename: Rename) -> str:
    if not isinstance(entry, Expression):
        return number_text(entry, path)
    if entry.name is not None:
        return number_text(entry.name, path)
    if entry._text is None:
        raise Unsupported("an Expression without a value")
    return _renamed(entry._text, rename)


def _after_renamings(hyperedge: Hyperedge, written: str) -> str:
    """Each list applies at once. An outer one may use the name in the file, or the one that an inner list gave.

    After a build, only the name that it used counts.
    """
    first, *later = [*hyperedge._settled_renamings, {old: new for old, new, *_ in hyperedge.names_changes}]
    current = written
    for renamings in [*hyperedge._inner_renamings, first]:
        current = renamings.get(current, renamings.get(written, current))
    for renamings in later:
        current = renamings.get(current, current)
    return current
