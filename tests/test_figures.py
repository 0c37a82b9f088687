"""What goes into a paper: cost per unit, figures per series, and tidy tables."""

import json

import pandas
import pytest
from editor import Editor
from harness import GBOMLC, HUB, ROOT, close_to, needs_corpus, run, run_json, write
from sweeping import summary

import gbomlc

# The sun shines in every other hour, so 4 MW of panels and a store of 2 MWh serve 2 MW: 4 * 3 + 2 * 1 = 14 k€.
MODEL = """#TIMEHORIZON T = 4;
#NODE SUN
#PARAMETERS
price = 3; // kEUR/MW
shine = {1, 0, 1, 0};
#VARIABLES
internal: size; // MW
external: power[T]; // MW
#CONSTRAINTS power[t] >= 0; power[t] <= shine[t] * size;
#OBJECTIVES min: price * size;
#NODE STORE
#VARIABLES
internal: size; // MWh
internal: level[T]; // MWh
external: flow[T]; // MW
#CONSTRAINTS level[t] >= 0; level[t] <= size; level[mod(t+1, T)] == level[t] - flow[t];
#OBJECTIVES min: size;
#NODE GAS #VARIABLES external: power[T]; #CONSTRAINTS power[t] >= 0; #OBJECTIVES min: 100 * power[t];
#HYPEREDGE GRID
#PARAMETERS
load = 2; // MW
#CONSTRAINTS balance: SUN.power[t] + STORE.flow[t] + GAS.power[t] == load;
"""


@pytest.fixture
def model(tmp_path):
    return write(tmp_path, {"site.gboml": MODEL})


@pytest.mark.parametrize(
    ("flow", "amount", "text"),
    [("GRID.load", 8, "1,750 €/MWh"), ("SUN.power", 8, "1,750 €/MWh"), ("GRID.load*0.5 t", 4, "3,500 €/t")],
)
def test_cost_per_unit(model, flow, amount, text):
    per = run_json("solve", model, "--per", flow)["perUnit"]
    assert (per["path"], per["amount"], per["cost"]) == (flow.split("*")[0], close_to(amount), close_to(14 / amount))
    assert text.replace(",", "") in run("solve", model, "--per", flow).stdout.replace(",", "")


def test_a_flow_that_is_wrong_or_empty_gives_no_number(model):
    assert run_json("solve", model, "--per", "GAS.power")["perUnit"]["cost"] is None
    for flow, message in [("SUN.powr", "`SUN.power`"), ("SUN.power*0", "factor"), ("SUN.power*much", "factor")]:
        result = run("solve", model, "--per", flow)
        assert result.returncode == 2 and message in result.stderr


@pytest.mark.parametrize(("flow", "noted"), [("GRID.laod", True), ("GRDI.load", True), ("HARBOUR.ships", False)])
def test_a_kept_flow_is_missed_only_if_it_may_be_meant_for_this_model(model, tmp_path, flow, noted):
    write(tmp_path, {"gboml.json": json.dumps({"per": flow})})
    answer = run_json("solve", model)
    assert "perUnit" not in answer and any(flow in note for note in answer["notes"]) == noted


def test_a_sweep_states_its_setup_and_divides_each_scenario_by_its_own_amount(model, tmp_path):
    options = ["--per", "GRID.load", "--horizon", 2, "--set", "SUN.price=6"]
    run_json("sweep", model, "--grid", "GRID.load=1,2", *options, "-o", tmp_path / "out")
    rows = summary(tmp_path / "out")
    assert [(float(row["amount"]), float(row["cost_per_unit"])) for row in rows] == [
        (2, close_to(6.5)),
        (4, close_to(6.5)),
    ]
    assert {(row["horizon"], row["overrides"]) for row in rows} == {("2", "SUN.price = 6")}
    printed = run("sweep", model, "--grid", "GRID.load=1,2", *options, "-o", tmp_path / "out").stdout
    assert "€/MWh" in printed and " 6500\n" in printed and "2 steps, in place of 4" in printed


def test_the_flow_is_picked_once_and_needs_no_new_solve(model, tmp_path):
    write(tmp_path, {"gboml.json": '{\n  "start": "2030-01-01"\n}\n'})
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(model)
        document.solve()
        editor.answer(document.command("setPer", per="GRID.load"))
        editor.answer(document.command("setPer", per='GRID.load*2 "big" t'))
        editor.answer(document.command("setPer", per="GRID.load"))
        results = editor.request("gboml/results", {"uri": document.uri})
    assert results["per"]["cost"] * results["per"]["scale"] == close_to(1750)
    assert results["unbuilt"] == ["GAS"] and not results["stale"]
    assert json.loads((tmp_path / "gboml.json").read_text()) == {"start": "2030-01-01", "per": "GRID.load"}
    assert run_json("solve", model)["perUnit"]["amount"] == 8


def test_figures_per_series(model):
    figures = gbomlc.load(model).solve().statistics
    sun, level = figures["SUN.power"], figures["STORE.level"]
    assert (sun.unit, sun.capacity) == ("MW", "SUN.size")
    assert (sun.total, sun.peak, sun.full_load_hours, sun.cycles) == (close_to(8), close_to(4), close_to(2), None)
    assert (level.capacity, level.cycles) == ("STORE.size", close_to(2))
    assert figures["STORE.flow"].full_load_hours is None


def test_a_capacity_is_found_after_a_long_winter(tmp_path):
    text = """#TIMEHORIZON T = 300; #NODE PV #PARAMETERS sun = import "sun.csv"; #VARIABLES internal: size;
    internal: power[T]; #CONSTRAINTS power[t] <= sun[t] * size; power[t] >= 10 * sun[t]; #OBJECTIVES min: size;"""
    path = write(tmp_path, {"main.gboml": text, "sun.csv": "0\n" * 250 + "0.5\n" * 40 + "0\n" * 10})
    assert gbomlc.load(path).solve().statistics["PV.power"].full_load_hours == close_to(20)
    assert run("solve", path, "--series").stdout.split()[-1] == "PV.size"


@pytest.mark.parametrize(("closing", "cycles"), [("", 0), ("level[0] == level[T-1] + flow[T-1];", 1)])
def test_the_last_level_falls_to_the_first_only_in_a_closed_year(closing, cycles):
    text = f"""#TIMEHORIZON T = 4; #NODE TANK #VARIABLES internal: size; internal: level[T]; internal: flow[T];
    #CONSTRAINTS level[0] == 0; level[t] <= size; flow[t] == 1 where t < T - 1; level[t+1] == level[t] + flow[t];
    {closing} #OBJECTIVES min: size;"""
    assert gbomlc.loads(text, lenient=True).solve().statistics["TANK.level"].cycles == close_to(cycles)


def test_parquet_and_tidy_csv_hold_the_same_table(model, tmp_path):
    write(tmp_path, {"gboml.json": '{"start": "2030-01-01T23:00", "stepHours": 0.5}'})
    run_json("solve", model, "--tidy", "--detailed", "-o", tmp_path / "r.csv", "-o", tmp_path / "r.parquet")
    text = pandas.read_csv(tmp_path / "r.csv", parse_dates=["time"])
    table = pandas.read_parquet(tmp_path / "r.parquet")
    assert list(table.columns) == list(text.columns) == ["element", "name", "kind", "unit", "index", "time", "value"]
    for column in ("element", "name", "kind"):
        assert list(table[column]) == list(text[column])
    assert list(table.value) == pytest.approx(list(text.value), rel=1e-15)
    for frame in (table, text):
        sun = frame[(frame.element == "SUN") & (frame.name == "power") & (frame.kind == "variable")]
        assert list(sun.value) == close_to([4, 0, 4, 0]) and list(sun["index"]) == [0, 1, 2, 3]
        assert str(sun.time.iloc[3]) == "2030-01-02 00:30:00" and set(sun.unit) == {"MW"}
        assert frame[frame.kind == "cost"].value.sum() == close_to(14)
        assert len(frame[(frame.name == "balance") & (frame.kind == "dual")]) == 4


def test_a_long_parquet_table_is_read_back(tmp_path):
    text = "#TIMEHORIZON T = 300000; #NODE A #VARIABLES internal: x[T]; #CONSTRAINTS x[t] == t; #OBJECTIVES min: x[1];"
    run_json("solve", write(tmp_path, {"long.gboml": text}), "-o", tmp_path / "r.parquet")
    table = pandas.read_parquet(tmp_path / "r.parquet").query("kind == 'variable'")
    assert list(table.value) == list(table["index"]) == list(range(300000))


@needs_corpus
def test_the_hub_gives_the_published_order_of_cost():
    flow = "LIQUEFIED_METHANE_REGASIFICATION.methane*15.441 GWh"
    assert 100 < 1000 * run_json("solve", HUB, "--horizon", 720, "--per", flow)["perUnit"]["cost"] < 200


def test_the_editor_says_how_far_a_price_holds(tmp_path):
    twice = MODEL + "2 * SUN.power[t] + 2 * STORE.flow[t] + 2 * GAS.power[t] == 2 * load;"
    with Editor(GBOMLC, tmp_path) as editor:
        whole = editor.open(ROOT / "tests/cases/commitment_prices.gboml")
        whole.solve()
        assert "bound 5350, gap 0%" in editor.calls("window/showMessage")[-1]["message"]
        assert "with the integers fixed, dual from 20 to 70" in whole.hover("@balance")
        assert "not unique" not in whole.hover("@balance")
        assert "dual 20 to 70 at fixed integers" in str(whole.ask("inlayHint", range=whole.whole()))
        tied = editor.open(write(tmp_path, {"twice.gboml": twice}))
        tied.solve()
        assert "not unique" in tied.hover("@balance") and "not unique" in str(tied.ask("inlayHint", range=tied.whole()))
