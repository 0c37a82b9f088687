"""The back ends against each other, and the solver process."""

import json
import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest
from harness import CONFORMANCE, CORPUS, EXAMPLE, GBOMLC, HUB, close_to, needs_corpus, run, run_json, write
from solving import SOLVERS, listed_solvers, model, random_program, require

CASES = {name: case for name, case in json.loads((CONFORMANCE / "expected.json").read_text()).items() if case["ok"]}
ONLY_CBC = {**os.environ, "GBOMLC_HIGHS": "off", "GBOMLC_GUROBI": "off", "GBOMLC_CPLEX": "off", "GBOMLC_XPRESS": "off"}


def solve(path, solver, *flags, **options):
    return json.loads(run("solve", path, "--solver", solver, "--format", "json", *flags, **options).stdout)


def outcome(result):
    return result["status"], None if result["objective"] is None else close_to(result["objective"])


def needs_integers(result):
    return "integer variables" in result.get("error", "")


@pytest.mark.parametrize("solver", ["auto", "highs", "gurobi", "cplex", "xpress", "ipm"])
def test_conformance_cases(solver):
    require(solver)
    for name, case in CASES.items():
        result = solve(CONFORMANCE / name, solver)
        if not (solver == "ipm" and needs_integers(result)):
            assert outcome(result) == (case["status"], case.get("objective")), name


XY = [": x", ": y"]
WHOLE = ["integer: x", "integer: y"]
CLASSICS = {
    "no rows": ([": x"], [], "min: 0 * x + 2", "optimal", 2),
    "only bounds": (XY, ["x >= 1", "-2 * y >= -6"], "min: x - y", "optimal", -2),
    "only bounds, unbounded": (XY, ["x >= 1"], "min: x - y", "unbounded", None),
    "crossed bounds": (XY, ["x >= 2", "x <= 1", "x + y <= 3"], "min: x", "infeasible", None),
    "constant": (XY, ["x + y >= 2", "x - y == 0"], "max: 10 - x", "optimal", -9),
    "empty row": (XY, ["x - x >= 1", "x + y >= 0"], "min: x + y", "infeasible", None),
    "free integers": (WHOLE, ["x + y >= -7.5", "x - y == 0"], "min: x", "optimal", -3),
    "no whole value": (WHOLE, ["x >= 0.2", "x <= 0.8", "x + y <= 3"], "min: x", "infeasible", None),
    "unbounded integers": (WHOLE, ["x - y <= 0.5"], "min: x", "unbounded", None),
    "unbounded, not infeasible": (
        [*XY, ": z"],
        ["x >= 0", "y >= 0", "x - y + z >= 1", "x - y - z >= 1"],
        "min: y - 2 * x",
        "unbounded",
        None,
    ),
    "unbounded, not optimal": (
        [f": {name}" for name in "abcde"],
        ["e + 0.5 * b <= 2", "d + b >= 6", "c - 2 * a <= -3", "3 * a == 0.5"],
        "min: a - 3 * c - 3 * d + 2 * e",
        "unbounded",
        None,
    ),
    "big M, nearly off": (
        ["binary: b", *XY],
        ["x <= 1e9 * b", "x >= 0", "y >= 0", "x + y >= 50"],
        "min: 100 * b + x + 10 * y",
        "optimal",
        150,
    ),
    "big M, not infeasible": (["binary: b", ": x"], ["x <= 1e7 * b", "x >= 0.5"], "min: 100 * b + x", "optimal", 100.5),
    "no whole solution": (WHOLE, ["2 * x + 0.9 * y == 14.05"], "min: x", "infeasible", None),
    "tiny cost": (XY, ["x <= y", "y <= 1e9", "x >= 0"], "max: 1e-8 * x", "optimal", -10),
    "huge cost": (XY, ["x >= y", "y >= 1"], "min: 1e26 * x", "optimal", 1e26),
    "infeasible with a ray": ([*XY, ": z"], ["x + y >= 2", "x + y <= 1"], "min: z", "infeasible", None),
}


@pytest.mark.parametrize("solver", SOLVERS)
def test_classic_faults(tmp_path, solver):
    require(solver)
    for name, (variables, constraints, objective, status, optimum) in CLASSICS.items():
        result = solve(model(tmp_path, variables, constraints, objective), solver)
        if not (solver == "ipm" and needs_integers(result)):
            assert outcome(result) == (status, optimum), name


def test_a_verdict_on_extreme_numbers_is_doubted(tmp_path):
    result = solve(model(tmp_path, XY, ["x <= 1e35", "y <= x"], "max: y"), "cbc")
    assert result["status"] == "unbounded" and "take bounds from 1e20 for infinity" in result["notes"][0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_signs_of_duals(tmp_path, solver):
    require(solver)
    rows = ["need: x + y + z + w >= 10", "cap: 2 * x <= 6", "tie: y - z == 1", "least: w >= 1", "loose: y <= 50"]
    path = model(tmp_path, [": x", ": y", ": z", ": w"], rows, "min: x + 2 * y + 4 * z + 7 * w")
    assert solve(path, solver, "--detailed", "-o", tmp_path / "r.json")["objective"] == close_to(27)
    found = json.loads((tmp_path / "r.json").read_text())["solution"]["elements"]["n"]["constraints"]
    # Result files turn `>=` rows round, as those of the Python compiler do.
    expected = {"need": -3, "cap": -1, "tie": -1, "least": -4, "loose": 0}
    assert {name: row["dual"][0] for name, row in found.items()} == close_to(expected)


@pytest.mark.parametrize("integers", [False, True])
def test_agreement_on_random_programs(tmp_path, integers):
    others = [
        s
        for s in ["highs", "cplex", "xpress", "ipm"]
        if listed_solvers()[s]["available"] and not (integers and s == "ipm")
    ]
    statuses = set()
    for seed in range(int(os.environ.get("GBOMLC_SEEDS", "40"))):
        path = model(tmp_path, *random_program(seed, integers))
        reference = solve(path, "cbc")
        statuses.add(reference["status"])
        for solver in others:
            assert outcome(solve(path, solver)) == (reference["status"], reference["objective"]), (seed, solver)
    assert {"optimal", "infeasible"} <= statuses <= {"optimal", "infeasible", "unbounded"}


def test_duals_survive_presolve(tmp_path):
    """Duals may differ between solvers, but must have the right signs and price the rows at the optimum."""
    checked = 0
    for seed in range(int(os.environ.get("GBOMLC_SEEDS", "60"))):
        variables, rows, objective = random_program(seed)
        path = model(tmp_path, variables, [f"r{i}: {row}" for i, row in enumerate(rows)], objective)
        optimum = solve(path, "ipm", "--detailed", "-o", tmp_path / "r.json")["objective"]
        if optimum is None:
            continue
        found = json.loads((tmp_path / "r.json").read_text())["solution"]["elements"]["n"]["constraints"]
        priced = [(found[f"r{i}"]["dual"][0], *row.split()[-2:]) for i, row in enumerate(rows)]
        assert all(dual < 1e-6 for dual, relation, _ in priced if relation != "=="), seed
        total = sum(dual * float(side) * (-1 if relation == ">=" else 1) for dual, relation, side in priced)
        assert 1.5 + total == pytest.approx(optimum, abs=1e-5), seed
        checked += 1
    assert checked >= 10


@needs_corpus
def test_interior_point_on_the_corpus():
    for name, entry in json.loads((CORPUS / "expected.json").read_text()).items():
        if entry["short"]["integers"] == 0:
            result = solve(CORPUS / name, "ipm", "--horizon", 168)
            assert (outcome(result), result["notes"]) == (("optimal", entry["short"]["objective"]), []), name


@needs_corpus
def test_interior_point_ignores_the_thread_count_and_crosses_over():
    one, two = (solve(HUB, "ipm", "--horizon", 168, "--threads", count)["objective"] for count in (1, 2))
    assert one == two
    vertex = solve(HUB, "ipm", "--horizon", 168, "--solver-option", "crossover=on")["objective"]
    assert vertex == pytest.approx(24.197069970203817, rel=1e-10)


@needs_corpus
def test_auto_passes_over_small_licences_and_works_with_cbc_alone():
    result = solve(HUB, "auto", "--horizon", 720)
    assert result["objective"] == close_to(120.7876195)
    for solver in ("gurobi", "cplex"):
        if listed_solvers()[solver]["available"] and result["solver"] == "ipm":
            assert any(note.startswith(f"{solver} was passed over") for note in result["notes"])
    alone = solve(HUB, "auto", "--horizon", 168, env=ONLY_CBC)
    assert (alone["objective"], alone["notes"]) == (close_to(24.19706997), [])


OPTIONS = {"cbc": "primalTolerance", "highs": "mip_abs_gap", "gurobi": "OptimalityTol", "ipm": "tolerance"}
OPTIONS["xpress"] = "barprimalstop"
OPTIONS["cplex"] = "Simplex.Tolerances.Optimality"


@pytest.mark.parametrize("solver", SOLVERS)
def test_options(tmp_path, solver):
    require(solver)
    path = model(tmp_path, XY, ["x + y >= 2", "x - 2 * y <= 0", "y - 2 * x <= 0"], "min: x + y")
    for chosen in (solver, "auto"):
        result = solve(path, chosen, "--solver-option", f"{OPTIONS[solver]}=1e-7", "--threads", 2)
        assert (result["solver"], result["objective"]) == (solver, close_to(2))
    for wrong, word in (("nonsense=1", "nonsense"), (f"{OPTIONS[solver]}=tight", "tight")):
        refused = run("solve", path, "--solver", solver, "--solver-option", wrong)
        assert (refused.returncode, word in refused.stderr) == (2, True)


def market_split(folder):
    """Has solutions at once, and no proof of optimality for hours."""
    chance = random.Random(1)
    rows = []
    for i in range(6):
        weights = [chance.randint(1, 99) for _ in range(50)]
        terms = " + ".join(f"{w} * x[{j}]" for j, w in enumerate(weights))
        rows += [f"{terms} + over[{i}] - under[{i}] == {sum(weights) // 2}", f"over[{i}] >= 0", f"under[{i}] >= 0"]
    return model(folder, ["binary: x[50]", ": over[T]", ": under[T]"], rows, "min: over[t] + under[t]", horizon=6)


@pytest.mark.parametrize("solver", ["cbc", "highs", "gurobi", "cplex"])
def test_time_limit_keeps_the_best_solution(tmp_path, solver):
    require(solver)
    result = solve(market_split(tmp_path), solver, "--time-limit", 2, timeout=60)
    assert (result["status"], result["objective"] > 0) == ("feasible", True)


@needs_corpus
@pytest.mark.parametrize("solver", ["cbc", "highs", "ipm"])
def test_a_stopped_lp_gives_no_solution(solver):
    require(solver)
    result = solve(HUB, solver, "--horizon", 8760, "--time-limit", 1, timeout=60)
    assert (result["status"], result["objective"]) == ("stopped", None)


def start_search(folder):
    """Returns gbomlc and the id of its solver process, once that has a solution."""
    command = [GBOMLC, "solve", market_split(folder), "--solver", "cbc", "--format", "json", "-v"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert any("objective" in line and "branch and bound" in line for line in process.stderr)
    children = subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, text=True, check=True)
    return process, int(children.stdout)


def test_interrupt_keeps_the_best_solution(tmp_path):
    process, _ = start_search(tmp_path)
    process.send_signal(signal.SIGINT)
    assert json.loads(process.communicate(timeout=30)[0])["status"] == "feasible"


def test_a_crash_is_reported(tmp_path):
    process, child = start_search(tmp_path)
    os.kill(child, signal.SIGSEGV)
    result = json.loads(process.communicate(timeout=30)[0])
    assert result["status"] == "feasible"
    assert any("signal 11" in note for note in result["notes"])


def test_the_solver_dies_with_its_parent(tmp_path):
    process, child = start_search(tmp_path)
    process.kill()
    process.communicate(timeout=30)

    def running():
        try:
            return Path(f"/proc/{child}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
        except OSError:
            return False

    deadline = time.monotonic() + 20
    while running() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not running()


def test_missing_and_broken_libraries(tmp_path):
    path = model(tmp_path, XY, ["x + y >= 2"], "min: x + y")
    listing = {entry["name"]: entry for entry in run_json("solvers", env=ONLY_CBC)["solvers"]}
    assert [name for name, entry in listing.items() if entry["available"]] == ["cbc", "ipm"]
    assert "GBOMLC_HIGHS" in solve(path, "highs", env=ONLY_CBC)["error"]
    broken = write(tmp_path, {"lib/libhighs.so": "not a library"})
    assert "cannot load" in solve(path, "highs", "--solver-library", broken)["error"]
    found = run_json("solvers", env={**os.environ, "HIGHS_HOME": str(tmp_path)})["solvers"][1]
    assert (found["library"], found["origin"], found["available"]) == (str(broken), "HIGHS_HOME", False)


def test_nothing_comes_from_the_working_directory(tmp_path):
    marker = tmp_path / "ran"
    write(tmp_path, {"python3": f"#!/bin/sh\ntouch {marker}\n"}).chmod(0o755)
    write(tmp_path, {"libhighs.so": "", "highsbox/highs_dist/lib/libhighs.so": ""})
    write(tmp_path, {"sitecustomize.py": f"open({str(marker)!r}, 'w')"})
    env = {**os.environ, "PATH": f".::{os.environ['PATH']}", "PYTHONPATH": ".", "HIGHS_HOME": "."}
    assert str(tmp_path) not in run("solvers", cwd=tmp_path, env=env).stdout
    assert not marker.exists()


def test_the_example_has_its_published_optimum_without_dust(tmp_path):
    assert solve(EXAMPLE, "ipm", "-o", tmp_path / "r.json")["objective"] == pytest.approx(405.5404, abs=5e-5)
    nodes = json.loads((tmp_path / "r.json").read_text())["solution"]["elements"]
    sizes = [nodes[name]["variables"]["capacity"]["values"][0] for name in ("PANELS", "BATTERY")]
    assert sizes == pytest.approx([261.8, 143.7], abs=0.05)
    assert set(nodes["GRID"]["variables"]["power"]["values"]) == {0}
