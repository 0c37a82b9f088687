"""Other people's models, read in place."""

import json
import shutil

import pytest
from harness import CORPUS, close_to, errors, needs_corpus, run, run_json

pytestmark = needs_corpus

EXPECTED = json.loads((CORPUS / "expected.json").read_text()) if CORPUS.is_dir() else {}
SIZES = ["horizon", "columns", "rows", "nonzeros", "integers"]


@pytest.mark.parametrize("name", EXPECTED)
def test_sizes_and_optimum(name):
    # Ammonia.txt has three statements that read entry T, which only lenient mode lets pass.
    full = ["--lenient"] if name.endswith("Ammonia.txt") else []
    for figures, flags in [(EXPECTED[name]["full"], full), (EXPECTED[name]["short"], ["--horizon", 168])]:
        stats = run_json("stats", CORPUS / name, *flags)
        assert {key: stats[key] for key in SIZES} == {key: figures[key] for key in SIZES}
        assert sum(element["nonzeros"] for element in stats["elements"]) == figures["nonzeros"]
    solved = run_json("solve", CORPUS / name, "--horizon", 168)
    assert solved["objective"] == close_to(EXPECTED[name]["short"]["objective"])


def test_folders_report_only_the_real_fault():
    found = errors(run_json("check", "der", "synthetic_methane_morocco", cwd=CORPUS, status=1))
    assert [(d["file"], d["code"]) for d in found] == [("der/models/components/wind_plant.txt", "missing-data-file")]


def test_misplaced_library_is_suggested():
    found = errors(run_json("check", CORPUS / "towards_co2_valorization/greenland.gboml", status=1))
    assert {d["code"] for d in found} == {"missing-model-file"}
    assert "did you mean `CO2_PIPE.gboml`" in found[0]["message"]


# The hyperedge of PCCC.txt also names a node that only its importers have.
@pytest.mark.parametrize(
    ("name", "others"), [("remote_hub_wacc.gboml", []), ("PCCC.txt", ["unknown node `POWER_PLANT`"] * 2)]
)
def test_set_supplies_the_missing_global(name, others):
    path = CORPUS / "towards_co2_valorization" / name
    found = errors(run_json("check", path, status=1))
    assert "--set global.co2_emission_cost" in found[0]["message"]
    rest = errors(run_json("check", path, "--set", "global.co2_emission_cost=0", status=1 if others else 0))
    assert [d["message"] for d in rest] == others


def test_formatting_is_idempotent_and_keeps_every_matrix(tmp_path):
    copy = tmp_path / "corpus"
    shutil.copytree(CORPUS, copy)
    for path in [copy, *copy.rglob("*")]:
        path.chmod(0o755)
    assert run("fmt", copy).stdout.count("Formatted") > len(EXPECTED)
    assert run("fmt", copy, "--check").returncode == 0

    def matrix(path):
        printed = run(path, "--matrix", "--horizon", 130).stdout.splitlines()
        # Row names hold line numbers, which formatting may change.
        return [line.split(":", 1)[1] for line in printed if ":" in line]

    for name in EXPECTED:
        original = matrix(CORPUS / name)
        assert len(original) > 130
        assert matrix(copy / name) == original
