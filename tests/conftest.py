"""In CI, a test that skips fails, unless its reason is on this list."""

import os
import re
import select
import sys

import pytest
from harness import CORPUS

# Windows cannot wait for a pipe, so the tests' editor goes straight to reading.
if sys.platform == "win32":
    select.select = lambda reading, *_: (reading, [], [])

MAY_SKIP = [
    # Some containers do not allow it.
    r"a private Slurm needs root",
    # Other people's models are not part of the project.
    *([] if CORPUS.is_dir() else [r"\.\./shared", r"got empty parameter set"]),
]


@pytest.fixture(autouse=True)
def runs_apart(tmp_path_factory, monkeypatch):
    """The server keeps every solve, which must neither litter the corpus nor reach another test."""
    monkeypatch.setenv("GBOMLC_RUNS", str(tmp_path_factory.mktemp("runs") / "kept"))


def fail_unless_listed(report):
    if (
        report.skipped
        and os.environ.get("CI")
        and not any(re.search(reason, str(report.longrepr)) for reason in MAY_SKIP)
    ):
        report.outcome = "failed"
        report.longrepr = f"skipped for a reason that tests/conftest.py does not list: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return fail_unless_listed((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_unless_listed((yield))
