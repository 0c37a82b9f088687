"""What diagnostics say, and where."""

import json
import re

import pytest
from harness import ROOT, errors, run, run_json, write

CODES = run_json("codes")["codes"]


def check(tmp_path, text, *flags):
    """The (code, marked text, message) of each error."""
    path = write(tmp_path, {"main.gboml": text})
    result = run("check", path, "--format", "json", *flags)
    found = errors(json.loads(result.stdout))
    assert result.returncode == (1 if found else 0)
    lines = text.split("\n")
    return [(d["code"], lines[d["line"] - 1][d["column"] - 1 : d["endColumn"] - 1], d["message"]) for d in found]


def node(parameters="", variables="", constraints=""):
    return (
        f"#TIMEHORIZON T = 4;\n#NODE n\n#PARAMETERS v = {{1, 2, 3}};\n{parameters}\n"
        f"#VARIABLES internal: x[T]; internal: y;\n{variables}\n#CONSTRAINTS\n{constraints}\n#OBJECTIVES min: y;\n"
    )


@pytest.mark.parametrize("entry", CODES, ids=lambda entry: entry["code"])
def test_the_example_of_each_code_gives_it(tmp_path, entry):
    example = entry["example"].replace(" ...200,000 more... ", "(" * 200_000)
    command = re.match(r"// run: (.*)", example)
    main, *others = re.split(r"// file: (.*)\n", example)
    write(tmp_path, {"main.gboml": main, **dict(zip(others[::2], others[1::2], strict=True))})
    result = run(*(command[1] if command else "check main.gboml").split(), "--format", "json", cwd=tmp_path)
    found = {(d["code"], d["severity"], d["kind"]) for d in json.loads(result.stdout)["diagnostics"]}
    assert (entry["code"], entry["severity"], entry["kind"]) in found


def test_the_reference_is_printed_from_the_table():
    assert (ROOT / "docs/diagnostics.md").read_text() == run("codes").stdout, "run: gbomlc codes > docs/diagnostics.md"


@pytest.mark.parametrize(
    ("text", "code", "marked", "words"),
    [
        (node("limit = 2;", "", "y <= limt;"), "unknown-name", "limt", "did you mean `limit`?"),
        (node("", "", "2 * (x[t] + 1) * y * y >= 0;"), "product-of-variables", "2 * (x[t] + 1) * y", "`x` and `y`"),
        (node("", "", "x[i] >= v[i] for i in [0:3];"), "index-out-of-range", "v[i]", "entry 3 at i = 3, but `v` has 3"),
        (
            node("", "", "sum(x[i+j] for j in [0:1]) >= 0 for i in [0:3];"),
            "index-out-of-range",
            "x[i+j]",
            "i = 3, j = 1",
        ),
        (node("", "", "x[t] >= 1 / (t - 2);"), "bad-arithmetic", "1 / (t - 2)", "divides by zero at t = 2"),
        (node("p = 1e999;", "", "x[t] >= 2 + t * p;"), "not-finite", "p", "is infinite at t = 0"),
        (node("p = (-8) ** (1 / 3);"), "bad-arithmetic", "(-8) ** (1 / 3)", "fractional power"),
        (node("a = 1\nb = a;", "", "y >= b;"), "missing-semicolon", "b", "expected `;`"),
        (node("a = 1 + ;\nb = a;", "", "y >= a + b;"), "unexpected-token", ";", "expected an expression, found `;`"),
        (node("a = \nb = 2;", "", "y >= a + b;"), "unexpected-token", "=", "expected `;`"),
        (node("", "internal: z[T;", "z[t] >= 0;"), "unexpected-token", ";", "expected `]` or an operator"),
        (node("", "internal z;", "z >= 0;"), "unexpected-token", "z", "`:`"),
        (node("", "internal: B.z;"), "unexpected-token", ".", "expected `;`, `<-` or `[`"),
        (node("", "", "y = 1;"), "unexpected-token", "=", "`==`"),
        (node("", "", "y >= 1 where 1 < t < 3;"), "unexpected-token", "<", "`and`"),
        (node("", "", "y >=\u00a01;"), "unexpected-token", "\u00a0", "no-break space"),
        (node("# a remark\na = 1;", "", "y >= a;"), "unknown-heading", "#", "comment starts with `//`"),
        (node('d = import "d.csv;', "", "x[t] >= d[t];"), "unexpected-token", '"d.csv;', "closing"),
        (node("a = 1 / 0; b = a + v[a];", "internal: z[b];", "z[t] >= b;"), "bad-arithmetic", "1 / 0", "zero"),
        (node().replace("#VARIABLES", "#VARIABELS"), "unknown-heading", "#VARIABELS", "`#VARIABLES`"),
        (node().replace("T = 4", "T = 4 +"), "unexpected-token", ";", "expression"),
        (node().replace("T = 4", "H = 4"), "reserved-name", "H", "`T`"),
        (node() + "#NODE m\n#CONSTRAINTS z >= 0;", "misplaced-heading", "#CONSTRAINTS", "`#VARIABLES` of node `m`"),
        (
            "#NODE m\n" + node()[20:] + "#LINK e #CONSTRAINTS m.z == n.y - 1;".replace("n.y - ", ""),
            "misplaced-heading",
            "",
            "`m`",
        ),
        (
            node() + '#NODE m = import k from "no.txt"; #LINK e #CONSTRAINTS m.z >= 0;',
            "missing-model-file",
            '"no.txt"',
            "no.txt",
        ),
    ],
)
def test_one_fault_gives_one_error_in_the_modellers_words(tmp_path, text, code, marked, words):
    ((found_code, found_marked, message),) = check(tmp_path, text)
    assert (found_code, found_marked) == (code, marked)
    assert words in message


def test_all_errors_come_in_one_run(tmp_path):
    text = node("a = b; c = (1;", "internal: z[0];", "x[t] * y >= 0;\ny >= >= 1;\nx[T] >= nothing;\nx >= 0;")
    assert [marked for _, marked, _ in check(tmp_path, text)] == [
        "b",
        ";",
        "0",
        "x[t] * y",
        ">=",
        "x[T]",
        "nothing",
        "x",
    ]


@pytest.mark.parametrize(
    "constraints",
    [
        "y >= 1 / zero where zero != 0;",
        "x[t] >= v[9] where t > 99;",
        "x[t] >= 1 / t where t > 0 and 1 / t > 0;",
        "x[t-1] >= 1 / t;",
        "x[t] >= 1 / 1e999;",
        "x[t] >= 0 where t<-1 or t<-zero;",
        "n.x[t] >= n.v[0];",
    ],
)
def test_guarded_faults_are_no_errors(tmp_path, constraints):
    assert check(tmp_path, node("zero = 0;", "", constraints)) == []


@pytest.mark.parametrize(
    ("constraints", "lints"),
    [
        ("x[t] >= 2; x[1] <= 1; y >= 0;", ["never-holds"]),
        ("x[t] >= 2 where t > 1; x[1] <= 1; x[t] <= 1 where t < 2; y >= 0;", []),
        ("x[t] - x[t] >= 1; y >= 0;", ["never-holds"]),
        ("x[t] >= y; y <= x[t]; y >= 0;", ["repeated-constraint"]),
        ("x[t] >= y; y >= x[t]; x[t] >= y where t > 0;", []),
        ("x[t] >= 0;", ["unconstrained-variable"]),
        ("y >= 0;", ["unused-variable"]),
    ],
)
def test_lints(tmp_path, constraints, lints):
    found = run_json("check", write(tmp_path, {"main.gboml": node("", "", constraints)}))["diagnostics"]
    assert [d["code"] for d in found if d["severity"] == "warning"] == lints


def test_a_terminal_shows_the_line_and_a_caret(tmp_path):
    write(tmp_path, {"main.gboml": node("", "", "\ty >= nothing; // é \x1b[2J")})
    lines = run("check", "main.gboml", cwd=tmp_path).stdout.splitlines()
    assert lines[:3] == [
        "main.gboml:8:7: error: unknown name `nothing` [unknown-name]",
        "    8 |  y >= nothing; // é  [2J",
        "      |       ^~~~~~~",
    ]


@pytest.mark.parametrize("command", ["check", "stats", "solve"])
@pytest.mark.parametrize(
    ("content", "words"),
    [(None, "no such file"), (b"", "empty"), (b"\x7fELF\0\0", "binary"), (b"#NODE n #VARI", "heading")],
)
def test_missing_empty_binary_and_half_typed_files(tmp_path, command, content, words):
    if content is not None:
        write(tmp_path, {"main.txt": content})
    (found,) = errors(run_json(command, tmp_path / "main.txt", status=1))
    assert words in found["message"]


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "chekc a.txt",
        "check",
        "stats a b",
        "solve a --solver x",
        "stats a --horizon -1",
        "export a -o b.x",
        "solve a --gap",
    ],
)
def test_wrong_usage(arguments):
    result = run(*arguments.split())
    assert result.returncode == 2 and result.stderr.startswith("gbomlc: error: ")


def test_help_and_version():
    assert "solve" in run("--help").stdout and "--time-limit" in run("solve", "--help").stdout
    assert re.fullmatch(r"gbomlc \d+\.\d+\.\d+\n", run("--version").stdout)


def test_a_forgotten_heading_has_no_follow_on_errors(tmp_path):
    child = "#NODE pump #VARIABLES internal: q; #CONSTRAINTS q <= site.cap * global.w; #OBJECTIVES max: q;"
    found = check(tmp_path, "#TIMEHORIZON T = 1; #GLOBAL w = 1;\n#NODE site #PARAMETERS cap = 5;\n" + child)
    assert [code for code, _, _ in found] == ["misplaced-heading"]
    found = check(tmp_path, f"#TIMEHORIZON T = 1; w = 1;\n#NODE site #PARAMETERS cap = 5;\n{child} #VARIABLES")
    assert [(code, marked) for code, marked, _ in found] == [("unexpected-token", "w")]


def test_a_renaming_to_nothing_is_reported_once_where_it_is_written(tmp_path):
    write(tmp_path, {"lib.gboml": "#HYPEREDGE e #CONSTRAINTS V.x >= 0; V.x <= 1;"})
    text = (
        '#NODE Zen #VARIABLES external: x; #OBJECTIVES min: x;\n#HYPEREDGE e = import e from "lib.gboml" with V <- Zed;'
    )
    assert check(tmp_path, text) == [("unknown-name", "Zed", "unknown node `Zed`; did you mean `Zen`?")]


def test_a_misspelt_global_is_not_set_in_silence(tmp_path):
    path = write(tmp_path, {"m.gboml": node().replace("#NODE", "#GLOBAL wacc = 1; #NODE")})
    for name, messages in [("wac", 1), ("wacc", 0), ("other", 0)]:
        found = run_json("check", path, "--set", f"global.{name}=3")["diagnostics"]
        assert sum("did you mean `global.wacc`?" in d["message"] for d in found) == messages


@pytest.mark.parametrize("top", ["# My model\n#TIMEHORIZON", "/* mine */\n#TIMEHORIZON", "#timehorizon", "TIMEHORIZON"])
def test_a_folder_check_finds_models_with_a_slip_at_the_top(tmp_path, top):
    write(tmp_path, {"model.txt": node().replace("#TIMEHORIZON", top), "notes.txt": "Write it like this:\n" + node()})
    assert {d["file"] for d in errors(run_json("check", ".", cwd=tmp_path, status=1))} == {"model.txt"}
