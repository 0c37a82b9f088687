"""The systems that packages are built for, and the tools that build and run programs for each."""

import os
import platform
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Compilers, sources and built dependencies outlast a checkout.
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "gbomlc"
ZIG = "0.15.2"


@dataclass(frozen=True)
class Target:
    name: str
    system: str  # As CMake calls it.
    processor: str
    wheel_tag: str
    vscode: str
    zig: str = ""  # Empty for Debian's own compilers.

    @property
    def program(self) -> str:
        return "gbomlc.exe" if self.system == "Windows" else "gbomlc"

    @property
    def library(self) -> str:
        return {"Windows": "libgbomlc.dll", "Darwin": "libgbomlc.dylib"}.get(self.system, "libgbomlc.so")

    @property
    def build(self) -> Path:
        return ROOT / ("build" if self is NATIVE else f"build-{self.name}")


TARGETS = {
    target.name: target
    for target in (
        Target("linux-x64", "Linux", "x86_64", "manylinux_2_28_x86_64", "linux-x64", "x86_64-linux-gnu.2.28"),
        Target("linux-arm64", "Linux", "aarch64", "manylinux_2_28_aarch64", "linux-arm64", "aarch64-linux-gnu.2.28"),
        Target("windows-x64", "Windows", "AMD64", "win_amd64", "win32-x64"),
        Target("macos-arm64", "Darwin", "arm64", "macosx_12_0_arm64", "darwin-arm64", "aarch64-macos.12.0"),
    )
}
HOST = TARGETS["linux-arm64" if platform.machine() == "aarch64" else "linux-x64"]
# The development build as it is, which needs this machine's libraries.
NATIVE = Target("native", "Linux", HOST.processor, f"linux_{HOST.processor}", HOST.vscode)


def targets_named(names: list[str]) -> list[Target]:
    known = {**TARGETS, NATIVE.name: NATIVE}
    for name in names:
        if name != "all" and name not in known:
            raise SystemExit(f"unknown target {name}; there are {', '.join(known)} and all")
    return list(TARGETS.values()) if "all" in names else [known[name] for name in names]


def call(*command: object, cwd: Path | None = None, env: dict[str, str] | None = None) -> str:
    """Runs a step quietly, and shows what it printed only if it fails."""
    words = list(map(str, command))
    done = subprocess.run(
        words,
        cwd=cwd,
        env={**os.environ, **(env or {})},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode != 0:
        raise SystemExit(f"{(done.stdout + done.stderr)[-12000:]}\nfailed: {' '.join(words)}")
    return done.stdout


def pip_install(folder: Path, *arguments: object) -> Path:
    """Unpacks packages into a folder of their own, once."""
    if not folder.is_dir():
        partial = folder.with_name(folder.name + ".part")
        call(sys.executable, "-m", "pip", "install", "--upgrade", "--target", partial, *arguments)
        partial.rename(folder)
    return folder


def zig_folder() -> Path:
    return pip_install(CACHE / f"zig-{ZIG}", f"ziglang=={ZIG}") / "ziglang"


def toolchain_file(target: Target, prefix: Path) -> Path:
    """Writes the CMake toolchain that builds for a target against the libraries in `prefix`."""
    folder = CACHE / "toolchains" / target.name
    folder.mkdir(parents=True, exist_ok=True)
    tools: dict[str, object]
    if target.zig:
        # Without `-mcpu`, zig builds for the oldest processor of a target that it is given.
        # It builds its C++ library anew for each mode, so all steps get the same one.
        options = f"-target {target.zig} -g0 -O2 -fPIC -fno-sanitize=undefined -Wno-pass-failed"
        tools = {}
        for variable, name, words in (
            ("C_COMPILER", "cc", f"cc {options}"),
            ("CXX_COMPILER", "c++", f"c++ {options}"),
            ("AR", "ar", "ar"),
            ("RANLIB", "ranlib", "ranlib"),
        ):
            tools[variable] = write_if_changed(folder / name, f'#!/bin/sh\nexec "{zig_folder()}/zig" {words} "$@"\n')
            (folder / name).chmod(0o755)
    else:
        tools = {
            "C_COMPILER": "x86_64-w64-mingw32-gcc-posix",
            "CXX_COMPILER": "x86_64-w64-mingw32-g++-posix",
            "RC_COMPILER": "x86_64-w64-mingw32-windres",
        }
    settings = {"SYSTEM_NAME": target.system, "SYSTEM_PROCESSOR": target.processor, "FIND_ROOT_PATH": prefix, **tools}
    settings |= {f"FIND_ROOT_PATH_MODE_{kind}": "ONLY" for kind in ("LIBRARY", "INCLUDE", "PACKAGE")}
    settings |= {"FIND_ROOT_PATH_MODE_PROGRAM": "NEVER", "PREFIX_PATH": prefix, "INSTALL_NAME_TOOL": "true"}
    lines = [f'set(CMAKE_{name} "{value}")\n' for name, value in settings.items()]
    lines.append(f'set(ENV{{PKG_CONFIG_LIBDIR}} "{prefix}/lib/pkgconfig")\n')
    return write_if_changed(folder / "toolchain.cmake", "".join(lines))


def write_if_changed(path: Path, text: str) -> Path:
    """A new date alone would make everything build again."""
    if not path.is_file() or path.read_text() != text:
        path.write_text(text)
    return path
