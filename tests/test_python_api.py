"""The package `gbomlc`, against the development build."""

import concurrent.futures
import json
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pandas
import pytest
import scipy.optimize
from harness import EXAMPLE, HUB, ROOT, close_to, needs_corpus, python_environment, run_json, write
from sweeping import FILES, hard_model

import gbomlc

# The plant is built for the peak of 30, and burns fuel for 60 units. The grid sells at 9.
TOWN = """#TIMEHORIZON T = 3;
#GLOBAL fuel = 2;
#NODE PLANT
#PARAMETERS capex = 3; yearly = capex * T / 3;
#VARIABLES internal: capacity; external: power[T];
#CONSTRAINTS power[t] <= capacity; power[t] >= 0; ramp: power[t] - power[t-1] <= 100; site: capacity <= 25;
#OBJECTIVES min: yearly * capacity; min fuel: global.fuel * power[t];
#NODE GRID
#VARIABLES external: power[T];
#CONSTRAINTS power[t] >= 0;
#OBJECTIVES min: 9 * power[t];
#HYPEREDGE BUS
#PARAMETERS load = import "load.csv";
#CONSTRAINTS balance: PLANT.power[t] + GRID.power[t] == load[t];
"""
HARD = hard_model()


@pytest.fixture
def file(tmp_path):
    return write(tmp_path, {"town.gboml": TOWN, "load.csv": "10\n30\n20\n"})


@pytest.fixture
def model(file):
    return gbomlc.load(file)


def test_results_by_path(model):
    result = model.solve()
    assert (result.status, result.objective) == ("optimal", close_to(75 + 110 + 45))
    assert type(result.values["PLANT.capacity"]) is float
    assert result.values["PLANT.power"] == close_to([10, 25, 20])
    assert result.costs == close_to({"PLANT": 185, "GRID": 45})
    assert result.parameters["BUS.load"].tolist() == [10, 30, 20]
    assert result.duals["BUS.balance"] == close_to([2, 9, 2])
    assert result.duals["PLANT.site"] == close_to(-4)
    assert result.indices("PLANT.ramp").tolist() == [1, 2]
    with pytest.raises(KeyError, match="did you mean PLANT.power"):
        result.values["PLANT.powr"]


def test_the_dual_of_a_lower_limit_is_signed_as_written():
    text = "#TIMEHORIZON T = 1; #NODE n #VARIABLES internal: x; #CONSTRAINTS least: x >= 2; #OBJECTIVES min: 3 * x;"
    assert gbomlc.loads(text).solve().duals["n.least"] == close_to(3)


def test_frames(model):
    result = model.solve()
    assert result.to_frame().round(6).to_dict("list") == {"PLANT.power": [10, 25, 20], "GRID.power": [0, 5, 0]}
    wide = result.to_frame(parameters=True, duals=True)
    assert wide["BUS.load"].tolist() == [10, 30, 20]
    assert wide["dual(PLANT.ramp)"].isna().tolist() == [True, False, False]
    assert list(result.to_frame(["BUS.load"])) == ["BUS.load"]


@pytest.mark.parametrize("steps", [3, 200_000])
def test_a_frame_has_numbers_of_its_own(steps):
    model = gbomlc.loads(f"""#TIMEHORIZON T = {steps}; #NODE n #PARAMETERS short = {{7, 8}};
        #VARIABLES internal: x[T]; internal: y[T + 1]; #CONSTRAINTS x[t] == t; y[i] == -i for i in [0:T];
        #OBJECTIVES min: x[0];""")
    result = model.solve()
    frame = result.to_frame(["n.x", "n.short", "n.y"])
    expected = np.column_stack([np.arange(steps), [7, 8] + [np.nan] * (steps - 2), -np.arange(steps)])
    np.testing.assert_allclose(frame.to_numpy(), expected, atol=1e-6)
    frame.iloc[1, 0] = 99
    assert (frame["n.x"][1], result.values["n.x"][1]) == (99, close_to(1))


@pytest.mark.parametrize(
    "value",
    [
        [5, 5, 5],
        (5.0, 5, 5),
        np.full(3, 5, np.int8),
        np.full(6, 5.0)[::2],
        np.full((3, 1), 5.0),
        pandas.Series([5, 5, 5], index=[7, 8, 9]),
        "{5, 2 + 3, 5}",
    ],
)
def test_series_in_any_form(model, value):
    assert model.set("BUS.load", value).solve().objective == close_to(15 + 30)


def test_numbers_files_and_the_horizon(model, tmp_path):
    assert model.set("PLANT.capex", np.float32(1)).parameters["PLANT.yearly"] == 1
    data = write(tmp_path, {"other.csv": "1\n1\n"})
    model.set("BUS.load", data)
    data.write_text("7\n7\n")
    model.horizon = 2
    assert (model.horizon, model.solve().objective) == (2, close_to(2 / 3 + 4))
    assert model.set("BUS.load", f"@{data}").solve().objective == close_to(14 / 3 + 28)


def test_a_copy_and_an_array_are_independent(model):
    load = np.array([1.0, 1, 1])
    other = model.copy().set("BUS.load", load)
    load[:] = 100
    assert (other.solve().objective, model.solve().objective) == (close_to(9), close_to(230))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.set("PLANT.capx", 1), "did you mean `PLANT.capex`"),
        (lambda m: m.set("PLANT.capex", None), "neither a number"),
        (lambda m: m.set("PLANT.capex", float("nan")), "NaN"),
        (lambda m: m.set("BUS.load", ["1", "2"]), "neither a number"),
        (lambda m: m.set("BUS.load", np.ones((2, 2))), "shape"),
        (lambda m: m.set("BUS.load", []), "shape"),
        (lambda m: m.drop("PLANT.sit"), "did you mean `PLANT.site`"),
        (lambda m: m.add("#NODE X #VARIABLES", parent="ABSENT"), "no node `ABSENT`"),
        (lambda m: m.add("#GLOBAL a = 1;"), "nodes and hyperedges"),
        (lambda m: setattr(m, "horizon", -1), "horizon"),
        (lambda m: m.set(None, 2), "wrong kind"),
        (lambda m: m.sweep([{"PLANT.capex": 1}]), "changes by name"),
        (lambda m: m.sweep({"": {}}), "a name of its own"),
        (lambda m: m.sweep(grid={"PLANT.capex": 1}), "list of numbers"),
        (lambda m: m.solve("glpk"), "solver"),
        (lambda m: m.solve("cbc", options={"nonsense": 1}), "nonsense"),
    ],
)
def test_wrong_usage_changes_nothing(model, change, message):
    with pytest.raises(gbomlc.UsageError, match=message):
        change(model)
    assert model.solve().objective == close_to(230)


def test_errors_carry_all_diagnostics(file):
    file.write_text(TOWN.replace("yearly * cap", "yerly * cap").replace("9 * power[t]", "power[t] * power[t]"))
    with pytest.raises(gbomlc.ModelError) as caught:
        gbomlc.load(file)
    errors = [(os.path.abspath(d.file), d.line, d.code) for d in caught.value.diagnostics if d.severity == "error"]
    assert errors == [(str(file), 7, "unknown-name"), (str(file), 11, "product-of-variables")]
    assert pickle.loads(pickle.dumps(caught.value)).diagnostics == gbomlc.load(file, check=False).check()


def test_structure(model, tmp_path):
    assert model.copy().drop("PLANT.site").solve().objective == close_to(210)
    model.drop("GRID")
    with pytest.raises(gbomlc.ModelError, match=r"town.gboml:14:\d+: error: `GRID` is dropped"):
        model.stats()
    model.add("#NODE GRID #VARIABLES external: power[T]; #CONSTRAINTS power[t] >= 0; #OBJECTIVES min: power[t];")
    assert model.solve().objective == close_to(60)

    library = "#NODE SELLER #PARAMETERS price = 1; #VARIABLES external: power[T]; #CONSTRAINTS power[t] >= 0;"
    path = write(tmp_path, {"parts/lib.txt": library + " #OBJECTIVES min: SELLER.price * power[t];"})
    assert model.add_node("GRID", path, "SELLER", set={"price": 0.5}).solve().objective == close_to(30)
    with pytest.raises(gbomlc.ModelError, match="no block `BUYER`"):
        model.add_node("GRID", path, "BUYER")
    model.add("#NODE RENT #VARIABLES #OBJECTIVES min: PLANT.capex;", parent="PLANT")
    assert model.solve().costs["PLANT.RENT"] == 3


GRID = """#NODE GRID #PARAMETERS price = 1; #VARIABLES external: power[T]; #CONSTRAINTS least: power[t] >= 0;
#OBJECTIVES min: price * power[t];"""


def test_a_replaced_node_starts_afresh(model):
    fresh = model.copy().add(GRID)
    model.add(GRID).set("GRID.price", 7).drop("GRID.least").add("#NODE PART #VARIABLES internal: x;", parent="GRID")
    model.set("PLANT.capex", 4)
    model.add(GRID)
    assert dict(model.parameters).keys() == dict(fresh.parameters).keys()
    assert (model.parameters["GRID.price"], model.parameters["PLANT.capex"]) == (1, 4)
    assert model.stats().elements == fresh.stats().elements
    assert model.set("GRID.price", 7).add(GRID.replace("price", "tariff")).solve().objective == close_to(60)


@pytest.mark.parametrize("stored", [{"drop": ["GRID"]}, {"set": {"GRID.price": 5}, "drop": ["GRID.least"]}])
def test_stored_settings_do_not_reach_a_replacement(tmp_path, stored):
    town = TOWN.replace(TOWN[TOWN.index("#NODE GRID") : TOWN.index("#HYPEREDGE")], GRID)
    file = write(tmp_path, {"town.gboml": town, "load.csv": "10\n30\n20\n", "gboml.json": json.dumps(stored)})
    result = gbomlc.load(file, check=False).add(GRID).solve()
    assert (result.objective, result.overrides) == (close_to(60), ["blocks added"])


def test_an_addition_is_never_lost(model):
    with pytest.raises(gbomlc.ModelError, match="already a node called `GRID`"):
        model.add(GRID + GRID)
    with pytest.raises(gbomlc.UsageError, match="no node `PLANT`"):
        model.drop("PLANT").add(GRID, parent="PLANT")


def test_a_library_is_read_when_it_is_added(model, tmp_path):
    def price(changed):
        return changed.parameters["GRID.price"]

    library = tmp_path / "a/lib.txt"
    with pytest.raises(gbomlc.ModelError, match="no file"):
        model.add_node("GRID", library)
    write(tmp_path, {"a/lib.txt": GRID, "b/lib.txt": GRID.replace("= 1", "= 2")})
    first = model.copy().add_node("GRID", library)
    assert price(first.copy().add_node("GRID", tmp_path / "b/lib.txt")) == 2
    write(tmp_path, {"a/lib.txt": GRID.replace("= 1", "= 3"), "load.csv": "1\n1\n1\n", "town.gboml": ""})
    write(tmp_path, {"gboml.json": '{"horizon": 1}'})
    second = first.copy().add_node("GRID", library)
    assert (price(first), price(second), price(model.add_node("GRID", library))) == (1, 3, 3)
    # What the model had read stays as it was.
    assert (second.horizon, second.parameters["BUS.load"].tolist()) == (3, [10, 30, 20])


def test_the_main_file_serves_as_a_library(model, file):
    model.add_node("SPARE", file, "PLANT", set={"capex": 6}).add_node("PLANT.INNER", file, "PLANT")
    assert [model.parameters[f"{node}.yearly"] for node in ("PLANT", "SPARE", "PLANT.INNER")] == [3, 6, 3]
    assert model.solve().objective == close_to(230)


def test_masked_entries_are_no_data(model):
    model.set("BUS.load", np.ma.masked_array([5, -999, 5], mask=[0, 1, 0]))
    with pytest.raises(gbomlc.ModelError, match="(?i)nan|not a number"):
        model.solve()


def test_a_data_file_is_read_at_the_call(model, tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, {"sub/flat.csv": "5\n5\n5\n"}).parent)
    with pytest.raises(gbomlc.UsageError, match="`@flat.csv` or a Path"):
        model.set("BUS.load", "flat.csv")
    model.set("BUS.load", 'import "flat.csv"')
    monkeypatch.chdir(tmp_path)
    assert model.solve().objective == close_to(45)


def test_a_misspelt_attribute_is_refused(model):
    with pytest.raises(AttributeError):
        model.T = 2


def test_a_pickled_model_notices_changed_files(file, tmp_path):
    def elsewhere():
        script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).solve().objective)"
        environment = python_environment()
        return subprocess.run([sys.executable, "-c", script], input=pickled, env=environment, capture_output=True)

    pickled = pickle.dumps(gbomlc.load(file).add(GRID))
    assert float(elsewhere().stdout) == close_to(60)
    write(tmp_path, {"load.csv": "1\n1\n1\n"})
    assert b"have changed since it was loaded" in elsewhere().stderr
    broken = gbomlc.loads("#NODE n #VARIABLES internal: x[y]; #CONSTRAINTS x >= z;", check=False)
    assert pickle.loads(pickle.dumps(broken)).check() == broken.check()


def test_a_matrix_can_be_pickled(model):
    matrix = model.matrix()
    again = pickle.loads(pickle.dumps(matrix))
    assert (again.A != matrix.A).nnz == 0 and again.row_names == matrix.row_names


def test_scenarios_from_a_frame(model):
    table = pandas.DataFrame({"scenario": [2030, 2040], "PLANT.capex": [np.nan, 1.0]})
    for scenarios in (table, table.set_index("scenario")):
        sweep = model.sweep(scenarios)
        assert (sweep[2030].objective, sweep["2040"].objective) == close_to((230, 180))
    assert [one.objective for one in model.sweep(grid={"PLANT.capex": "1:2:3"}).values()] == close_to([180, 230])


def test_ctrl_c_ends_an_export(tmp_path):
    model = gbomlc.load(EXAMPLE, horizon=175_200)
    # A pipe holds the export up until Ctrl-C has come.
    os.mkfifo(path := tmp_path / "model.mps")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    received = []

    def read():
        with open(path, "rb") as pipe:
            pipe.read(1)
            os.kill(os.getpid(), signal.SIGINT)
            while chunk := pipe.read(1 << 20):
                received.append(chunk)
                time.sleep(0.1)

    reader = threading.Thread(target=read)
    reader.start()
    with pytest.raises(gbomlc.Interrupted):
        model.export(path)
    reader.join()
    assert b"ENDATA" not in b"".join(received)


def test_agrees_with_the_command_line(file, tmp_path):
    write(tmp_path, {"gboml.json": '{"set": {"global.fuel": 1}, "drop": ["PLANT.site"]}'})
    model = gbomlc.load(file, horizon=2, set={"PLANT.capex": 6})
    flags = [file, "--horizon", 2, "--set", "PLANT.capex=6"]
    assert model.stats().elements == run_json("stats", *flags)["elements"]
    result = model.solve("cbc")
    for name in ("r.json", "r.csv"):
        result.write(tmp_path / f"py-{name}", detailed=True)
        run_json("solve", *flags, "--solver", "cbc", "--detailed", "-o", tmp_path / name)
    model.export(tmp_path / "py-m.mps")
    run_json("export", *flags, "-o", tmp_path / "m.mps")
    for name in ("r.json", "r.csv", "m.mps"):
        assert (tmp_path / f"py-{name}").read_bytes() == (tmp_path / name).read_bytes()


def test_no_output_replaces_an_input(model, tmp_path):
    (tmp_path / "link.lp").symlink_to("town.gboml")
    for attempt in (lambda: model.export(tmp_path / "link.lp"), lambda: model.solve().write(tmp_path / "load.csv")):
        with pytest.raises(gbomlc.UsageError, match="input of the model"):
            attempt()
    assert (tmp_path / "load.csv").read_text() == "10\n30\n20\n"


def test_scipy_solves_the_matrix(model):
    matrix = model.matrix()
    rows = scipy.optimize.LinearConstraint(matrix.A, matrix.row_lower, matrix.row_upper)
    bounds = scipy.optimize.Bounds(matrix.lower, matrix.upper)
    answer = scipy.optimize.milp(matrix.cost, constraints=rows, bounds=bounds, integrality=matrix.integer)
    assert answer.fun + matrix.offset == close_to(230)
    assert answer.x[matrix.column_names.index("GRID.power(1)")] == close_to(5)
    row = matrix.row_names.index("BUS.balance(1)")
    assert (matrix.sense[row], matrix.rhs[row], len(matrix.row_names)) == ("==", 30, matrix.A.shape[0])


def test_no_solution_is_a_status_and_has_an_explanation(model):
    result = model.set("BUS.load", [1, -1, 1]).solve()
    assert (result.status, result.objective) == ("infeasible", None)
    with pytest.raises(KeyError, match="infeasible"):
        result.values["PLANT.power"]
    conflict = {(entry["element"], *entry["indices"]) for entry in model.explain().conflict}
    assert conflict == {("PLANT", 1), ("GRID", 1), ("BUS", 1)}


def test_short_data_is_a_warning(model):
    with pytest.warns(gbomlc.ModelWarning, match="town.gboml:14"):
        model.set("BUS.load", [10, 30]).solve()


def test_sweep(model, tmp_path):
    scenarios = {"today": {}, "free": {"drop": ["PLANT.site"]}, "flat": {"BUS.load": np.full(3, 5)}}
    sweep = model.sweep(scenarios, tmp_path / "out", grid={"global.fuel": [2, 1]}, jobs=2)
    assert [one.objective for one in sweep.values()] == close_to([230, 175, 210, 150, 45, 30])
    assert sweep.to_frame().loc["free global.fuel=1", "PLANT.capacity"] == close_to(30)
    scenarios["flat"]["BUS.load"] = np.full(3, 6)
    assert model.sweep(scenarios, tmp_path / "out", grid={"global.fuel": [2]})[
        "flat global.fuel=2"
    ].objective == close_to(54)
    table = write(tmp_path, {"table.csv": "scenario,PLANT.capex\ncheap,0\n"})
    assert model.sweep(table)["cheap"].objective == close_to(155)


def solve_with(model_and_fuel):
    model, fuel = model_and_fuel
    return model.copy().set("global.fuel", fuel).solve()


@pytest.mark.parametrize("how", ["threads", "fork", "spawn"])
def test_threads_processes_and_pickles(model, how, tmp_path):
    model.solve()
    if how == "threads":
        pool = concurrent.futures.ThreadPoolExecutor(3)
    else:
        pool = concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(how))
    with pool:
        results = list(pool.map(solve_with, [(model, fuel) for fuel in (0, 1, 2)]))
    assert [result.objective for result in results] == close_to([120, 175, 230])
    results[1].write(tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["model"]["global_parameters"] == {"fuel": [1]}
    assert model.solve().objective == close_to(230)


def test_a_stored_result_outlives_its_model(file, tmp_path):
    stored = pickle.dumps(gbomlc.load(file).solve())
    file.write_text(TOWN.replace("capex = 3", "capex = 4"))
    result = pickle.loads(stored)
    assert result.values["PLANT.capacity"] == close_to(25)
    with pytest.raises(gbomlc.UsageError, match="have changed"):
        result.write(tmp_path / "out.json")


def solver_processes():
    listed = subprocess.run(["pgrep", "-P", str(os.getpid()), "-f", "solver-process"], capture_output=True, text=True)
    return {int(number) for number in listed.stdout.split()}


def once_solving(action):
    """Runs on a thread of its own, which it only can because a solve releases the GIL."""
    before = solver_processes()

    def wait():
        while not solver_processes() - before:
            time.sleep(0.05)
        time.sleep(1)
        action(solver_processes() - before)

    threading.Thread(target=wait, daemon=True).start()


@pytest.mark.filterwarnings("ignore::gbomlc.ModelWarning")
def test_ctrl_c_keeps_the_best_solution_and_the_interpreter(model):
    # A shell that starts the tests in the background has them ignore it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    once_solving(lambda _: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt) as caught:
        gbomlc.loads(HARD).solve("highs", warm_start=False, time_limit=100)
    assert caught.value.result.status == "feasible"
    assert model.solve().objective == close_to(230)


@pytest.mark.filterwarnings("ignore::gbomlc.ModelWarning")
def test_a_crashed_solver_is_an_exception(model):
    once_solving(lambda processes: os.kill(processes.pop(), signal.SIGSEGV))
    # Without a way to miss the halves, no solution turns up in time.
    exact = HARD.replace("#OBJECTIVES", "miss[j] <= 0.5 for j in [0:6]; #OBJECTIVES")
    with pytest.raises(gbomlc.SolverError, match="signal 11"):
        gbomlc.loads(exact).solve("cbc", warm_start=False, time_limit=100)
    assert model.solve().objective == close_to(230)


def test_a_report_has_the_sensitivities_that_take_further_solves():
    # With this fuel the plant ties with the grid, so the cost has a kink.
    result = gbomlc.loads(TOWN.replace('import "load.csv"', "{10, 10, 10}").replace("fuel = 2", "fuel = 8")).solve()
    assert "a kink: +30 per unit below, 0 per unit above" in str(result.sensitivity())
    page = result.report().html
    assert "a kink: +30 per unit below, 0 per unit above" in page and "unbuilt nodes failed" not in page


def test_in_a_real_notebook(tmp_path):
    from jupyter_client.manager import start_new_kernel

    file = write(tmp_path, {"<b>.gboml": FILES["plant.gboml"], "load.csv": FILES["load.csv"]})
    manager, client = start_new_kernel(env=python_environment())

    def pages(code):
        messages = []
        assert client.execute_interactive(code, output_hook=messages.append, timeout=120)["content"]["status"] == "ok"
        return [page for m in messages if (page := m["content"].get("data", {}).get("text/html")) is not None]

    try:
        (table,) = pages(f"import gbomlc; model = gbomlc.load({str(file)!r}); model")
        assert "<td>PLANT</td>" in table and "&lt;b&gt;" in table and "<b>" not in table
        *bars, cleared, table = pages("result = model.solve(); result")
        assert "<progress" in bars[0] and cleared == "" and "<td>210</td>" in table
        assert pages("result.report()")[0].startswith("<iframe sandbox")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_pandas_and_scipy_are_optional():
    script = f"""
import sys
sys.modules["pandas"] = sys.modules["scipy"] = None
import gbomlc
result = gbomlc.load({str(EXAMPLE)!r}, horizon=24).solve()
print(result.status)
result.to_frame()"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "python", capture_output=True, text=True)
    assert done.stdout == "optimal\n" and "run `pip install pandas`" in done.stderr


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_docs_run(page, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    environment = python_environment()
    done = subprocess.run(
        [sys.executable, "-c", "".join(blocks)], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    for stated in re.findall(r"print\(.*\) +# (.*)", "".join(blocks)):
        assert stated in done.stdout


@needs_corpus
@pytest.mark.filterwarnings("ignore::gbomlc.ModelWarning")
def test_the_hub():
    model = gbomlc.load(HUB)
    stats = model.stats()
    assert (stats.columns, stats.rows, stats.nonzeros) == (1_971_022, 5_212_216, 9_859_164)
    model.horizon = 168
    assert model.solve().objective == close_to(24.19706997)
