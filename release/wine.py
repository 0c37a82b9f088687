"""Runs Windows programs here: Wine, with a Windows CPython from conda-forge."""

import os
import shutil
import subprocess
from pathlib import Path

from targets import CACHE, call, pip_install

ENVIRONMENT = {
    "WINEPREFIX": str(CACHE / "wine"),
    "WINEDEBUG": "-all",
    # Wine would offer to fetch its .NET and its browser, and wait in its debugger after a crash.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe=",
    "LC_ALL": "C.UTF-8",
    "PYTHONUTF8": "1",
}
FOR_WINDOWS = ("--platform=win_amd64", "--python-version=3.11", "--only-binary=:all:")


def windows_path(path: Path) -> str:
    return "Z:" + str(path.resolve()).replace("/", "\\")


def start() -> None:
    """A server that lingers spares each program two seconds of start-up."""
    (CACHE / "wine").mkdir(parents=True, exist_ok=True)
    for command in (
        ["wineserver", "--persistent=60"],
        ["wine", "wineboot", "--init"],
        ["wine", "winecfg", "-v", "win10"],
    ):
        subprocess.run(command, env={**os.environ, **ENVIRONMENT}, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def python_with(wheel: Path, folder: Path) -> Path:
    """Makes a Windows Python in `folder`, has its own pip install the wheel, and returns its executable."""
    base = CACHE / "windows-python"
    if not (base / "python.exe").is_file():
        if not shutil.which("micromamba"):
            raise SystemExit("testing on Windows needs micromamba, to fetch a Windows CPython from conda-forge")
        channel = ["--override-channels", "--channel=conda-forge", "--platform=win-64"]
        call(
            "micromamba",
            "create",
            "--yes",
            "--prefix",
            base,
            *channel,
            "--no-deps",
            "python=3.11",
            "libffi",
            "libzlib",
            "libexpat",
            "bzip2",
            "liblzma",
            "openssl",
            "vc14_runtime",
        )
    shutil.copytree(base, folder, symlinks=True, ignore=shutil.ignore_patterns("*.pdb", "test"))
    for library in folder.glob("Library/bin/*.dll"):
        shutil.copy(library, folder)
    # The last NumPy that Wine 8's C runtime serves.
    tools = pip_install(
        CACHE / "windows-tools", *FOR_WINDOWS, "numpy<2", "highsbox", "pytest==8.*", "colorama", "jsonschema", "pip"
    )
    shutil.copytree(tools, folder / "Lib/site-packages", dirs_exist_ok=True)
    run(
        folder / "python.exe",
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-index",
        "--no-warn-script-location",
        windows_path(wheel),
    )
    return folder / "python.exe"


def run(*command: object, cwd: Path | None = None, env: dict[str, str] | None = None) -> None:
    """Shows what it prints. Wine's Python takes only pipes for its streams."""
    words = ["wine", *map(str, command)]
    environment = {**os.environ, **ENVIRONMENT, **(env or {})}
    with subprocess.Popen(
        words, cwd=cwd, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        assert process.stdin and process.stdout
        process.stdin.close()
        for line in process.stdout:
            print(line.decode(errors="replace").rstrip(), flush=True)
    if process.returncode != 0:
        raise SystemExit(f"failed: {' '.join(words)}")
