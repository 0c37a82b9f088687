"""Builds gbomlc for a target, after the libraries that it links."""

import os
import re
import tempfile
from pathlib import Path

from targets import CACHE, NATIVE, ROOT, Target, call, toolchain_file, write_if_changed

SOURCES = CACHE / "sources"
SOURCE_PACKAGES = (
    "coinutils",
    "coinor-osi",
    "clp",
    "coinor-cgl",
    "coinor-cbc",
    "tree-sitter",
    "suitesparse",
    "metis",
    "fmtlib",
)


def source_lists(folder: Path) -> None:
    """Writes this machine's package sources again as those of source packages, leaving the system's files alone."""
    for path in (Path("/etc/apt/sources.list"), *Path("/etc/apt/sources.list.d").glob("*")):
        text = path.read_text() if path.is_file() else ""
        if "debian" in text:
            (folder / path.name).write_text(re.sub(r"^(Types: )?deb\b(?!-)", r"\1deb-src", text, flags=re.MULTILINE))


def private_apt(work: Path, *options: str) -> list[str]:
    """The command for an apt whose lists lie in `work`, and are fresh."""
    (work / "lists/partial").mkdir(parents=True)
    apt = ["apt-get", "-qq", f"-oDir::Cache={work}", f"-oDir::State::Lists={work / 'lists'}", *options]
    call(*apt, "update")
    return apt


def fetch_sources() -> None:
    missing = [name for name in SOURCE_PACKAGES if not (SOURCES / name).is_dir()]
    if not missing:
        return
    SOURCES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=SOURCES) as temporary:
        work = Path(temporary)
        (work / "parts").mkdir()
        source_lists(work / "parts")
        apt = private_apt(work, "-oDir::Etc::SourceList=/dev/null", f"-oDir::Etc::SourceParts={work / 'parts'}")
        for name in missing:
            call(*apt, "source", "--download-only", name, cwd=work)
            call("dpkg-source", "--extract", next(work.glob(f"{name}_*.dsc")), work / name)
            (work / name).rename(SOURCES / name)


def foreign_zlib(target: Target) -> Path:
    """The folder of another processor's zlib, which HiGHS needs and Debian's cross libraries lack."""
    architecture = {"aarch64": "arm64", "x86_64": "amd64"}[target.processor]
    root = CACHE / f"zlib-{architecture}"
    if not root.is_dir():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as temporary:
            work = Path(temporary)
            apt = private_apt(work, f"-oAPT::Architectures={architecture}", f"-oAPT::Architecture={architecture}")
            call(*apt, "download", f"zlib1g:{architecture}", cwd=work)
            call("dpkg-deb", "--extract", next(work.glob("*.deb")), work / "root")
            (work / "root").rename(root)
    return next(root.rglob("libz.so.1")).parent


def cmake(source: Path, build: Path, toolchain: Path, *options: str) -> None:
    call("cmake", "-S", source, "-B", build, "-G", "Ninja", "--toolchain", toolchain, *options)


def build(target: Target) -> None:
    """Leaves the program and the library in `target.build`."""
    jobs = str(len(os.sched_getaffinity(0)))
    if target is not NATIVE:
        fetch_sources()
        prefix, work = CACHE / "libraries" / target.name, CACHE / "builds" / target.name
        toolchain = toolchain_file(target, prefix)
        # The recipe is copied, so that all checkouts share one build of it.
        recipe = work / "recipe"
        recipe.mkdir(parents=True, exist_ok=True)
        write_if_changed(recipe / "CMakeLists.txt", (ROOT / "release/dependencies/CMakeLists.txt").read_text())
        print(f"{target.name}: building the libraries, which takes some minutes the first time", flush=True)
        cmake(recipe, work, toolchain, f"-DSOURCES={SOURCES}", f"-DCMAKE_INSTALL_PREFIX={prefix}")
        call("cmake", "--build", work, "--target", "install", "--parallel", jobs)
        cmake(ROOT, target.build, toolchain, "-DGBOMLC_STATIC=ON")
    print(f"{target.name}: building gbomlc", flush=True)
    call("cmake", "--build", target.build, "--target", "gbomlc", "gbomlc_library", "--parallel", jobs)
