"""What helps to write a model: assists, snippets, signatures, and the parts of the protocol that carry them."""

import json
import re

import pytest
from editor import MODERN, Editor, apply_edits, position_of
from harness import GBOMLC, close_to, errors, run, run_json, write

CAPABLE = MODERN | {
    "workspace": {
        "workspaceEdit": {"documentChanges": True, "resourceOperations": ["create"]},
        "semanticTokens": {"refreshSupport": True},
        "diagnostics": {"refreshSupport": True},
    },
    "textDocument": MODERN["textDocument"] | {"diagnostic": {}},
}
MODEL = """#TIMEHORIZON T = 3;
#GLOBAL
    rate = 2;
#NODE SITE
    #PARAMETERS
        base = 4; // MW
        // What a unit costs.
        cost = base - 1;
        load = import "load.csv";
    #NODE PUMP
        #VARIABLES
            external: flow[T];
        #CONSTRAINTS
            low: flow[t] >= SITE.base * 0.5; // at least
    #VARIABLES
        external: power[T] <- PUMP.flow[T];
    #CONSTRAINTS
        top: power[t] <= 10 * load[t];
    #OBJECTIVES
        min: cost * global.rate * power[t];
#NODE TOWN #VARIABLES external: power[T]; #CONSTRAINTS need: power[t] >= 3;
"""
FILES = {"main.gboml": MODEL, "load.csv": "1\n2\n3\n"}


@pytest.fixture
def editor(tmp_path):
    write(tmp_path, FILES)
    with Editor(GBOMLC, tmp_path, capabilities=CAPABLE) as editor:
        yield editor


def actions(document, marked, end=None, **context):
    span = {"start": document.position(marked), "end": document.position(end or marked)}
    return document.ask("codeAction", range=span, context={"diagnostics": [], **context})


def carry_out(folder, document, edit):
    """Saves the document, then edits the files on disk."""
    write(folder, {document.uri.removeprefix(folder.as_uri() + "/"): document.text})
    for change in edit["documentChanges"]:
        uri = change.get("uri") or change["textDocument"]["uri"]
        name = uri.removeprefix(folder.as_uri() + "/")
        if change.get("kind") == "create":
            write(folder, {name: ""})
        else:
            assert change["textDocument"]["version"] == (document.version if uri == document.uri else None)
            write(folder, {name: apply_edits((folder / name).read_bytes().decode(), change["edits"])})


def choose(folder, document, marked, title, end=None):
    (action,) = [a for a in actions(document, marked, end) if re.search(title, a["title"])]
    carry_out(folder, document, action["edit"])
    return (folder / "main.gboml").read_bytes().decode()


def matrix_of(folder):
    assert run("export", folder / "main.gboml", "-o", folder / "out.mps").returncode == 0
    return (folder / "out.mps").read_text()


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("marked", "title", "written"),
    [
        ("<= 1@0", "^Extract", '"load.csv";\n        constant = 10;\n'),
        ("base - @1", "^Extract", "        constant = 1;\n        // What a unit"),
        ("* 0@.5", "^Extract", "PUMP\n        #PARAMETERS\n            constant = 0.5;\n        #VARIABLES"),
        (">= @3", "^Extract", "TOWN #PARAMETERS limit = 3; #VARIABLES"),
        ("min: co@st", "^Inline", "min: (base - 1) * global.rate"),
        ("ba@se = 4", "^Inline", "flow[t] >= 4 * 0.5"),
        ("ra@te = 2", "^Inline", "#GLOBAL\n#NODE"),
        ("#NODE SI@TE", "^Move", '#NODE SITE = import SITE from "site.gboml";\n#NODE TOWN'),
        ("#NODE PU@MP", "^Move", '    #NODE PUMP = import PUMP from "pump.gboml";\n    #VARIABLES'),
    ],
)
def test_these_assists_keep_the_matrix(editor, tmp_path, marked, title, written, end):
    before = matrix_of(tmp_path)
    document = editor.open(tmp_path / "main.gboml", MODEL.replace("\n", end))
    assert written.replace("\n", end) in choose(tmp_path, document, marked, title)
    assert matrix_of(tmp_path) == before


def test_no_inlining_of_what_an_importer_changes_or_a_series(editor, tmp_path):
    write(tmp_path, {"user.gboml": '#NODE S = import SITE from "main.gboml" with base = 9;'})
    document = editor.open(tmp_path / "main.gboml")
    for marked in ["ba@se = 4", "lo@ad ="]:
        assert not [a for a in actions(document, marked) if a["title"].startswith("Inline")]


@pytest.mark.parametrize(
    ("old", "new", "title"),
    [
        ("10 * load", "fa@ctor * load", "as a parameter"),
        ("10 * load", "si@ze * load", "as a variable"),
        ("10 * load[t]", "sp@are[t]", "as a variable"),
        ("base - 1", "base - re@bate", "as a parameter"),
        ("* 0.5", "* SITE.sh@are", "as a parameter"),
        ("global.rate", "global.t@ax * global.tax", "as a global"),
        (">= 3;", ">= 3;\n#HYPEREDGE E #CONSTRAINTS TOWN.he@at[t] == 0;", "external variable of `TOWN`"),
    ],
)
def test_declaring_a_name_removes_its_error(editor, tmp_path, old, new, title):
    document = editor.open(tmp_path / "main.gboml", MODEL.replace(old, new.replace("@", "")))
    assert len(document.errors) == 1
    choose(tmp_path, document, new, title)
    assert errors(run_json("check", tmp_path / "main.gboml")) == []


def test_no_variable_is_declared_where_it_would_not_be_linear(editor, tmp_path):
    document = editor.open(tmp_path / "main.gboml", MODEL.replace("min: cost", "min: price"))
    assert [a["title"] for a in actions(document, "@price") if "Declare" in a["title"]] == [
        "Declare `price` as a parameter"
    ]


@pytest.mark.parametrize("end", [None, "power[T];@ #CONSTRAINTS need"])
def test_connecting_adds_one_equation_and_removes_the_hints(editor, tmp_path, end):
    document = editor.open(tmp_path / "main.gboml")
    text = choose(tmp_path, document, "external: @power[T] <-", "^Connect", end)
    assert text.startswith(MODEL) and text.endswith("        SITE.power[t] == TOWN.power[t];\n")
    report = run_json("solve", tmp_path / "main.gboml")
    assert (report["objective"], report["diagnostics"]) == (close_to(54), [])


def test_one_fix_for_all_places_and_fix_all(editor, tmp_path):
    text = MODEL.replace("global.rate", "global.rat * global.rat").replace("top: power[t]", "top: power[t+1]")
    document = editor.open(tmp_path / "main.gboml", text)
    assert "global.rate * global.rate" in choose(tmp_path, document, "global.@rat", "Change all to `rate`")
    assert "// gboml: ignore edge-rows\n        top:" in choose(tmp_path, document, "@top", "Silence `edge-rows`")
    (action,) = actions(document, "@#GLOBAL", only=["source.fixAll"])
    carry_out(tmp_path, document, action["edit"])
    assert "load[t] where t+1 < T;" in (tmp_path / "main.gboml").read_text()


def test_a_missing_global_shows_in_each_open_file_and_takes_the_librarys_value(editor, tmp_path):
    main = editor.open(tmp_path / "top.gboml", '#GLOBAL a = global.rate;\n#NODE S = import SITE from "main.gboml";')
    library = editor.open(tmp_path / "main.gboml")
    assert [d["code"] for d in library.errors] == ["unknown-global"]
    (action,) = [a for a in actions(library, "global.@rate") if "Declare" in a["title"]]
    (change,) = action["edit"]["documentChanges"]
    assert "rate = 2;" in apply_edits(main.text, change["edits"])


def expanded(snippet):
    return re.sub(r"\$\{\d:((?:\\\}|[^}])*)\}|\$0", lambda match: (match[1] or "").replace("\\}", "}"), snippet)


def test_the_snippets_make_a_tidy_model_with_a_cost(editor, tmp_path):
    document = editor.open(tmp_path / "new.gboml", "")
    for word in ["model", "plant", "storage", "balance"]:
        document.splice(len(document.text), len(document.text), f"        {word}")
        items = document.ask("completion", position=position_of(document.text, len(document.text)))["items"]
        (item,) = [item for item in items if item["label"] == word]
        edit = item["textEdit"] | {"newText": expanded(item["textEdit"]["newText"])}
        document.splice(0, len(document.text), apply_edits(document.text, [edit, *item["additionalTextEdits"]]))
    assert document.diagnostics == [] and document.solve()["objective"] > 100
    document.splice(0, len(document.text), document.text.rstrip() + "\n")
    assert document.ask("formatting", options={"tabSize": 4, "insertSpaces": True}) == []


@pytest.mark.parametrize(
    ("before", "heading", "indentation"),
    [
        ("#NODE A\n    #PARAMETERS\n        a = 1;\n        ", "#VARIABLES", 4),
        ("#NODE A\n    #VARIABLES\n        internal: x;\n        ", "#NODE", 0),
        ("#NODE A\n#VARIABLES\n    internal: x;\n    ", "#CONSTRAINTS", 0),
        ("#NODE A\n    #PARAMETERS\n        a = 1;\n        ", "#NODE", 4),
        ("#NODE A\n    #NODE B\n        #VARIABLES\n            internal: x;\n            ", "#VARIABLES", 4),
    ],
)
def test_headings_outdent_as_they_are_typed(editor, tmp_path, before, heading, indentation):
    document = editor.open(tmp_path / "new.gboml", before + heading)
    position = position_of(document.text, len(document.text))
    edits = document.ask("onTypeFormatting", position=position, ch=heading[-1], options={"tabSize": 4})
    assert apply_edits(document.text, edits).splitlines()[-1] == " " * indentation + heading


@pytest.mark.parametrize(
    ("options", "step"), [({"tabSize": 2, "insertSpaces": True}, "  "), ({"insertSpaces": False}, "\t")]
)
def test_formatting_takes_the_editors_indentation(editor, tmp_path, options, step):
    document = editor.open(tmp_path / "main.gboml")
    assert f"\n{step * 2}base = 4;" in apply_edits(document.text, document.ask("formatting", options=options))


@pytest.mark.parametrize(
    ("typed", "label", "active"),
    [
        ("#GLOBAL a = mod(1 + (2), ", "mod(value, divisor)", "divisor"),
        ("#GLOBAL a = sum(mod(i, 2) for i in [0:", "sum(term for index", "[first:last]"),
        ('#NODE S = import SITE from "main.gboml" with base = 1; co', "SITE with base = 4;", "cost = base - 1;"),
    ],
)
def test_signature_help(editor, tmp_path, typed, label, active):
    document = editor.open(tmp_path / "new.gboml", typed)
    answer = document.ask("signatureHelp", typed + "@")
    (signature,) = answer["signatures"]
    assert (
        signature["label"].startswith(label) and signature["parameters"][answer["activeParameter"]]["label"] == active
    )


def test_every_keyword_and_heading_explains_itself(editor, tmp_path):
    text = """#TIMEHORIZON T = 1; #GLOBAL g = inf; #NODE A #PARAMETERS
    #NODE B = import TOWN from "main.gboml" with power internal;
    #VARIABLES external continuous state: a[T] <- B.power[T]; internal integer action: b;
    internal binary sizing: c; internal auxiliary: d; #EXPRESSION
    #CONSTRAINTS sum(b for i in [0:1] where not i > 0 and i < 1 or mod(i, 2) == 0) >= 0;
    #OBJECTIVES min: b; max: c; #HYPEREDGE E #LINK F"""
    document = editor.open(tmp_path / "new.gboml", text)
    words = [w for w in re.finditer(r"#[A-Z]+|<-|\b[a-z]{2,}\b", text) if w[0] not in ("power", "main", "gboml")]
    assert len({word[0] for word in words}) == 34
    for word in words:
        shown = document.ask("hover", position=position_of(text, word.start() + 1))["contents"]["value"]
        assert word[0] in shown.split("```gboml")[-1], word[0]


def test_units_and_columns_in_hover_and_completion(editor, tmp_path):
    write(tmp_path, {"table.csv": "time;wind;load\n0;0,5;1\n"})
    document = editor.open(tmp_path / "main.gboml")
    assert "cost = 3 // MW" in document.hover("min: co@st")
    assert {item["label"]: item.get("detail") for item in document.ask("completion", "top: @")["items"]}[
        "base"
    ] == "4 MW"
    document.replace("base = 4; // MW", "base = 4; // GW")
    assert "cost = 3 // GW" in document.hover("min: co@st")
    document.replace("load.csv", "table.csv:")
    items = document.ask("completion", "csv:@", context={"triggerKind": 2, "triggerCharacter": ":"})["items"]
    assert [item["label"] for item in items] == ["time", "wind", "load"]
    document.splice(0, len(document.text), apply_edits(document.text, [items[1]["textEdit"]]))
    assert "{0.5}" in document.hover("lo@ad =")
    assert document.ask("completion", "top:@", context={"triggerKind": 2, "triggerCharacter": ":"})["items"] == []


def test_a_unit_mismatch_follows_comments_and_outlasts_changed_values(editor, tmp_path):
    document = editor.open(tmp_path / "main.gboml", MODEL.replace("base - 1;", "base - global.rate;"))
    for old, new, found in [
        ("rate = 2;", "rate = 2; // GW", 1),
        ("rate = 2", "rate = 3", 1),
        ("// MW", "// GW", 0),
        ("3; // GW", "3; // kt", 1),
        ("- global.rate", "- 1", 0),
    ]:
        document.replace(old, new)
        assert [one["code"] for one in document.diagnostics].count("unit-mismatch") == found


def test_hints_say_only_what_is_new_for_one_horizon(editor, tmp_path):
    document = editor.open(
        tmp_path / "main.gboml", MODEL.replace("rate = 2", "rate = T").replace("low: flow[t]", "flow[t+1]")
    )

    def labels():
        return [hint["label"] for hint in document.ask("inlayHint", range=document.whole())]

    assert labels() == ["= 3", "= 3", "3 values", "2 rows"]
    document.replace("top: power[t] <=", "top: power[t] ==")
    document.solve(horizon=2)
    assert labels()[:2] == ["hints are for T = 2, as last solved", "= 2 (with T = 2)"]
    assert "1 row (with T = 2)" in labels()
    document.replace("base = 4", "base = 5")
    assert labels() == ["= 3", "= 4", "3 values", "2 rows"]
    editor.notify("workspace/didChangeConfiguration", {"settings": {"gboml": {"inlayHints": "all"}}})
    assert labels().count("3 rows") == 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("lib/parts.gboml", "parts/all.gboml"),
        ("lib", "old/lib"),
        ("top.gboml", "a/b/top.gboml"),
        ("t.csv", "lib/u.csv"),
    ],
)
def test_paths_follow_a_moved_file(editor, tmp_path, old, new):
    files = {
        "top.gboml": '#TIMEHORIZON T = 1; #NODE A = import P from "lib/parts.gboml";',
        "lib/parts.gboml": '#NODE P #PARAMETERS d = import "../t.csv:b"; #VARIABLES #OBJECTIVES min: d[0];',
        "t.csv": "a,b\n1,2\n",
        "gboml.json": '{"entries": ["top.gboml"]}',
    }
    document = editor.open(write(tmp_path, files))
    move = {"oldUri": (tmp_path / old).as_uri(), "newUri": (tmp_path / new).as_uri()}
    carry_out(tmp_path, document, editor.request("workspace/willRenameFiles", {"files": [move]}))
    (tmp_path / new).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / old).rename(tmp_path / new)
    (entry,) = json.loads((tmp_path / "gboml.json").read_text())["entries"]
    assert run_json("solve", tmp_path / entry)["objective"] == 2


def test_a_rename_has_versions_and_follows_into_dropped_paths(editor, tmp_path):
    write(tmp_path, {"gboml.json": '{"drop": ["SITE.top"]}'})
    document = editor.open(tmp_path / "main.gboml")
    document.replace("rate = 2", "rate = 3")
    carry_out(tmp_path, document, document.ask("rename", "#NODE SI@TE", newName="FARM"))
    assert (tmp_path / "gboml.json").read_text() == '{"drop": ["FARM.top"]}'


def test_a_rename_follows_into_the_flow_that_costs_are_divided_by(editor, tmp_path):
    settings = '{"set": {"SITE.base": 5}, "per": "SITE.base*2 MWh"}'
    write(tmp_path, {"gboml.json": settings})
    document = editor.open(tmp_path / "main.gboml")
    carry_out(tmp_path, document, document.ask("rename", "ba@se = 4", newName="least"))
    assert (tmp_path / "gboml.json").read_text() == settings.replace("base", "least")


def test_a_client_that_pulls_gets_nothing_twice(editor, tmp_path):
    document = editor.open(tmp_path / "main.gboml", MODEL.replace("10 *", "ten *"))
    pushed = document.diagnostics
    report = document.ask("diagnostic")
    assert (report["kind"], report["items"], document.diagnostics) == ("full", pushed, []) and pushed
    assert document.ask("diagnostic", previousResultId=report["resultId"])["kind"] == "unchanged"
    write(tmp_path, {"load.csv": "n/a"})
    editor.notify("workspace/didChangeWatchedFiles", {"changes": []})
    editor.until(
        lambda: editor.calls("workspace/diagnostic/refresh") and editor.calls("workspace/semanticTokens/refresh")
    )
    assert "bad-data-entry" in [d["code"] for d in document.ask("diagnostic")["items"]] and document.diagnostics == []


def test_no_progress_before_the_token_is_accepted(editor, tmp_path):
    document = editor.open(tmp_path / "main.gboml")
    request = document.command("solve")
    editor.send = lambda data: None  # The editor is slow to answer.
    assert editor.answer(request)["status"] == "optimal"
    assert editor.calls("window/workDoneProgress/create") and not editor.calls("$/progress")


def test_the_server_lists_every_solver(editor):
    listed = {entry["name"] for entry in editor.request("gboml/solvers", {})}
    assert listed == {"auto"} | {entry["name"] for entry in run_json("solvers")["solvers"]}
