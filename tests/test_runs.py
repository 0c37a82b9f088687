"""Saved runs, which the command line, Python and the server share."""

import re
import shutil
import subprocess

import pytest
from editor import Editor, RpcError
from harness import GBOMLC, ROOT, close_to, run, run_json, write
from sweeping import FILES, hard_model

import gbomlc


@pytest.fixture
def model(tmp_path, monkeypatch):
    """Its optimum is 30 * capex + 60 * fuel = 210, and its runs are where a user's would be."""
    monkeypatch.delenv("GBOMLC_RUNS")
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path / "study")
    return write(tmp_path / "study", FILES)


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def listed(*keys):
    return [tuple(one[key] for key in keys) for one in run_json("runs")["runs"]]


def changes(comparison, key):
    return {one["path"]: (one["from"], one["to"]) for one in comparison[key]}


def ask(document, name, **params):
    return document.editor.request(f"gboml/{name}", {"uri": document.uri, **params})


def command(document, name, /, **arguments):
    call = {"command": f"gboml.{name}", "arguments": [{"uri": document.uri, **arguments}]}
    return document.editor.request("workspace/executeCommand", call)


def test_a_run_is_kept_only_on_request_and_git_ignores_it(model):
    run_json("solve", model)
    assert not (model.parent / ".gbomlc").exists()
    run_json("solve", model, "--save", "short", "--horizon", 2, "--set", "global.fuel=1", "--solver", "cbc")
    run_json("solve", model, "--save", "tight", "--set", "PLANT.limit=1", status=3)
    assert listed("name", "status", "objective", "horizon", "overrides") == [
        ("short", "optimal", close_to(130), 2, ["global.fuel = 1"]),
        ("tight", "infeasible", None, 3, ["PLANT.limit = 1"]),
    ]
    assert listed("solver", "version")[0] == ("cbc", run("--version").stdout.split()[1])
    subprocess.run(["git", "init", "-q"], check=True)
    assert subprocess.check_output(["git", "ls-files", "-o", "--exclude-standard"], text=True).split() == sorted(FILES)


def test_a_comparison_has_the_changed_inputs_beside_the_changed_results(model):
    run_json("solve", model, "--save", "before")
    edit(model, "capex = 3", "capex = 4")
    write(model.parent, {"load.csv": "20\n10\n30\n"})
    run_json("solve", model, "--save", "after", "--set", "global.fuel=3")
    comparison = run_json("compare", "before", "after")
    assert changes(comparison, "parameters").keys() == {"PLANT.capex", "global.fuel", "GRID.load"}
    assert changes(comparison, "parameters")["PLANT.capex"] == (3, 4)
    assert changes(comparison, "settings") == {"overrides": (None, "global.fuel = 3")}
    assert [(line["added"], line["line"]) for line in comparison["text"][0]["lines"]] == [(False, 4), (True, 4)]
    assert changes(comparison, "costs") == {"PLANT": (close_to(210), close_to(300))}
    # The same total and peak, in other hours.
    assert comparison["scalars"] == [] and comparison["series"][0]["shifted"] == close_to(40)
    assert "PLANT.capex: 3 -> 4" in run("compare", "before", "after").stdout


def test_a_run_outlives_its_files_and_says_when_it_is_outdated(model):
    run_json("solve", model, "--save", "base", "--detailed", "--tidy", "-o", "then.csv")
    edit(model, "#GLOBAL", "// Only a comment.\n#GLOBAL")
    assert listed("outdated") == [(False,)]
    write(model.parent, {"load.csv": "1\n1\n1\n"})
    assert listed("outdated") == [(True,)]
    moved = shutil.move(model.parent, model.parent.with_name("moved"))
    (moved / "load.csv").unlink()
    shown = run_json("runs", "--show", "base", "--detailed", "--tidy", "-o", "now.csv", cwd=moved)
    assert shown["objective"] == close_to(210) and "has changed" in shown["notes"][0]
    assert (moved / "now.csv").read_text() == (moved / "then.csv").read_text()


def test_the_size_cap_spares_named_runs_and_the_last_solution(model):
    write(model.parent, {"gboml.json": '{"runsMegabytes": 0}'})
    with Editor(GBOMLC, model.parent) as editor:
        document = editor.open(model)
        command(document, "nameRun", run=document.solve()["run"], name="kept")
        for fuel in (3, 4):
            document.solve(set={"global.fuel": fuel})
        document.solve(set={"PLANT.limit": 1})
    assert listed("name", "objective") == [("kept", close_to(210)), ("", close_to(330)), ("", None)]


def test_a_name_given_twice_means_the_later_run_and_loses_nothing(model):
    for fuel in (1, 2):
        run_json("solve", model, "--save", "base", "--set", f"global.fuel={fuel}")
    (old, _), _ = listed("id", "name")
    assert run_json("runs", "--show", "base")["objective"] == close_to(210)
    assert run_json("runs", "--show", old)["objective"] == close_to(150)
    run_json("runs", "--remove", old)
    assert len(listed("id")) == 1
    refusal = run("compare", "base", "bsae")
    assert refusal.returncode == 2 and "`base`" in refusal.stderr


@pytest.mark.parametrize("damage", ["cut", "flipped", "newer"])
def test_a_damaged_or_newer_run_is_reported_and_left_alone(model, damage):
    run_json("solve", model, "--save", "base")
    (file,) = (model.parent / ".gbomlc/runs").iterdir()
    data = file.read_bytes()
    data = {
        "cut": data[:-9],
        "flipped": data[:-1] + bytes([data[-1] ^ 1]),
        "newer": data.replace(b" 1 ", b" 99 ", 1),
    }[damage]
    file.write_bytes(data)
    refusal = run("runs", "--show", "base")
    assert refusal.returncode in (1, 2) and ("newer" if damage == "newer" else "damaged") in refusal.stderr
    run_json("solve", model, "--save", "other")
    assert file.read_bytes() == data


def test_python_shares_the_runs(model):
    run_json("solve", model, "--save", "base")
    loaded = gbomlc.load(model, set={"PLANT.capex": 4})
    loaded.set("GRID.load", [10, 40, 20])
    loaded.solve().save("peak")
    assert [(one.name, one.objective) for one in gbomlc.runs()] == [("base", close_to(210)), ("peak", close_to(300))]
    assert gbomlc.compare("base", "peak").scalars == run_json("compare", "base", "peak")["scalars"] != []
    model.unlink()
    result = gbomlc.load_run("peak")
    assert list(result.values["PLANT.power"]) == close_to([10, 40, 20])
    assert result.sensitivity()["PLANT.capex"].derivative == close_to(40)


def test_the_editor_keeps_unsaved_text_and_has_its_results_after_a_restart(model):
    with Editor(GBOMLC, model.parent) as editor:
        document = editor.open(model)
        first = document.solve()["run"]
        document.replace("capex = 3", "capex = 4")
        second = document.solve(horizon=2)["run"]
    with Editor(GBOMLC, model.parent) as editor:
        document = editor.open(model)
        results = ask(document, "results")
        assert (results["objective"], results["horizon"], results["writtenHorizon"]) == (close_to(200), 2, 3)
        assert results["stale"] and results["sensitivity"]["parameters"][0]["place"]["file"] == document.uri
        assert changes(command(document, "compareRuns", first=first, second=second), "parameters") == {
            "PLANT.capex": (3, 4)
        }
        command(document, "showRun", run=first)
        assert not ask(document, "results")["stale"]
        assert "+1% here: +0.43% total cost" in document.hover("@capex = 3")
        command(document, "removeRun", run=second)
        assert [one["id"] for one in ask(document, "runs")["runs"]] == [first]


def test_a_large_run_comes_back_before_its_sensitivities(model):
    text = "#TIMEHORIZON T = 60000; #NODE A #PARAMETERS p = 2; #VARIABLES internal: x[T];"
    large = write(model.parent, {"large.gboml": text + "#CONSTRAINTS x[t] >= p; #OBJECTIVES min: x[t];"})
    run_json("solve", large, "--save", "base")
    with Editor(GBOMLC, model.parent, initializationOptions={"notifications": True}) as editor:
        document = editor.open(large)
        results = ask(document, "results")
        assert results["objective"] == close_to(120000) and ("sensitivity" in results) != ("ranking" in results)
        editor.until(lambda: len(editor.calls("gboml/resultsChanged")) == 2)
        later = ask(document, "results", known=results["solve"], ranking=True)
        assert later["sensitivity"]["parameters"][0]["derivative"] == close_to(60000) and "series" not in later
        assert "+1% here: +1% total cost" in document.hover("@p = 2")


def test_a_failed_solve_is_not_hidden_behind_the_last_good_one(model):
    with Editor(GBOMLC, model.parent) as editor:
        document = editor.open(model)
        document.solve()
        known = ask(document, "results")["solve"]
        document.solve(set={"PLANT.limit": 1})
        assert ask(document, "results", known=known)["failure"] == "infeasible"
    with Editor(GBOMLC, model.parent) as editor:
        document = editor.open(model)
        assert ask(document, "results")["failure"] == ask(document, "status")["ending"]["status"] == "infeasible"
        document.solve()
        assert ask(document, "results")["failure"] == ""


def test_a_solve_succeeds_where_its_run_cannot_be_kept(model):
    write(model.parent, {".gbomlc": "a file in the way"})
    with Editor(GBOMLC, model.parent) as editor:
        answer = editor.open(model).solve()
    assert answer["objective"] == close_to(210) and "was not kept" in answer["notes"][-1]
    assert run("solve", model, "--save", "base").returncode == 2


def test_a_sweep_starts_from_a_parameter_and_reports_as_it_goes(model):
    with Editor(GBOMLC, model.parent, initializationOptions={"notifications": True}) as editor:
        document = editor.open(model)
        document.replace("capex = 3", "capex = 4")
        place = document.position("@capex = 4")
        actions = document.ask("codeAction", range={"start": place, "end": place}, context={"diagnostics": []})
        (action,) = [one for one in actions if one["title"] == "Sweep PLANT.capex from 2 to 6"]
        answer = editor.request("workspace/executeCommand", action["command"])
        assert [one["objective"] for one in answer["scenarios"]] == close_to([180, 210, 240, 270, 300])
        seen = [call["sweep"]["scenarios"] for call in editor.calls("gboml/sweepProgress")]
        assert {sum(one["status"] == "pending" for one in state) for state in seen} == {5, 4, 3, 2, 1, 0}
        with pytest.raises(RpcError, match="PLANT.capex"):
            command(document, "sweep", grid=["PLANT.capx=1,2"])


def test_a_sweep_can_be_cancelled(model):
    hard = write(model.parent, {"hard.gboml": hard_model().replace("#PARAMETERS", "#PARAMETERS p = 1;")})
    with Editor(GBOMLC, model.parent, initializationOptions={"notifications": True}) as editor:
        request = editor.open(hard).command("sweep", grid=["n.p=1,2,3"])
        editor.until(lambda: editor.calls("gboml/sweepProgress"))
        editor.notify("$/cancelRequest", {"id": request})
        assert editor.answer(request)["scenarios"][-1]["status"] == "pending"


def test_a_chart_is_not_saved_over_a_file_of_the_model(model):
    with Editor(GBOMLC, model.parent) as editor:
        document = editor.open(model)
        assert ask(document, "checkOutput", output=str(model.parent / "chart.csv")) is None
        with pytest.raises(RpcError, match="load.csv"):
            ask(document, "checkOutput", output=str(model.parent / "load.csv"))


def test_the_commands_of_the_manual_run(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    commands = re.findall(r"^gbomlc (.*)", (ROOT / "docs/runs.md").read_text(encoding="utf-8"), re.MULTILINE)
    printed = [run(*command.split(), cwd=tmp_path) for command in commands]
    assert [one.returncode for one in printed] == [0] * 5
    assert "BATTERY.price: 1 -> 0.5" in printed[3].stdout and (tmp_path / "base.html").exists()
