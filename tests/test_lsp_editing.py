"""Renames, completions and hovers in the corners where a wrong answer would change or spoil a model."""

import json

import pytest
from editor import Editor, RpcError, apply_edits
from harness import GBOMLC, write

NODE = "#NODE A #PARAMETERS p = 1; #VARIABLES external: x;\n#CONSTRAINTS x >= p;\n#OBJECTIVES min: x;\n"
LIBRARY = """#NODE Plant #PARAMETERS cap = 5; lo = 0; #NODE Part #VARIABLES #VARIABLES external: x;
#CONSTRAINTS x >= lo; #OBJECTIVES min: x;
#HYPEREDGE Link #CONSTRAINTS Src.x == A.x;
"""


@pytest.fixture
def model(tmp_path):
    with Editor(GBOMLC, tmp_path) as editor:
        write(tmp_path, {"lib.gboml": LIBRARY, "mid.gboml": '#NODE M = import Plant from "lib.gboml";'})
        yield lambda text, name="main.gboml": editor.open(tmp_path / name, text)


def renamed(document, marked, name):
    return apply_edits(document.text, document.ask("rename", marked, newName=name)["changes"][document.uri])


@pytest.mark.parametrize(
    ("text", "marked", "name"),
    [
        (
            '#NODE Top #PARAMETERS cap = 9; #NODE In = import Plant from "lib.gboml" with lo = Top.cap; #VARIABLES',
            "#NODE @Top",
            "Plant",
        ),
        (
            NODE
            + '#NODE B = import Plant from "lib.gboml"; #HYPEREDGE L = import Link from "lib.gboml" with Src <- B;',
            "#NODE @A",
            "Src",
        ),
    ],
)
def test_a_rename_may_not_capture(model, text, marked, name):
    with pytest.raises(RpcError, match="would clash"):
        model(text).ask("rename", marked, newName=name)


def test_a_rename_follows_into_the_settings(model, tmp_path):
    settings = write(tmp_path, {"gboml.json": '{"set": {"global.p": 7, "A.p": 2}}'})
    document = model("#GLOBAL p = 3;\n" + NODE.replace("= p", "= p * global.p"))
    for marked, paths in [("#GLOBAL @p", "global.q A.p"), ("S @p", "global.p A.q"), ("#NODE @A", "global.p q.p")]:
        edits = document.ask("rename", marked, newName="q")["changes"][settings.as_uri()]
        assert list(json.loads(apply_edits(settings.read_text(), edits))["set"]) == paths.split()


def test_a_rename_passes_forgotten_headings_or_refuses(model):
    for text in [NODE.replace("#CONSTRAINTS", ""), NODE + "#HYPEREDGE E A.x >= 0;"]:
        assert renamed(model(text), ": @x", "y") == text.replace(" x", " y").replace(".x", ".y")
    with pytest.raises(RpcError, match="broken text at main.gboml:4"):
        model(NODE + "#CONSTRAINTS x <= 9;").ask("rename", ": @x", newName="y")
    model('#NODE P = import Plant frm "lib.gboml";')
    with pytest.raises(RpcError, match="broken text at main.gboml:1"):
        model(LIBRARY, "lib.gboml").ask("rename", "#NODE @Plant", newName="Works")


@pytest.mark.parametrize(
    ("marked", "label", "result"),
    [
        ('#NODE P = import Plant from "lib.gboml";\n@', "#NODE", '";\n#NODE'),
        ('#NODE P = import Plant from "li@b.gboml";', "lib.gboml", '"lib.gboml";'),
        ("#NODE P #VARIABLES #OBJ@ECTIVES", "#OBJECTIVES", " #OBJECTIVES"),
        ('#NODE P = import @ from "";', "Plant", 'import Plant from "lib.gboml";'),
        ('#NODE P = import M.@ from "mid.gboml";', "Part", None),
        ("#GLOBAL g = 1; #NODE P #VARIABLES internal: x[T]; #CONSTRAINTS x[t] >= 0 where t<-global.@", "g", None),
        ("#NODE P #VARIABLES internal: k\nint@", "internal", None),
        ("#NODE P #VARIABLES internal: k; #OBJECTIVES min: k\nm@", "max", None),
        ("// my model\n#@", "#NODE", "\n#NODE"),
    ],
)
def test_completion(model, marked, label, result):
    document = model(marked.replace("@", ""), "new.txt")
    item = next(item for item in document.ask("completion", marked)["items"] if item["label"] == label)
    assert result is None or apply_edits(document.text, [item["textEdit"]]).endswith(result)


def test_comments_document_the_right_name(model):
    document = model("#GLOBAL\n// about a\na = 1; b = 2; // about b\nc = 5; // -5 means import\n" + NODE)
    assert document.hover("@a = 1").endswith("about a")
    assert "about a" not in document.hover("@b = 2")
    assert document.hover("@c = 5").endswith("-5 means import")


def test_hints_say_what_was_solved(model):
    document = model(
        "#TIMEHORIZON T = 4; #NODE A #VARIABLES internal: x;\n#CONSTRAINTS x >= 1; x <= 9; #OBJECTIVES min: x * t;"
    )

    def labels():
        return [hint["label"] for hint in document.ask("inlayHint", range=document.whole())]

    document.solve(horizon=2)
    assert "total 1 (with T = 2)" in labels()
    document.editor.notify("workspace/didChangeConfiguration", {"settings": {"gboml": {"inlayHints": "all"}}})
    document.solve()
    document.replace("x >= 1; x <= 9;", "x <= 9; x >= 2;")
    assert [label for label in labels() if "row" in label] == ["1 row, slack (stale)", "1 row"]


def test_a_nul_in_a_comment_is_harmless(model):
    assert [d["code"] for d in model("// a\0b\n" + NODE.replace("= p;", "= q; // \0\n")).errors] == ["unknown-name"]


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        (NODE.replace(">=", "=>"), NODE),
        ('#NODE P = import Plant from "lib";', '#NODE P = import Plant from "lib.gboml";'),
        ('#NODE P = import Plant from "maim.gboml";', None),
    ],
)
def test_quick_fixes(model, text, mended):
    document = model(text)
    actions = document.ask("codeAction", range=document.whole(), context={"diagnostics": [], "only": ["quickfix"]})
    results = [apply_edits(text, action["edit"]["changes"][document.uri]) for action in actions]
    assert results == ([mended] if mended else [])


def test_an_explanation_that_never_ran_has_its_lists(model):
    document = model(NODE.replace(">= p", ">= q"))
    answer = document.editor.answer(document.command("explain"))
    assert (answer["status"], answer["conflict"], answer["ray"], answer["numerics"]) == ("error", [], [], [])
