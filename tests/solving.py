"""What the tests of solvers and explanations share."""

import functools
import json
import random

import pytest
from harness import CORPUS, run, run_json, write

SOLVERS = ["cbc", "highs", "gurobi", "cplex", "ipm", "xpress"]
SOLVER_CASES = CORPUS.parent / "solver-cases"

needs_solver_cases = pytest.mark.skipif(not SOLVER_CASES.is_dir(), reason="../shared/solver-cases is absent")


@functools.cache
def listed_solvers():
    return {entry["name"]: entry for entry in run_json("solvers")["solvers"]}


def require(solver):
    if solver != "auto" and not listed_solvers()[solver]["available"]:
        pytest.skip(f"{solver} is not installed")


def model(folder, variables, constraints, objective, horizon=1):
    """A model of one node `n`, with one statement on each line."""
    lines = [f"#TIMEHORIZON T = {horizon};", "#NODE n", "#VARIABLES", *(f"internal {v};" for v in variables)]
    lines += ["#CONSTRAINTS", *(f"{c};" for c in constraints), "#OBJECTIVES", f"{objective};"]
    return write(folder, {"main.gboml": "\n".join(lines) + "\n"})


def random_program(seed, integers=False):
    """Small and degenerate, with free columns, repeated rows and every status. Returns the arguments of `model`."""
    chance = random.Random(seed)
    count = chance.randint(2, 9)
    kinds = [chance.choice(["integer", "binary", ""]) if integers else "" for _ in range(count)]
    point = [chance.randint(0, 1 if kind == "binary" else 4) for kind in kinds]
    constraints = []
    for j in range(count):
        if kinds[j] == "integer" or chance.random() < 0.8:
            constraints.append(f"x{j} >= {point[j] - chance.randint(0, 2)}")
        if kinds[j] == "integer" or chance.random() < 0.5:
            constraints.append(f"2 * x{j} <= {2 * point[j] + chance.randint(0, 5)}")
    for _ in range(chance.randint(1, 9)):
        terms = {
            j: chance.choice([-3, -2, -1, 1, 2]) for j in chance.sample(range(count), chance.randint(2, min(4, count)))
        }
        left = " + ".join(f"({a}) * x{j}" for j, a in terms.items())
        for _ in range(chance.choice([1, 1, 1, 2])):
            relation, sign = chance.choice([("<=", 1), (">=", -1), ("==", 0)])
            side = sum(a * point[j] for j, a in terms.items()) + sign * chance.randint(0, 3)
            constraints.append(f"{left} {relation} {side + (chance.random() < 0.15) * chance.randint(-5, 5)}")
    objective = "min: 1.5 + " + " + ".join(f"({chance.choice([-2, -1, 0, 0, 1, 3])}) * x{j}" for j in range(count))
    return [f"{kind}: x{j}" for j, kind in enumerate(kinds)], constraints, objective


def answer(path, *flags, solver="ipm"):
    return json.loads(run("solve", path, "--solver", solver, "--format", "json", *flags).stdout)


def detailed(folder, path, *flags, solver="ipm"):
    """The summary of an optimum without notes, and the elements of its result file."""
    summary = answer(path, "--detailed", "-o", folder / "result.json", *flags, solver=solver)
    # The free licences of the commercial solvers end at some size.
    notes = [note for note in summary["notes"] if "its licence refuses" not in note]
    assert (summary["status"], notes) == ("optimal", [])
    return summary, json.loads((folder / "result.json").read_text())["solution"]["elements"]


def plant(folder, horizon, seed=1, unit=0, limit=""):
    """Wind, a battery and a backup serve a load, and surplus is free. With a `unit`, capacities are multiples of it."""
    chance = random.Random(seed)
    wind, share = [], 0.4
    for _ in range(horizon):
        share = min(1, max(0, share + chance.gauss(0, 0.12) + (0.4 - share) / 10))
        wind.append(round(share, 3))
    load = [round(70 + 20 * chance.random() + 15 * (7 < t % 24 < 21), 1) for t in range(horizon)]
    sized = ["turbines", "battery", "backup"]
    flows = ["wind", "level", "charge", "discharge", "fuel"]
    text = f"""#TIMEHORIZON T = {horizon};
#NODE n
#PARAMETERS factor = import "wind.csv"; load = import "load.csv"; price = 9; peak = 1;
#VARIABLES {" ".join(f"internal: {name};" for name in sized)} {" ".join(f"internal: {name}[T];" for name in flows)}
{"internal integer: units[3];" if unit else ""}
#CONSTRAINTS
{" ".join(f"least_{name}: {name}[t] >= 0;" + f"{name}[t] <= {limit};" * bool(limit) for name in flows)}
{" ".join(f"{name} == {unit} * units[{k}];" for k, name in enumerate(sized) if unit)}
available: wind[t] <= factor[t] * turbines;
volume: level[t] <= battery;
intake: charge[t] <= battery / 4;
outlet: discharge[t] <= battery / 4;
rating: fuel[t] <= backup;
storage: level[mod(t + 1, T)] == level[t] + 0.9 * charge[t] - discharge[t] / 0.9;
balance: wind[t] + fuel[t] + discharge[t] - charge[t] == peak * load[t];
#OBJECTIVES min: price * turbines + 0.6 * battery + 5 * backup + 150 * fuel[t];
"""
    series = {"wind.csv": "\n".join(map(str, wind)), "load.csv": "\n".join(map(str, load))}
    return write(folder, {"plant.gboml": text, **series})
