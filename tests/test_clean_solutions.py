"""What the default answer promises about its values and prices."""

import csv

import pytest
from harness import CORPUS, close_to, needs_corpus, run, run_json
from solving import SOLVER_CASES, answer, detailed, model, needs_solver_cases, plant, require


def numbers(node, key):
    """All series under that key, anywhere in a result file."""
    for name, inner in node.items():
        if name == key and isinstance(inner, list):
            yield from inner
        elif isinstance(inner, dict):
            yield from numbers(inner, key)


def dust(elements, key="values"):
    return [number for number in numbers(elements, key) if 0 < abs(number) < 1e-6]


def hours_of_both(node):
    charge, discharge = (node["variables"][name]["values"] for name in ("charge", "discharge"))
    return sum(first != 0 and second != 0 for first, second in zip(charge, discharge, strict=True))


@pytest.mark.parametrize("solver", ["auto", "ipm"])
@pytest.mark.parametrize("horizon", [96, 2000])
def test_no_dust_and_no_opposite_flows(tmp_path, solver, horizon):
    path = plant(tmp_path, horizon)
    summary, elements = detailed(tmp_path, path, solver=solver)
    assert (dust(elements), hours_of_both(elements["n"])) == ([], 0)
    assert summary["objective"] == close_to(answer(path, solver="cbc")["objective"])


@pytest.mark.parametrize("solver", ["auto", "ipm"])
def test_a_slack_row_has_no_price_at_all(tmp_path, solver):
    node = detailed(tmp_path, plant(tmp_path, 500), solver=solver)[1]["n"]
    assert dust(node, "dual") + dust(node, "reduced_cost") == []
    rows = node["constraints"].values()
    prices = [dual for row in rows for dual, slack in zip(row["dual"], row["slack"], strict=True) if abs(slack) > 1e-6]
    assert len(prices) > 1000
    assert set(prices) == {0}


def test_crossover_off_stays_raw_and_on_gives_a_vertex(tmp_path):
    path = plant(tmp_path, 200)
    raw, vertex = (detailed(tmp_path, path, "--solver-option", f"crossover={way}")[1]["n"] for way in ("off", "on"))
    assert hours_of_both(raw) > 20

    def room(node):
        """Columns off their bounds, less the rows that hold. At a vertex, there are enough rows to fix the columns."""
        rows = {name: row for name, row in node["constraints"].items() if not name.startswith("least_")}
        return sum(value != 0 for value in numbers(node, "values")) - sum(abs(s) < 1e-9 for s in numbers(rows, "slack"))

    assert room(vertex) <= 0 < room(raw)


def test_opposite_flows_stay_where_the_optimum_needs_them(tmp_path):
    rows = ["charge >= 0", "discharge >= 0", "0.5 * charge - discharge == 0", "charge - discharge == 3"]
    elements = detailed(tmp_path, model(tmp_path, [": charge", ": discharge"], rows, "min: charge"))[1]
    assert list(numbers(elements, "values")) == [6, 3]


def test_no_flow_goes_round_a_loop(tmp_path):
    rows = ["f[t] >= 0", "f[t] <= 10", "f[0] - f[2] == 2", "f[1] - f[0] + s == 0", "f[2] - f[1] + d == 0", "s >= 0"]
    path = model(tmp_path, [": f[T]", ": s", ": d"], [*rows, "d >= 0"], "min: d", horizon=3)
    assert list(numbers(detailed(tmp_path, path)[1], "values")) == [2, 0, 0, 2, 0]


@pytest.mark.parametrize("solver", ["auto", "ipm"])
def test_a_balance_written_three_times_has_its_price_once(tmp_path, solver):
    rows = ["x >= 0", "y >= 0", "z >= 0", "cap: x + 2 * z <= 4"]
    rows += ["a: x + y + z == 10", "b: x + y + z == 10", "c: 10 - z == x + y"]
    path = model(tmp_path, [": x", ": y", ": z"], rows, "min: 0.0001 * x + 0.00039 * y + z")
    found = detailed(tmp_path, path, solver=solver)[1]["n"]["constraints"]
    assert sorted(abs(found[name]["dual"][0]) for name in "abc") == [0, 0, pytest.approx(0.00039)]
    assert [name for name, row in found.items() if row.get("dual_not_unique") == [1]] == ["a", "b", "c"]


@pytest.mark.parametrize("more", [[], ["x + y <= 100"]])
def test_bounds_that_coincide_share_a_price(tmp_path, more):
    rows = ["a: x >= 2", "b: 2 * x >= 4", "loose: x >= 1", "alone: y >= 1", *more]
    found = detailed(tmp_path, model(tmp_path, [": x", ": y"], rows, "min: 3 * x + y"))[1]["n"]["constraints"]
    assert [name for name, row in found.items() if row.get("dual_not_unique") == [1]] == ["a", "b"]


@pytest.mark.parametrize("solver", ["auto", "cbc", "highs", "ipm"])
def test_an_integer_model_has_a_bound_and_prices(tmp_path, solver):
    require(solver)
    rows = ["balance: base[t] + peak[t] == 60 + 70 * t", "base[t] >= 0", "base[t] <= 100"]
    rows += ["peak[t] >= 10 * on[t]", "peak[t] <= 80 * on[t]"]
    cost = "min: 20 * base[t] + 70 * peak[t] + 50 * on[t]"
    path = model(tmp_path, [": base[T]", ": peak[T]", "binary: on[T]"], rows, cost, horizon=2)
    summary, elements = detailed(tmp_path, path, solver=solver)
    assert (summary["objective"], summary["bound"]) == (close_to(5350), pytest.approx(5350, rel=2e-6))
    assert (summary["gap"] <= 1e-6, summary["duals"]) == (True, "with the integers fixed")
    assert elements["n"]["constraints"]["balance"]["dual"] == close_to([20, 70])
    assert "gap" in run("solve", path, "--solver", solver).stdout


def test_a_sweep_of_an_integer_model_lists_bounds_and_gaps(tmp_path):
    run_json("sweep", plant(tmp_path, 48, unit=25), "--grid", "n.price=8,9", "-o", tmp_path / "sweep")
    rows = list(csv.DictReader((tmp_path / "sweep" / "summary.csv").read_text().splitlines()))
    assert [float(row["bound"]) / float(row["objective"]) for row in rows] == pytest.approx([1, 1], abs=2e-6)
    assert all(float(row["gap"]) <= 1e-6 for row in rows)


@pytest.mark.parametrize("limit", ["inf", "1e12", "1e15"])
def test_huge_limits_change_nothing(tmp_path, limit):
    plain = detailed(tmp_path, plant(tmp_path, 200))[1]
    limited = detailed(tmp_path, plant(tmp_path, 200, limit=limit))[1]
    assert list(numbers(limited, "values")) == list(numbers(plain, "values"))


@pytest.mark.parametrize("solver", ["cbc", "ipm"])
def test_a_huge_limit_that_binds_is_restored(tmp_path, solver):
    rows = ["x >= 0", "y >= 0", "x <= 1e12", "y <= 1e15", "x - y <= 1"]
    assert answer(model(tmp_path, [": x", ": y"], rows, "min: y - 2 * x"), solver=solver)["objective"] == close_to(
        -1e12
    )


@needs_solver_cases
@pytest.mark.parametrize("horizon", [720, 2190])
def test_the_site_is_clean(tmp_path, horizon):
    elements = detailed(tmp_path, SOLVER_CASES / "site.gboml", "--horizon", horizon)[1]
    assert (dust(elements), hours_of_both(elements["BATTERY"]), hours_of_both(elements["HYDROGEN"])) == ([], 0, 0)


@needs_corpus
def test_the_multi_hub_has_no_dust_and_no_prices_that_cancel(tmp_path):
    elements = detailed(tmp_path, next(CORPUS.rglob("multi_hub.gboml")), "--horizon", 168)[1]
    assert dust(elements) == []
    copies = [row["dual"] for row in elements["POWER_LINE"]["constraints"].values()]
    assert max(sum(map(abs, hour)) - abs(sum(hour)) for hour in zip(*copies, strict=True)) < 1e-6
