"""Solves a built model as each of gboml's `solve_*` does, with their options and their answers."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .. import _solving
from .._errors import Interrupted, warn
from .._lists import list_of
from .._native import Array, Reply, call
from .._progress import Progress
from ._program import Program

Details = dict[str, list[float]]


class Answer(NamedTuple):
    solution: Array | None
    objective: float | None
    status: str
    solver_info: dict[str, Any]
    constraints_info: dict[str, Details]
    variables_info: Details


# What `details=True` asks each solver for.
ALL_DETAILS = {
    "gurobi": "Pi Slack CBasis SARHSLow SARHSUp RC VBasis SAObjLow SAObjUp SALBLow SALBUp SAUBLow SAUBUp",
    "cplex": "dual slack basis dual_norms",
    "xpress": "dual slack reduced_cost",
}
# For optimal, infeasible, unbounded, either of the two, and a limit.
STATUS_CODES = {"gurobi": (2, 3, 5, 4, 9), "cplex": (1, 3, 2, 4, 11), "xpress": (1, 2, 5, 2, 4), "cbc": (0, 0, 0, 0, 1)}
STATUSES = ("optimal", "infeasible", "unbounded", "infeasible-or-unbounded")
BACK_ENDS = {"clp": "cbc", "dsp": "auto"}
CBC_SETTINGS = {"max_time": "timeLimit", "fraction_gap": "gap"}
CBC_NAMES = {"gap": "allowableGap", "max_nb_solutions": "maxSolutions"}

_replaced: set[str] = set()


def read_options(file: str | os.PathLike[str] | None, typed: bool = False) -> dict[str, Any]:
    """A line is `NAME VALUE`, or with `typed`, `TYPE NAME VALUE`."""
    if file is None:
        return {}
    try:
        with open(file, encoding="utf-8-sig", errors="replace") as opened:
            lines = [line.partition("#")[0].split(None, 1 + typed) for line in opened]
    except OSError as error:
        warn(f"the options file {file} is skipped: {error.strerror}")
        return {}
    for words in lines:
        if 0 < len(words) < 2 + typed:
            warn(f"the option `{' '.join(words)}` in {file} has no value, and is skipped")
    return {words[-2]: _typed(words[-1].strip()) for words in lines if len(words) == 2 + typed}


def _typed(text: str) -> Any:
    if re.fullmatch(r"[-+]?\d+", text):
        return int(text)
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text) else text


def _warn_of_replacement(name: str, cause: str) -> None:
    if name not in _replaced:
        _replaced.add(name)
        warn(f"solving with `auto` in place of {name}: {cause}")


def solve(program: Program, name: str, options: Mapping[str, Any], details: bool | str | os.PathLike[str]) -> Answer:
    if name == "dsp":
        _warn_of_replacement(name, "gbomlc has no DSP")
    settings: dict[str, Any] = {"solver": BACK_ENDS.get(name, name), "solverOptions": {}}
    for option, value in options.items():
        if name == "cbc" and option in CBC_SETTINGS:
            settings[CBC_SETTINGS[option]] = float(value)
        else:
            settings["solverOptions"][CBC_NAMES.get(option, option) if name == "cbc" else option] = str(value)
    wanted = _wanted_details(name, details)
    with Progress(None) as listener:
        reply, interrupted = _solving.solve(program.compiled, False, listener, options=settings, forgiving=True)
    if interrupted:
        raise Interrupted
    summary = reply["summary"]
    if reply["fallBack"]:
        _warn_of_replacement(name, reply["fallBack"])
    if reply["skippedOptions"]:
        warn("; ".join(f"the option `{key}` is skipped: {why}" for key, why in reply["skippedOptions"].items()))
    if "error" in summary:
        warn(f"the solve failed: {summary['error']}")

    status, solved = summary["status"], summary["objective"] is not None
    position = STATUSES.index(status) if status in STATUSES else len(STATUSES)
    info = {
        "name": name,
        "options": {key: value for key, value in options.items() if key not in reply["skippedOptions"]},
        "status": STATUS_CODES[name][position] if name in STATUS_CODES and status != "error" else status,
        "solved_by": summary["solver"],
        **{key: summary[key] for key in ("bound", "gap") if key in summary},
        "notes": summary["notes"],
    }
    return Answer(
        program.to_theirs(reply["values"]) if solved else None,
        float(summary["objective"]) if solved else {"infeasible": math.inf, "unbounded": -math.inf}.get(status),
        status if status in ("optimal", "feasible", "infeasible", "unbounded", "error") else "unknown",
        info,
        *_details_of(program, reply, wanted if solved else [], quietly=name == "clp"),
    )


def _wanted_details(name: str, details: bool | str | os.PathLike[str]) -> list[str]:
    if isinstance(details, (str, os.PathLike)):
        with open(details, encoding="utf-8-sig") as file:
            return re.findall(r"[^\s,;]+", file.read())
    return ALL_DETAILS.get(name, "dual").split() if details else []


def _details_of(program: Program, reply: Reply, wanted: list[str], quietly: bool) -> tuple[dict[str, Details], Details]:
    rows: dict[str, Details] = {"eq": {}, "ineq": {}}
    columns: Details = {}
    missing = []
    has_duals = reply["duals"].size > 0
    for attribute in wanted:
        word = attribute.lower()
        if word in ("pi", "dual") and has_duals:
            for kind in rows:
                rows[kind][attribute] = list_of(program.rows_of(kind, reply["duals"], True))
        elif word == "slack":
            slacks = call("evaluate", program.compiled, arrays=[reply["values"]], slacks=True)["slacks"]
            for kind in rows:
                rows[kind][attribute] = list_of(program.rows_of(kind, np.maximum(slacks, 0), False))
        elif word in ("rc", "reduced_cost") and has_duals and not program.matrix.integer.any():
            # Every column is free: a bound is a row to gboml, and has its price there.
            columns[attribute] = [0.0] * program.columns
        else:
            missing.append(attribute)
    if missing and not quietly:
        warn(f"these attributes are not available, and are left out: {', '.join(missing)}")
    if (
        has_duals
        and program.matrix.integer.any()
        and {"pi", "dual"} & {word.lower() for word in wanted}
        and not quietly
    ):
        warn("the model has integers, so its duals are those with the integers fixed")
    return rows, columns
