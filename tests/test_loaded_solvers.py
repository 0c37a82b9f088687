"""The solvers that are loaded at run time, where their manuals ask for more than a plain solve.

Gurobi's C API has no free licence, so a mock stands in for it; the others are the real libraries."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from editor import Editor
from harness import GBOMLC, ROOT, close_to, run, run_json, write
from solving import listed_solvers, model, require
from test_solvers import solve

XY = [": x", ": y"]
ROWS = ["x + y >= 2", "x - 2 * y <= 0", "y - 2 * x <= 0"]


def compiled(folder, name, source, *flags):
    subprocess.run(["cc", "-shared", "-fPIC", "-o", folder / name, ROOT / "tests/mocks" / source, *flags], check=True)
    return folder / name


@pytest.fixture(scope="module")
def gurobi_mock(tmp_path_factory):
    return compiled(tmp_path_factory.mktemp("gurobi"), "libgurobi120.so", "gurobi.c")


@pytest.fixture
def calls(gurobi_mock, tmp_path, monkeypatch):
    """Makes the mock the only Gurobi, and gives what it was asked so far."""
    log = tmp_path / "calls.log"
    for name, value in {"GBOMLC_GUROBI": gurobi_mock, "MOCK_LOG": log, "GBOMLC_CPLEX": "off"}.items():
        monkeypatch.setenv(name, str(value))
    return lambda: log.read_text().splitlines()


@pytest.fixture
def small(tmp_path):
    """The mock answers 1 for every column, which is an optimum here."""
    return model(tmp_path, XY, ROWS, "min: x + y")


def test_gurobi_takes_one_seat_also_to_confirm_an_answer(calls, small, monkeypatch):
    monkeypatch.setenv("MOCK_STATUS", "4,3")
    assert solve(small, "gurobi")["status"] == "infeasible"
    assert [call for call in calls() if not call.startswith("set")] == ["start", "optimize", "optimize", "free"]


def test_an_idle_server_holds_no_seat_and_still_starts_warm(calls, small):
    with Editor(GBOMLC, small.parent) as editor:
        document = editor.open(small)
        assert document.solve(solver="gurobi")["objective"] == close_to(2)
        assert calls()[-1] == "free"
        document.replace("min: x + y", "min: 2 * x + 2 * y")
        assert document.solve(solver="gurobi")["warmStarted"] and "set Method 0" in calls()
        before = len(calls())
        document.replace("2 * x + 2 * y", "3 * x + 3 * y")
        assert not document.solve(solver="gurobi", solverOptions={"Method": 2})["warmStarted"]
        assert [call for call in calls()[before:] if "Method" in call] == ["set Method 2"]


@pytest.mark.parametrize(("status", "words"), [("13", "suboptimal"), ("17", "memory limit")])
def test_gurobi_giving_up_has_a_reason_and_a_fall_back(calls, small, monkeypatch, status, words):
    monkeypatch.setenv("MOCK_STATUS", status)
    alone = solve(small, "gurobi")
    assert (alone["status"], alone["objective"]) == ("feasible", close_to(2)) and words in " ".join(alone["notes"])
    large = model(small.parent, [": x[T]", ": y[T]"], ["x[t] + y[t] >= 2", "x[t] == y[t]"], "min: x[t]", horizon=3000)
    chosen = solve(large, "auto")
    assert chosen["status"] == "optimal" and chosen["solver"] != "gurobi" and words in " ".join(chosen["notes"])


@pytest.mark.parametrize(
    ("refusal", "tries"), [("Request denied: use limit (1) exceeded", 2), ("No Gurobi license found", 1)]
)
def test_only_a_lasting_refusal_is_remembered(calls, tmp_path, monkeypatch, refusal, tries):
    monkeypatch.setenv("MOCK_REFUSAL", refusal)
    large = model(tmp_path, [": x[T]", ": y[T]"], ["x[t] + y[t] >= 2", "x[t] == y[t]"], "min: x[t]", horizon=3000)
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(large)
        assert all(refusal in " ".join(document.solve()["notes"]) for _ in range(2))
    assert calls().count("start") == tries


@pytest.mark.parametrize("option", ["ThreadLimit=1", "WLSTokenDuration=5", "GURO_PAR_MINBPFORBID=1"])
def test_gurobi_options_go_in_before_the_start(calls, small, option):
    assert solve(small, "gurobi", "--solver-option", option)["status"] == "optimal"
    assert calls()[:2] == ["set " + option.replace("=", " "), "start"]


def test_gurobi_itself_takes_those_options_and_the_users_files(small, tmp_path):
    require("gurobi")
    write(tmp_path, {"gurobi.env": "Method 2\n", "json.py": "raise SystemExit"})
    options = ["ThreadLimit=1", "WLSTokenDuration=5", "GURO_PAR_MINBPFORBID=1", "LogFile=run.log"]
    result = solve(small, "gurobi", *(f"--solver-option={option}" for option in options), cwd=tmp_path)
    assert result["objective"] == close_to(2)
    assert "Method  2" in (tmp_path / "run.log").read_text()


@pytest.mark.parametrize(
    "name", ["lpmethod", "cpx_param_lpmethod", "simplex.tolerances.optimality", "parameters.mip.limits.solutions"]
)
def test_cplex_options_in_any_letter_case(small, name):
    require("cplex")
    value = "1e-7" if "tolerances" in name else "4"
    assert solve(small, "cplex", "--solver-option", f"{name}={value}")["objective"] == close_to(2)


@pytest.mark.parametrize(("status", "words"), [(6, "numerical"), (109, "with an error"), (111, "memory limit")])
def test_cplex_giving_up_keeps_its_point(small, tmp_path, status, words):
    require("cplex")
    real = listed_solvers()["cplex"]["library"]
    flags = [f"-DSTATUS={status}", "-Wl,--no-as-needed", real, f"-Wl,-rpath,{Path(real).parent}"]
    result = solve(small, "cplex", "--solver-library", compiled(tmp_path, "libcplex1.so", "cplex.c", *flags))
    assert (result["status"], result["objective"]) == ("feasible", close_to(2)) and words in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("solver", "option"), [("highs", "solver=ipm"), ("cplex", "lpmethod=4"), ("xpress", "defaultalg=4")]
)
def test_a_warm_start_gives_way_to_a_chosen_method(small, solver, option):
    require(solver)
    with Editor(GBOMLC, small.parent) as editor:
        document = editor.open(small)
        answers = []
        for factor, options in enumerate([{}, {}, dict([option.split("=")])], start=1):
            document.replace(document.text.splitlines()[-1], f"min: {factor} * x + {factor} * y;")
            answers.append(document.solve(solver=solver, solverOptions=options))
    assert [(a["objective"], a["warmStarted"]) for a in answers] == [
        (close_to(2), False),
        (close_to(4), True),
        (close_to(6), False),
    ]


def test_highs_before_its_callbacks_had_named_items(tmp_path):
    library = compiled(tmp_path, "libhighs.so", "highs.c")
    path = model(tmp_path, ["integer: x", ": y"], ROWS, "min: x + y")
    result = solve(path, "highs", "--solver-library", library)
    assert (result["status"], result["objective"]) == ("feasible", close_to(2))


def test_xpress_passes_over_a_model_beyond_its_small_licence(tmp_path):
    require("xpress")
    large = model(tmp_path, [": x[T]", ": y[T]"], ["x[t] + y[t] >= 2", "x[t] == y[t]"], "min: x[t]", horizon=3000)
    result = solve(large, "auto", env=os.environ | {"GBOMLC_GUROBI": "off", "GBOMLC_CPLEX": "off"})
    assert result["objective"] == close_to(3000)
    assert result["solver"] == "xpress" or "xpress was passed over, as its licence refuses" in result["notes"][0]


@pytest.mark.parametrize(
    ("variable", "names"),
    [
        ("GBOMLC_CPLEX", ["libcplex2010.so", "libcplex12100.so", "libcplex1290.so"]),
        ("GBOMLC_CPLEX", ["libcplex12100.so", "libcplex1290.so"]),
        ("GBOMLC_GUROBI", ["libgurobi100.so", "libgurobi95.so", "libgurobi130_light.so"]),
        ("GBOMLC_GUROBI", ["win64/bin/gurobi120.so"]),
        ("GBOMLC_GUROBI", ["macos_universal2/lib/libgurobi120.so"]),
        ("GBOMLC_HIGHS", ["lib/libhighs.so.1.10.0", "lib/libhighs.so.1.9.10"]),
        ("HOME", ["CPLEX_Studio201/cplex/bin/x/libcplex1.so", "CPLEX_Studio1210/cplex/bin/x/libcplex1.so"]),
        ("HOME", ["CPLEX_Studio2211/cplex/bin/x/libcplex1.so", "CPLEX_Studio_Community201/cplex/bin/x/libcplex1.so"]),
        ("HOME", ["gurobi1001/armlinux64/lib/libgurobi1.so", "gurobi952/linux64/lib/libgurobi1.so"]),
    ],
)
def test_the_newest_version_is_found(tmp_path, variable, names):
    newest = write(tmp_path, dict.fromkeys(names, ""))
    hidden = dict.fromkeys(["GBOMLC_HIGHS", "GBOMLC_XPRESS"], "off")
    found = run_json("solvers", env=os.environ | hidden | {variable: str(tmp_path)})["solvers"]
    assert str(newest) in [entry.get("library") for entry in found]


AWKWARD = ["INFRA", "NANTES", "E9", "e1", "E", "ee", "inf", "Infinity", "_INFRA", "st", "End", "free", "bin", "MAX"]


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_other_solvers_read_awkward_names_and_missing_limits(tmp_path, extension):
    node = "#VARIABLES internal: x; internal: y; #CONSTRAINTS x + y >= 1; x == y; x + 2 * y <= inf; #OBJECTIVES min: x;"
    path = write(tmp_path, {"main.gboml": "".join(f"#NODE {name} {node}\n" for name in AWKWARD)})
    file = tmp_path / f"model.{extension}"
    assert run("export", path, "-o", file).returncode == 0

    def printed(*command):
        return subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=tmp_path, check=True).stdout

    assert "Optimal objective 7 " in printed("cbc", file, "solve").replace("Optimal - objective value", "")
    glpk = printed("glpsol", "--lp" if extension == "lp" else "--freemps", file, "-o", "/dev/stdout")
    assert "cost = 7 (MINimum)" in glpk
    if listed_solvers()["highs"]["available"]:
        reader = (
            "import ctypes as c, sys; h = c.CDLL(sys.argv[1]); h.Highs_create.restype = c.c_void_p;"
            "h.Highs_getObjectiveValue.restype = c.c_double; p = c.c_void_p(h.Highs_create());"
            "h.Highs_readModel(p, sys.argv[2].encode()); h.Highs_run(p);"
            "open('z', 'w').write(str(h.Highs_getObjectiveValue(p)))"
        )
        printed("python3", "-c", reader, listed_solvers()["highs"]["library"], file)
        assert json.loads((tmp_path / "z").read_text()) == close_to(7)


def test_the_old_command_line_takes_xpress(tmp_path):
    require("xpress")
    assert (
        run(model(tmp_path, XY, ROWS, "min: x + y"), "--xpress", "--json", "--output", tmp_path / "r").returncode == 0
    )
    written = json.loads((tmp_path / "r.json").read_text())
    assert (written["solver"]["name"], written["solution"]["objective"]) == ("xpress", close_to(2))
