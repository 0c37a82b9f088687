"""The set-ups in editors/, installed as docs/editors.md says, in the real editors."""

import json
import os
import shutil
import subprocess
import tomllib

import pytest
from harness import GBOMLC, ROOT, run_json, write
from test_lsp_spine import FIRST_SESSIONS

GRAMMAR = ROOT / "grammar" / "tree-sitter-gboml"

# The plant must meet the peak of 30 at 3 a unit, and burns fuel at 2: 210, or 170 for the first two steps.
MODEL = """// A plant, costs in €
#TIMEHORIZON T = 3;
#NODE PLANT
#VARIABLES
internal: capacity;
external: power[T];
#CONSTRAINTS
power[t] <= capacty;
#OBJECTIVES
min: 3 * capacity;
min: 2 * power[t];
#HYPEREDGE GRID
#PARAMETERS load = {10, 30, 20};
#CONSTRAINTS PLANT.power[t] == load[t];
"""


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def drive(home, *command):
    write(home / "work", {"plant.txt": MODEL, "notes.txt": "A model starts with\n#TIMEHORIZON\n"})
    environment = {"HOME": str(home), "LANG": "C.UTF-8", "PATH": f"{GBOMLC.parent}{os.pathsep}{os.environ['PATH']}"}
    environment["GBOMLC_RUNS"] = os.environ["GBOMLC_RUNS"]
    result = subprocess.run(
        command,
        cwd=home / "work",
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert result.returncode == 0, result.stderr[-3000:]
    return result.stderr


@needs("nvim")
def test_neovim(tmp_path):
    config = tmp_path / ".config" / "nvim"
    shutil.copytree(ROOT / "editors" / "neovim", config / "plugin")
    shutil.copytree(GRAMMAR / "queries", config / "queries" / "gboml")
    (config / "parser").mkdir()
    source = GRAMMAR / "src"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-I", source, source / "parser.c", "-o", config / "parser/gboml.so"], check=True
    )
    assert "optimal" in drive(tmp_path, "nvim", "--headless", "-n", "-S", ROOT / "tests/editors/neovim.lua").lower()


@needs("nvim")
@FIRST_SESSIONS
def test_first_session_in_neovim(tmp_path, case):
    shutil.copytree(ROOT / "editors" / "neovim", tmp_path / ".config/nvim/plugin")
    trial = ["solve", case["path"], "--horizon", 168]
    objectives = [run_json(*trial, *change)["objective"] for change in ([], ["--set", case["cost"][2]])]
    write(tmp_path, {"work/case.json": json.dumps({**case, "path": str(case["path"]), "objectives": objectives})})
    drive(tmp_path, "nvim", "--headless", "-n", "-S", ROOT / "tests/editors/neovim_session.lua")


@needs("emacs")
def test_emacs(tmp_path):
    files = ["-l", ROOT / "editors/emacs/gboml-mode.el", "-l", ROOT / "tests/editors/emacs.el"]
    printed = drive(
        tmp_path, "emacs", "--batch", "-f", "package-initialize", *files, "-f", "ert-run-tests-batch-and-exit"
    )
    assert "2 results as expected" in printed


@needs("hx")
def test_helix(tmp_path):
    """Runs the commands of the documentation as they stand."""
    commands = (ROOT / "docs/editors.md").read_text().split("## Helix")[1].split("```sh\n")[1].split("```")[0]
    health = drive(tmp_path, "sh", "-ec", f"cd '{ROOT}'\n{commands}\nhx --health gboml >&2")
    assert health.count("✓") >= 5 and "✘" not in health


def test_helix_configuration_starts_the_server():
    """Debian has no Helix, so this follows the file as Helix would."""
    settings = tomllib.loads((ROOT / "editors/helix/languages.toml").read_text())
    server = settings["language-server"][settings["language"][0]["language-servers"][0]]
    request = '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}'
    answer = subprocess.run(
        [GBOMLC.parent / server["command"], *server["args"]],
        input=f"Content-Length: {len(request)}\r\n\r\n{request}".encode(),
        capture_output=True,
        timeout=60,
    )
    assert b'"gboml.solve"' in answer.stdout
    assert settings["grammar"][0]["source"]["path"].endswith(str(GRAMMAR.relative_to(ROOT)))


def test_the_starter_model_is_clean_and_builds_some_of_everything(tmp_path):
    starter = ROOT / "editors/vscode/guide/island.gboml"
    assert run_json("solve", starter, "-o", tmp_path / "r.json")["diagnostics"] == []
    nodes = json.loads((tmp_path / "r.json").read_text())["solution"]["elements"]
    assert all(nodes[name]["variables"]["capacity"]["values"][0] > 10 for name in ("SOLAR", "WIND", "BATTERY"))
    assert run_json("fmt", starter, "--check")["changed"] == []
