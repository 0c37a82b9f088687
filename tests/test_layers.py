"""The rules of docs/architecture.md that the includes can show."""

import re

from harness import ROOT

LAYERS = "platform source syntax sema project expand solve explain output driver ide".split()
ORDER = [f"compiler/{name}" for name in LAYERS]
# The front ends open, compile, solve and write only through the driver.
PIPELINE = r"(?<![\w.>:])(expand|diagnose|writeMatrixFile|writeMps|writeLp|writeResult(File|Json|Csv)|writeReport)\("
PIPELINE += r"|analyseMain\(|[sS]olver(\(\))?\.solve\(|AtomicFile"
SYSTEM = r"sys/.*|unistd\.h|fcntl\.h|dlfcn\.h|poll\.h|spawn\.h|sched\.h|dirent\.h|pthread\.h"
SYSTEM += r"|windows\.h|io\.h|filesystem|fstream"
LIBRARIES = {
    r"(Cbc|Clp|Coin|Osi|Cgl)\w*\.hpp|metis\.h|suitesparse/.*|(eigen3/)?Eigen/.*": "compiler/solve/",
    r"tree_sitter/.*": "compiler/syntax/",
    r"CLI/.*": "cli/",
    SYSTEM: "compiler/platform/",
}


def allowed(source, header):
    own, other = (
        next((i for i, name in enumerate(ORDER) if path.startswith(name + "/")), None) for path in (source, header)
    )
    if own is not None:
        return other is not None and other <= own
    front = source.split("/")[0]
    return (
        other is not None or header.startswith(front + "/") or (front, header) == ("cli", "lsp/transport/server_main.h")
    )


def faults(source, text):
    found = []
    if source.startswith("compiler/") and source.split("/")[1] not in LAYERS:
        found.append("lies in no layer")
    for header in re.findall(r'^#\s*include "(\w+/.*)"', text, re.MULTILINE):
        if not allowed(source, header) or (source.startswith("compiler/ide/") and "json" in header):
            found.append(f"includes {header}")
    for header in re.findall(r'^#\s*include [<"](.*)[>"]', text, re.MULTILINE):
        homes = [home for pattern, home in LIBRARIES.items() if re.fullmatch(pattern, header)]
        if any(not source.startswith(home) for home in homes) or (
            source.startswith("compiler/ide/") and "nlohmann" in header
        ):
            found.append(f"includes {header}")
    # MinGW frees such an object before it runs its destructor.
    found += re.findall(r"thread_local (?!(?:bool|int|double|u?int\d+_t|size_t)\b|[\w:]+\*).*", text)
    if not source.startswith("compiler/"):
        found += [f"calls {match[0]}" for match in re.finditer(PIPELINE, text)]
    return [f"{source} {fault}" for fault in found]


def test_no_file_goes_against_the_layers():
    sources = [
        path
        for top in ("compiler", "cli", "lsp", "python")
        for path in (ROOT / top).rglob("*")
        if path.suffix in (".h", ".cpp")
    ]
    assert len(sources) > 100
    assert [fault for path in sources for fault in faults(path.relative_to(ROOT).as_posix(), path.read_text())] == []


def test_the_rules_can_fail():
    for source, text in [
        ("compiler/sema/a.cpp", '#include "compiler/expand/matrix.h"'),
        ("compiler/ide/a.cpp", '#include "lsp/session.h"'),
        ("compiler/ide/a.cpp", '#include "compiler/output/json_writer.h"'),
        ("compiler/driver/a.cpp", "#include <unistd.h>"),
        ("lsp/a.cpp", '#include "cli/console.h"'),
        ("cli/a.cpp", "auto compiled = expand(model);"),
        ("compiler/new/a.cpp", ""),
        ("compiler/sema/a.cpp", "thread_local std::string last;"),
    ]:
        assert faults(source, text)
