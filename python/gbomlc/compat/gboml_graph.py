"""GbomlGraph."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any, Union

from .._errors import UsageError
from ._assembly import Assembly, by_name
from ._importing import read_file
from ._matrices import Matrices
from ._program import Program
from ._solvers import Answer, read_options, solve
from ._unsupported import Strict, Unsupported
from .compiler.classes import Element, Hyperedge, Node, Parameter
from .compiler.classes import Expression as Expression
from .output import Json, generate_json, generate_list_values_tuple, require_built

FilePath = Union[str, "os.PathLike[str]"]


class VariableType(Enum):
    EXTERNAL = "external"
    INTERNAL = "internal"


def _matrix(name: str) -> Any:
    def read(graph: GbomlGraph) -> Any:
        return graph._matrices and graph._matrices[name]

    def refuse(*_: object) -> None:
        raise Unsupported(f"gbomlc.compat does not support assigning {name}; change the model and build it")

    return property(read, refuse)


class GbomlGraph(Strict):
    """Nodes, hyperedges and globals that are put together, built and solved.

    A value is a number, a list or array of numbers, or the name of a data file, which is read at the call. Every
    import reads its file anew and gives independent objects, so `cache` and `copy` make no difference.
    """

    _lacks = ("timehorizon",)

    def __init__(self, timehorizon: int = 1) -> None:
        self.list_nodes: list[Node] = []
        self.list_hyperedges: list[Hyperedge] = []
        self.node_hyperedge_dict: dict[str, Element] = {}
        self.global_parameters: list[Parameter] = []
        self.program: Program | None = None
        self._horizon = timehorizon
        self._matrices: Matrices | None = None

    def set_timehorizon(self, value: int) -> None:
        """The only horizon that counts; that of a file is ignored."""
        self._horizon = value

    def get_timehorizon(self) -> int:
        return self._horizon

    def _add(self, elements: Iterable[Element], into: list[Any]) -> None:
        for element in elements:
            if element.name in self.node_hyperedge_dict:
                raise UsageError(f"the model already has a node or hyperedge `{element.name}`")
            self.node_hyperedge_dict[element.name] = element
            into.append(element)

    def add_nodes_in_model(self, *nodes: Node) -> None:
        self._add(nodes, self.list_nodes)

    def add_hyperedges_in_model(self, *hyperedges: Hyperedge) -> None:
        self._add(hyperedges, self.list_hyperedges)

    def add_global_parameter(self, identifier: str, value: Any) -> None:
        """A global that is added twice takes the later value, at the earlier position."""
        self.global_parameters.append(self.create_parameter(identifier, value))

    def add_global_parameters(self, global_parameters: Iterable[Parameter | tuple[str, Any]]) -> None:
        for given in global_parameters:
            self.global_parameters.append(given if isinstance(given, Parameter) else self.create_parameter(*given))

    def add_global_parameters_objects(self, global_parameters: Iterable[Parameter]) -> None:
        print("add_global_parameters_objects is deprecated; use add_global_parameters")
        self.add_global_parameters(global_parameters)

    def build_model(self, nb_processes: int = 1) -> None:
        """Compiles the objects as they now stand, on all cores. Raises ModelError, with every diagnostic."""
        self.program = self._matrices = None
        self.global_parameters = list(by_name(self.global_parameters).values())
        self.program = Program(Assembly(self._horizon, self.global_parameters, self.list_nodes, self.list_hyperedges))
        self._matrices = Matrices(self.program)

    matrix_a_eq = _matrix("matrix_a_eq")
    matrix_a_ineq = _matrix("matrix_a_ineq")
    matrix_b_eq = _matrix("matrix_b_eq")
    matrix_b_ineq = _matrix("matrix_b_ineq")
    #: All costs in one row, where gboml has a row per term. It is sparse if SciPy is installed.
    vector_c = _matrix("vector_c")
    indep_term_c = _matrix("indep_term_c")

    def _solve(self, name: str, options: dict[str, Any], details: bool | FilePath = False) -> tuple[Any, ...]:
        if self._matrices:
            self._matrices.refuse_edits()
        answer: Answer = solve(require_built(self.program), name, options, details)
        return tuple(answer)

    def solve_gurobi(self, opt_file: FilePath | None = None, details: bool | FilePath = False) -> tuple[Any, ...]:
        """Returns `solution, objective, status, solver_info, constraints_info, variables_info`.

        Where a solver or its licence is missing, this and its siblings warn once and use `auto`.
        """
        return self._solve("gurobi", read_options(opt_file), details)

    def solve_cplex(
        self, opt_file: FilePath | None = None, details: bool | FilePath = False, opt_dict: dict[str, Any] | None = None
    ) -> tuple[Any, ...]:
        """As `solve_gurobi`."""
        return self._solve("cplex", {**read_options(opt_file), **(opt_dict or {})}, details)

    def solve_xpress(self, opt_file: FilePath | None = None, details: bool | FilePath = False) -> tuple[Any, ...]:
        """As `solve_gurobi`."""
        return self._solve("xpress", read_options(opt_file), details)

    def solve_clp(self) -> tuple[Any, ...]:
        """The first five items of `solve_gurobi`."""
        return self._solve("clp", {}, True)[:5]

    def solve_cbc(self, opt_file: FilePath | None = None, opt_dict: dict[str, Any] | None = None) -> tuple[Any, ...]:
        """The first four items. A value in `opt_dict` may be `[type, value]`."""
        given = {name: v[-1] if isinstance(v, (list, tuple)) else v for name, v in (opt_dict or {}).items()}
        return self._solve("cbc", {**read_options(opt_file, typed=True), **given})[:4]

    def solve_highs(self) -> tuple[Any, ...]:
        """The first four items."""
        return self._solve("highs", {})[:4]

    def solve_dsp(self, algorithm: str = "dw") -> tuple[Any, ...]:
        """The first four items, from `auto`."""
        return self._solve("dsp", {})[:4]

    def turn_solution_to_dictionary(
        self,
        solver_data: Any,
        status: str,
        solution: Any,
        objective: float | None,
        constraint_info: Json | None = None,
        variables_info: Json | None = None,
    ) -> Json:
        return generate_json(
            self.program, solver_data, status, solution, objective, None, None, constraint_info, variables_info
        )

    def turn_solution_to_list(self, solution: Any, constraints_info: Json | None = None) -> list[tuple[str, list[Any]]]:
        return list(zip(*generate_list_values_tuple(self.program, solution, None, None, constraints_info)))

    @staticmethod
    def import_all_nodes_and_edges(
        filename: FilePath, cache: bool = True
    ) -> tuple[list[Node], list[Hyperedge], list[Parameter]]:
        """The nodes and hyperedges, each in reverse order of the file, and the globals."""
        return read_file(filename)

    @staticmethod
    def import_node(
        filename: FilePath,
        *imported_node_identifier: str,
        new_node_name: str = "",
        copy: bool = True,
        cache: bool = True,
    ) -> Node:
        """Several names descend into sub-nodes."""
        (node,), _, _ = read_file(filename, _dotted(imported_node_identifier))
        node.rename(new_node_name or node.name)
        return node

    @staticmethod
    def import_hyperedge(
        filename: FilePath,
        *imported_hyperedge_identifier: str,
        new_hyperedge_name: str = "",
        copy: bool = True,
        cache: bool = True,
    ) -> Hyperedge:
        _, (hyperedge,), _ = read_file(filename, _dotted(imported_hyperedge_identifier), is_node=False)
        hyperedge.rename(new_hyperedge_name or hyperedge.name)
        return hyperedge

    @staticmethod
    def set_parsing_cache_limit(size: int) -> None:
        """There is no cache to limit."""

    @staticmethod
    def rename(node_or_hyperedge: Element, new_name: str) -> None:
        """Hyperedges that mention the old name are not updated."""
        node_or_hyperedge.rename(new_name)

    @staticmethod
    def get_object_in_node(in_node: Node, *node_identifier: str, wanted_type: type | None = None) -> Any:
        found: Any = in_node
        for name in node_identifier:
            if not isinstance(found, Node) or name not in found.get_internal_dict():
                raise UsageError(f"`{found.name}` has no node or hyperedge `{name}`")
            found = found.get_internal_dict()[name]
        if wanted_type and not isinstance(found, wanted_type):
            raise UsageError(f"`{found.name}` is a {type(found).__name__}, not a {wanted_type.__name__}")
        return found

    @staticmethod
    def add_sub_node(node_to_add: Node, in_node: Node) -> None:
        in_node.add_sub_node(node_to_add)

    @staticmethod
    def add_sub_hyperedge(hyperedge_to_add: Hyperedge, in_node: Node) -> None:
        in_node.add_sub_hyperedge(hyperedge_to_add)

    @staticmethod
    def create_parameter(parameter_name: str, value: Any) -> Parameter:
        if isinstance(value, Parameter):
            return value
        parameter = Parameter(parameter_name, None)
        GbomlGraph.modify_parameter_value(parameter, value)
        return parameter

    @staticmethod
    def modify_parameter_value(parameter: Parameter, value: Any) -> None:
        if isinstance(value, (str, os.PathLike)):
            parameter.get_values_from_file(value)
        else:
            parameter.set_value(value)

    @staticmethod
    def redefine_parameters_from_list(
        node_or_hyperedge: Element, list_parameters: Sequence[str], list_values: Sequence[Any]
    ) -> None:
        """Each takes effect in its position when the model is built, where an unknown name is an error."""
        if len(list_parameters) != len(list_values):
            raise UsageError(f"there are {len(list_parameters)} names for {len(list_values)} values")
        for name, value in zip(list_parameters, list_values):
            change = Parameter(name, None)
            GbomlGraph.modify_parameter_value(change, value)
            change._origin = node_or_hyperedge._origin
            node_or_hyperedge.add_parameter_change(change)

    @staticmethod
    def redefine_parameters_from_keywords(node_or_hyperedge: Element, **kwargs: Any) -> None:
        GbomlGraph.redefine_parameters_from_list(node_or_hyperedge, list(kwargs), list(kwargs.values()))

    @staticmethod
    def change_type_variable_in_node(node: Node, variable_name: str, variable_type: VariableType) -> None:
        node.add_variable_change([variable_name, VariableType(variable_type).value, 0])

    @staticmethod
    def change_node_name_in_hyperedge(hyperedge: Hyperedge, old_node_name: str, new_node_name: str) -> None:
        hyperedge.add_name_change([old_node_name, new_node_name, None])

    @staticmethod
    def remove_constraint(node_or_hyperedge: Element, *to_delete_constraints_names: str) -> None:
        _remove(node_or_hyperedge, node_or_hyperedge.constraints, "constraint", to_delete_constraints_names)

    @staticmethod
    def remove_objective_in_node(node: Node, *to_delete_objectives_names: str) -> None:
        _remove(node, node.objectives, "objective", to_delete_objectives_names)


def _dotted(names: Sequence[str]) -> str:
    if not names or not all(name.replace("$", "_").isidentifier() for name in names):
        raise UsageError(f"expected the name of a block, after those of the nodes around it, not {names!r}")
    return ".".join(names)


def _remove(element: Element, statements: list[Any], kind: str, names: Sequence[str]) -> None:
    """The first statement of each name; nothing unless all are there."""
    kept = list(statements)
    for name in names:
        position = next((i for i, statement in enumerate(kept) if statement.name == name), None)
        if position is None:
            raise UsageError(f"`{element.name}` has no {kind} `{name}`")
        del kept[position]
    statements[:] = kept
