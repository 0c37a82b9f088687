"""The requests behind the views of the VS Code extension."""

import base64
import json
import struct

import pytest
from editor import Editor, RpcError
from harness import CORPUS, GBOMLC, close_to, needs_corpus, write

LIBRARY = """#NODE PLANT
#PARAMETERS fuel = 2; share = 1;
#VARIABLES
internal: capacity;
external: power[T];
#CONSTRAINTS power[t] >= 0; power[t] <= capacity / share;
#OBJECTIVES min: capacity; min: fuel * power[t];
"""
MAIN = """#TIMEHORIZON T = 3;
#NODE OLD = import PLANT from "plant.txt";
#NODE NEW = import PLANT from "plant.txt" with fuel = 9; share = 1;
#NODE SINK #VARIABLES
internal: size;
external: power[T];
#CONSTRAINTS power[t] == size; size == 1;
#HYPEREDGE GRID
#PARAMETERS load = {10, 30, 20};
#CONSTRAINTS 0.5 * OLD.power[t] + NEW.power[t] + -2 * SINK.power[t] == load[t];
"""


@pytest.fixture
def main(tmp_path):
    with Editor(GBOMLC, tmp_path) as editor:
        yield editor.open(write(tmp_path, {"main.txt": MAIN, "plant.txt": LIBRARY}))


def ask(document, name, **params):
    return document.editor.request(f"gboml/{name}", {"uri": document.uri, **params})


def links(document):
    return [(link["node"], link["supplies"]) for link in ask(document, "graph")["links"]]


def faulty(document):
    return [block["path"] for block in ask(document, "graph")["blocks"] if block["errors"]]


def test_graph_follows_edits_and_marks_the_faulty_copy(main, tmp_path):
    assert links(main) == [("OLD", True), ("NEW", True), ("SINK", False)]
    library = main.editor.open(tmp_path / "plant.txt")
    assert ask(library, "graph") == ask(main, "graph")

    main.replace("share = 1", "share = 0")
    assert faulty(main) == ["NEW"]
    library.replace("power[t] >= 0", "powr[t] >= 0")
    assert faulty(main) == ["OLD", "NEW"]
    main.replace("== load[t];", "== (load")
    assert faulty(main) == ["OLD", "NEW", "GRID"]
    assert [node for node, _ in links(main)] == ["OLD", "NEW", "SINK"]


def test_graph_of_every_half_typed_state_is_whole(main):
    for end in range(0, len(MAIN), 3):
        main.change({"text": MAIN[:end]})
        graph = ask(main, "graph")
        paths = [block["path"] for block in graph["blocks"]]
        assert len(set(paths)) == len(paths)
        assert all(link["node"] in paths and link["hyperedge"] in paths for link in graph["links"])


def test_results_and_their_series(main):
    assert ask(main, "results") is None
    main.solve()
    results = ask(main, "results")
    assert sum(cost["value"] for cost in results["costs"]) == close_to(results["objective"])

    def values(series):
        packed = base64.b64decode(ask(main, "series", solve=results["solve"], id=series)["mean"])
        return list(struct.unpack("<3f", packed))

    (balance,) = results["balances"]
    terms = {term["name"]: (term["supplies"], values(term["series"])) for term in balance["terms"]}
    assert terms == {
        "OLD.power": (True, close_to([12, 32, 22])),
        "NEW.power": (True, close_to([0, 0, 0])),
        "SINK.power": (False, close_to([2, 2, 2])),
        "load[t]": (False, close_to([10, 30, 20])),
    }
    assert values(balance["supply"]) == values(balance["use"]) == close_to([12, 32, 22])
    assert values(balance["price"]) == close_to([4, 6, 4])
    for wrong in (-1, 10**6):
        with pytest.raises(RpcError, match="no series"):
            values(wrong)

    main.replace("30", "40")
    assert ask(main, "results", known=results["solve"]) == {"solve": results["solve"], "stale": True, "failure": ""}
    main.solve()
    again = ask(main, "results", known=results["solve"])
    assert (again["stale"], again["previous"]["objective"]) == (False, results["objective"])
    with pytest.raises(RpcError, match="solve the model again"):
        values(0)


def test_a_place_in_the_results_follows_later_edits(main):
    main.solve()
    (place,) = (scalar["place"] for scalar in ask(main, "results")["scalars"] if scalar["path"] == "SINK.size")
    main.replace("#NODE OLD", "\n\n#NODE OLD")
    assert ask(main, "place", place=place) == {**place, "line": 7}
    main.replace("30", "40")
    assert ask(main, "place", place=place) == {**place, "line": 7}


@needs_corpus
def test_every_hyperedge_of_the_corpus_is_connected():
    with Editor(GBOMLC) as editor:
        for name in json.loads((CORPUS / "expected.json").read_text()):
            path = (CORPUS / name).resolve()
            graph = ask(editor.open(path, path.read_text(errors="replace")), "graph")
            hyperedges = {block["path"] for block in graph["blocks"] if block["kind"] == "hyperedge" and block["rows"]}
            assert hyperedges <= {link["hyperedge"] for link in graph["links"]}, name
