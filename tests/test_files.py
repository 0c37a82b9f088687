"""Model and data files as people, Windows and spreadsheets save them."""

import json

import pytest
from harness import close_to, errors, run, run_json, write

MODEL = """\
// Costs in €, für München
#TIMEHORIZON T = 3;
#NODE n
#PARAMETERS d = import "{path}";
#VARIABLES internal: x[T];
#CONSTRAINTS x[t] >= d[t];
#OBJECTIVES min: (t + 1) * x[t];
"""
ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", "utf-16-le", "utf-16-be"]


def encoded(text, encoding, end):
    return (("\ufeff" if "16" in encoding else "") + text.replace("\n", end)).encode(encoding)


def data_diagnostics(report):
    return [(d["code"], d["line"]) for d in report["diagnostics"] if d["kind"] == "data"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    files = {"main.txt": MODEL.format(path="données été/€.csv"), "données été/€.csv": "1\n2.5\n4\n"}
    path = write(tmp_path / "mes modèles", {name: encoded(text, encoding, end) for name, text in files.items()})
    solved = run_json("solve", path, "--solver", "cbc")
    assert (solved["objective"], solved["diagnostics"]) == (close_to(18), [])

    assert run("fmt", path, "--check").returncode == 1 and run("fmt", path).returncode == 0
    formatted = path.read_bytes()
    assert formatted.startswith(encoded("// Costs in €, für München\n#TIMEHORIZON\n    T = 3;\n", encoding, end))
    assert run("fmt", path, "--check").returncode == 0


@pytest.mark.parametrize("written", ["data\\d.csv", ".\\data\\\\d.csv", "Data/D.CSV", "DATA\\..\\data\\d.csv"])
def test_windows_paths(tmp_path, written):
    path = write(tmp_path, {"main.txt": MODEL.format(path=written), "data/d.csv": "1 2.5 4"})
    assert data_diagnostics(run_json("stats", path)) == [("windows-data-path", 4)]


def test_letter_case_is_not_guessed_between_two_files(tmp_path):
    path = write(tmp_path, {"main.txt": MODEL.format(path="ab.csv"), "Ab.csv": "1", "aB.csv": "2"})
    assert data_diagnostics(run_json("stats", path, status=1)) == [("missing-data-file", 4)]


@pytest.mark.parametrize(("present", "suggested"), [("data/load.csv", "../data/load.csv"), ("m/laod.csv", "laod.csv")])
def test_a_missing_file_names_the_path_and_one_nearby(tmp_path, present, suggested):
    path = write(tmp_path / "a/b", {"m/main.txt": MODEL.format(path="load.csv"), present: "1"})
    (found,) = errors(run_json("check", path, status=1))
    assert f"`{tmp_path}/a/b/m/load.csv`; did you mean `{suggested}`?" in found["message"]


@pytest.mark.parametrize(
    ("content", "values", "warnings"),
    [
        ('"1"\t+2.5;;4e0,\n\n', [1, 2.5, 4], []),
        ("1.5,2.5\n3.5,4.5\n", [1.5, 2.5, 3.5, 4.5], []),
        ("1,2,3\n", [1, 2, 3], []),
        ("1\n2\n3\nNaN\n-inf\n1e999", [1, 2, 3, None, float("-inf"), float("inf")], []),
        ("Load in 2019, north\n\nMW\n1\n2\n3\n", [1, 2, 3], [("data-header", 1)]),
        ('sep=;\n"load";\n1;\n2;\n3;\n', [1, 2, 3], [("data-header", 1)]),
        ("0\n1.0\n2.5\n", [0, 1, 2.5], [("data-header", 1)]),
        ("0\n0.5\n2.5\n", [0, 0.5, 2.5], []),
        ("1\n\n2\n,\n3\n", [1, 2, 3], [("data-gap", 2)]),
        ("0\n0\n0\n0,5\n", [0, 0, 0, 0, 5], [("data-commas", 4)]),
        ("0,5;0,7", [0, 5, 0, 7], [("data-commas", 1)]),
        ("999.5\n1,234.5\n", [999.5, 1, 234.5], [("data-commas", 2)]),
        ("1 234.5\n2 000.5\n999\n", [1, 234.5, 2, 0.5, 999], [("data-commas", 1)]),
        ("1,7.5\n2,8.5\n", [1, 7.5, 2, 8.5], [("data-index-column", 1)]),
    ],
)
def test_data_that_is_read(tmp_path, content, values, warnings):
    path = write(tmp_path, {"main.txt": MODEL.format(path="d.csv"), "d.csv": content})
    report = run_json("solve", path, "--solver", "cbc", "-o", tmp_path / "out.json")
    assert data_diagnostics(report) == warnings
    assert json.loads((tmp_path / "out.json").read_text())["model"]["nodes"]["n"]["parameters"]["d"] == values


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("hour,load\n0,1.5\n1,2.5\n", 1, "table"),
        (",0\n0,1.5\n1,2.5\n", 1, "table"),
        ("time,load\n2020-01-01,1.5\n", 1, "table"),
        ("load\n0,5\n0,7\n", 1, "decimal comma"),
        ('1\n""\n2\n', 2, '`""` marks a missing value'),
        ("#N/A\n1\n", 1, "`#N/A` marks a missing value"),
        ("load\nn/a\n1\n", 2, "`n/a`"),
        ("2020-01-01T00:00\n1\n", 1, "date"),
        ("12%\n1\n", 1, "percentage"),
        ("5 kW\n1\n", 1, "`kW`"),
        ("€5\n1\n", 1, "`€5`"),
        ('1\n"0,5"\n', 2, "decimal comma"),
        ("1\n1_0\n", 2, "`1_0`"),
        ("1\n0x10\n", 2, "`0x10`"),
        ("load\n", 1, "no line of numbers"),
        (" \n", 4, "empty"),
        (b"PK\3\4....", 4, "workbook"),
    ],
)
def test_data_that_is_refused(tmp_path, content, line, words):
    path = write(tmp_path, {"main.txt": MODEL.format(path="d.csv"), "d.csv": content})
    (found,) = errors(run_json("check", path, status=1))
    assert (found["kind"], found["line"]) == ("data", line) and words in found["message"]


def test_format_changes_only_white_space(tmp_path):
    path = write(
        tmp_path,
        {
            "a.gboml": "#GLOBAL a={1,-2};// one  \n\n\n\n  // two\n#NODE n #VARIABLES internal integer :x[ T + 1 ];"
            "#CONSTRAINTS c :x[t]>=- 2 ** -1\n+sum (x[ i ] for i in[0 : 1])where t<-1;\n"
            '#LINK e=import f from"g"with a<-b;'
        },
    )
    run("fmt", path)
    assert path.read_text().splitlines() == [
        "#GLOBAL",
        "    a = {1, -2}; // one",
        "",
        "// two",
        "#NODE n",
        "    #VARIABLES",
        "        internal integer: x[T+1];",
        "    #CONSTRAINTS",
        "        c: x[t] >= -2**-1",
        "            + sum(x[i] for i in [0:1]) where t < -1;",
        '#LINK e = import f from "g" with',
        "    a <- b;",
    ]


def test_format_leaves_a_broken_file_alone(tmp_path):
    path = write(tmp_path, {"a.gboml": "#GLOBAL a  =  ;"})
    assert run("fmt", path).returncode == 1 and path.read_text() == "#GLOBAL a  =  ;"
