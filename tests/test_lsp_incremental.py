"""Edits cost what they touch, and give what a fresh analysis gives."""

import json
import os
import random

import pytest
from editor import Editor
from harness import CONFORMANCE, EXAMPLE, GBOMLC, write
from test_lsp_features import FILES


def work_of(editor, action):
    before = editor.request("gboml/counters")
    action()
    return {key: count - before[key] for key, count in editor.request("gboml/counters").items() if count != before[key]}


def chain(count):
    nodes = "".join(
        f'#NODE n{i}\n#PARAMETERS c = {"global.rate" if i < 3 else 1}; d = import "d.csv";\n'
        f"#VARIABLES external: x[T];\n#CONSTRAINTS x[t] >= d[t] + {i};\n#OBJECTIVES min: c * x[t];\n"
        f"#HYPEREDGE e{i}\n#CONSTRAINTS n{i}.x[t] <= n{(i + 1) % count}.x[t];\n"
        for i in range(count)
    )
    return "#TIMEHORIZON T = 3;\n#GLOBAL rate = 2;\n" + nodes


@pytest.mark.parametrize("count", [10, 100])
def test_edits_cost_what_they_touch(tmp_path, count):
    path = write(tmp_path, {"main.txt": chain(count), "d.csv": "1 2 3"})
    with Editor(GBOMLC, tmp_path) as editor:
        model = editor.open(path)

        def cost(old, new):
            work = work_of(editor, lambda: model.replace(old, new))
            return work.pop("sectionsParsed"), work.pop("sectionsAnalysed", 0), work

        assert cost("d[t] + 5;", "d[t] + 55;") == (1, 1, {})
        assert cost("#TIMEHORIZON", "// Everything moves down.\n#TIMEHORIZON") == (1, 0, {})
        # The globals, then the parameters and the objective of the three nodes that read it.
        assert cost("rate = 2", "rate = 3") == (1, 7, {})
        # The node's four sections, and the constraints of the two hyperedges that name it.
        assert cost("#NODE n7\n", "#NODE n7b\n") == (1, 6, {})
        assert len(model.errors) == 2


def test_slow_enumerations_are_put_off_and_remembered(tmp_path):
    text = (
        "#TIMEHORIZON T = 2000000;\n#NODE n\n#PARAMETERS d = {1, 0, 1};\n#VARIABLES internal: x[T];\n"
        "#CONSTRAINTS x[t] >= 1 / (t - 1999999) where mod(t * t, 7) < 9 - d[mod(t * t, 3)] * mod(t * t, 4);\n"
        "x[0] >= 0;\n#OBJECTIVES min: x[t];\n"
    )
    with Editor(GBOMLC, tmp_path) as editor:
        model = editor.open("untitled:1", text.replace("< 9 -", "< 6 -"))
        assert model.errors == []
        editor.until(lambda: model.errors)
        assert "at t = 1999999" in model.errors[0]["message"]
        assert "enumerations" not in work_of(editor, lambda: model.replace("x[0] >= 0", "x[0] >= 1"))
        assert len(model.errors) == 1


@pytest.mark.parametrize(
    "statement",
    [
        "x[t+1] >= x[t-24]",
        "x[t] >= d[mod(t, 3)] where mod(t, 24) < 5 or t > T - 10",
        "x[(t - mod(t, 24)) / 24] >= x[mod(t - 1, T)]",
        "sum(x[t-i] for i in [0:t]) >= sum(x[t+i] for i in [0:99])",
        "sum(x[i-1] for i in [0:T-1] where i > 0 and i <= t) >= 0",
        "x[24*k+3] >= 1 / (k + 1) for k in [0:T/24-1]",
    ],
)
def test_index_sets_need_no_enumeration(statement):
    text = "#TIMEHORIZON T = 24e10; #NODE n #PARAMETERS d = {1, 2, 3}; #VARIABLES internal: x[T];\n"
    text += f"#CONSTRAINTS c: {statement};"
    with Editor(GBOMLC) as editor:
        model = editor.open("untitled:1", text + " #OBJECTIVES min: x[0];")
        assert model.errors == [] and ",000," in model.hover("@c:")[:16].replace("999", "000")


PIECES = [
    *'; ; ( ) [ ] { } , : = == <= < <- + - * / ** . " // # t T 0 1 2.5 1e3 x use rate global. é'.split(),
    *"sum( mod( for in where and not with import from external internal: min: FARM. PLANT".split(),
    *["\n", "\r\n", " ", "#NODE ", "#NODE extra\n", "#VARIABLES ", "#CONSTRAINTS\n", "#HYPEREDGE h ", "#GLOBAL "],
]


def random_edit(rng, document, original):
    text = document.text
    start = rng.randrange(len(text) + 1)
    end = min(len(text), start + rng.choice([0, 0, 1, 1, 3, 12, 80]))
    digits = [at for at, character in enumerate(text) if character.isdigit()]
    choice = rng.random()
    if choice < 0.25:
        # Back to the sound text, by the one edit that does it.
        head = len(os.path.commonprefix([text, original]))
        tail = len(os.path.commonprefix([text[head:][::-1], original[head:][::-1]]))
        start, end, new = head, len(text) - tail, original[head : len(original) - tail]
    elif choice < 0.45 and digits:
        start = rng.choice(digits)
        end, new = start + 1, str(rng.randrange(10))
    else:
        source = rng.randrange(len(original))
        new = rng.choice(["", rng.choice(PIECES), original[source : source + rng.randrange(60)]])
    # No position lies between a CR and its LF.
    if not any(text[at - 1 : at + 1] == "\r\n" for at in (start, end) if at > 0):
        document.splice(start, end, new)


def listed(document):
    return sorted(json.dumps(diagnostic) for diagnostic in document.diagnostics)


@pytest.mark.parametrize("seed", range(int(os.environ.get("GBOMLC_SEEDS", 3))))
def test_random_edits_give_the_diagnostics_of_a_fresh_analysis(tmp_path, seed):
    write(tmp_path, FILES)
    names = ["main.txt", "parts/plant.txt"]
    rng, sound = random.Random(seed), 0
    with Editor(GBOMLC, tmp_path) as editor:
        documents = [editor.open(tmp_path / name) for name in names]
        for step in range(1000):
            which = rng.randrange(2)
            random_edit(rng, documents[which], FILES[names[which]])
            sound += not documents[which].errors
            with Editor(GBOMLC, tmp_path) as fresh:
                copies = [fresh.open(document.uri, document.text) for document in documents]
                assert list(map(listed, documents)) == list(map(listed, copies)), (step, [d.text for d in documents])
    assert 100 < sound < 900


def test_every_prefix_of_a_model_is_survived():
    samples = [EXAMPLE, *sorted((CONFORMANCE / "valid").glob("*.gboml"))[::6]]
    with Editor(GBOMLC) as editor:
        for path in samples:
            model = editor.open(path, "")
            for at, character in enumerate(path.read_text()):
                model.splice(at, at, character)
                if at % 5 == 0:
                    for feature in ("hover", "completion", "definition"):
                        model.ask(feature, model.text + "@")
            assert model.errors == []
            model.close()
