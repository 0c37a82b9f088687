"""The packages, built by their one command and used outside the checkout."""

import json
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from harness import EXAMPLE, GBOMLC, HUB, ROOT, close_to, needs_corpus

pytestmark = pytest.mark.skipif(not shutil.which("npm"), reason="the packages need Node.js")

BARE = {"PATH": "/nonexistent"}
RUNTIME = re.compile(r"lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so")


def output_of(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=3000, **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The root of each package, with bin/gbomlc in it."""
    folder = tmp_path_factory.mktemp("packages")
    output_of(ROOT / "scripts" / "package", folder)
    output_of(sys.executable, "-m", "venv", folder / "venv")
    output_of(folder / "venv/bin/pip", "install", *folder.glob("gbomlc-*.whl"))
    with zipfile.ZipFile(next(folder.glob("gboml-*.vsix"))) as vsix:
        vsix.extractall(folder)
        (folder / "extension/server/bin/gbomlc").chmod(vsix.getinfo("extension/server/bin/gbomlc").external_attr >> 16)
    return {"wheel": folder / "venv", "vsix": folder / "extension/server"}


@pytest.fixture(params=["wheel", "vsix"])
def package(installed, request):
    return installed[request.param]


def test_every_library_is_bundled_with_its_notice(package):
    libraries = re.findall(r"(\S+) => (\S+)", output_of("ldd", package / "bin/gbomlc"))
    bundled = {name: path for name, path in libraries if not RUNTIME.match(name)}
    assert any(name.startswith("libtree-sitter") for name in bundled)
    notices = package / "share/doc/gbomlc/notices"
    index = dict(re.findall(r"^(lib\w+|\w+\.h\w*)\S*: (\S+),", (notices / "README.txt").read_text(), re.MULTILINE))
    for name, path in bundled.items():
        assert path.startswith(str(package))
        assert (notices / index[re.match(r"\w+", name)[0]]).stat().st_size > 0
    assert {"libCbc", "libcamd", "json.hpp", "CLI.hpp"} <= index.keys()
    assert "elkjs" in (notices / "views.notices.txt").read_text()


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_solves_and_reports_without_python_on_the_path(package, solver, tmp_path):
    arguments = ["solve", EXAMPLE, "--horizon", 48, "--solver", solver, "--format", "json"]
    answer = json.loads(output_of(package / "bin/gbomlc", *arguments, "-o", "report.html", cwd=tmp_path, env=BARE))
    assert answer["solver"] == solver
    assert answer["objective"] == close_to(
        json.loads(output_of(GBOMLC, *arguments[:4], "--format", "json"))["objective"]
    )
    assert '"solver":"' + solver in (tmp_path / "report.html").read_text()


@needs_corpus
def test_wheel_solves_the_hub(installed, tmp_path):
    command = [installed["wheel"] / "bin/gbomlc", "solve", HUB, "--horizon", 168, "--format", "json"]
    assert json.loads(output_of(*command, cwd=tmp_path, env=BARE))["objective"] == close_to(24.19706997)


def test_versions_agree(installed):
    version = json.loads((installed["vsix"].parent / "package.json").read_text())["version"]
    assert version in output_of(installed["wheel"] / "bin/gbomlc", "--version")
    assert f"Version: {version}" in output_of(installed["wheel"] / "bin/pip", "show", "gbomlc")


def test_cmake_install(tmp_path):
    output_of("cmake", "--install", GBOMLC.parent, "--prefix", tmp_path)
    output_of(tmp_path / "bin/gbomlc", "check", tmp_path / "share/gbomlc/examples/microgrid")
    assert (tmp_path / "share/gbomlc/tree-sitter-gboml/queries/highlights.scm").is_file()
    assert not (tmp_path / "lib").exists()
