"""What the tests of solvers and explanations share."""

import functools
import random

import pytest
from harness import run_json, write

SOLVERS = ["cbc", "highs", "gurobi", "cplex", "ipm", "xpress"]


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
