"""`gbomlc sweep` on one machine."""

import fcntl
import json
import re
import resource
import shlex
import shutil
import signal
import subprocess
import time

import pytest
from harness import EXAMPLE, GBOMLC, HUB, ROOT, close_to, needs_corpus, run, run_json, write
from sweeping import FILES, MODEL, objectives, stamps, summary

TABLE = "scenario,PLANT.capex,global.fuel\nbase,,\ndear,10,\nclean,4,0.5\n"
SWEEP = ["sweep", "plant.gboml", "-o", "out"]


@pytest.fixture
def sweep(tmp_path):
    write(tmp_path, FILES)

    def go(table, *options, status=0, **more):
        if table is not None:
            write(tmp_path, {"table.csv": table})
            options = ("--scenarios", "table.csv", *options)
        result = run(*SWEEP, *options, cwd=tmp_path, **more)
        assert result.returncode == status, result.stdout + result.stderr
        return result

    return go


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.mark.parametrize("jobs", [1, 3])
def test_summary_and_results(sweep, out, jobs):
    printed = sweep(TABLE, "--jobs", jobs)
    assert list(objectives(out).items()) == [("base", 210), ("dear", 420), ("clean", 150)]
    row = summary(out)[1]
    assert (row["status"], row["PLANT.capex"], row["global.fuel"]) == ("optimal", "10", "")
    assert (float(row["cost(PLANT)"]), float(row["PLANT.capacity"])) == (close_to(420), close_to(30))
    result = json.loads((out / row["result"]).read_text())
    assert result["model"]["nodes"]["PLANT"]["parameters"]["capex"] == [10]
    assert result["solution"]["elements"]["PLANT"]["variables"]["power"]["values"] == close_to([10, 30, 20])
    assert "[3/3]" in printed.stderr and " left" in printed.stderr


def test_json_output(sweep):
    answer = json.loads(sweep(TABLE, "--format", "json").stdout)
    assert [(one["scenario"], round(one["objective"])) for one in answer["scenarios"]] == [
        ("base", 210),
        ("dear", 420),
        ("clean", 150),
    ]
    assert answer["diagnostics"] == []


def test_scenario_wins_over_set_which_wins_over_the_model(sweep, out):
    sweep(TABLE, "--set", "PLANT.capex=1", "--horizon", 2)
    assert objectives(out) == {"base": 110, "dear": 380, "clean": 140}


def test_grid(sweep, out):
    sweep(None, "--grid", "PLANT.capex=1,2", "--grid", "global.fuel=0.1:0.1:0.3")
    assert objectives(out) == {
        f"PLANT.capex={capex} global.fuel={fuel}": round(30 * capex + 60 * fuel, 6)
        for capex in (1, 2)
        for fuel in (0.1, 0.2, 0.3)
    }
    assert [row["start"] for row in summary(out)].count("cold") == 1


def test_grid_multiplies_a_table(sweep, out):
    sweep("scenario,PLANT.capex\na,1\nb,2\n", "--grid", "global.fuel=0,1")
    assert list(objectives(out).values()) == [30, 90, 60, 120]


def test_series_and_vectors_as_values(tmp_path, sweep, out):
    write(
        tmp_path, {"tables/t.csv": 'scenario,GRID.load\nfile,@low.csv\nlist,"{2,2,2}"\n', "tables/low.csv": "1\n1\n1\n"}
    )
    sweep(None, "--scenarios", "tables/t.csv")
    assert objectives(out) == {"file": 9, "list": 18}


CLEAN = "scenario,PLANT.capex,global.fuel\nété,1200.5,0.07\nb,,1\n"


@pytest.mark.parametrize(
    "table",
    [
        CLEAN,
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("cp1252"),
        "scenario;PLANT.capex;global.fuel\nété;1200,5;0,07\nb;;1\n",
        "sep=;\nScenario;PLANT.capex;global.fuel;;\nété;1.200,5;7 %;;\n;;;;\nb;;1;;\n\n",
        'Scenarios, second draft,,\n,,\n"scenario", PLANT.capex ,global.fuel\n\nété,"1,200.5",7%\nb, ,1',
        'scenario,PLANT.capex,global.fuel\nété,"1\u202f200,5","0,07"\nb,,1\n',
        ",global.fuel,scenario,PLANT.capex\n0,7E-02,été,1200.5\n1,1.0,b\n",
    ],
)
def test_tables_as_spreadsheets_save_them(sweep, out, table):
    sweep(table)
    assert objectives(out) == {"été": 36019.2, "b": 150}


@pytest.mark.parametrize(
    ("table", "status", "message"),
    [
        ("", 2, "table.csv:1: found no header"),
        (b"PK\x03\x04\0\0", 2, "save the sheet as CSV"),
        ("scenario,PLANT.capex\n", 2, "no scenarios"),
        ("scenario,PLANT.capx\na,1\n", 2, "did you mean `PLANT.capex`"),
        ("scenario,PLANT.capx\na,\n", 2, "did you mean `PLANT.capex`"),
        ("scenario,global.fule\na,1\n", 2, "did you mean `global.fuel`"),
        ("scenario,PLANT.capex,PLANT.capex\na,1,2\n", 2, "occurs twice"),
        ("scenario,PLANT.capex\na,1\na,2\n", 2, "table.csv:3: the scenario `a` is already on line 2"),
        ("scenario,PLANT.capex\na,1\n,2\n", 2, "table.csv:3: this scenario has no name"),
        ("scenario,PLANT.capex\na,1,5\n", 2, "table.csv:2: `5` stands in column 3"),
        ('scenario,PLANT.capex\na,"1,250"\n', 2, "could mean 1250 or 1.25"),
        ("scenario;PLANT.capex\na;1.250\nb;0,5\n", 2, "could mean 1.25 or 1250"),
        ("scenario,PLANT.capex\na,1\nb,01/02/2024\n", 2, "table.csv:3: under `PLANT.capex`, `01/02/2024` is a date"),
        ("scenario,PLANT.capex\na,(0.5)\n", 2, "write a minus sign"),
        ('scenario,PLANT.capex\n"a,1\nb,2\n', 2, "table.csv:2: a quote"),
        ("scenario,PLANT.capex\na,1\nb,#N/A\n", 2, "table.csv:3"),
        ("scenario,PLANT.capex\na,1\nb,high\n", 1, "table.csv:3"),
        ("scenario,GRID.load\na,\nb,@absent.csv\n", 1, "absent.csv"),
        ("scenario,PLANT.lifetime\na,1\nb,0\n", 1, "table.csv:3"),
    ],
)
def test_bad_tables_stop_before_the_first_solve(sweep, out, table, status, message):
    result = sweep(table, status=status)
    assert message in result.stdout + result.stderr
    assert not out.exists()


@pytest.mark.parametrize(
    "grid", ["PLANT.capex", "PLANT.capex=", "PLANT.capex=1:0:2", "PLANT.capex=1:1e-9:2", "PLANT.capex=1,1", "X.y=1"]
)
def test_bad_grids(sweep, out, grid):
    assert "--grid" in sweep(None, "--grid", grid, status=2).stderr
    assert not out.exists()


def test_names_stay_text_and_inside_the_folder(tmp_path, sweep, out):
    names = ["../../up", "/abs", "..", "=1+1", "@x", "a;=2", 'q"uo,te', "a/b", "a_b", "summary", "x" * 400, "\x1b[31m"]
    rows = "".join('"{}",{}\n'.format(name.replace('"', '""'), i) for i, name in enumerate(names))
    printed = sweep("scenario,PLANT.capex\n" + rows)
    assert {path.name for path in tmp_path.iterdir()} == {*FILES, "table.csv", "out"}
    assert len(stamps(out)) == len(names)
    shown = [row["scenario"] for row in summary(out)]
    assert shown == [*names[:3], "'=1+1", "'@x", "a;'=2", *names[6:]]
    assert "\x1b" not in printed.stdout + printed.stderr


def test_a_failed_scenario_does_not_stop_the_others(sweep, out):
    table = "scenario,PLANT.limit\na,40\nsmall,5\nb,60\n"
    for _ in range(2):
        sweep(table, status=3)
        assert objectives(out) == {"a": 210, "small": "infeasible", "b": 210}
    sweep(table.replace("a,40", "a,1"), status=3)
    assert set(stamps(out)) == {"b"}


def test_only_what_changed_is_solved_again(tmp_path, sweep, out):
    table = "scenario,PLANT.capex,GRID.load\na,1,\nb,2,\nc,3,@low.csv\n"
    write(tmp_path, {"low.csv": "1\n1\n1\n"})
    sweep(table)

    def redone(files, *options):
        before = stamps(out)
        write(tmp_path, {**files, "unrelated.txt": ""})
        sweep(None, "--scenarios", "table.csv", *options)
        return {name for name, stamp in stamps(out).items() if stamp != before.get(name)}

    assert redone({}, "--jobs", 2) == set()
    assert redone({"plant.gboml": "// a comment\n" + MODEL}) == set()
    assert redone({"table.csv": table.replace("b,2", "b,5") + "d,4,\n"}) == {"b", "d"}
    assert redone({"low.csv": "2\n2\n2\n"}) == {"c"}
    assert redone({"load.csv": "10\n40\n20\n"}) == {"a", "b", "d"}
    assert redone({"out/results/a.json": "{", "out/state/b.record": ""}) == {"a", "b"}
    assert redone({"plant.gboml": MODEL.replace("min: global", "min: 2 * global")}) == {"a", "b", "c", "d"}
    assert objectives(out) == {"a": 320, "b": 480, "c": 30, "d": 440}
    assert redone({}, "--gap", "0.1") == {"a", "b", "c", "d"}


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_goes_on_after_being_ended(tmp_path, sweep, out, ending):
    grid = ["--grid", "PLANT.capex=1:300"]
    # Nobody reads the progress, and the pipe is small, so the sweep cannot finish before the signal.
    process = subprocess.Popen([GBOMLC, *SWEEP, *grid], cwd=tmp_path, stderr=subprocess.PIPE, pipesize=4096)
    while len(list(out.glob("state/*.record"))) < 3:
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(ending)
    process.communicate()
    assert process.returncode != 0
    finished = {name: stamp for name, stamp in stamps(out).items() if (out / f"state/{name}.record").exists()}
    assert 3 <= len(finished) < 300
    sweep(None, *grid)
    assert list(objectives(out).values()) == [30 * capex + 120 for capex in range(1, 301)]
    assert finished.items() <= stamps(out).items()


def test_goes_on_after_the_disk_refused_a_result(tmp_path, sweep, out):
    write(tmp_path, {"long.csv": "1.2345678\n" * 100_000})
    table = "scenario,PLANT.capex,GRID.load\na,1,\nbig,2,@long.csv\nc,3,\n"

    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    assert "big.json" in sweep(table, status=1, preexec_fn=small_disk).stderr
    before = stamps(out)
    assert [path.name for path in (out / "results").iterdir()] == ["a.json"]
    sweep(table)
    assert objectives(out) == {"a": 150, "big": round(8 * 1.2345678, 6), "c": 210}
    assert stamps(out)["a"] == before["a"]


def test_a_folder_of_another_format_or_in_use_is_left_alone(sweep, out):
    sweep(TABLE)
    assert json.loads((out / "sweep.json").read_text()) == {"format": 1}
    with open(out / "state/lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another sweep" in sweep(TABLE, status=2).stderr
    write(out, {"sweep.json": '{"format": 2}'})
    assert "format 2" in sweep(TABLE, status=2).stderr


@needs_corpus
def test_warm_starts_give_the_optima_of_cold_solves(tmp_path, out):
    path = "SOLAR_PV_PLANTS.full_capex"
    assert run("sweep", HUB, "--horizon", 168, "--grid", f"{path}=360,400,380", "-o", out).returncode == 0
    assert [row["start"] for row in summary(out)] == ["cold", "warm", "warm"]
    for row in summary(out):
        cold = run_json("solve", HUB, "--horizon", 168, "--set", f"{path}={row[path]}")
        assert float(row["objective"]) == close_to(cold["objective"])


def test_the_guide(tmp_path):
    guide = (ROOT / "docs/sweep.md").read_text()
    shutil.copytree(EXAMPLE.parent, tmp_path / "examples/microgrid")
    assert (EXAMPLE.parent / "scenarios.csv").read_text() in guide
    commands = [
        line for line in re.findall(r"^gbomlc (sweep examples.*)", guide, re.MULTILINE) if "--slurm" not in line
    ]
    assert len(commands) == 2
    for command in commands:
        assert run(*shlex.split(command), cwd=tmp_path).returncode == 0
    assert objectives(tmp_path / "study")["today"] == pytest.approx(405.5404, abs=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        "Scenario,GLOBAL.FUEL,plant.Capex\na,1,2\nb,3,4\n",
        "scenario,Notes,global.fuel,PLANT.capex,comment\na,cheap,1,2,\nb,,3,4,see above\n",
        "scenario,global.fuel,PLANT.capex\n,EUR/MWh,EUR/MW\na,1,2\nb,3,4\nTotal,4,6\n",
        "Here it is:\n```csv\nscenario,global.fuel,PLANT.capex\na,1,2\nb,3,4\n```\nGood luck!\n",
        "| scenario | global.fuel | PLANT.capex |\n|---|--:|---|\n| a | 1 | 2 |\n| b | 3 | 4 |\n",
    ],
)
def test_what_surrounds_the_scenarios_is_passed_over(tmp_path, table):
    write(tmp_path, FILES | {"t.csv": table})
    run_json("sweep", "plant.gboml", "--scenarios", "t.csv", "-o", "out", cwd=tmp_path)
    assert objectives(tmp_path / "out") == {"a": 120, "b": 300}


@pytest.mark.parametrize("heading", ["plant.capex", "description"])
def test_an_ambiguous_or_unknown_heading_stays_an_error(tmp_path, heading):
    model = FILES["plant.gboml"].replace("limit = 50;", "limit = 50; CAPEX = 1;")
    write(tmp_path, FILES | {"plant.gboml": model, "t.csv": f"scenario,{heading}\na,1\n"})
    result = run("sweep", "plant.gboml", "--scenarios", "t.csv", "-o", "out", cwd=tmp_path)
    assert result.returncode == 2 and heading in result.stderr
