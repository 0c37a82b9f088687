"""What differs between systems: paths, processes, locks and streams. It also runs under Wine."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from urllib.parse import quote

import pytest
from editor import Editor
from harness import GBOMLC, close_to, run, run_json, write
from sweeping import FILES, MODEL, hard_model, objectives

WINDOWS = sys.platform == "win32"
LIBRARY = "#NODE PART\n#PARAMETERS cost = global.fuel;\n#VARIABLES\n#OBJECTIVES min: cost;\n"


def test_odd_and_long_names(tmp_path):
    folder = tmp_path / "études d'été" / "模型"
    deep = "/".join(["a long folder name that goes on" * 2] * 5)
    prefix = "\\\\?\\" if WINDOWS else ""
    write(type(folder)(prefix + str(folder / deep)), {"modèle é.gboml": MODEL, "load.csv": FILES["load.csv"]})
    assert len(str(folder / deep)) > 300
    assert run_json("solve", f"{deep}/modèle é.gboml", "-o", f"{deep}/résultat.json", cwd=folder)[
        "objective"
    ] == close_to(210)
    assert "résultat.json" in os.listdir(prefix + str(folder / deep))
    assert "in 1 model" in run("check", ".", cwd=folder).stdout
    assert "模型" in run("check", folder / "absent.gboml").stdout
    assert run_json("sweep", f"{deep}/modèle é.gboml", "--grid", "PLANT.capex=1", "-o", f"{deep}/out", cwd=folder)[
        "scenarios"
    ][0]["objective"] == close_to(150)
    with Editor(GBOMLC, folder) as editor:
        assert editor.open(folder / deep / "modèle é.gboml", MODEL).solve()["objective"] == close_to(210)


def test_streams_carry_bytes_unchanged(tmp_path):
    printed = subprocess.run([GBOMLC, "stats", write(tmp_path, FILES)], capture_output=True, check=True).stdout
    assert b"\n" in printed and b"\r" not in printed and b"\x1b" not in printed


def test_backslashes_earn_one_diagnostic_per_file(tmp_path):
    imports = "".join(f'#NODE P{i} = import PART from "parts\\lib.txt";\n' for i in range(3))
    main = write(tmp_path, {**FILES, "plant.gboml": MODEL + imports, "parts/lib.txt": LIBRARY})
    found = [(d["code"], d["severity"]) for d in run_json("check", main)["diagnostics"]]
    assert found == [("windows-model-path", "hint" if WINDOWS else "warning")]


def spellings(path):
    """Other names of the same file."""
    if not WINDOWS:
        return [f"{path.parent}/../{path.parent.name}/./{path.name}"]
    text = str(path)
    return [text[0].lower() + text[1:], text.upper(), text.replace("\\", "/"), "\\\\?\\" + text, text[2:]]


def test_spellings_are_one_file(tmp_path):
    main = write(tmp_path, FILES)
    for spelling in spellings(tmp_path / "load.csv"):
        assert "input of the model" in run_json("solve", main, "-o", spelling, status=2, cwd=tmp_path)["error"]
    assert "in 1 model" in run("check", main, *spellings(main), cwd=tmp_path).stdout


def test_a_document_under_another_spelling_is_the_imported_file(tmp_path):
    main = write(
        tmp_path, {**FILES, "plant.gboml": MODEL + '#NODE P = import PART from "Été.txt";', "Été.txt": LIBRARY}
    )
    path = (tmp_path / "Été.txt").as_posix()
    # As VS Code writes a drive.
    uri = f"file:///{path[0].lower()}%3A{quote(path[2:].upper())}" if WINDOWS else f"file://localhost{quote(path)}"
    with Editor(GBOMLC, tmp_path) as editor:
        library, document = editor.open(uri, LIBRARY), editor.open(main)
        library.replace("global.fuel", "10 * global.fuel")
        assert document.solve()["objective"] == close_to(230)
        assert [target["uri"] for target in document.ask("definition", "import PA@RT")] == [uri]
        library.replace("fuel", "fual")
        assert len(library.errors) == 1


def test_a_document_at_a_root_or_on_a_share_is_analysed():
    # This share is the machine's own drive.
    share = [f"file://127.0.0.1/{os.getcwd()[0]}%24/unsaved-model.gboml"] if WINDOWS else []
    root = f"file:///{os.getcwd()[0].lower()}%3A/" if WINDOWS else "file:///"
    with Editor(GBOMLC) as editor:
        for uri in [root + "unsaved-model.gboml", *share]:
            assert [error["code"] for error in editor.open(uri, LIBRARY.replace("global.fuel", "x")).errors] == [
                "unknown-name"
            ]


def test_a_sweep_resumes(tmp_path):
    write(tmp_path, {**FILES, "table.csv": "scenario,PLANT.capex\r\ncon,1\r\ndear é,5\r\n"})
    command = ["sweep", "plant.gboml", "--scenarios", "table.csv", "-o", "out", "--jobs", 2]
    assert run(*command, cwd=tmp_path).returncode == 0
    assert objectives(tmp_path / "out") == {"con": 150, "dear é": 270}
    assert "0 to solve" in run(*command, cwd=tmp_path).stderr
    assert not list(tmp_path.rglob("*.part"))


def test_a_file_that_is_held_open_loses_nothing(tmp_path):
    main = write(tmp_path, {**FILES, "result.json": "old"})
    with open(tmp_path / "result.json") as held:
        result = run("solve", main, "-o", "result.json", cwd=tmp_path)
        assert held.read() == "old"
    (new,) = tmp_path.glob("result-*.json" if WINDOWS else "result.json")
    assert json.loads(new.read_text())["solution"]["objective"] == close_to(210)
    assert result.returncode == WINDOWS and new.name in result.stderr


def test_a_time_limit_keeps_the_best_solution(tmp_path):
    answer = run_json("solve", write(tmp_path, {"hard.gboml": hard_model()}), "--solver", "cbc", "--time-limit", 4)
    assert answer["status"] == "feasible" and answer["bound"] < answer["objective"]


@pytest.fixture
def busy(tmp_path):
    """Starts a command on the hard model, and returns once its solver has a solution."""
    write(tmp_path, {"hard.gboml": hard_model()})
    started = []

    def start(*arguments):
        options = {"creationflags": subprocess.CREATE_NO_WINDOW} if WINDOWS else {}
        command = [GBOMLC, *arguments, "--solver", "highs", "-v"]
        process = subprocess.Popen(
            command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
        )
        started.append(process)
        assert any("%" in line and "inf" not in line for line in process.stderr)
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_a_second_sweep_finds_the_folder_taken(busy, tmp_path):
    command = ["sweep", "hard.gboml", "--grid", "n.w=@w.csv", "-o", "out"]
    write(tmp_path, {"w.csv": hard_model().split("{")[1].split("}")[0].replace(",", "\n")})
    busy(*command)
    assert "another sweep" in run_json(*command, status=2, cwd=tmp_path)["error"]


def solver_processes(parent):
    if not WINDOWS:
        return subprocess.run(["pgrep", "-P", str(parent)], capture_output=True, text=True).stdout.split()
    entry = (ctypes.c_uint32 * 76)(304)
    system = ctypes.windll.kernel32
    snapshot, found = system.CreateToolhelp32Snapshot(2, 0), []
    more = system.Process32First(snapshot, entry)
    while more:
        # Its console is a child too.
        found += [entry[2]] if entry[8] == parent and bytes(entry)[44:].startswith(b"gbomlc") else []
        more = system.Process32Next(snapshot, entry)
    return found


def has_ended(number):
    if WINDOWS:
        handle = ctypes.windll.kernel32.OpenProcess(0x100000, False, number)
        return not handle or ctypes.windll.kernel32.WaitForSingleObject(handle, 0) == 0
    return subprocess.run(["ps", "-o", "stat=", "-p", number], capture_output=True, text=True).stdout.strip()[:1] in (
        "",
        "Z",
    )


def test_the_solver_ends_with_its_parent(busy):
    process = busy("solve", "hard.gboml")
    (child,) = solver_processes(process.pid)
    assert not has_ended(child)
    process.kill()
    deadline = time.monotonic() + 60
    while not has_ended(child):
        assert time.monotonic() < deadline
        time.sleep(0.1)


# Joins the process's console, where Ctrl-C reaches its solver too.
PRESS_CTRL_C = """import ctypes, sys
system = ctypes.windll.kernel32
system.FreeConsole()
assert system.AttachConsole(int(sys.argv[1])) and system.SetConsoleCtrlHandler(None, True)
assert system.GenerateConsoleCtrlEvent(0, 0)
"""


def test_ctrl_c_keeps_the_best_solution(busy):
    process = busy("solve", "hard.gboml", "--format", "json")
    if WINDOWS:
        subprocess.run([sys.executable, "-c", PRESS_CTRL_C, str(process.pid)], check=True)
    else:
        process.send_signal(signal.SIGINT)
    assert json.loads(process.communicate(timeout=60)[0])["status"] == "feasible"
