"""Result files, the Python compiler's command line, and matrix files."""

import csv
import json
import re
import resource
import subprocess

import pytest
from harness import CONFORMANCE, EXAMPLE, close_to, run, run_json, write

MODEL = """\
#TIMEHORIZON T = 2;
#GLOBAL tariff = {2, 3.5};
#NODE farm #PARAMETERS most = 4;
  #NODE well #VARIABLES external: q[T]; #CONSTRAINTS top: q[t] <= farm.most; #OBJECTIVES max: q[t];
#VARIABLES external: out[T] <- well.q[T];
#NODE city #VARIABLES external: buy[T]; #CONSTRAINTS some: buy[t] >= 1;
#OBJECTIVES min bill: global.tariff[t] * buy[t]; max: 3;
#HYPEREDGE pipe #PARAMETERS need = {6, 4}; #CONSTRAINTS meet: farm.out[t] + city.buy[t] == need[t];
"""


def counts(parameters, variables, constraints, rows, objectives, terms):
    names = ["parameters", "variables", "constraints", "expanded_constraints", "objectives", "expanded_objectives"]
    values = [parameters, variables, constraints, rows, objectives, terms]
    return {f"number_{name}": value for name, value in zip(names, values, strict=True) if value is not None}


@pytest.fixture
def model(tmp_path):
    return write(tmp_path, {"water.txt": MODEL})


def legacy(model, *flags):
    result = run(model.name, *flags, cwd=model.parent)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_example_gives_the_published_optimum():
    printed = run("solve", EXAMPLE).stdout
    figures = {name: float(value) for name, value in re.findall(r"^(\S+?):? +([\d.]+)$", printed, re.MULTILINE)}
    assert round(figures["Objective"], 4) == 405.5404
    assert (round(figures["PANELS.capacity"], 1), round(figures["BATTERY.capacity"], 1)) == (261.8, 143.7)
    assert figures["PANELS"] + figures["BATTERY"] == pytest.approx(405.5404, abs=1e-3)


def test_json_layout(model):
    legacy(model, "--cbc", "--json", "--output", "out")
    result = json.loads((model.parent / "out.json").read_text())
    assert list(result) == ["version", "model", "solver", "solution"]
    well = counts(0, 1, 1, 2, 1, 2) | {"parameters": {}, "variables": ["q"]}
    assert result["model"] == {
        "horizon": 2,
        "number_nodes": 2,
        "global_parameters": {"tariff": [2, 3.5]},
        "nodes": {
            "farm": counts(1, 1, 0, 0, 0, 0)
            | {"parameters": {"most": [4]}, "variables": ["out"], "sub_nodes": {"well": well}},
            "city": counts(0, 1, 1, 2, 2, 2) | {"parameters": {}, "variables": ["buy"]},
        },
        "hyperedges": {
            "pipe": counts(1, None, 1, 2, None, None)
            | {"parameters": {"need": [6, 4]}, "variables_used": {"farm": ["out"], "city": ["buy"]}}
        },
    }
    pumped = {"variables": {"q": {"values": [4, 3]}}, "objectives": {"unnamed": [7]}}
    assert result["solution"] == {
        "status": "optimal",
        "objective": -2.5,
        "elements": {
            "farm": {"variables": {"out": {"values": [4, 3]}}, "sub_elements": {"well": pumped}},
            "city": {"variables": {"buy": {"values": [2, 1]}}, "objectives": {"named": {"bill": 7.5}, "unnamed": [3]}},
        },
    }


def test_csv_layouts(model):
    legacy(model, "--linprog", "--row_csv")
    (stamped,) = model.parent.glob("water_*.csv")
    assert re.fullmatch(r"water(_\d+){6}\.csv", stamped.name)
    assert stamped.read_bytes().split(b"\r\n") == [
        b"global.tariff,2,3.5",
        b"farm.out,4.0,3.0",
        b"farm.most,4",
        b"farm.well.q,4.0,3.0",
        b"farm.well.unnamed_objective,7.0",
        b"city.buy,2.0,1.0",
        b"city.bill,7.5",
        b"city.unnamed_objective,3.0",
        b"pipe.need,6,4",
        b"",
    ]
    legacy(model, "--linprog", "--row_csv", "--col_csv", "--output", "tall")
    columns = zip(*csv.reader((model.parent / "tall.csv").read_text().splitlines()), strict=True)
    assert [",".join(column).rstrip(",") for column in columns] == stamped.read_text().split()


def test_details_cover_rows_that_became_bounds(model):
    legacy(model, "--cbc", "--json", "--detailed", "--output", "out")
    elements = json.loads((model.parent / "out.json").read_text())["solution"]["elements"]
    assert elements["farm"]["sub_elements"]["well"]["constraints"] == {"top": {"dual": [-3, 0], "slack": [0, 1]}}
    assert elements["city"]["constraints"] == {"some": {"dual": [0, -4.5], "slack": [1, 0]}}
    assert elements["pipe"] == {"constraints": {"meet": {"dual": [2, -1], "slack": [0, 0]}}}
    assert elements["city"]["variables"]["buy"]["reduced_cost"] == [0, 4.5]

    write(model.parent, {"wanted.txt": "Pi\nSARHSUp\n"})
    result = run(model, "--cbc", "--row_csv", "--detailed", "wanted.txt", "--output", "out", cwd=model.parent)
    assert "`SARHSUp` is not available" in result.stderr
    assert re.findall(r"pipe\.meet.*", (model.parent / "out.csv").read_text()) == ["pipe.meet.Pi,2.0,-1.0"]


def test_legacy_exit_statuses_and_flags(model):
    assert "No solver was chosen" in legacy(model, "--nb_processes", "2")
    assert "farm.well.top(1): +1 farm.well.q(1) <= 4" in legacy(model, "--lex", "--parse", "--matrix")
    assert legacy(model, "--cbc", "--log") == "" and "Optimal" in model.with_suffix(".out").read_text()
    for flag in ["--dsp_dw", "--dsp_de", "--cplex_benders"]:
        result = run(model, flag)
        assert result.returncode == 2 and "--highs" in result.stderr
    assert run(model, "--js").returncode == 2
    model.write_text(MODEL.replace(">= 1;", ">= 1; buy[T] >= 0; buy[0] <= 0;"))
    assert "infeasible" in legacy(model, "--cbc", "--json") and not list(model.parent.glob("*.json"))
    model.write_text(MODEL.replace(">= 1;", ">= one;"))
    assert run(model, "--cbc").returncode == 255


@pytest.mark.parametrize(("command", "name"), [("solve", "out.json"), ("solve", "out.csv"), ("export", "out.mps")])
def test_an_old_file_survives_a_failed_write(tmp_path, command, name):
    old = write(tmp_path, {name: "old"})
    result = run(
        command,
        EXAMPLE,
        "--horizon",
        100,
        "-o",
        old,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)),
    )
    assert result.returncode == 1 and "cannot write" in result.stderr
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "old"


def test_an_unwritable_output_is_refused_before_the_solve(tmp_path):
    assert "no such file" in run_json("solve", EXAMPLE, "-o", tmp_path / "absent/out.json", status=2)["error"]


ODD = f"""\
#NODE e1 #VARIABLES internal: inf; internal: unused; internal integer: k[2]; internal binary: {"b" * 150};
#CONSTRAINTS inf >= -2; inf <= 9; k[i+2] >= -3.5 for i in [-2:-1]; inf - inf <= 0;
#OBJECTIVES min: inf + k[0] + k[1] - 1e-3 * {"b" * 150} + 7;
"""
EXPORTED = {
    "names": ODD,
    "no rows": "#NODE n #VARIABLES internal binary: b; #OBJECTIVES max: b + 2;",
    "no columns": "#NODE n #VARIABLES #OBJECTIVES min: 2;",
    "no cost": "#NODE n #VARIABLES internal: x; #CONSTRAINTS x == 1; #OBJECTIVES min: 0 * x;",
    "nested": MODEL,
    **{case.stem: case.read_text() for case in (CONFORMANCE / "valid").glob("[bov]*.gboml")},
}


@pytest.mark.parametrize("extension", ["mps", "lp"])
@pytest.mark.parametrize("name", EXPORTED)
def test_other_solvers_reach_our_optimum(tmp_path, name, extension):
    path, exported, answer = (
        write(tmp_path, {"m.txt": EXPORTED[name]}),
        tmp_path / f"m.{extension}",
        tmp_path / "answer",
    )
    ours = run_json("solve", path, "--solver", "cbc")["objective"]
    run_json("export", path, "-o", exported)
    log = subprocess.run(["cbc", exported, "solve", "solu", answer], capture_output=True, text=True, check=True).stdout
    assert "###" not in log
    assert float(re.match(r"Optimal - objective value (\S+)", answer.read_text())[1]) == close_to(ours)
    subprocess.run(
        ["glpsol", "--lp" if extension == "lp" else "--freemps", exported, "-o", answer],
        capture_output=True,
        check=True,
    )
    assert float(re.search(r"OPTIMAL\nObjective: .*?(\S+) \(MIN", answer.read_text())[1]) == close_to(ours)


def test_an_input_is_never_overwritten(tmp_path):
    text = '#NODE n #PARAMETERS d = import "d.csv"; #VARIABLES internal: x; #CONSTRAINTS x >= d[0]; #OBJECTIVES min: x;'
    write(tmp_path, {"d.txt": text, "d.csv": "4\n", "o/summary.csv": "scenario,n.d\na,{1}\n"})
    for command in [
        "solve d.txt -o ./d.csv",
        "d.txt --cbc --row_csv --output d",
        "sweep d.txt --scenarios o/summary.csv -o o",
    ]:
        assert run(*command.split(), cwd=tmp_path).returncode == 2
    assert (tmp_path / "d.csv").read_text() == "4\n" and "n.d\na," in (tmp_path / "o/summary.csv").read_text()


def test_unnamed_objectives_keep_their_order(tmp_path):
    path = write(
        tmp_path, {"m.txt": "#NODE n #VARIABLES internal: x; #CONSTRAINTS x >= 7; #OBJECTIVES min: 3; min: x;"}
    )
    run_json("solve", path, "-o", tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["solution"]["elements"]["n"]["objectives"] == {
        "unnamed": [3, 7]
    }
