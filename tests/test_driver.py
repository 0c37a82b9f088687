"""What the driver decides for every front end: what may be replaced, what is dropped, and what a release left."""

import json
import os
import shutil

import jsonschema
import pytest
from editor import Editor, RpcError
from harness import CORPUS, GBOMLC, ROOT, close_to, errors, needs_corpus, run, run_json, write
from sweeping import FILES, MODEL, objectives, stamps

LIMITED = MODEL.replace("capacity <= limit", "site: capacity <= limit") + (
    "#NODE SPARE #PARAMETERS p = 1;\n#NODE INNER #VARIABLES #OBJECTIVES min: 100;\n#VARIABLES #OBJECTIVES min: 1000;\n"
)


@pytest.fixture
def folder(tmp_path):
    write(tmp_path, {**FILES, "gboml.json": "{}", "other.csv": "1\n2\n3\n", "sub/keep": "", "second.lp": MODEL})
    (tmp_path / "link.csv").symlink_to("load.csv")
    (tmp_path / "link.mps").symlink_to("plant.gboml")
    (tmp_path / "here").symlink_to(".")
    os.link(tmp_path / "load.csv", tmp_path / "hard.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}
    yield tmp_path
    assert {path: path.read_bytes() for path in before} == before


SPELLINGS = ["load.csv", "sub/../load.csv", "here/load.csv", "link.csv", "hard.csv", "gboml.json", "sub/gboml.json"]


@pytest.mark.parametrize("name", [*SPELLINGS, "link.mps", "second.lp"])
def test_no_command_replaces_an_input(folder, name):
    command = "export" if name.endswith(("mps", "lp")) else "solve"
    # Replacing a series for one run does not make its file any less the user's.
    for options in ([], ["--set", "GRID.load=@other.csv"]):
        assert (
            "choose another name"
            in run_json(command, "plant.gboml", "-o", name, *options, status=2, cwd=folder)["error"]
        )


@pytest.mark.parametrize("name", [*SPELLINGS, "link.mps", "second.lp"])
def test_the_server_replaces_no_input(folder, name):
    with Editor(GBOMLC, folder) as editor:
        document = editor.open(folder / "plant.gboml")
        document.solve()
        with pytest.raises(RpcError, match="choose another name"):
            editor.answer(document.command("export", output=f"{folder}/{name}"))


def test_the_server_spares_what_became_an_input_after_the_solve(folder):
    with Editor(GBOMLC, folder) as editor:
        document = editor.open(folder / "plant.gboml")
        document.solve()
        document.replace("load.csv", "other.csv")
        for name in ("other.csv", "load.csv"):
            with pytest.raises(RpcError, match="input of the model"):
                editor.answer(document.command("export", output=str(folder / name)))


def test_logs_and_legacy_outputs_replace_no_input(folder):
    (folder / "plant.out").symlink_to("load.csv")
    for flags in (["--log"], ["--row_csv", "--output", "load"], ["--solver-option", "log_file=load.csv"]):
        result = run("plant.gboml", "--highs", *flags, cwd=folder)
        assert result.returncode == 2 and "input of the model" in result.stderr


@pytest.mark.parametrize("data", ["out/summary.csv", "out/results/GRID.scale=1.json"])
def test_a_sweep_replaces_no_input(tmp_path, data):
    text = MODEL.replace('import "load.csv";', f'import "{data}"; scale = 1;')
    write(tmp_path, {"plant.gboml": text, data: FILES["load.csv"]})
    assert (
        "input"
        in run_json("sweep", "plant.gboml", "--grid", "GRID.scale=1", "-o", "out", status=2, cwd=tmp_path)["error"]
    )
    assert (tmp_path / data).read_text() == FILES["load.csv"]


def test_a_refused_option_is_wrong_usage_everywhere(folder):
    message = run_json("solve", folder / "plant.gboml", "--solver", "cbc", "--solver-option", "nonsense=1", status=2)[
        "error"
    ]
    with Editor(GBOMLC, folder) as editor:
        document = editor.open(folder / "plant.gboml")
        for command in ("solve", "explain"):
            with pytest.raises(RpcError) as caught:
                editor.answer(document.command(command, solver="cbc", solverOptions={"nonsense": 1}))
            assert (caught.value.code, str(caught.value)) == (-32602, message)


def test_solvers_run_in_the_users_folder(folder):
    run_json("solve", "../plant.gboml", "--solver", "highs", "--solver-option", "log_file=cli.log", cwd=folder / "sub")
    with Editor(GBOMLC, folder) as editor:
        editor.open(folder / "plant.gboml").solve(solver="highs", solverOptions={"log_file": "server.log"})
    assert (folder / "sub/cli.log").is_file() and (folder / "server.log").is_file()


@pytest.mark.parametrize(
    ("variables", "threads"),
    [({"SLURM_CPUS_PER_TASK": "1"}, 1), ({"SLURM_CPUS_PER_TASK": "999"}, len(os.sched_getaffinity(0)))],
)
def test_threads_follow_slurm(folder, variables, threads):
    log = run("solve", folder / "plant.gboml", "--solver", "gurobi", "-v", env={**os.environ, **variables}).stderr
    assert f"Threads to value {threads}" in log


@pytest.fixture
def limited(tmp_path):
    return write(tmp_path, {**FILES, "plant.gboml": LIMITED})


@pytest.mark.parametrize(
    ("drops", "objective"),
    [(["SPARE"], 210), (["SPARE.INNER"], 1210), (["SPARE", "SPARE.INNER", "SPARE"], 210), (["GRID", "PLANT"], 1100)],
)
def test_drop(limited, drops, objective):
    flags = [word for path in drops for word in ("--drop", path)]
    assert run_json("solve", limited, *flags, "--set", "SPARE.p=2")["objective"] == close_to(objective)


def test_dropping_a_constraint_from_settings_and_the_server(limited):
    write(limited.parent, {"gboml.json": '{"set": {"PLANT.limit": 5}, "drop": ["SPARE"]}'})
    jsonschema.validate({"drop": ["SPARE"]}, json.loads((ROOT / "docs/gboml.schema.json").read_text()))
    assert run_json("solve", limited, status=3)["status"] == "infeasible"
    assert run_json("solve", limited, "--drop", "PLANT.site")["objective"] == close_to(210)
    with Editor(GBOMLC, limited.parent) as editor:
        document = editor.open(limited)
        assert document.solve(drop=["PLANT.site"])["objective"] == close_to(210)
        assert not document.errors


def test_dropping_what_is_used_is_an_error_at_the_use(limited):
    (error,) = errors(run_json("check", limited, "--drop", "PLANT", status=1))
    assert (error["line"], error["column"]) == (10, 14) and "`PLANT` is dropped" in error["message"]


@pytest.mark.parametrize(
    ("path", "hint"), [("PLANT.sit", "`PLANT.site`"), ("INNER", "`SPARE.INNER`"), ("A B", "a path is")]
)
def test_an_unknown_drop_is_wrong_usage(limited, path, hint):
    for command in ("check", "solve"):
        assert hint in run_json(command, limited, "--drop", path, status=2)["error"]


def test_an_unknown_option_is_named(limited):
    assert "no option `--per`" in run_json("sensitivity", limited, "--per", "PLANT.power", status=2)["error"]


def test_drop_in_a_scenario_table(limited):
    table = "scenario,drop,PLANT.limit\nall,,\nlean,SPARE  PLANT.site,5\nsmall,SPARE,5\n"
    write(limited.parent, {"table.csv": table})
    run_json("sweep", limited, "--scenarios", "table.csv", "-o", "out", status=3, cwd=limited.parent)
    assert objectives(limited.parent / "out") == {"all": 1310, "lean": 210, "small": "infeasible"}


RELEASED = CORPUS.parent / "released"


@needs_corpus
@pytest.mark.parametrize("release", sorted(path.name for path in RELEASED.glob("*/")))
def test_what_a_release_wrote_still_holds(release, tmp_path):
    copy = shutil.copytree(RELEASED / release, tmp_path / "copy", copy_function=shutil.copyfile)
    for path in [copy, *copy.rglob("*/")]:
        path.chmod(0o755)
    summary, before = (copy / "study/summary.csv").read_bytes(), stamps(copy / "study")
    result = run("sweep", "microgrid.gboml", "--scenarios", "scenarios.csv", "-o", "study", cwd=copy)
    assert result.returncode == 0 and "0 to solve, 4 already finished" in result.stderr
    assert stamps(copy / "study") == before
    # Columns may be added on the right.
    for old, new in zip(summary.splitlines(), (copy / "study/summary.csv").read_bytes().splitlines(), strict=True):
        assert new.startswith(old + b",")

    run_json("export", "microgrid.gboml", "-o", "new.mps", cwd=copy)
    assert (copy / "new.mps").read_bytes() == (copy / "model.mps").read_bytes()
    run_json("solve", "microgrid.gboml", "--detailed", "-o", "new.json", "-o", "new.csv", cwd=copy)
    old, new = (json.loads((copy / name).read_text()) for name in ("result.json", "new.json"))
    assert new["model"] == old["model"] and new["solution"]["objective"] == close_to(old["solution"]["objective"])
    old, new = (
        [line.split(",") for line in (copy / name).read_text().splitlines()] for name in ("result.csv", "new.csv")
    )
    assert [(row[0], len(row)) for row in new if "not_unique" not in row[0]] == [(row[0], len(row)) for row in old]
