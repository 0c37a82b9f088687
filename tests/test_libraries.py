"""Imports, libraries in the context of their importers, overrides and gboml.json."""

import json

import jsonschema
import pytest
from harness import ROOT, close_to, errors, run_json, write

UNIT = """\
#NODE unit
#PARAMETERS floor = 1; twice = 2 * floor; d = {1, 2, 3};
#VARIABLES external: x[T];
#CONSTRAINTS x[i] >= twice * d[i] + global.tax for i in [0:T-1];
#OBJECTIVES min: x[t];
"""
HEAD = "#TIMEHORIZON T = 3; #GLOBAL tax = 10;\n"
PLAIN = {"main.txt": HEAD + '#NODE a = import unit from "lib.txt";', "lib.txt": UNIT}


def objective(path, *flags, **options):
    return run_json("solve", path, "--solver", "cbc", *flags, **options)["objective"]


def listed(folder, *flags, status=0):
    found = run_json("check", ".", *flags, cwd=folder, status=status)["diagnostics"]
    return [(d["file"], d["severity"], d["code"]) for d in found if d["severity"] != "hint"]


def test_both_lists_of_an_import_of_an_import_apply(tmp_path):
    middle = '#NODE outer #NODE m = import unit from "lib.txt" with floor = 2; d = {0, 0, 1}; #VARIABLES'
    main = (
        HEAD + '#NODE a = import outer.m from "middle.txt" with twice = a.floor + unit.floor + m.floor; d = {0, 1, 1};'
    )
    assert objective(write(tmp_path, {"main.txt": main, "middle.txt": middle, "lib.txt": UNIT})) == close_to(42)


def test_renamings_apply_at_once_and_inside_sums(tmp_path):
    library = "#LINK e #CONSTRAINTS sum(a.x[i] for i in [0:2]) >= 2 * b.x[0] + 100;"
    nodes = '#NODE a = import unit from "lib.txt"; #NODE b = import unit from "lib.txt" with floor = 0;'
    main = HEAD + nodes + '#LINK e = import e from "e.txt" with a <- b; b <- a; unused <- a;'
    assert objective(write(tmp_path, {"main.txt": main, "e.txt": library, "lib.txt": UNIT})) == close_to(42 + 124)


def test_a_replaced_definition_is_never_read(tmp_path):
    files = {
        "main.txt": PLAIN["main.txt"][:-1] + " with d = {1, 2, 3};",
        "lib.txt": UNIT.replace("{1, 2, 3}", 'import "no.csv"'),
    }
    assert objective(write(tmp_path, files)) == close_to(42)
    assert listed(tmp_path) == []


def test_a_folder_has_entries_libraries_and_other_text(tmp_path):
    write(
        tmp_path, PLAIN | {"lib.txt": "#TIMEHORIZON T = 99;\n" + UNIT, "notes.txt": "# Notes\nx = 1", "data.txt": "1 2"}
    )
    write(tmp_path, {"binary.txt": b"\0\1", ".hidden/broken.gboml": "#NODE", "requirements.txt": "#pinned\nnumpy"})
    assert listed(tmp_path) == []
    assert errors(run_json("check", tmp_path / "lib.txt", status=1))[0]["code"] == "index-out-of-range"


def test_blocks_that_nobody_imports_only_warn(tmp_path):
    spare = '#NODE spare #PARAMETERS d = import "no.csv"; #VARIABLES internal: y; #CONSTRAINTS y * y >= global.own;'
    write(tmp_path, PLAIN | {"lib.txt": "#GLOBAL own = 1;\n" + UNIT + spare})
    assert listed(tmp_path) == [
        ("lib.txt", "warning", "missing-data-file"),
        ("lib.txt", "warning", "product-of-variables"),
    ]


def test_a_library_without_context(tmp_path):
    write(tmp_path, {"lib.txt": UNIT.replace("#OBJECTIVES min: x[t];", "x[0] >= global.other * nothing;")})
    assert listed(tmp_path, status=1) == [("lib.txt", "warning", "no-context"), ("lib.txt", "error", "unknown-name")]


def test_files_that_only_import_each_other_report_the_cycle(tmp_path):
    write(tmp_path, {"a.txt": '#NODE a = import b from "b.txt";', "b.txt": '#NODE b = import a from "a.txt";'})
    assert ("b.txt", "error", "import-cycle") in listed(tmp_path, status=1)


def test_faults_name_their_chain_and_shared_ones_come_once(tmp_path):
    site = '#NODE site\n#NODE short = import unit from "lib.txt" with d = {1};\n#VARIABLES'
    copies = "".join(f'#NODE a{i} = import unit from "lib.txt";\n' for i in range(5))
    main = HEAD + '#NODE s = import site from "site.txt";\n' + copies
    write(tmp_path, {"main.txt": main, "site.txt": site, "lib.txt": UNIT.replace("x[t];", "x[t] * typo;")})
    overrun, typo = errors(run_json("check", tmp_path, status=1))
    assert overrun["message"].endswith("(in `s.short`, imported at site.txt:2, from main.txt:2)")
    assert typo["message"].endswith("and in 5 other instances)")


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("global.tax=0", 12),
        ("a.floor=global.tax / 5", 54),
        ("a.d={0, 0, T}", 36),
        ("a.d=@other data.csv", 60),
        ("global.extra=2 * tax", 42),
    ],
)
def test_set(tmp_path, setting, expected):
    write(tmp_path, {"model/" + name: text for name, text in PLAIN.items()} | {"other data.csv": "5 5 5"})
    assert objective("model/main.txt", "--set", setting, cwd=tmp_path) == close_to(expected)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("a.flor=1", "did you mean `a.floor`"),
        ("tax=1", "did you mean `global.tax`"),
        ("a.x=1", "no parameter `a.x`"),
        ("a.floor=0,5", "a value is a number"),
        ("a.floor=1; twice = 2", "a value is a number"),
        ("a.floor", "NAME=VALUE"),
    ],
)
@pytest.mark.parametrize("target", ["main.txt", "."])
def test_a_bad_set_is_wrong_usage(tmp_path, target, setting, words):
    write(tmp_path, PLAIN)
    assert words in run_json("check", target, "--set", setting, cwd=tmp_path, status=2)["error"]


def test_a_fault_in_a_set_value_shows_at_the_parameter(tmp_path):
    write(tmp_path, PLAIN)
    (found,) = errors(run_json("check", "main.txt", "--set", "a.floor=1/0", cwd=tmp_path, status=1))
    assert (found["file"], found["line"]) == ("lib.txt", 2) and "`a.floor`" in found["message"]


def test_settings_file_and_flags(tmp_path):
    settings = {
        "entries": ["deep/main.txt"],
        "horizon": 2,
        "lenient": False,
        "set": {"global.tax": 1, "a.d": "@d.csv", "a.floor": [2]},
        "drop": [],
        "solver": "cbc",
        "timeLimit": 60,
        "gap": 0.01,
        "threads": 1,
        "solverOptions": {},
        "severities": {"unconnected-variable": "off"},
        "limits": {"matrix": 1e6},
        "per": "a.d",
        "start": "2015-01-01",
        "stepHours": 1,
        "runsMegabytes": 100,
    }
    schema = json.loads((ROOT / "docs/gboml.schema.json").read_text())
    jsonschema.validate(settings, schema)
    assert set(schema["properties"]) == {"$schema", *settings}
    path = write(tmp_path / "deep", PLAIN)
    write(tmp_path, {"gboml.json": json.dumps(settings), "d.csv": "1 1 1"})
    solved = run_json("solve", path)
    assert (solved["objective"], solved["solver"], solved["diagnostics"]) == (close_to(10), "cbc", [])
    assert objective(path, "--horizon", 3, "--set", "global.tax=0") == close_to(12)


def test_a_lint_can_be_made_an_error(tmp_path):
    write(tmp_path, PLAIN | {"gboml.json": '{"severities": {"unconnected-variable": "error"}}'})
    assert listed(tmp_path, status=1) == [("lib.txt", "error", "unconnected-variable")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{\n"horizon": 1,,}', "not valid JSON"),
        ('{\n"horizn": 1}', "did you mean `horizon`"),
        ('{\n"horizon": "long"}', "whole number"),
        ('{\n"solverLibrary": "evil.so"}', "unknown setting"),
        ('{\n"entries": ["gone.txt"]}', "does not exist"),
        ('{\n"severities": {"unknown-name": "off"}}', "no meaning"),
    ],
)
def test_a_bad_settings_file_names_its_line(tmp_path, text, words):
    write(tmp_path, PLAIN | {"gboml.json": text})
    (found,) = run_json("stats", "main.txt", cwd=tmp_path, status=2)["diagnostics"]
    assert (found["file"], found["line"]) == ("gboml.json", 2) and words in found["message"]
