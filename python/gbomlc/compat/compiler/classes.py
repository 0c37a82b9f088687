"""The parts of a model, as scripts see and edit them.

Each statement keeps its text and the place where it was written. `build_model` writes the parts out again as they then
stand, and the one compiler does the rest.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..._errors import ModelError, UsageError, diagnostics_of
from ..._native import Array
from ..._recipe import Recipe, Source
from ..._values import numbers_of, read_series
from .._unsupported import Strict, Unsupported, refusing

__all__ = ["Constraint", "Expression", "Hyperedge", "Node", "Objective", "Parameter", "Variable"]

# The models that were imported, and their data, which no output may replace.
inputs: set[str] = set()

# Scripts import these more often than they use them.
Condition, Factorize, Program, Time, TimeInterval = (
    refusing(name, "GbomlGraph and a model file")
    for name in ("Condition", "Factorize", "Program", "Time", "TimeInterval")
)


class Origin(NamedTuple):
    file: str = "<script>"
    line: int = 0
    column: int = 1


class Text(NamedTuple):
    """Source text, in pieces of which every second one is the name of a block."""

    pieces: tuple[str, ...]
    origin: Origin


def as_written(values: list[float]) -> list[Any]:
    """What a model spells as a whole number is an int in gboml."""
    return [int(v) if v.is_integer() and abs(v) < 1e15 else v for v in values]


class _Part(Strict):
    name: Any
    _origin = Origin()

    def get_name(self) -> Any:
        return self.name

    def set_name(self, name: str) -> None:
        self.name = name

    @property
    def line(self) -> int:
        return self._origin.line

    def get_line(self) -> int:
        return self.line

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"


class Expression(_Part):
    """`Expression("literal", number)`, or what a file says."""

    _lacks = ("children",)

    def __init__(self, node_type: str, name: Any = None, line: int = 0) -> None:
        if node_type != "literal" or not isinstance(name, (int, float, np.number)):
            raise Unsupported('gbomlc.compat supports only Expression("literal", number); write others in a file')
        self.name = name
        self._text: Text | None = None

    @classmethod
    def _written(cls, text: Text) -> Expression:
        expression = cls("literal", 0)
        expression.name, expression._text = None, text
        return expression

    @property
    def type(self) -> str:
        return "literal" if self.name is not None else "formula"

    def get_type(self) -> str:
        return self.type

    def evaluate_expression(self, definitions: dict[str, Any]) -> Any:
        """The number, if the expression mentions no name."""
        if self.name is not None or self._text is None:
            return self.name
        source = Source({"path": "<expression>", "text": f"#GLOBAL value = {self}\n;", "settingsFile": False})
        reply = Recipe(source, {"horizon": 1}).run("check")
        errors = [
            found for found in diagnostics_of(reply) if found.severity == "error" and found.code != "no-objective"
        ]
        if "T" in _words(str(self)) or any(found.kind == "scope" for found in errors):
            raise Unsupported(f"`{self}` mentions a name; call build_model(), then the parameter's get_value()")
        if errors:
            raise ModelError(errors)
        value = reply["elements"][0]["parameters"]["value"]
        return as_written(np.atleast_1d(value).tolist())[0]

    def __str__(self) -> str:
        return str(self.name) if self.name is not None or self._text is None else "".join(self._text.pieces).strip()


def _words(text: str) -> list[str]:
    return "".join(c if c.isalnum() or c in "_$" else " " for c in text).split()


class Parameter(_Part):
    """Its value is its `expression` unless that is None, and otherwise its `vector`."""

    def __init__(self, name: str, expression: Expression | str | os.PathLike[str] | None, line: int = 0) -> None:
        self.name = name
        self.expression = expression if isinstance(expression, Expression) else None
        self.type = "expression" if self.expression else "table"
        self.read_from_file = False
        self._origin = Origin(line=line)
        self._vector: Any = None  # An array for as long as no script has asked for the list.
        self._unread = ""  # The data file, if it could not be read or has been replaced.
        self._built: float | Array | None = None
        if isinstance(expression, (str, os.PathLike)):
            self.get_values_from_file(expression)
        elif expression is not None and self.expression is None:
            raise UsageError(f'the value of `{name}` must be Expression("literal", number), a file name or None')

    def get_values_from_file(self, expression: str | os.PathLike[str]) -> None:
        self.expression, self._vector, self.read_from_file = None, read_series(expression), True

    @property
    def vector(self) -> Any:
        if self._vector is None and self._unread and self.expression is None:
            self.get_values_from_file(os.path.join(os.path.dirname(self._origin.file), self._unread))
        if isinstance(self._vector, np.ndarray):
            numbers = self._vector.tolist()
            self._vector = numbers if self.read_from_file else [Expression("literal", n) for n in numbers]
        return self._vector

    @vector.setter
    def vector(self, entries: Any) -> None:
        self._vector, self._unread = entries, ""

    def set_vector(self, v: Any) -> None:
        self.vector = v

    def get_vector(self) -> Any:
        return self.vector

    def get_expression(self) -> Expression | None:
        return self.expression

    def get_type(self) -> str:
        return self.type

    def set_type(self, type_id: str) -> None:
        self.type = type_id

    def get_number_of_values(self) -> int:
        return 1 if self.expression else len(self.vector)

    @property
    def value(self) -> list[Any] | None:
        """The numbers of a data file, and after `build_model` those of any parameter."""
        if self.read_from_file and self.expression is None:
            entries: list[Any] = self.vector
            return entries
        return None if self._built is None else as_written(np.atleast_1d(self._built).tolist())

    @value.setter
    def value(self, numbers: Iterable[float]) -> None:
        self._assign(numbers)

    def get_value(self) -> list[Any] | None:
        return self.value

    def set_value(self, value: Iterable[float]) -> None:
        self._assign(value)

    def _assign(self, value: Any) -> None:
        numbers = numbers_of(self.name, value)
        self.read_from_file, self._built = False, None
        if isinstance(numbers, float):
            self.expression = Expression("literal", value if isinstance(value, (int, float)) else numbers)
            self.type, self.vector = "expression", None
        else:
            self.expression, self.type, self.vector = None, "table", numbers


class _Statement(_Part):
    """Made by importing a file. It can be renamed, moved to another element, or removed."""

    def __init__(self, *_: object, **__: object) -> None:
        raise Unsupported(f"gbomlc.compat cannot construct a {type(self).__name__}; write it in a file and import that")

    _text: Text
    _type: str

    @property
    def type(self) -> str:
        return self._type

    def get_type(self) -> str:
        return self._type

    def __str__(self) -> str:
        return "".join(self._text.pieces).strip()


class Constraint(_Statement):
    _lacks = ("lhs", "rhs", "condition", "time_interval")

    def get_sign(self) -> str:
        return self._type


class Objective(_Statement):
    _lacks = ("expression", "condition", "time_interval")


class Identifier(str):
    """A variable's name, which gboml keeps in an object."""

    @property
    def name(self) -> str:
        return str(self)

    def get_name(self) -> str:
        return str(self)


class Variable(_Statement):
    _lacks = ("v_type", "child_variable", "options", "set_name")
    _name: str

    @property
    def name(self) -> Identifier:
        return Identifier(self._name)

    def get_identifier(self) -> Identifier:
        return self.name

    def reset_type(self, type_id: str) -> None:
        self._type = type_id


class Element(_Part):
    """What nodes and hyperedges share."""

    def __init__(self, name: str, line: int = 0) -> None:
        self.name = name
        self.parameters: list[Parameter] = []
        self.constraints: list[Constraint] = []
        #: Each takes the place of its namesake when the model is built; the later one wins.
        self.parameters_changes: list[Parameter] = []
        self._expressions: list[Parameter] = []
        self._origin = Origin(line=line)
        self._names = {name}  # By which its statements may refer to it.

    def rename(self, new_name: str) -> None:
        self._names.add(self.name)
        self.name = new_name

    def get_parameters(self) -> list[Parameter]:
        return self.parameters

    def set_parameters(self, parameters: list[Parameter]) -> None:
        self.parameters = parameters

    def get_dictionary_parameters(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    def get_number_parameters(self) -> int:
        return len(self.parameters)

    def get_parameters_changes(self) -> list[Parameter]:
        return self.parameters_changes

    def add_parameter_change(self, change: Parameter) -> None:
        self.parameters_changes.append(change)

    def get_constraints(self) -> list[Constraint]:
        return self.constraints

    def set_constraints(self, constraints: list[Constraint]) -> None:
        self.constraints = constraints

    def remove_constraint(self, constraint: Constraint) -> None:
        self.constraints.remove(constraint)

    def get_number_constraints(self) -> int:
        return len(self.constraints)


class Hyperedge(Element):
    _lacks = ("expressions",)

    def __init__(
        self,
        name: str,
        parameters: list[Parameter] | None = None,
        expressions: list[Any] | None = None,
        constraints: list[Constraint] | None = None,
        line: int = 0,
    ) -> None:
        if expressions:
            raise Unsupported("gbomlc.compat does not support a hyperedge's expressions")
        super().__init__(name, line)
        self.parameters, self.constraints = parameters or [], constraints or []
        #: `[old node, new node, line]`, all applied at once.
        self.names_changes: list[Any] = []
        self._inner_renamings: list[dict[str, str]] = []  # Of the imports that an import leads through.
        self._settled_renamings: list[dict[str, str]] = []  # Of earlier builds.

    def add_name_change(self, change: Any) -> None:
        self.names_changes.append(change)

    def get_names_changes(self) -> list[Any]:
        return self.names_changes

    def add_parameters(self, param: Parameter) -> None:
        self.parameters.append(param)

    def add_constraint(self, constr: Constraint) -> None:
        self.constraints.append(constr)


class Node(Element):
    _lacks = ("expression", "links")

    def __init__(self, name: str, line: int = 0) -> None:
        super().__init__(name, line)
        self.variables: list[Variable] = []
        self.objectives: list[Objective] = []
        self.nodes: list[Node] = []
        self.hyperedges: list[Hyperedge] = []
        #: `[variable, "internal" or "external", line]`
        self.variables_changes: list[Any] = []

    def get_variables(self) -> list[Variable]:
        return self.variables

    def set_variables(self, var: list[Variable]) -> None:
        self.variables = var

    def get_variable_names(self) -> list[str]:
        return [variable._name for variable in self.variables]

    def get_number_variables(self) -> int:
        return len(self.variables)

    def add_variable_change(self, change: Any) -> None:
        self.variables_changes.append(change)

    def get_objectives(self) -> list[Objective]:
        return self.objectives

    def set_objectives(self, obj: list[Objective]) -> None:
        self.objectives = obj

    def remove_objective(self, objective: Objective) -> None:
        self.objectives.remove(objective)

    def get_number_objectives(self) -> int:
        return len(self.objectives)

    def get_sub_nodes(self) -> list[Node]:
        return self.nodes

    def set_sub_nodes(self, sub_nodes: list[Node]) -> None:
        self.nodes = sub_nodes

    def add_sub_node(self, node: Node) -> None:
        self.nodes.append(node)

    def get_sub_hyperedges(self) -> list[Hyperedge]:
        return self.hyperedges

    def set_sub_hyperedges(self, sub_hyperedges: list[Hyperedge]) -> None:
        self.hyperedges = sub_hyperedges

    def add_sub_hyperedge(self, hyperedge: Hyperedge) -> None:
        self.hyperedges.append(hyperedge)

    def get_internal_dict(self) -> dict[str, Node | Hyperedge]:
        children: list[Node | Hyperedge] = [*self.nodes, *self.hyperedges]
        return {child.name: child for child in children}

    def update_internal_dict(self) -> None:
        """Nothing to do: `get_internal_dict` is always current."""
