"""Agreement with the Python compiler. GBOMLC_MODELS sets how many generated models are compared."""

import csv
import json
import multiprocessing
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from generator import Generator
from harness import CORPUS, close_to, needs_corpus, run
from mps import read_mps
from naive import Naive

compile_gboml = pytest.importorskip("gboml.compiler").compile_gboml

MODELS = list(json.loads((CORPUS / "expected.json").read_text())) if CORPUS.is_dir() else []


def rounded(form):
    return frozenset((key, float(f"{value:.9g}")) for key, value in form.items() if abs(value) > 1e-11)


def canonical(relation, form):
    """The Python compiler has no `>=`, and may write an equation with either sign."""
    both = [rounded(form), rounded({key: -value for key, value in form.items()})]
    return frozenset(both) if relation == "==" else both[relation == ">="]


def column_names(nodes, prefix, names):
    """Children come last, so a linked column ends up with the name of its owner."""
    for node, entries in nodes:
        for entry in entries:
            if isinstance(entry[0], int):
                first, variable, _, size = entry
                stem = f"{prefix}{node}.{variable}"
                stem = stem if len(stem) <= 72 else f"{stem[:36]}~{stem[-36:]}"  # As `export` shortens it.
                names.update({first + i: f"{stem}({i})" for i in range(size)})
            else:
                column_names(entry, f"{prefix}{node}.", names)
    return names


def python_matrix(path):
    try:
        _, equations, sides, inequalities, limits, costs, constants, alone, _, nodes = compile_gboml(str(path))
    except (Exception, SystemExit):
        return None
    names, rows = column_names(nodes, "", {}), Counter()

    def forms(matrix):
        result = [Counter() for _ in range(matrix.shape[0])]
        for row, column, value in zip(matrix.row, matrix.col, matrix.data, strict=True):
            result[row][names[column]] += value
        return result

    for relation, matrix, right in [("==", equations, sides), ("<=", inequalities, limits)]:
        rows.update(canonical(relation, {**form, None: -side}) for form, side in zip(forms(matrix), right, strict=True))
    cost = Counter({None: constants.sum() + alone})
    for form in forms(costs):
        cost.update(form)
    return rows, rounded(cost)


def their_matrix(path):
    """None if it refuses the model or crashes. It keeps state between compiles, so each gets a new process."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(python_matrix, [path])


def our_matrix(path, folder):
    result = run("export", path, "--lenient", "-o", folder / "model.mps")
    assert result.returncode == 0, result.stderr
    relations, rows, _ = read_mps(folder / "model.mps")

    def indexed(form):
        return {key if key is None or key.endswith(")") else key + "(0)": value for key, value in form.items()}

    return Counter(canonical(r, indexed(rows[row])) for row, r in relations.items()), rounded(indexed(rows["cost"]))


def differences(ours, theirs):
    return [*(ours[0] - theirs[0]), *(theirs[0] - ours[0]), *(ours[1] ^ theirs[1])][:20]


def test_generated_models(tmp_path):
    count, compared, rows = int(os.environ.get("GBOMLC_MODELS", 40)), 0, 0
    for seed in range(count):
        path, generator = tmp_path / "model.txt", Generator(seed, plain=True)
        path.write_text(generator.text())
        # A `for` that loses all its rows is an error for us, which it lets pass if only a parameter overruns.
        if not Naive(generator).faults and (theirs := their_matrix(path)):
            assert differences(our_matrix(path, tmp_path), theirs) == [], f"seed {seed}"
            compared, rows = compared + 1, rows + theirs[0].total()
    print(f"{compared} of {count} models compared, with {rows} rows")
    assert compared > count / 3


@pytest.fixture(scope="module")
def one_week(tmp_path_factory):
    """The corpus with T = 168, since the Python compiler cannot be told another horizon."""
    copy = tmp_path_factory.mktemp("week") / "corpus"
    shutil.copytree(CORPUS, copy, copy_function=shutil.copyfile)
    for name in MODELS:
        (copy / name).parent.chmod(0o755)
        (copy / name).write_bytes(re.sub(rb"(?m)^\s*T\s*=[^;]*;", b"T = 168;", (CORPUS / name).read_bytes(), count=1))
    return copy


@needs_corpus
@pytest.mark.parametrize("name", MODELS)
def test_corpus_matrices(one_week, tmp_path, name):
    assert differences(our_matrix(one_week / name, tmp_path), their_matrix(one_week / name)) == []


def shape(value):
    if isinstance(value, dict):
        return {key: shape(part) for key, part in value.items()}
    if isinstance(value, list):
        return sorted(value) if value and isinstance(value[0], str) else len(value)
    return value if isinstance(value, str) else None


@needs_corpus
@pytest.mark.parametrize("name", [m for m in MODELS if re.search("microgrid|paper|Methanol|scenario_3_|hub_wacc", m)])
def test_result_files_have_the_same_layout(one_week, tmp_path, name):
    flags = [one_week / name, "--linprog", "--json", "--row_csv", "--output"]
    subprocess.run(
        [Path(sys.executable).with_name("gboml"), *flags, tmp_path / "theirs"], check=True, capture_output=True
    )
    assert run(*flags, tmp_path / "ours").returncode == 0
    ours, theirs = (json.loads((tmp_path / f"{stem}.json").read_text()) for stem in ("ours", "theirs"))
    assert list(ours) == list(theirs) and ours["solver"].keys() >= theirs["solver"].keys()
    assert shape(ours["model"]) == shape(theirs["model"])
    assert shape(ours["solution"]) == shape(theirs["solution"])
    assert ours["solution"]["objective"] == close_to(theirs["solution"]["objective"])

    def series(stem):
        return Counter((row[0], len(row)) for row in csv.reader((tmp_path / f"{stem}.csv").read_text().splitlines()))

    assert series("ours") == series("theirs")
