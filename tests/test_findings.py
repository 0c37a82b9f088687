"""Diagnostics that must say only what matters: each flagged model has one beside it that must stay silent."""

import json
import shutil

import pytest
from harness import CORPUS, HUB, ROOT, close_to, errors, needs_corpus, run, run_json, write

CASES = ROOT / "tests" / "cases"
CLUTTER = {"unused-parameter", "unused-variable", "unconnected-variable", "unconstrained-variable"}


def diagnostics(path, *flags, **options):
    report = json.loads(run("check", path, "--format", "json", *flags, **options).stdout)
    return [d for d in report["diagnostics"] if d["code"] not in CLUTTER]


def codes(tmp_path, text, *flags, **files):
    return [d["code"] for d in diagnostics(write(tmp_path, {"main.gboml": text, **files}), *flags)]


def node(constraints, objective="min: 0;", parameters="", variables=""):
    return (
        f"#TIMEHORIZON T = 6;\n#NODE n\n#PARAMETERS four = {{1, 2, 3, 4}}; five = {{1, 2, 3, 4, 5}};\n"
        f"six = {{1, 2, 3, 4, 5, 6}}; on = 1; off = 0;\n{parameters}\n"
        f"#VARIABLES internal: x[T]; internal: y[T]; internal: z;\n{variables}\n"
        f"#CONSTRAINTS\n{constraints}\n#OBJECTIVES {objective}\n"
    )


@pytest.mark.parametrize(
    ("name", "found", "objective"),
    [
        ("short_series", [("series-too-short", "warning", 6), ("edge-rows", "hint", 8)], 4),
        ("doubled_returns", [], 7),
        ("titled", [("data-header", "hint", 1)], 7),
        ("column", [], 7),
        ("empty_filter", [("empty-filter", "warning", 6)], 0),
        ("no_limit", [], 4),
        ("units", [("unit-mismatch", "hint", 11)], 0),
    ],
)
def test_cases(name, found, objective):
    report = run_json("solve", CASES / f"{name}.gboml")
    assert [(d["code"], d["severity"], d["line"]) for d in report["diagnostics"]] == found
    assert report["objective"] == close_to(objective)


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ("x[t+1] >= x[t-2];", ["edge-rows"]),
        ("x[t] >= six[t-1];", ["edge-rows"]),
        ("x[t+1] >= x[t] + five[t];", ["edge-rows"]),
        ("sum(x[t+i] for i in [0:2]) >= 0; sum(x[i] for i in [t-1:t]) >= 1;", ["edge-rows"] * 2),
        ("x[t] >= five[t];", ["series-too-short"]),
        ("x[t+1] >= x[t] + four[t];", ["series-too-short"]),
        ("x[t] >= four[mod(t, 5)];", ["series-too-short"]),
        ("x[t] >= four[t] + five[t];", ["series-too-short"] * 2),
        ("x[t] >= four[t]; y[t] >= 2 * four[t];", ["series-too-short"]),
        ("x[t] >= 0 where four[t] > 0;", ["series-too-short"]),
        ("x[t] >= four[t] where t < 4;", []),
        ("x[2*t] >= 0;", ["rows-dropped"]),
        ("x[t+6] >= 0;", ["rows-dropped"]),
        ("x[t+1] >= y[2*t];", ["rows-dropped"]),
        ("x[t] >= 0 where t > T;", ["empty-filter"]),
        ("x[i] >= 0 for i in [0:2] where i == 3;", ["empty-filter"]),
        ("z >= sum(x[i] for i in [0:T-1] where mod(i, 24) == 23);", ["empty-filter"]),
        ("x[t] >= 0 where on == 1 and t > 9;", ["empty-filter"]),
        ("x[t] >= 0 where off == 1; y[t] >= 0 where t > 0 and off == 1; z >= 0 where on < 1;", []),
        ("x[t] == x[t-1] + y[t] where t > 0; x[t] >= 0; x[t] <= z;", ["free-initial-level"]),
        ("x[t] == x[t-1] + y[t] where t > 0; x[0] == x[T-1];", []),
        ("x[t] == x[t-1] + y[t] where t > 0; x[t] == 0 where t == 0;", []),
        ("x[t] == x[t-1] + y[t] where t > 0; sum(y[i] for i in [0:T-1]) == 0;", []),
        ("x[mod(t+1, T)] == x[t] + y[t];", []),
        ("y[t] == x[t] - x[t-1] where t > 0; x[t] == six[t];", []),
    ],
)
def test_rows_filters_and_stores(tmp_path, constraints, expected):
    assert codes(tmp_path, node(constraints)) == expected


def test_a_short_series_names_both_lengths_however_long_the_horizon(tmp_path):
    (found,) = diagnostics(write(tmp_path, {"main.gboml": node("x[t] >= four[t];")}), "--horizon", 10**12)
    assert "`four` has 4 entries, but 1,000,000,000,000 are needed" in found["message"]


def test_the_severity_of_dropped_rows_holds_for_its_kin(tmp_path):
    for severities, expected in [
        ({"rows-dropped": "off"}, []),
        ({"rows-dropped": "error", "edge-rows": "hint"}, ["error", "hint"]),
    ]:
        files = {
            "main.gboml": node("x[t] >= four[t];\nx[t+1] >= 0;"),
            "gboml.json": json.dumps({"severities": severities}),
        }
        assert [d["severity"] for d in diagnostics(write(tmp_path, files))] == expected


@pytest.mark.parametrize(
    ("constraints", "objective", "unbounded"),
    [
        ("z <= 5;", "min: z;", True),
        ("z >= 5;", "max: 2 * z;", True),
        ("x[t] <= six[t] * z;", "min: z;", True),
        ("x[t] >= y[t]; y[t] <= 3;", "min: six[t] * x[t];", True),
        ("x[t] <= six[t] * z; x[t] >= 0;", "min: z;", False),
        ("x[t] >= y[t]; y[t] == 1;", "min: x[t];", False),
        ("x[t] <= z; x[t] + y[t] == 1; y[t] <= 0;", "min: z;", False),
        ("z >= 5; x[t] <= z;", "min: 3 * z - x[0];", False),
        ("z <= 5;", "min: off * z;", False),
    ],
)
def test_a_variable_is_called_unbounded_only_if_the_solver_agrees(tmp_path, constraints, objective, unbounded):
    assert ("unbounded-variable" in codes(tmp_path, node(constraints, objective))) == unbounded
    status = json.loads(run("solve", tmp_path / "main.gboml", "--format", "json").stdout)["status"]
    assert status == ("unbounded" if unbounded else "optimal")


@pytest.mark.parametrize(
    ("constraint", "accepted"),
    [
        ("x[t] <= inf;", True),
        ("-inf <= x[t] + y[t];", True),
        ("x[t] - y[t] - inf <= 0;", True),
        ("x[t] <= limits[mod(t, 2)] + y[t];", True),
        ("x[t] >= inf;", False),
        ("x[t] == inf;", False),
        ("x[t] <= inf * z;", False),
        ("x[t] <= inf - inf;", False),
    ],
)
def test_infinity_is_no_limit(tmp_path, constraint, accepted):
    text = node(f"x[t] >= 1; y[t] == 0; {constraint}", "min: x[t];", "limits = {inf, 3};")
    assert codes(tmp_path, text) == ([] if accepted else ["not-finite"])
    if accepted:
        assert run_json("solve", tmp_path / "main.gboml")["objective"] == close_to(6)
        assert run_json("stats", tmp_path / "main.gboml")["rows"] == 18


def test_a_declared_inf_wins_and_a_missing_limit_is_not_enumerated(tmp_path):
    path = write(tmp_path, {"main.gboml": node("z >= inf;", "min: z;", "inf = 7;")})
    assert run_json("solve", path)["objective"] == close_to(7)
    assert codes(tmp_path, node("x[t] <= y[t] + inf;"), "--horizon", 10**12) == []


def test_one_cause_gives_one_diagnostic(tmp_path):
    (missing,) = errors(run_json("check", CASES / "missing_global.gboml", status=1))
    assert [note["line"] for note in missing["notes"]] == [4, 6, 9, 12]
    imports = "".join(f'#NODE {name} = import P from "{{0}}";\n' for name in "ABC")
    library = {
        "lib/p.gboml": '#NODE P #PARAMETERS d = import "..\\d.csv"; e = import "..\\D.csv"; #VARIABLES',
        "d.csv": "1",
    }
    assert codes(tmp_path, node("") + imports.format("gone.gboml")) == ["missing-model-file"]
    assert codes(tmp_path, node("") + imports.format("lib\\p.gboml"), **library) == [
        "windows-data-path",
        "windows-model-path",
    ]
    assert codes(tmp_path, node("") + "#NODE a #VARIABLE #NODE b #VARIABLE") == ["unknown-heading"]
    assert codes(tmp_path, node("").replace("#VARIABLES", "#DECISIONS\n")) == ["unknown-heading"]
    assert codes(tmp_path, node("z >= 0;\n#SETS\nS = {1, 2};\nR = {3};")) == ["unknown-heading"]


def test_no_file_of_a_neighbouring_project_is_suggested(tmp_path):
    text = node("", parameters='d = import "load.csv";')
    for present in ["other/load.csv", "other/data/load.csv", "mine/inner/load.csv"]:
        write(tmp_path, {present: "1", "mine/inner/gboml.json": "{}"})
        (found,) = diagnostics(write(tmp_path, {"mine/main.gboml": text}))
        assert "did you mean" not in found["message"]


@pytest.mark.parametrize(
    ("constraints", "left"),
    [
        ("x[t+1] >= 0; // gboml: ignore edge-rows\ny[t+1] >= 0;", ["edge-rows"]),
        ("// gboml: ignore rows-dropped as meant\nx[t+1] >= 0; y[t+1] >= 0;", ["edge-rows"]),
        ("x[t] // gboml: ignore edge-rows, series-too-short\n>= four[t];", []),
        ("x[t] >= four[t]; // gboml: ignore edge-rows", ["series-too-short"]),
        ("x[t+1] >= 0; // gboml: ignore edge-row", ["edge-rows", "unknown-code"]),
        ("x[t] >= q; // gboml: ignore unknown-name", ["unknown-name", "unknown-code"]),
    ],
)
def test_a_comment_silences_one_code_on_one_statement(tmp_path, constraints, left):
    assert codes(tmp_path, node(constraints)) == left


def matrix_of(path):
    assert run("export", path, "-o", path.with_name("out.mps")).returncode == 0
    return path.with_name("out.mps").read_text()


def test_fix_keeps_the_matrix_the_encoding_and_what_needs_a_decision(tmp_path):
    constraints = "x[t+1] >= x[t-1]; // €\ny[t] >= four[t];\nz >= d[i] for i in [0, 0];"
    text = node(constraints, "min: x[t+1]", 'd = import "data\\d.csv"; e = import "DATA/d.csv";').replace("\n", "\r\n")
    path = write(tmp_path, {"main.gboml": text.encode("cp1252"), "data/d.csv": "1"})
    before = matrix_of(path)
    assert run_json("check", path, "--fix")["changed"] == [str(path)]
    assert [d["code"] for d in diagnostics(path)] == ["series-too-short"] and matrix_of(path) == before
    assert "t-1 >= 0 and t+1 < T; // €\r\n".encode("cp1252") in path.read_bytes()
    assert run_json("check", path, "--fix")["changed"] == []


def test_formats_for_continuous_integration(tmp_path):
    write(tmp_path, {"my models/a,b.gboml": node("x[t+1] >= 0;\ny[t] >= global.g + global.g;")})
    result = run("check", ".", "--format", "github", cwd=tmp_path)
    assert result.stdout.splitlines()[0].startswith(
        "::notice file=my models/a%2Cb.gboml,line=9,endLine=9,col=1,endColumn=7,title=edge-rows::1 row"
    )
    result = run("check", "my models/a,b.gboml", "--format", "sarif", cwd=tmp_path)
    (sarif,) = json.loads(result.stdout)["runs"]
    error = sarif["results"][-1]
    assert (result.returncode, error["ruleId"], error["level"]) == (1, "unknown-global", "error")
    assert error["ruleId"] in [rule["id"] for rule in sarif["tool"]["driver"]["rules"]]
    assert error["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20models/a%2Cb.gboml"},
        "region": {"startLine": 10, "startColumn": 16, "endLine": 10, "endColumn": 17},
    }
    assert len(error["relatedLocations"]) == 1


@pytest.mark.parametrize(
    ("first", "second", "statement", "mismatch"),
    [
        ("MW", "GW", "v <= a + b", True),
        ("kt", "GWh", "v <= a + b", True),
        ("k€/MW(e)", "MEur/GW-year", "v <= a + b", False),
        ("GW(e) - assumed", "Gwh", "v <= a + b", False),
        ("MWh/t or GWh/kt", "GWh / kt(co2) from a report", "v <= a + b", False),
        ("M€/(kt/h)-yr", "M euro / kt / h", "v <= a + b", False),
        ("length of the pipe in km", "the cable [m]", "v <= a + b", True),
        ("EUR", "USD", "v <= a + b", True),
        ("MEur", "MEur/GW", "v <= a + b", False),
        ("MW", "GW", "v <= a / 1000 + b", False),
        ("MW", "barrels", "v <= a + b", False),
        ("a share", "GW", "v <= a + b", False),
        ("GWh/kt", "kt", "g <= a * b", False),
        ("MWh/kt", "kt", "g <= a * b", True),
        ("GWh", "hours", "g <= a / b", False),
        ("kt", "kt/GWh", "g <= sum(a / b for i in [0:1]) + 5", False),
        ("dimensionless", "MW", "g <= a * b", True),
    ],
)
def test_units(tmp_path, first, second, statement, mismatch):
    text = node(
        f"{statement};", "min: 0;", f"a = 1; // {first}\nb = 1; // {second}", "internal: v;\ninternal: g; // GW"
    )
    assert codes(tmp_path, text) == ["unit-mismatch"] * mismatch


def test_units_pass_through_definitions_imports_and_links(tmp_path):
    library = "#NODE P #PARAMETERS size = 1; // MW\n#VARIABLES external: out; // MW\n"
    text = (
        "#TIMEHORIZON T = 1; #GLOBAL peak = 2; // GW\ntwice = peak + peak;\n"
        '#NODE A #NODE B = import P from "lib.gboml" with size = global.twice;\n'
        "#VARIABLES external: out <- B.out; #OBJECTIVES min: 0;\n#HYPEREDGE E #CONSTRAINTS global.peak == A.out;"
    )
    settings = '{"severities": {"unit-mismatch": "warning"}}'
    found = diagnostics(write(tmp_path, {"main.gboml": text, "lib.gboml": library, "gboml.json": settings}))
    assert [(d["line"], d["severity"]) for d in found] == [(3, "warning"), (5, "warning")]


@needs_corpus
def test_the_hub_has_no_warning_and_fixing_it_keeps_its_matrix(tmp_path):
    hub = shutil.copytree(HUB.parent, tmp_path / "hub") / HUB.name
    hub.write_bytes(hub.read_bytes().replace(b"T=43800", b"T=240"))
    assert {d["severity"] for d in diagnostics(hub)} == {"hint"}
    before = matrix_of(hub)
    run_json("check", hub, "--fix")
    assert "edge-rows" not in [d["code"] for d in diagnostics(hub)] and matrix_of(hub) == before


@needs_corpus
def test_the_corpus_has_one_free_store_and_no_other_new_warning():
    new = {"series-too-short", "empty-filter", "free-initial-level", "unbounded-variable"}
    found = [(d["file"], d["code"]) for d in diagnostics(".", cwd=CORPUS) if d["code"] in new]
    assert found == [("paper_example/paper_example.txt", "free-initial-level")]
