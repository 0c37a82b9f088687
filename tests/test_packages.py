"""The packages of the development build, used outside the checkout. `scripts/check-packages` tries the others."""

import json
import shutil
import subprocess
import sys
import zipfile

import pytest
from harness import GBOMLC, ROOT

pytestmark = pytest.mark.skipif(not shutil.which("npm"), reason="the packages need Node.js")


def output_of(*command, status=0):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=3000)
    assert result.returncode == status, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout + result.stderr


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    output_of(sys.executable, "-B", ROOT / "release/package.py", "native", "--output", folder)
    return folder


def test_each_does_its_main_job(packages):
    printed = output_of(sys.executable, "-B", ROOT / "release/check.py", "native", "--folder", packages)
    assert printed.count("solves the example") == 9 and "both Python interfaces work" in printed


def test_a_changed_package_is_noticed(packages, tmp_path):
    copy = shutil.copytree(packages, tmp_path / "copy")
    with next(copy.glob("*.tar.gz")).open("ab") as archive:
        archive.write(b"\0")
    assert "not so: its checksum" in output_of(
        sys.executable, "-B", ROOT / "release/check.py", "native", "--folder", copy, status=1
    )


def test_the_wheel_is_typed_and_leaves_gboml_alone(packages):
    names = zipfile.ZipFile(next(packages.glob("*.whl"))).namelist()
    assert "gbomlc/py.typed" in names
    assert {name.split("/")[0].split("-")[0] for name in names} == {"gbomlc"}


def test_notices_and_versions(packages):
    with zipfile.ZipFile(next(packages.glob("*.vsix"))) as vsix:
        notices = {name.rpartition("/")[2]: vsix.read(name) for name in vsix.namelist() if "/notices/" in name}
        version = json.loads(vsix.read("extension/package.json"))["version"]
    assert all(notices[name] for name in ("coinor-libcbc-dev.txt", "libeigen3-dev.txt", "HiGHS.txt"))
    assert b"elkjs" in notices["views.notices.txt"]
    assert version in output_of(GBOMLC, "--version") and version in next(packages.glob("*.whl")).name


def test_cmake_install(tmp_path):
    output_of("cmake", "--install", GBOMLC.parent, "--prefix", tmp_path)
    output_of(tmp_path / "bin/gbomlc", "check", tmp_path / "share/gbomlc/examples/microgrid")
    assert (tmp_path / "share/gbomlc/tree-sitter-gboml/queries/highlights.scm").is_file()
