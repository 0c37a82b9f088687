"""Runs the main job of each package outside the checkout: natively, under qemu-user, or under Wine."""

import argparse
import hashlib
import json
import math
import re
import shutil
import struct
import sys
import tempfile
import zipfile
from pathlib import Path

import wine
from building import foreign_zlib
from targets import HOST, NATIVE, ROOT, TARGETS, Target, call, targets_named

OPTIMUM = 405.5404
SHARED = ROOT.parent / "shared"
SYSTEM_LIBRARIES = {
    "Linux": r"lib(c|m|dl|rt|pthread)\.so\.\d|ld-linux.*",
    "Windows": r"(?i)(kernel32|msvcrt|shell32|advapi32)\.dll",
}
SCRIPT = f"""import gbomlc, numpy
from gbomlc._lists import interpreter, list_of
from gbomlc.compat import GbomlGraph
model = gbomlc.load("microgrid/microgrid.gboml", horizon=720)
for solver in ("ipm", "cbc", "highs"):
    assert abs(model.solve(solver).objective - {OPTIMUM}) < 1e-3
assert len(GbomlGraph.import_all_nodes_and_edges("microgrid/microgrid.gboml")[0]) > 1
numbers = numpy.arange(300_000) // 3 / 7
assert interpreter() and list_of(numbers) == numbers.tolist()
"""
# What Windows runs of the tests, in CI and with --all-tests.
CORE_TESTS = ["test_portable.py", "test_conformance.py", "test_lsp_spine.py"]
MORE_TESTS = ["test_corpus.py", "test_lsp_features.py", "test_lsp_editing.py", "test_lsp_views.py"]


def require(holds: object, what: str) -> None:
    if not holds:
        raise SystemExit(f"not so: {what}")
    print(f"  {what}", flush=True)


def unpack(package: Path, folder: Path) -> Path:
    """Returns the folder that holds bin/."""
    if package.name.endswith(".tar.gz"):
        shutil.unpack_archive(package, folder)
    else:
        with zipfile.ZipFile(package) as archive:
            for entry in archive.infolist():
                Path(archive.extract(entry, folder)).chmod(entry.external_attr >> 16 & 0o777 or 0o644)
    return next(folder.glob("**/bin/gbomlc*")).parent.parent


def check_binary(target: Target, path: Path) -> None:
    if target.system == "Darwin":
        data = path.read_bytes()
        magic, processor, _, _, count = struct.unpack_from("<5I", data)
        libraries, signed, offset = [], False, 32
        for _ in range(count):
            kind, size, name = struct.unpack_from("<3I", data, offset)
            signed |= kind == 0x1D
            libraries += [data[offset + name : offset + size].split(b"\0")[0]] if kind == 0xC else []
            offset += size
        sound = (magic, processor, signed, libraries) == (0xFEEDFACF, 0x100000C, True, [b"/usr/lib/libSystem.B.dylib"])
        require(sound, f"{path.name} is signed arm64 code that needs only libSystem; it cannot be run here")
    elif target is not NATIVE:
        listing = call("objdump", "-p", path) if target.system == "Windows" else call("readelf", "-dV", path)
        needed = re.findall(r"(?:DLL Name: |Shared library: \[)([^\]\s]+)", listing)
        require(
            needed and all(re.fullmatch(SYSTEM_LIBRARIES[target.system], name) for name in needed),
            f"{path.name} needs only {', '.join(needed)}",
        )
        if target.system == "Linux":
            newest = max(int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", listing))
            require(newest <= 28, f"{path.name} needs glibc 2.{newest}")


def emulated(program: Path, *emulator: str) -> tuple[list[object], dict[str, str]]:
    """The solver process needs the emulator too, so it starts through a script."""
    script = program.with_name("emulated")
    script.write_text(f'#!/bin/sh\nexec {shutil.which(emulator[0])} {" ".join(emulator[1:])} "{program}" "$@"\n')
    script.chmod(0o755)
    return [script], {"GBOMLC_SOLVER_PROCESS": str(script)}


def check_solves(
    command: list[object], environment: dict[str, str], work: Path, solvers: tuple[str, ...], how: str
) -> None:
    for solver in solvers:
        flags = ["--horizon", "720", "--solver", solver, "--format", "json", "-o", "report.html"]
        answer = json.loads(call(*command, "solve", "microgrid/microgrid.gboml", *flags, cwd=work, env=environment))
        sound = (
            math.isclose(answer["objective"], OPTIMUM, abs_tol=1e-3)
            and 'id="data"' in (work / "report.html").read_text()
        )
        require(sound, f"{solver} solves the example {how}, and its report is written")
        (work / "report.html").unlink()


def check_program(target: Target, root: Path, work: Path, solvers: tuple[str, ...] = ("ipm", "cbc", "highs")) -> None:
    program = root / "bin" / target.program
    check_binary(target, program)
    if target.system == "Windows":
        check_solves(["wine", program], wine.ENVIRONMENT, work, solvers, "under Wine")
    elif target.processor == HOST.processor:
        check_solves([program], {"PATH": "/nonexistent"}, work, solvers, "without Python on the PATH")
        if target.name == "linux-x64":
            check_solves(
                *emulated(program, "qemu-x86_64", "-cpu", "qemu64"), work, ("ipm",), "on a processor without AVX"
            )
    elif target.system == "Linux":
        libraries = ["-L", f"/usr/{target.processor}-linux-gnu", "-E", f"LD_LIBRARY_PATH={foreign_zlib(target)}"]
        check_solves(*emulated(program, f"qemu-{target.processor}", *libraries), work, solvers, "under qemu-user")


def check_wheel(target: Target, wheel: Path, work: Path, all_tests: bool) -> None:
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(work / "wheel")
    check_binary(target, work / "wheel/gbomlc" / target.library)
    if target.wheel_tag.startswith("manylinux"):
        verdict = json.loads(call(sys.executable, "-m", "auditwheel", "show", "--json", wheel))["overall_tag"]
        require(re.fullmatch(rf"manylinux_2_(1\d|2[0-8])_{target.processor}", verdict), f"auditwheel grants {verdict}")
    (work / "script.py").write_text(SCRIPT)
    cases = SHARED / "python-cases/run.py"
    if not cases.is_file():
        print("  the Python cases are skipped: they are not in ../shared")
    if target.system == "Windows":
        python = wine.python_with(wheel, work / "python é")
        wine.run(python, "script.py", cwd=work)
        if cases.is_file():
            wine.run(python, wine.windows_path(cases), cwd=work)
        tests = [wine.windows_path(ROOT / "tests" / name) for name in CORE_TESTS + MORE_TESTS * all_tests]
        environment = {"GBOMLC": wine.windows_path(python.parent / "Scripts/gbomlc.exe")}
        wine.run(
            python,
            "-B",
            "-m",
            "pytest",
            "-q",
            "-p",
            "no:cacheprovider",
            "-o",
            "pythonpath=tests",
            *tests,
            cwd=work,
            env=environment,
        )
        print("  a Windows CPython installs it, solves, and passes the tests under Wine")
    elif target.processor == HOST.processor:
        call(sys.executable, "-m", "venv", work / "venv")
        call(work / "venv/bin/pip", "install", wheel)
        check_program(target, work / "venv", work)
        for script in ["script.py", *[cases] * cases.is_file()]:
            call(work / "venv/bin/python", script, cwd=work)
        print("  it installs into a fresh environment, and both Python interfaces work there")
    elif target.system == "Linux":
        (program,) = work.glob("wheel/*.data/scripts/gbomlc")
        program.chmod(0o755)
        program.parent.rename(work / "wheel/bin")
        check_program(target, work / "wheel", work, ("ipm", "cbc"))


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/check-packages", description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="by default, all that have packages")
    parser.add_argument("--folder", type=Path, default=ROOT / "dist", help="dist/ by default")
    parser.add_argument(
        "--all-tests", action="store_true", help="under Wine, also run the corpus and more of the server"
    )
    options = parser.parse_args()
    folder: Path = options.folder.resolve()
    targets = targets_named(options.targets) or [t for t in TARGETS.values() if any(folder.glob(f"*{t.wheel_tag}.whl"))]
    if not targets or not (folder / "SHA256SUMS").is_file():
        raise SystemExit(f"there are no packages in {folder}; run scripts/package")
    sums = {line.split()[1]: line.split()[0] for line in (folder / "SHA256SUMS").read_text().splitlines()}
    for target in targets:
        if target.system == "Windows":
            wine.start()
        for pattern in (
            f"gbomlc-*-{target.name}.*",
            f"gboml-{target.vscode}-*.vsix",
            f"gbomlc-*-{target.wheel_tag}.whl",
        ):
            (package,) = folder.glob(pattern)
            print(package.name)
            require(hashlib.sha256(package.read_bytes()).hexdigest() == sums[package.name], "its checksum holds")
            with tempfile.TemporaryDirectory() as temporary:
                work = Path(temporary)
                shutil.copytree(ROOT / "examples/microgrid", work / "microgrid")
                if package.suffix == ".whl":
                    check_wheel(target, package, work, options.all_tests)
                else:
                    check_program(target, unpack(package, work / "package"), work)


if __name__ == "__main__":
    main()
