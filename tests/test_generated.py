"""The real pipeline against the naive evaluator, entry by entry. GBOMLC_MODELS sets how many models are tried."""

import json
import os
from collections import Counter

from editor import Editor
from generator import Generator
from harness import EXAMPLE, GBOMLC, errors, run, run_json
from mps import read_mps, same_form
from naive import Naive


def statement_lines(generator):
    """{line number: the statement's name}"""
    names = []

    def visit(block, prefix):
        for child in block.children:
            visit(child, f"{prefix}{child.name}.")
        names.extend(prefix + statement.label for statement in block.statements)

    visit(generator.root, "")
    lines = generator.text().splitlines()
    numbers = [n for n, line in enumerate(lines, 1) if line.startswith(("c", "min ", "max "))]
    return dict(zip(numbers, names, strict=True))


def drop_faulty(block, faulty, prefix=""):
    block.statements = [s for s in block.statements if prefix + s.label not in faulty]
    for child in block.children:
        drop_faulty(child, faulty, f"{prefix}{child.name}.")


def compare(generator, folder, editor):
    """Returns the faults that both sides found; without any, the matrices were compared."""
    path, expected, names = folder / "model.gboml", Naive(generator), statement_lines(generator)
    path.write_text(generator.text())
    report = json.loads(run("export", path, "-o", folder / "model.mps", "--format", "json").stdout)
    assert {(names.get(d["line"]), d["kind"]) for d in errors(report) if d["code"] != "no-objective"} == expected.faults
    drops = [d for d in report["diagnostics"] if d["code"] in ("rows-dropped", "edge-rows", "series-too-short")]
    assert {
        names[place["line"]] for d in drops for place in [d, *d.get("notes", [])] if place["line"] in names
    } == expected.dropping
    if errors(report):
        return expected.faults, 0
    relations, rows, kinds = read_mps(folder / "model.mps")
    assert kinds == expected.kinds
    order = list(dict.fromkeys(row.split("(")[0] for row in relations))
    wanted = [(row, relation) for row, (relation, _) in expected.rows.items()]
    assert list(relations.items()) == sorted(wanted, key=lambda item: order.index(item[0].split("(")[0]))
    for row, (_, form) in expected.rows.items():
        assert same_form(rows[row], form), row
    assert same_form(rows["cost"], expected.cost)

    # What the editor says without building a row, against the rows that were written.
    written = Counter(row.split("(")[0] for row in relations)
    document = editor.open(path)
    hints = {hint["position"]["line"] + 1: hint["label"] for hint in document.ask("inlayHint", range=document.whole())}
    for line, name in names.items():
        assert name.endswith(".o") or hints[line].split()[0] == f"{written[name]:,}"
    document.close()
    return set(), len(relations)


def test_matrix_and_faults_match_the_naive_evaluator(tmp_path):
    (tmp_path / "gboml.json").write_text('{"lenient": true}')
    count, rows, faults = int(os.environ.get("GBOMLC_MODELS", 150)), 0, 0
    with Editor(GBOMLC, tmp_path, initializationOptions={"inlayHints": "all"}) as editor:
        for seed in range(count):
            generator = Generator(seed)
            try:
                found, compared = compare(generator, tmp_path, editor)
                if found:
                    drop_faulty(generator.root, {name for name, _ in found})
                    _, compared = compare(generator, tmp_path, editor)
            except AssertionError as failure:
                raise AssertionError(f"seed {seed}: {tmp_path / 'model.gboml'}") from failure
            rows, faults = rows + compared, faults + len(found)
    print(f"{count} models, {rows} rows, {faults} faults")
    assert rows > 20 * count and faults > count / 20


def test_the_matrix_does_not_depend_on_the_threads(tmp_path):
    files = set()
    for threads in (1, 2, 7):
        run_json("export", EXAMPLE, "--horizon", 70_000, "--threads", threads, "-o", tmp_path / "model.lp")
        files.add((tmp_path / "model.lp").read_bytes())
    assert len(files) == 1
