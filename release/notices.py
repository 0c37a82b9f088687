"""Gathers the licences of what a package holds, from the very sources that it was built of."""

import re
import shutil
from pathlib import Path

from building import SOURCE_PACKAGES, SOURCES
from targets import NATIVE, Target, call, zig_folder

HEADER_PACKAGES = ("nlohmann-json3-dev", "libcli11-dev", "libxxhash-dev", "libutfcpp-dev", "libeigen3-dev")
# What the development build links statically.
NATIVE_PACKAGES = (
    "coinor-libcbc-dev",
    "coinor-libcgl-dev",
    "coinor-libclp-dev",
    "coinor-libosi-dev",
    "coinor-libcoinutils-dev",
    "libsuitesparse-dev",
)
WINDOWS_RUNTIME = ("mingw-w64-common", "gcc-mingw-w64-base")


def write_notices(target: Target, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    index = [
        "This package contains parts of the Debian packages below. Their licences stand in this folder.",
        "`apt-get source NAME=VERSION`, or https://snapshot.debian.org, gives their source code.",
        "",
    ]

    def add(name: str, source: str, notice: Path) -> None:
        shutil.copy(notice, folder / f"{name}.txt")
        index.append(f"{name}.txt: {source}")
        for licence in re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text(errors="replace")):
            if Path(licence).is_file():
                (folder / "common-licenses").mkdir(exist_ok=True)
                shutil.copy(licence, folder / "common-licenses")

    for name in () if target is NATIVE else SOURCE_PACKAGES:
        version = call("dpkg-parsechangelog", "--show-field=Version", cwd=SOURCES / name).strip()
        add(name, f"{name}={version}", SOURCES / name / "debian/copyright")
    runtime = NATIVE_PACKAGES if target is NATIVE else WINDOWS_RUNTIME if target.system == "Windows" else ()
    for name in (*HEADER_PACKAGES, *runtime):
        source = call("dpkg-query", "--show", "--showformat=${source:Package}=${source:Version}", name)
        add(name, source, Path("/usr/share/doc", name, "copyright"))
    for name in ("libcxx", "libcxxabi", "libunwind") if target.zig else ():
        add(name, "of LLVM, as it comes with zig", zig_folder() / "lib" / name / "LICENSE.TXT")
    (folder / "README.txt").write_text("\n".join(index) + "\n")
