"""Builds a wheel, a VS Code extension and an archive for each target, with their checksums."""

import argparse
import base64
import hashlib
import json
import re
import shutil
import tempfile
import tomllib
import zipfile
from pathlib import Path

from building import build
from notices import write_notices
from targets import CACHE, HOST, NATIVE, ROOT, TARGETS, Target, call, pip_install, targets_named

EXTENSION = ROOT / "editors/vscode"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
VERSION = re.findall(r"project\(gbomlc VERSION ([\d.]+)", (ROOT / "CMakeLists.txt").read_text())[0]
HIGHS = "1.15.1"


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)


def add_highs(target: Target, tree: Path) -> None:
    """The one that pip installs beside the wheel."""
    older = [f"manylinux2014_{target.processor}"] if target.system == "Linux" else []
    platforms = [f"--platform={tag}" for tag in (target.wheel_tag, *older)]
    package = pip_install(
        CACHE / f"highs-{HIGHS}-{target.vscode}", "--no-deps", "--only-binary=:all:", *platforms, f"highsbox=={HIGHS}"
    )
    name = {"Windows": "highs.dll", "Darwin": "libhighs.dylib"}.get(target.system, "libhighs.so")
    (tree / "lib/gbomlc").mkdir(parents=True)
    shutil.copy(next(package.rglob(name)), tree / "lib/gbomlc")
    shutil.copy(min(package.rglob("LICENSE.txt")), tree / "share/doc/gbomlc/notices/HiGHS.txt")


def wheel_metadata() -> str:
    lines = ["Metadata-Version: 2.1", "Name: gbomlc", f"Version: {VERSION}", f"Summary: {PROJECT['description']}"]
    lines += ["License: MIT", f"Requires-Python: {PROJECT['requires-python']}"]
    lines += [f"Requires-Dist: {requirement}" for requirement in PROJECT["dependencies"]]
    for extra, requirements in PROJECT["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {one}; extra == "{extra}"' for one in requirements)]
    return "\n".join(lines) + "\n"


def write_wheel(target: Target, tree: Path, output: Path) -> None:
    stem, tag = f"gbomlc-{VERSION}", f"py3-none-{target.wheel_tag}"
    files = {path.relative_to(ROOT / "python").as_posix(): path for path in files_in(ROOT / "python/gbomlc")}
    files[f"gbomlc/{target.library}"] = target.build / target.library
    # The command is the executable itself: a launcher would take longer to start than most commands take to run.
    files[f"{stem}.data/scripts/{target.program}"] = tree / "bin" / target.program
    files |= {f"{stem}.data/data/{path.relative_to(tree).as_posix()}": path for path in files_in(tree / "share")}
    files[f"{stem}.dist-info/LICENSE"] = ROOT / "LICENSE"
    contents = {name: path.read_bytes() for name, path in files.items()}
    contents[f"{stem}.dist-info/METADATA"] = wheel_metadata().encode()
    contents[f"{stem}.dist-info/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: gbomlc\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    )
    record = "".join(
        f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip('=')},{len(data)}\n"
        for name, data in contents.items()
    )
    contents[f"{stem}.dist-info/RECORD"] = f"{record}{stem}.dist-info/RECORD,,\n".encode()
    with zipfile.ZipFile(output / f"{stem}-{tag}.whl", "w") as wheel:
        for name, data in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (
                0o100755 if name.endswith(("/" + target.program, target.library)) else 0o100644
            ) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)


def write_extension(target: Target, tree: Path, output: Path) -> None:
    stage = tree.with_name("extension")
    shutil.copytree(tree, stage / "server")
    tracked = call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=EXTENSION).splitlines()
    sources = re.compile(r"(src|views|test|scripts)/|\.|package-lock|eslint|tsconfig")
    built = [f"dist/{name}" for name in ("extension.js", "webview.js", "webview.css", "gboml.schema.json")]
    for name in [*built, *(name for name in tracked if not sources.match(name) and (EXTENSION / name).is_file())]:
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(EXTENSION / name, stage / name)
    shutil.copy(ROOT / "LICENSE", stage)
    shutil.copy(EXTENSION / "dist/extension.notices.txt", stage / "server/share/doc/gbomlc/notices")
    manifest = json.loads((stage / "package.json").read_text())
    (stage / "package.json").write_text(json.dumps(manifest | {"version": VERSION}, indent=2))
    (stage / ".vscodeignore").write_text(".vscodeignore\n")
    options = ["--no-dependencies", "--allow-missing-repository", "--target", target.vscode, "--out", output]
    call(EXTENSION / "node_modules/.bin/vsce", "package", *options, cwd=stage)


def package(target: Target, output: Path) -> None:
    build(target)
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        tree, made = work / f"gbomlc-{VERSION}-{target.name}", work / "made"
        made.mkdir()
        call("cmake", "--install", target.build, "--prefix", tree)
        write_notices(target, tree / "share/doc/gbomlc/notices")
        write_wheel(target, tree, made)
        add_highs(HOST if target is NATIVE else target, tree)
        write_extension(target, tree, made)
        shutil.make_archive(str(made / tree.name), "zip" if target.system == "Windows" else "gztar", work, tree.name)
        for path in files_in(made):
            for older in output.glob(path.name.replace(VERSION, "*")):
                older.unlink()
            print(shutil.move(path, output / path.name), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/package", description=__doc__)
    parser.add_argument(
        "targets",
        nargs="*",
        default=[HOST.name],
        metavar="TARGET",
        help=f"{', '.join(TARGETS)}, all, or native; {HOST.name} by default",
    )
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="dist/ by default")
    options = parser.parse_args()
    output: Path = options.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    for target in targets_named(options.targets):
        package(target, output)
    packages = [path for path in sorted(output.glob("gboml*")) if path.is_file()]
    sums = "".join(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in packages)
    (output / "SHA256SUMS").write_text(sums)


if __name__ == "__main__":
    main()
