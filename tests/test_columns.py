"""One column of a table, as spreadsheets and pandas save it."""

import json

import pytest
from harness import errors, run, run_json, write

MODEL = '#TIMEHORIZON T = 1;\n#NODE n #PARAMETERS d = import "{}";\n#VARIABLES #OBJECTIVES min: d[0];\n'


def imported(tmp_path, path, files):
    main = write(tmp_path, {"main.gboml": MODEL.format(path), **files})
    report = run_json("solve", main, "-o", tmp_path / "out.json")
    values = json.loads((tmp_path / "out.json").read_text())["model"]["nodes"]["n"]["parameters"]["d"]
    return values, [(d["code"], d["severity"]) for d in report["diagnostics"]]


SKIPPED = [("data-header", "hint")]


@pytest.mark.parametrize(
    ("content", "found"),
    [
        ("time,load,wind\n2024-01-01 00:00,1.5,0\n2024-01-01 01:00,1200.25,1\n", []),
        (",load\r\r\n0,1.5\r\r\n1,1200.25\r\r\n", []),
        ("Wind, north;load\n0,1;1,5\n0,2;1.200,25\n", []),
        ('"wind"\t"Load"\t\n0\t1,5\t\n1\t1 200,25\t\n\t\t\n', []),
        ('wind,load\n0,"1,5"\n1,"1200,25"\n', []),
        ('wind,load\n0,1.5\n1,"1,200.25"\n', []),
        ("wind   load\n  0     1.5\n  1  1200.25\n", []),
        ("sep=;\nwind;load\n0;1.5\n1;1200.25", []),
        ("load\n1,5\n1200,25\n", []),
        ("2030,2040,load\n1,2,1.5\n3,4,1200.25\n", []),
        ("wind,load\n0,1.5\n1,1200.25\n2,\n", []),
        ("Profiles of 2024,,\nSource,a survey,\n,,\nhour,wind,load\nh,-,MW\n0,0,1.5\n1,1,1200.25\n", SKIPPED),
        ("hour,load\n0,1.5\n1,1200.25\nTotal,1201.75\n", SKIPPED),
        ("load,wind\n1.5,0\n1200.25,1\n\nMeasured at noon\n", SKIPPED),
        ("hour,load\n0,1.5\n\n1,1200.25\n", [("data-gap", "warning")]),
    ],
)
def test_a_column_is_read(tmp_path, content, found):
    assert imported(tmp_path, "d.csv:load", {"d.csv": content}) == ([1.5, 1200.25], found)


def test_names_with_colons_years_and_a_file_of_the_whole_name(tmp_path):
    table = {"d.csv": "hour,DE: wind/MW,2030\n0,1,2\n1,3,4\n"}
    assert imported(tmp_path, "d.csv:DE: wind/MW", table)[0] == [1, 3]
    assert imported(tmp_path, "d.csv:2030", table)[0] == [2, 4]
    assert imported(tmp_path, "D.csv:2030", table) == ([2, 4], [("windows-data-path", "warning")])
    assert imported(tmp_path, "d.csv:2030", table | {"d.csv:2030": "7"})[0] == [7]


@pytest.mark.parametrize(
    ("path", "content", "place", "words"),
    [
        ("d.csv", "time;wind;load\n1;0,3;1,5\n", ("d.csv", 1), "the columns `time`, `wind` and `load`"),
        ("d.csv:laod", "wind,load\n0,1\n", ("main.gboml", 2), "only `wind` and `load`; did you mean `load`?"),
        ("d.csv:load", "load,load\n0,1\n", ("main.gboml", 2), "several columns"),
        ("d.csv:load", "0.5,1\n0.5,2\n", ("main.gboml", 2), "no header"),
        ("e.csv:load", "load\n1\n", ("main.gboml", 2), "e.csv`"),
        ("d.csv:load", "hour,load\n0,1\n1,\n2,3\n", ("d.csv", 3), "no value for `load`"),
        ("d.csv:load", "hour,load\n0,\n1,2\n", ("d.csv", 2), "no value for `load`"),
        ("d.csv:load", "hour,load\r\r\n0,1\r\r\n1,n/a\r\r\n", ("d.csv", 3), "missing value"),
        ("d.csv:load", "hour,load\n0,12%\n", ("d.csv", 2), "percentage"),
        ("d.csv:load", "hour\tload\n0\t1,250\n", ("d.csv", 2), "could mean 1250 or 1.25"),
        ("d.csv:load", "hour,load\n0,1\n1,2\n2,1,5\n", ("d.csv", 4), "needs quotes"),
        ("d.csv:time", "time,load\n2024-01-01,1\n", ("d.csv", 2), "date"),
    ],
)
def test_a_column_is_refused(tmp_path, path, content, place, words):
    write(tmp_path, {"main.gboml": MODEL.format(path), "d.csv": content})
    (found,) = errors(run_json("check", "main.gboml", status=1, cwd=tmp_path))
    assert (found["kind"], found["file"], found["line"]) == ("data", *place) and words in found["message"]


@pytest.mark.parametrize(
    ("content", "severity"),
    [
        ("Title\n\nload\nMW\n1\n", "hint"),
        ('load\n""\n1\n', "warning"),
        ("load\n\n1\n", "warning"),
        ("\n1\n", "warning"),
        ("about 0.5\n1\n", "warning"),
        ("Site 7\n1\n", "hint"),
    ],
)
def test_skipping_what_could_be_a_first_value_is_a_warning(tmp_path, content, severity):
    assert imported(tmp_path, "d.csv", {"d.csv": content}) == ([1], [("data-header", severity)])


def test_a_setting_can_name_a_column_whose_table_stays_safe(tmp_path):
    write(tmp_path, {"main.gboml": MODEL.format("d.csv:a"), "d.csv": "a,b\n1,2\n"})
    assert run_json("solve", "main.gboml", "--set", "n.d=@d.csv:b", cwd=tmp_path)["objective"] == 2
    assert run("solve", "main.gboml", "-o", "d.csv", cwd=tmp_path).returncode == 2
