"""What the tests of the executable share: where things are, and how to run it."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
GBOMLC = Path(os.environ.get("GBOMLC", ROOT / "build" / "gbomlc"))
CONFORMANCE = ROOT / "tests" / "conformance"
EXAMPLE = ROOT / "examples" / "microgrid" / "microgrid.gboml"
CORPUS = ROOT.parent / "shared" / "corpus"
HUB = CORPUS / "remote_energy_supply_chain" / "remote_hub_wacc.txt"

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the corpus is not in ../shared/corpus")


def run(*arguments, timeout=300, **options):
    command = [str(GBOMLC), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=timeout, check=False, **options)


def run_json(*arguments, status=0, **options):
    result = run(*arguments, "--format", "json", **options)
    assert result.returncode == status, result.stdout[:2000] + result.stderr[-2000:]
    return json.loads(result.stdout)


def python_environment(**more):
    """For a child process that imports the package from this checkout."""
    return {**os.environ, "PYTHONPATH": str(ROOT / "python"), **more}


def write(folder, files):
    """Writes {relative path: text or bytes}, and returns the path of the first."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / next(iter(files))


def errors(report):
    return [d for d in report["diagnostics"] if d["severity"] == "error"]


def close_to(value):
    return pytest.approx(value, rel=1e-6, abs=1e-6)
