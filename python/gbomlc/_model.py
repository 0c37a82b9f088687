"""A model, and all that can be done with it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Union

from . import _solving
from ._display import html_table, shown
from ._errors import Diagnostic, Interrupted, ModelError, SolverError, UsageError, diagnostics_of, warn_about
from ._matrix import Matrix
from ._native import Array, Reply, call, call_to_the_end
from ._progress import Progress
from ._recipe import Addition, Recipe, Source
from ._reports import Explanation, Stats, Sweep
from ._result import Result, Series
from ._scenarios import Scenarios, grids_of, table_of
from ._values import Value, setting_of

FilePath = Union[str, "os.PathLike[str]"]


class Model:
    """A GBOML model with changes on top. Make one with `load` or `loads`; its files are never changed.

    A path is dotted, as on the command line: `global.wacc`, `HUB.PV.capex`, `BATTERY.cycle`. One that leads nowhere
    raises UsageError at once. A change may leave the model with errors for a later one to mend; whatever needs the
    matrix then raises ModelError.
    """

    __slots__ = ("__weakref__", "_expected", "_latest")

    def __init__(self, recipe: Recipe, expected: int | None = None) -> None:
        self._latest = recipe
        self._expected = expected  # The fingerprint that it had when it was pickled.

    @property
    def _recipe(self) -> Recipe:
        # An error while unpickling would hang a pool of processes, so it waits for the first use.
        if self._expected is not None and self._expected != self._latest.run("fingerprint")["fingerprint"]:
            raise UsageError(f"the files of {self._latest.name} have changed since it was loaded; load it again")
        self._expected = None
        return self._latest

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self._recipe, self._recipe.run("fingerprint")["fingerprint"])

    def _change(self, recipe: Recipe) -> Model:
        recipe.run("check")
        self._latest = recipe
        return self

    def copy(self) -> Model:
        """An independent model. It shares the parsed files and the data, so it costs next to nothing."""
        return Model(self._recipe)

    __copy__ = copy

    def set(self, path: str, value: Value) -> Model:
        """Replaces a parameter; those computed from it follow.

        The value is a number, a list, a NumPy array, a pandas series, the `Path` of a data file, or a string as
        `--set` takes it: an expression, or `@file.csv`.
        """
        return self._change(replace(self._recipe, values={**self._recipe.values, path: setting_of(path, value)}))

    @property
    def horizon(self) -> int:
        """`T`. It can be assigned; a shorter one than the file's implies lenient mode."""
        reply = self._recipe.run("check")
        if reply["horizon"] is None:
            raise ModelError(diagnostics_of(reply))
        return int(reply["horizon"])

    @horizon.setter
    def horizon(self, steps: int) -> None:
        self._change(self._recipe.with_options(horizon=steps))

    def drop(self, *paths: str) -> Model:
        """Leaves out nodes, hyperedges or labelled constraints."""
        return self._change(replace(self._recipe, drops=(*self._recipe.drops, *paths)))

    def add(self, text: str, *, parent: str = "", folder: FilePath = ".") -> Model:
        """Adds the nodes and hyperedges of a text, each in place of its namesake if there is one.

        They go to the top level, or into the node `parent`. Relative paths in the text start at `folder`. Whatever was
        set, dropped or added in a namesake goes with it.
        """
        alone = Recipe(Source({"path": "<text>", "text": text, "folder": folder, "settingsFile": False})).run("check")
        faults = [found for found in diagnostics_of(alone) if found.severity == "error"]
        if broken := [found for found in faults if found.kind == "syntax" or found.code == "duplicate-name"]:
            raise ModelError(broken)
        names = [element["path"] for element in alone["elements"][1:] if "." not in element["path"]]
        paths = tuple(f"{parent}.{name}" if parent else name for name in names)
        recipe = self._recipe.with_addition(Addition(parent, text, os.path.abspath(folder), paths))
        if not {element["path"] for element in recipe.run("check")["elements"]}.issuperset(paths):
            raise UsageError(f"the model has no node `{parent}` to add to")
        self._latest = recipe
        return self

    def add_node(
        self, path: str, library: FilePath, block: str = "", *, set: Mapping[str, Value] | None = None
    ) -> Model:
        """Adds or replaces the node at `path` with a copy of `block` from a library file.

        `block` is the node's own name by default, and `set` gives its parameters other values.
        """
        parent, _, name = path.rpartition(".")
        file = Path(library).absolute()
        trial = self.copy().add(
            f'#NODE {name} = import {block or name} from "{file.name}";', parent=parent, folder=file.parent
        )
        if failed := [found for found in trial.check() if (found.kind, found.severity) == ("import", "error")]:
            raise ModelError(failed)
        for parameter, value in (set or {}).items():
            trial.set(f"{path}.{parameter}", value)
        self._latest = trial._recipe
        return self

    def check(self) -> list[Diagnostic]:
        """All errors, warnings and hints, as the editor shows them."""
        return diagnostics_of(self._recipe.run("check"))

    @property
    def parameters(self) -> Series:
        """The value of each parameter by its path."""
        return Series.of_parameters(self._recipe.run("check")["elements"])

    def stats(self) -> Stats:
        """Builds the matrix, and counts its parts."""
        return Stats.of(call("stats", self._recipe.run("compile").handle))

    def matrix(self) -> Matrix:
        """The program as written, for SciPy."""
        return Matrix(self._compile().handle)

    def export(self, path: FilePath) -> None:
        """Writes the matrix as a `.mps` or `.lp` file."""
        call_to_the_end("export", self._compile().handle, path=path)

    def _compile(self, recipe: Recipe | None = None) -> Reply:
        compiled = (recipe or self._recipe).run("compile")
        warn_about(diagnostics_of(compiled))
        return compiled

    def _for_solver(
        self,
        solver: str | None,
        time_limit: float | None,
        gap: float | None,
        threads: int | None,
        options: Mapping[str, Any] | None,
    ) -> Recipe:
        return self._recipe.with_options(
            solver=solver, timeLimit=time_limit, gap=gap, threads=threads, solverOptions=options and dict(options)
        )

    def solve(
        self,
        solver: str | None = None,
        *,
        time_limit: float | None = None,
        gap: float | None = None,
        threads: int | None = None,
        options: Mapping[str, Any] | None = None,
        per: str | None = None,
        save: str | None = None,
        warm_start: bool = True,
        progress: bool | None = None,
        verbose: bool = False,
    ) -> Result:
        """Finds the optimum. Without one, the result's `status` says why; a solver that fails raises SolverError.

        `solver` is `auto`, `ipm`, `cbc`, `highs`, `gurobi`, `cplex` or `xpress`, and `options` are in its own terms.
        What is not given comes from `gboml.json`. With `warm_start`, the last solve serves as a start if only numbers
        have changed. `progress` is shown by default in a notebook or terminal, and `verbose` prints the solver's log.
        `per` asks for the cost per unit of a flow, as `--per` does, and `save` keeps the run under that name.
        Ctrl-C raises Interrupted.
        """
        recipe = self._for_solver(solver, time_limit, gap, threads, options).with_options(per=per)
        compiled = self._compile(recipe)
        if save is not None:
            call("checkSaving", compiled.handle, name=save)
        with Progress(progress) as listener:
            reply, interrupted = _solving.solve(compiled.handle, warm_start, listener, verbose=verbose)
        result = Result(recipe, call("layout", compiled.handle), reply, diagnostics_of(compiled))
        if save is not None:
            result.save(save)
        if interrupted:
            exception = Interrupted()
            exception.result = result if result.objective is not None else None
            raise exception
        if result.status == "error":
            raise SolverError(reply["summary"]["error"])
        return result

    def explain(
        self,
        solver: str | None = None,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        options: Mapping[str, Any] | None = None,
        progress: bool | None = None,
    ) -> Explanation:
        """Tells why the model is infeasible or unbounded, which parameters repair it, and its numerical ranges."""
        compiled = self._compile(self._for_solver(solver, time_limit, None, threads, options))
        with Progress(progress) as listener:
            reply = call_to_the_end("explain", compiled.handle, listener=listener)
        if reply["status"] == "error":
            raise SolverError(reply["error"])
        return Explanation.of(reply)

    def sweep(
        self,
        scenarios: Scenarios | FilePath | None = None,
        folder: FilePath | None = None,
        *,
        grid: Mapping[str, Iterable[float] | str] | None = None,
        jobs: int = 1,
        detailed: bool = False,
        per: str | None = None,
        solver: str | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
        threads: int | None = None,
        options: Mapping[str, Any] | None = None,
        progress: bool | None = None,
    ) -> Sweep:
        """Solves once per scenario, `jobs` at a time.

        `scenarios` is a table's file, or maps each name to its changes: `{"dear": {"PV.capex": 900, "drop": ["CAP"]}}`.
        A pandas frame serves as a table too. Each is repeated for every value in `grid`, which takes numbers, or a
        string as `--grid` does. With a `folder`, full results are kept there as `gbomlc sweep` does, and what it
        already holds is not solved again.
        """
        if jobs < 1:
            raise UsageError("`jobs` must be at least 1")
        recipe = self._for_solver(solver, time_limit, gap, threads, options).with_options(per=per)
        arrays: list[Array] = []
        table, grids = table_of(scenarios, arrays), grids_of(grid or {})
        with _solving.folder_or_temporary(folder) as place, Progress(progress) as listener:
            arguments = {"folder": place, "grids": grids, "jobs": jobs, "detailed": detailed, "verbose": False, **table}
            reply = call_to_the_end(
                "sweep",
                recipe.source.handle,
                listener=listener,
                settings=recipe.settings(arrays),
                arrays=arrays,
                **arguments,
            )
        warn_about(diagnostics_of(reply))
        return Sweep.of(reply, folder)

    def __repr__(self) -> str:
        reply = self._recipe.run("check")
        columns, rows = (sum(element[key] for element in reply["elements"]) for key in ("columns", "rows"))
        return f"<gbomlc.Model {self._recipe.source.name}: T = {reply['horizon']}, {columns:,} columns, {rows:,} rows>"

    def _repr_html_(self) -> str:
        reply, recipe = self._recipe.run("check"), self._recipe
        sizes = [[e["path"], e["kind"], len(e["parameters"]), e["columns"], e["rows"]] for e in reply["elements"]]
        changes = [[path, shown(value)] for path, value in recipe.values.items()]
        changes += [[path, "dropped"] for path in recipe.drops]
        findings = [[str(found)] for found in diagnostics_of(reply) if found.severity != "hint"]
        return (
            html_table(
                ["Element", "Kind", "Parameters", "Columns", "Rows"],
                sizes,
                f"{recipe.source.name}, T = {reply['horizon']}",
            )
            + html_table(["Changed", "To"], changes)
            + html_table(["Diagnostics"], findings)
        )


def _open(
    source: dict[str, Any],
    horizon: int | None,
    values: Mapping[str, Value] | None,
    drop: Sequence[str],
    lenient: bool | None,
    check: bool,
) -> Model:
    recipe = Recipe(
        Source(source),
        values={path: setting_of(path, value) for path, value in (values or {}).items()},
        drops=(drop,) if isinstance(drop, str) else tuple(drop),
    )
    model = Model(recipe.with_options(horizon=horizon, lenient=lenient))
    diagnostics = model.check()
    if check and any(found.severity == "error" for found in diagnostics):
        raise ModelError(diagnostics)
    return model


def load(
    path: FilePath,
    *,
    horizon: int | None = None,
    set: Mapping[str, Value] | None = None,
    drop: Sequence[str] = (),
    lenient: bool | None = None,
    check: bool = True,
) -> Model:
    """Reads a model, its libraries and its data, under its `gboml.json` and these changes.

    Raises ModelError if it has errors, unless `check` is false. Later edits on disk do not reach it.
    """
    return _open({"path": os.path.abspath(path)}, horizon, set, drop, lenient, check)


def loads(
    text: str,
    *,
    folder: FilePath = ".",
    horizon: int | None = None,
    set: Mapping[str, Value] | None = None,
    drop: Sequence[str] = (),
    lenient: bool | None = None,
    check: bool = True,
) -> Model:
    """As `load`, from a text whose relative paths start at `folder`. No `gboml.json` applies."""
    source = {"path": "<text>", "text": text, "folder": os.path.abspath(folder), "settingsFile": False}
    return _open(source, horizon, set, drop, lenient, check)
