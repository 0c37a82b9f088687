"""The built-in method alone against HiGHS: on restated programs, on Netlib, with whole units, and solving again."""

import csv
import json
import os
import random

import pytest
from harness import close_to, run_json, write
from rewriting import INF, Column, Program, Row, as_gboml, dual_of, judge, read_program, rewritten
from solving import SOLVER_CASES, answer, detailed, needs_solver_cases, plant

SEEDS = int(os.environ.get("GBOMLC_SEEDS", "40"))
NETLIB = SOLVER_CASES / "netlib"


def expected(folder):
    return json.loads((folder / "expected.json").read_text()) if folder.is_dir() else {}


def verdict(folder, program):
    result = answer(write(folder, {"program.gboml": as_gboml(program)}))
    assert not any("violates" in note for note in result["notes"])
    return result["status"], result["objective"] if result["objective"] is None else close_to(result["objective"])


def generated(chance):
    """Sparse and degenerate, with a dense row and a dense column. Most have an optimum, by their construction."""
    count = chance.randint(20, 120)
    point = [chance.choice([0, 0, chance.randint(1, 30)]) for _ in range(count)]
    boxes = [chance.choice([(0, INF), (0, INF), (0, x + chance.randint(0, 5)), (-INF, INF)]) for x in point]
    program = Program([Column(chance.randint(0, 3) * (lower == 0), lower, upper) for lower, upper in boxes], [])
    for index in range(chance.randint(count // 2, 2 * count)):
        used = range(count) if index == 0 else {0, *chance.sample(range(count), chance.randint(2, 5))}
        terms = {j: chance.choice([-3, -1, -0.5, 0.25, 1, 2]) for j in used}
        level = sum(a * point[j] for j, a in terms.items())
        slack = chance.choice([0, 0, 4])
        row = Row(terms, *chance.choice([(level, level), (level - slack, INF), (-INF, level + slack)]))
        program.rows.append(row)
        price = chance.randint(-2 * (row.upper < INF), 2 * (row.lower > -INF))
        for j, a in terms.items():
            program.columns[j].cost += price * a
    return program


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_restated_program_keeps_its_optimum(tmp_path, seed):
    chance = random.Random(seed)
    program = generated(chance)
    status, optimum = judge(program)
    assert status == "optimal"
    assert verdict(tmp_path, rewritten(program, chance)) == ("optimal", optimum)
    assert verdict(tmp_path, dual_of(program)) == ("optimal", -optimum)

    costs = {j: column.cost for j, column in enumerate(program.columns) if column.cost}
    program.rows.append(Row(costs, -INF, optimum - 1 - abs(optimum) / 100))
    assert judge(program)[0] == verdict(tmp_path, rewritten(program, chance))[0] == "infeasible"
    assert verdict(tmp_path, dual_of(program))[0] == "unbounded"


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_a_restated_plant_keeps_its_optimum(tmp_path, seed):
    run_json("export", plant(tmp_path, 72, seed), "-o", tmp_path / "plant.mps")
    program = read_program(tmp_path / "plant.mps")
    assert verdict(tmp_path, rewritten(program, random.Random(seed))) == judge(program)


@needs_solver_cases
@pytest.mark.parametrize("name", expected(NETLIB))
def test_netlib(tmp_path, name):
    entry = expected(NETLIB)[name]
    assert verdict(tmp_path, read_program(NETLIB / name)) == (entry["status"], entry["objective"])


@needs_solver_cases
@pytest.mark.parametrize("name", [name for name in expected(SOLVER_CASES) if name != "commitment.gboml"])
def test_solver_cases(name):
    horizon, entry = next(iter(expected(SOLVER_CASES)[name].items()))
    result = answer(SOLVER_CASES / name, "--horizon", horizon)
    assert (result["status"], result["notes"]) == (entry.get("status", "optimal"), [])
    assert result["objective"] == (entry["objective"] and close_to(entry["objective"]))


@needs_solver_cases
def test_a_network_with_long_sums():
    result = answer(SOLVER_CASES / "belgium" / "3_clusters_Belgium.txt", "--horizon", 48)
    assert (result["status"], result["objective"], result["notes"]) == ("optimal", close_to(84.74857399), [])


@pytest.mark.parametrize("seed", range(6))
def test_whole_units(tmp_path, seed):
    path = plant(tmp_path, 120, seed, unit=[15, 40, 90][seed % 3])
    result, optimum = answer(path), answer(path, solver="cbc")["objective"]
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum, rel=2e-6))
    assert result["bound"] <= optimum * (1 + 1e-8)
    assert result["gap"] <= 1e-6


def test_auto_branches_over_the_method_for_a_few_integers(tmp_path):
    assert answer(plant(tmp_path, 1500, unit=40), "--solver-option", "tolerance=1e-8", solver="auto")["gap"] <= 1e-6


@pytest.mark.parametrize("grid", ["n.price=8,8.5,9,14,3", "n.peak=1,1.02,1.1,2"])
def test_a_warm_start_finds_the_cold_optimum(tmp_path, grid):
    path = plant(tmp_path, 400)
    run_json("sweep", path, "--solver", "ipm", "--grid", grid, "-o", tmp_path / "sweep")
    rows = list(csv.DictReader((tmp_path / "sweep" / "summary.csv").read_text().splitlines()))
    name = grid.split("=")[0]
    for row in rows:
        assert float(row["objective"]) == close_to(answer(path, "--set", f"{name}={row[name]}")["objective"])
    assert sum(row["start"] == "warm" for row in rows) >= 2


def small_model(folder, whole, real, rows, cost):
    declared = [f"internal integer: {name};" for name in whole] + [f"internal: {name};" for name in real]
    text = f"#TIMEHORIZON T = 1; #NODE n #VARIABLES {''.join(declared)} #CONSTRAINTS {rows} #OBJECTIVES min: {cost};"
    return write(folder, {"small.gboml": text})


@pytest.mark.parametrize(
    ("whole", "real", "rows", "cost", "optimum"),
    [
        ("abc", "", "a >= 0; a <= 400; c >= 0; 30*c + 100*b + 2000*a <= 2;", "40*c - 0.001*a + 30000", 29999.6),
        ("ab", "x", "a >= 0; x >= 1.081; x <= 5.783; 3.53*a + 2.945*x + 1.771*b == 0;", "4.473*x + 1.212", 6.048004075),
        (
            "abc",
            "xyz",
            "a <= 0; x <= 0.1; y >= -0.001; y <= 30; c >= 0; c <= 5000; z >= 20; z <= 1000;"
            "0.002*a + 0.003*z + 20*x <= 0.06; 2000*y + b - 20*x == 0;",
            "0.004*b - 100*x + 3000*c + 0.001*z + 5000",
            4750.028,
        ),
    ],
)
def test_a_small_gain_over_a_long_way_is_not_cut_off(tmp_path, whole, real, rows, cost, optimum):
    result = answer(small_model(tmp_path, whole, real, rows, cost))
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum, rel=1e-6))


@pytest.mark.parametrize(
    ("rows", "cost", "price"),
    [
        (
            "x >= 0; x <= 0.002; y >= 0; y <= 7; row: 0.002*z - 0.003*x >= 500; 0.1*y + 200*x <= 0.001; w == 0;",
            "0.2*z - 0.01*x + 4*y",
            -100,  # Result files turn the sign of a lower limit, as gboml does.
        ),
        (
            "w >= 10000; x >= 0; y >= 0; y <= 40; z <= 20000; row: 0.002*x - 0.002*w - 3*z == -0.001;"
            "0.002*x + 30000*y == 0.1; 30000*y - 100*z <= 2000;",
            "1000*w + 0.3*z + 50000",
            -0.1,
        ),
    ],
)
def test_prices_hold_where_numbers_differ_widely(tmp_path, rows, cost, price):
    """`z` is off its bounds and in one tight row only, so that row's price is its cost over its coefficient."""
    found = detailed(tmp_path, small_model(tmp_path, "", "wxyz", rows, cost))[1]["n"]["constraints"]
    assert found["row"]["dual"] == [pytest.approx(price, rel=1e-6)]
