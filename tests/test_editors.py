"""The set-ups in editors/, installed as docs/editors.md says, in the real editors."""

import json
import os
import re
import select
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


def environment_of(home):
    return {
        "HOME": str(home),
        "LANG": "C.UTF-8",
        "TERM": "xterm-256color",
        "PATH": f"{GBOMLC.parent}{os.pathsep}{os.environ['PATH']}",
        "GBOMLC_RUNS": os.environ["GBOMLC_RUNS"],
    }


def drive(home, *command):
    write(home / "work", {"plant.txt": MODEL, "notes.txt": "A model starts with\n#TIMEHORIZON\n"})
    result = subprocess.run(
        command,
        cwd=home / "work",
        env=environment_of(home),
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
    """Runs the commands of the documentation as they stand, then mends and solves a model in a terminal."""
    commands = (ROOT / "docs/editors.md").read_text().split("## Helix")[1].split("```sh\n")[1].split("```")[0]
    health = drive(tmp_path, "sh", "-ec", f"cd '{ROOT}'\n{commands}\nhx --health gboml >&2")
    assert health.count("✓") >= 5 and "✘" not in health

    import pty  # Windows has none.

    model = write(tmp_path / "work", {"plant.gboml": MODEL})
    write(tmp_path, {".config/helix/config.toml": "[editor.lsp]\ndisplay-messages = true\n"})
    terminal, inside = pty.openpty()
    screen = b""

    def press(keys, awaited):
        nonlocal screen
        os.write(terminal, keys.encode())
        screen = b""
        while not re.search(awaited.replace(" ", " *").encode(), re.sub(rb"\x1b\[[0-9;?]*[A-Za-z]", b"", screen)):
            assert select.select([terminal], [], [], 20)[0], f"never saw {awaited}: {screen[-1500:]}"
            screen += os.read(terminal, 1 << 16)

    command = ["sh", "-c", f"stty rows 40 cols 160; exec hx {model.name}:8:14"]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), inside)
    with subprocess.Popen(
        command, cwd=model.parent, env=environment_of(tmp_path), start_new_session=True, **streams
    ) as helix:
        try:
            press("", "unknown name")
            press(" a", "capacity.*Solve")
            press("\r:write\r", "written")
            assert model.read_text() == MODEL.replace("capacty", "capacity")
            press("gg a", "Solve")
            press("\r", "objective 210")
        finally:
            helix.kill()
            os.close(terminal)
            os.close(inside)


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
