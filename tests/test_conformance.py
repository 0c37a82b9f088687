"""The cases of tests/conformance, through the executable."""

import json

import pytest
from harness import CONFORMANCE, ROOT, close_to, errors, run_json, write

CASES = json.loads((CONFORMANCE / "expected.json").read_text())


def assert_valid(name, expected, *flags):
    stats = run_json("stats", name, *flags, cwd=CONFORMANCE)
    assert (stats["columns"], stats["rows"]) == (expected["columns"], expected["rows"])
    if "warning" in expected:
        warned = any(d["severity"] == "warning" or d["code"] == "edge-rows" for d in stats["diagnostics"])
        assert warned == expected["warning"]
    optimal = expected["status"] == "optimal"
    solved = run_json("solve", name, "--solver", "cbc", *flags, cwd=CONFORMANCE, status=0 if optimal else 3)
    assert solved["status"] == expected["status"]
    assert solved["objective"] == (close_to(expected["objective"]) if optimal else None)


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    expected = CASES[name]
    if expected["ok"]:
        assert_valid(name, expected)
        return
    found = errors(run_json("check", name, cwd=CONFORMANCE, status=1))
    # Each case holds one fault, so any further error would be a follow-on error.
    assert [(d["kind"], d["file"], d["line"]) for d in found] == [
        (expected["kind"], expected["file"], expected["line"])
    ]
    if "lenient" in expected:
        assert_valid(name, expected["lenient"], "--lenient")
    else:
        assert errors(run_json("check", name, "--lenient", cwd=CONFORMANCE, status=1))[0]["kind"] == expected["kind"]


def test_the_example_of_the_language_reference(tmp_path):
    text = (ROOT / "docs/language.md").read_text().split("```gboml\n")[1].split("```")[0]
    assert run_json("solve", write(tmp_path, {"main.gboml": text}))["objective"] == close_to(210)
