"""`sensitivity`: derivatives from one solve, against worked values and against real re-solves."""

import re

import pytest
from editor import Editor
from harness import CORPUS, EXAMPLE, GBOMLC, HUB, ROOT, close_to, needs_corpus, run, run_json, write
from solving import require

LIBRARY = """#NODE source
#PARAMETERS
capex = 100;
life = 10;
yearly = capex * global.rate / (1 - (1 + global.rate) ** (-life));
factor = {0.5, 0.25, 0.8};
#VARIABLES internal: capacity; external: power[T];
#CONSTRAINTS capacity >= 0; power[t] >= 0; power[t] <= factor[t] * capacity;
#OBJECTIVES min: yearly * capacity;
"""
MAIN = """#TIMEHORIZON T = 3;
#GLOBAL
rate = 0.05;
#NODE WIND = import source from "library.gboml" with
capex = 30;
#NODE SUN = import source from "library.gboml" with factor = {0.1, 0.125, 0.1};
#NODE TOWN
#PARAMETERS demand = 2; first = 0; idle = 7;
#VARIABLES external: power[T];
#CONSTRAINTS power[t] >= demand where t >= first; power[t] >= 0;
#HYPEREDGE LINE
#PARAMETERS efficiency = 0.8;
#CONSTRAINTS efficiency * (WIND.power[t] + SUN.power[t]) == TOWN.power[t];
"""


def annuity(rate, life=10):
    return rate / (1 - (1 + rate) ** -life)


def effects(path, *flags):
    report = run_json("sensitivity", path, *flags)
    return report, {entry["path"]: entry for entry in report["parameters"]}


@pytest.fixture
def farm(tmp_path):
    return write(tmp_path, {"main.gboml": MAIN, "library.gboml": LIBRARY})


@pytest.mark.parametrize("solver", ["auto", "ipm", "cbc", "highs"])
def test_derivatives_pass_through_definitions_imports_and_globals(farm, solver):
    require(solver)
    report, found = effects(farm, "--solver", solver)
    cost = 10 * 30 * annuity(0.05)
    assert report["objective"] == close_to(cost)
    expected = {
        "WIND.capex": cost / 30,
        "WIND.yearly": 10,
        "WIND.life": 300 * (annuity(0.05, 10 + 1e-5) - annuity(0.05, 10 - 1e-5)) / 2e-5,
        "global.rate": 300 * (annuity(0.05 + 1e-7) - annuity(0.05 - 1e-7)) / 2e-7,
        "WIND.factor": -cost,
        "TOWN.demand": cost / 2,
        "LINE.efficiency": -cost / 0.8,
        "SUN.capex": 0,
        "TOWN.idle": 0,
    }
    assert {path: found[path]["derivative"] for path in expected} == pytest.approx(expected, rel=1e-5, abs=1e-6)
    assert (found["WIND.factor"]["value"], found["WIND.factor"]["elasticity"]) == (1, close_to(-1))
    sizes = [abs(entry["elasticity"]) for entry in report["parameters"] if entry["elasticity"] is not None]
    assert sizes == sorted(sizes, reverse=True)


def test_each_effect_leads_to_the_line_that_sets_it(farm):
    _, found = effects(farm)
    places = {path: (found[path]["file"].rsplit("/")[-1], found[path]["line"]) for path in ("WIND.capex", "SUN.capex")}
    assert places == {"WIND.capex": ("main.gboml", 5), "SUN.capex": ("library.gboml", 3)}


def test_a_parameter_of_a_filter_has_no_derivative(farm):
    first = effects(farm)[1]["TOWN.first"]
    assert (first["derivative"], first["elasticity"]) == (None, None)
    assert "filters" in first["caveat"]


def test_an_unbuilt_node_is_built_just_below_its_break_even(farm):
    (gap,) = effects(farm)[0]["unbuilt"]
    assert (gap["node"], gap["path"], gap["breakEven"]) == ("SUN", "SUN.capex", close_to(15))
    costs = [run_json("solve", farm, "--set", f"SUN.capex={capex}")["objective"] for capex in (100, 15.1, 14.9)]
    assert costs[1] == close_to(costs[0])
    assert costs[2] < costs[0] - 1e-3


@pytest.mark.parametrize("solver", ["ipm", "cbc"])
def test_a_kink_gives_both_rates_and_no_derivative(tmp_path, solver):
    text = """#NODE n
#PARAMETERS demand = 5; limit = 5; cheap = 1; dear = 3;
#VARIABLES internal: x; internal: y;
#CONSTRAINTS x >= 0; y >= 0; x <= limit; x + y >= demand;
#OBJECTIVES min: cheap * x + dear * y;
"""
    _, found = effects(write(tmp_path, {"main.gboml": text}), "--solver", solver)
    demand = found["n.demand"]
    assert (demand["derivative"], demand["below"], demand["above"]) == (None, close_to(1), close_to(3))
    assert (found["n.limit"]["below"], found["n.limit"]["above"]) == (close_to(-2), close_to(0))
    assert found["n.cheap"]["derivative"] == close_to(5)


def test_integers_are_held_and_that_is_said(tmp_path):
    text = """#NODE n
#PARAMETERS demand = 5; unit = 10; fuel = 2;
#VARIABLES internal integer: units; internal: x;
#CONSTRAINTS x <= 4 * units; x >= demand;
#OBJECTIVES min: unit * units + fuel * x;
"""
    path = write(tmp_path, {"main.gboml": text})
    report, found = effects(path)
    assert report["integersFixed"]
    assert [found[f"n.{name}"]["derivative"] for name in ("demand", "unit", "fuel")] == close_to([2, 2, 5])
    assert "integer variables are held" in run("sensitivity", path).stdout


def test_a_model_without_an_optimum_has_none(farm):
    report = run_json("sensitivity", farm, "--set", "LINE.efficiency=0", status=3)
    assert (report["status"], report["parameters"]) == ("infeasible", [])


def test_hover_tells_the_effect_after_a_solve(farm):
    with Editor(GBOMLC, farm.parent) as editor:
        document = editor.open(farm)
        assert "total cost" not in document.hover("dem@and = 2")
        document.solve()
        assert "+1% here: +1% total cost" in document.hover("dem@and = 2")
        assert "+1% here: -1% total cost" in document.hover("effic@iency = 0.8")
        assert "85% cheaper" in document.hover("#NODE S@UN")


def agree_with_re_solves(path, horizon, count):
    """A derivative lies between the two one-sided rates, and equals both unless it carries a caveat."""
    flags = ("--horizon", horizon)
    report = run_json("sensitivity", path, *flags)
    scalars = [e for e in report["parameters"] if e["derivative"] is not None and not e["series"] and e["value"]]
    chosen = scalars[:count] + scalars[count :: max(len(scalars) // count, 1)]
    assert len(chosen) >= count
    for entry in chosen:
        step = 1e-4
        costs = [
            run_json("solve", path, *flags, "--set", f"{entry['path']}={entry['value'] * (1 + side * step)!r}")
            for side in (-1, 1)
        ]
        below, above = (
            side * (cost["objective"] / report["objective"] - 1) / step
            for side, cost in zip((-1, 1), costs, strict=True)
        )
        margin = 2e-3 * max(abs(entry["elasticity"]), 0.5)
        assert min(below, above) - margin <= entry["elasticity"] <= max(below, above) + margin, entry
        assert "caveat" in entry or abs(above - below) <= 4 * margin, entry


def test_the_example_agrees_with_re_solves():
    agree_with_re_solves(EXAMPLE, 168, 4)


@needs_corpus
@pytest.mark.parametrize("name", [HUB.name, "scenario_2.txt"])
def test_the_corpus_agrees_with_re_solves(name):
    agree_with_re_solves(next(CORPUS.rglob(name)), 168, 4)


def test_the_example_of_the_guide(tmp_path):
    guide = (ROOT / "docs" / "sensitivity.md").read_text()
    text, name, printed = re.search(
        r"```gboml\n(.*?)```\s*```console\n\$ gbomlc sensitivity (\S+)\n(.*?)```", guide, re.DOTALL
    ).groups()
    write(tmp_path, {name: text})
    assert run("sensitivity", name, cwd=tmp_path).stdout == printed


def test_a_parameter_that_moves_other_costs_has_no_break_even(tmp_path):
    def plant(name, running):
        return f"""#NODE {name} #PARAMETERS capex = 30; running = {running}; #VARIABLES internal: size; external: p[T];
        #CONSTRAINTS p[t] >= 0; p[t] <= size; #OBJECTIVES min: capex * size; min: running * p[t];"""

    text = f"""#TIMEHORIZON T = 2; {plant("PLAIN", 3)} {plant("TIED", "0.1 * capex")}
    #NODE OLD #VARIABLES external: p[T]; #CONSTRAINTS p[t] >= 0; #OBJECTIVES min: 10 * p[t];
    #HYPEREDGE BUS #CONSTRAINTS OLD.p[t] + PLAIN.p[t] + TIED.p[t] == 5;"""
    unbuilt = effects(write(tmp_path, {"main.gboml": text}))[0]["unbuilt"]
    assert [(gap["cheaperBy"], gap.get("breakEven")) for gap in unbuilt] == [
        (close_to(16 / 30), close_to(14)),
        (close_to(16 / 30), None),
    ]


def test_plus_means_dearer_under_a_negative_objective(tmp_path):
    text = """#TIMEHORIZON T = 1; #NODE A #PARAMETERS price = 10; fee = 2; idle = 1; #VARIABLES internal: x;
    #CONSTRAINTS x <= 5; #OBJECTIVES max: price * x; min: fee * x;"""
    path = write(tmp_path, {"main.gboml": text})
    assert re.findall(r"A\.\w+ +\d+ +(\S+)%", run("sensitivity", path).stdout) == ["-1.25", "+0.25", "0"]
    assert effects(path)[1]["A.price"]["elasticity"] == close_to(1.25)
