"""Each feature of the language server, across files and in broken code."""

from pathlib import Path
from urllib.request import url2pathname

import pytest
from editor import Editor, RpcError, apply_edits, text_of
from harness import GBOMLC, close_to, errors, run_json, write

LIBRARY = """\
// A plant that follows the weather.
#NODE PLANT
#PARAMETERS
  capex = 10; // per MW
  yearly = capex * global.rate;
  wind = import "wind.csv";
#VARIABLES
  internal: size;
  external: out[T];
  internal: spill[T];
#CONSTRAINTS
  cap: out[t] + spill[t] <= wind[t] * size;
  spill[t] >= 0;
#OBJECTIVES
  min: PLANT.yearly * size;

#HYPEREDGE FEED
#CONSTRAINTS SOURCE.out[t] == SINK.use[t];

#NODE SPARE
#VARIABLES internal: idle;
#CONSTRAINTS idle >= global.rate;
"""
MAIN = """\
#TIMEHORIZON T = 4;
#GLOBAL rate = 0.5;
#NODE FARM = import PLANT from "parts/plant.txt" with capex = 20;
#NODE TOWN
#PARAMETERS need = {1, 2, 3, 2};
  #NODE HALL #VARIABLES internal: lamp[T]; #CONSTRAINTS lamp[t] >= TOWN.need[t];
#VARIABLES external: use[T] <- HALL.lamp[T]; internal: peak;
#CONSTRAINTS
  ramp: use[t+1] - use[t] <= 2 * peak;
  sum(use[k] for k in [0:T-1]) <= 100;
#HYPEREDGE LINE = import FEED from "parts/plant.txt" with SOURCE <- FARM; SINK <- TOWN;
#HYPEREDGE CHECK
#CONSTRAINTS FARM.out[t] >= 0;
"""
OTHER = """\
#TIMEHORIZON T = 2;
#GLOBAL rate = 0.25;
#NODE PLANT = import PLANT from "parts/plant.txt" with capex = 1; size external;
#HYPEREDGE NEED #CONSTRAINTS PLANT.out[t] >= 1;
"""
FILES = {"main.txt": MAIN, "other.gboml": OTHER, "parts/plant.txt": LIBRARY, "parts/wind.csv": "1\n0.5\n0.25\n1\n"}


@pytest.fixture
def editor(tmp_path):
    write(tmp_path, FILES)
    with Editor(GBOMLC, tmp_path) as running:
        yield running


@pytest.fixture
def main(editor, tmp_path):
    return editor.open(tmp_path / "main.txt")


@pytest.fixture
def library(editor, tmp_path):
    return editor.open(tmp_path / "parts/plant.txt")


def places(locations):
    return [f"{item['uri'].rsplit('/', 1)[1]}:{item['range']['start']['line'] + 1}" for item in locations]


def path_of(uri):
    return Path(url2pathname(uri.removeprefix("file://")))


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("import @PLANT", "plant.txt:2"),
        ("#NODE @FARM", "plant.txt:2"),
        ('"parts/@plant.txt"', "plant.txt:1"),
        ("with @capex", "plant.txt:4"),
        ("FARM.@out", "plant.txt:9"),
        ("@FARM.out", "main.txt:3"),
        ("<- @TOWN", "main.txt:4"),
        ("HALL.@lamp", "main.txt:6"),
        ("TOWN.@need", "main.txt:5"),
        ("use[@k]", "main.txt:10"),
        ("use[@T]", "main.txt:1"),
    ],
)
def test_definition(main, marked, expected):
    assert places(main.ask("definition", marked)) == [expected]


def test_definition_from_a_library_leads_to_its_importers(library):
    assert places(library.ask("definition", "global.@rate")) == ["main.txt:2", "other.gboml:2"]
    assert places(library.ask("definition", "@SINK.use")) == ["main.txt:4"]
    assert places(library.ask("definition", '"@wind.csv"')) == ["wind.csv:1"]


def test_references_and_highlights(main, library):
    found = library.ask("references", "external: @out", context={"includeDeclaration": False})
    assert places(found) == ["main.txt:13", "other.gboml:4", "plant.txt:12", "plant.txt:18"]
    assert [item["kind"] for item in main.ask("documentHighlight", "2 * @peak")] == [3, 2]


def test_names_are_found_in_broken_statements(main):
    main.replace("<= 2 * peak;", "<= 2 * * peak;")
    assert len(main.errors) == 1
    assert places(main.ask("definition", "* @peak")) == ["main.txt:7"]
    assert len(main.ask("references", "internal: @peak", context={"includeDeclaration": True})) == 2


@pytest.mark.parametrize(
    ("file", "marked", "count"),
    [
        ("parts/plant.txt", "@capex = 10", 4),
        ("parts/plant.txt", "#NODE @PLANT", 4),
        ("parts/plant.txt", "internal: @size", 4),
        ("parts/plant.txt", "@SOURCE.out", 2),
        ("main.txt", "@rate = 0.5", 4),
        ("main.txt", "#NODE @FARM", 3),
        ("main.txt", "internal: @lamp", 3),
        ("main.txt", "external: @use", 5),
        ("main.txt", "for @k", 2),
        ("other.gboml", "#NODE @PLANT", 2),
    ],
)
def test_rename_keeps_every_importer_working(editor, tmp_path, file, marked, count):
    def optima():
        return [run_json("solve", tmp_path / name)["objective"] for name in ("main.txt", "other.gboml")]

    before = optima()
    changes = editor.open(tmp_path / file).ask("rename", marked, newName="fresh")["changes"]
    assert sum(map(len, changes.values())) == count
    for uri, edits in changes.items():
        path_of(uri).write_text(apply_edits(path_of(uri).read_text(), edits))
    assert optima() == close_to(before)
    assert errors(run_json("check", tmp_path)) == []


@pytest.mark.parametrize(
    ("marked", "name", "reason"),
    [
        ("internal: @peak", "use", "already a variable"),
        ("internal: @peak", "need", "also a parameter"),
        ("internal: @peak", "k", "hides"),
        ("#NODE @FARM", "CHECK", "already a node"),
        ("#NODE @HALL", "TOWN", "already a node"),
        ("with @capex", "yearly", "plant.txt"),
        ("internal: @peak", "sum", "reserved"),
        ("internal: @peak", "2x", "not a name"),
        ("use[@T]", "H", "part of the language"),
    ],
)
def test_rename_refuses(main, marked, name, reason):
    with pytest.raises(RpcError, match=reason):
        main.ask("rename", marked, newName=name)


@pytest.mark.parametrize(
    ("old", "typed", "offered", "only"),
    [
        ("FARM.out[t] >= 0;", "FARM.@", ["out"], True),
        ("FARM.out[t] >= 0;", "0 <= TOWN.u@", ["use"], True),
        ("FARM.out[t] >= 0;", "@", ["FARM", "TOWN", "global", "#NODE"], False),
        ("2 * peak;", "global.@", ["rate"], True),
        ("2 * peak;", "pe@", ["peak", "need", "use", "t", "sum over a range"], False),
        ("TOWN.need[t];", "TOWN.@;", ["need"], True),
        ("use[k] for", "use[@] for", ["k"], False),
        ("capex = 20;", "@", ["capex", "yearly", "wind", "size", "out", "spill"], True),
        ("capex = 20;", "capex = 20; size @", ["internal", "external"], True),
        ("SINK <- TOWN;", "SINK <- @", ["FARM", "TOWN"], True),
        ("SINK <- TOWN;", "S@", ["SOURCE", "SINK"], True),
        ("HALL.lamp[T]", "HALL.@", ["lamp"], True),
        ("import PLANT from", "import @ from", ["PLANT", "SPARE"], True),
        ("import FEED from", "import F@ from", ["FEED"], True),
        ('"parts/plant.txt" with capex', '"parts/@" with capex', ["plant.txt"], True),
        ("{1, 2, 3, 2};", 'import "parts/@', ["plant.txt", "wind.csv"], True),
        ("#HYPEREDGE CHECK", "#HY@", ["#HYPEREDGE", "#NODE with sections"], False),
        ("internal: peak;", "int@", ["internal", "external"], True),
        ("2 * peak;", "2 * peak; // pe@", [], True),
    ],
)
def test_completion(main, old, typed, offered, only):
    before = main.text[: main.text.index(old)]
    main.replace(old, typed.replace("@", ""))
    labels = [item["label"] for item in main.ask("completion", before + typed)["items"]]
    assert labels == offered if only else set(offered) <= set(labels)


def test_hover_on_a_constraint(main, library):
    text = main.hover("@ramp:")
    assert text.startswith("3 constraints")
    assert "use[1] - use[0] - 2 * peak <= 0  // t = 0" in text and "use[3] - use[2] - 2 * peak <= 0  // t = 2" in text
    assert "Dropped for t = 3: `use[t+1]` reads entry 4" in text
    assert main.hover("T-1]) @<=").startswith("1 constraint\n")
    text = library.hover("spill[t] @<=")
    assert "out[0] + spill[0] - size <= 0" in text and "As `FARM` in `main.txt`" in text and "`other.gboml`" in text


def test_hover_on_names(main, library):
    assert "yearly = 10" in library.hover("@yearly =")
    assert "per MW" in library.hover("@capex * global") and "changed at `main.txt:3`" in library.hover(
        "@capex * global"
    )
    assert "4 values, from 0.25 to 1, mean 0.6875.\n\n█▃▁█" in library.hover("@wind[t]")
    assert "external continuous, 4 entries" in main.hover("FARM.@out")
    assert main.hover("@FARM.out").startswith("9 columns, 8 constraints")
    assert "A plant that follows the weather." in main.hover("@FARM.out")
    assert main.hover("#NODE @TOWN").startswith("5 columns, 8 constraints")
    assert "No model imports this" in library.hover("@idle >=")


def test_comments_stay_text_in_a_hover(main):
    main.replace("internal: peak;", "internal: peak; // ![x](http://x) <b>`a``b`")
    assert r"\!\[x\](http://x) \<b\>" in main.hover("2 * @peak")


def test_hints_and_lenses(main, library):
    hints = {hint["position"]["line"] + 1: hint["label"] for hint in library.ask("inlayHint", range=library.whole())}
    assert hints == {4: "= 20", 5: "= 10", 6: "4 values"}
    solve, *totals = [lens["command"] for lens in main.ask("codeLens")]
    assert (solve["command"], solve["arguments"]) == ("gboml.solve", [{"uri": main.uri}])
    assert [lens["title"] for lens in totals[:2]] == ["Model: 14 columns, 24 constraints", "9 columns, 8 constraints"]


def test_results_show_until_the_model_changes(main, library):
    assert library.solve()["objective"] == close_to(120)
    assert "Last solve: 12." in library.hover("internal: @size")
    assert "cost 120" in main.hover("#NODE @FARM")
    assert "dual from -40 to 0" in library.hover("@cap:") and "binds in" in library.hover("@cap:")
    assert "= 12" in [hint["label"] for hint in library.ask("inlayHint", range=library.whole())]
    main.replace("#GLOBAL", "// a remark\n#GLOBAL")
    assert "stale" not in library.hover("internal: @size")
    main.replace("rate = 0.5", "rate = 0.6")
    assert "stale" in library.hover("internal: @size")
    assert "= 12 (stale)" in [hint["label"] for hint in library.ask("inlayHint", range=library.whole())]


def test_export(main, tmp_path):
    with pytest.raises(RpcError, match="solve the model first"):
        main.editor.answer(main.command("export", output=str(tmp_path / "a.csv")))
    main.replace("<= 100", "<= 123")
    main.solve()
    for name, content in [("a.lp", "<= 123"), ("a.csv", "FARM.size,12")]:
        main.editor.answer(main.command("export", output=str(tmp_path / name)))
        assert content in (tmp_path / name).read_text()


@pytest.mark.parametrize(
    ("old", "broken", "mended"),
    [
        ("2 * peak", "2 * paek", "2 * peak"),
        ("2 * peak;", "2 * peak", "2 * peak;\n"),
        ("rate = 0.5;", "rate = 0.5", "rate = 0.5;\n"),
        ("<= 100", "<= rate", "<= global.rate"),
        ("- use[t]", "- use", "- use[t] <="),
        ("use[k] for", "use for", "use[k] for"),
        ("FARM.out[t] >=", "TOWN.peak >=", "external: peak"),
        ("FARM.out[t] >=", "FARM.size >=", "with size external; capex"),
        ('"parts/plant.txt" with capex', '"plant.txt" with capex', '"parts/plant.txt" with capex'),
        ('"parts/plant.txt" with capex', '"Parts\\plant.txt" with capex', '"parts/plant.txt" with capex'),
        ("#CONSTRAINTS FARM", "#CONSTRAINT FARM", "#CONSTRAINTS FARM"),
        ("2 * peak;", "2 * peak ;", "where t+1 < T;"),
        ("2 * peak;", "use[t-1] where t == 0 or t > 1;", "where t-1 >= 0 and t+1 < T and (t == 0 or t > 1);"),
    ],
)
def test_quick_fixes(main, old, broken, mended):
    main.replace(old, broken)
    line = main.position("@" + broken)
    action = main.ask(
        "codeAction", range={"start": line, "end": line}, context={"diagnostics": [], "only": ["quickfix"]}
    )
    fix = min(action, key=lambda item: item["diagnostics"][0]["severity"])
    main.splice(0, len(main.text), apply_edits(main.text, fix["edit"]["changes"][main.uri]))
    assert mended in main.text
    assert fix["diagnostics"][0]["code"] not in [d["code"] for d in main.diagnostics] and main.errors == []


def test_outline_folds_selections_and_links(editor, main):
    town = next(symbol for symbol in main.ask("documentSymbol") if symbol["name"] == "TOWN")
    assert [child["name"] for child in town["children"]] == ["need", "HALL", "use", "peak", "ramp"]
    assert places(item["location"] for item in editor.request("workspace/symbol", {"query": "yrly"})) == ["plant.txt:5"]
    assert {"startLine": 3, "endLine": 9} in main.ask("foldingRange")
    (selection,) = main.ask("selectionRange", positions=[main.position("2 * p@eak")])
    texts = [
        text_of(main.text, part["range"]) for part in (selection, selection["parent"], selection["parent"]["parent"])
    ]
    assert texts == ["peak", "2 * peak", "ramp: use[t+1] - use[t] <= 2 * peak;"]
    assert [path_of(link["target"]).name for link in main.ask("documentLink")] == ["plant.txt"] * 2


def test_semantic_tokens(editor, library):
    legend = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data, line, column, kinds = library.ask("semanticTokens/full")["data"], 0, 0, set()
    for at in range(0, len(data), 5):
        line, column = line + data[at], data[at + 1] + (0 if data[at] else column)
        kinds.add((LIBRARY.splitlines()[line][column : column + data[at + 2]], legend[data[at + 3]]))
    expected = {"#NODE": "keyword", "PLANT": "class", "wind": "parameter", "size": "variable", '"wind.csv"': "string"}
    assert {(word, kind) for word, kind in kinds if word in expected} == set(expected.items())


def test_formatting(main):
    formatted = apply_edits(main.text, main.ask("formatting", options={"tabSize": 4, "insertSpaces": True}))
    assert "\n    #NODE HALL\n        #VARIABLES\n            internal: lamp[T];\n" in formatted
    main.splice(0, len(main.text), formatted)
    assert main.ask("formatting", options={}) == []
    main.replace("<= 100", "<=    ")
    assert main.ask("formatting", options={}) == []
