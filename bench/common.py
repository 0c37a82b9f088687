"""What the benchmarks share: where things are, whole-process timing, and the Python compiler as the peer."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
GBOMLC = Path(os.environ.get("GBOMLC", ROOT / "build" / "gbomlc"))
CORPUS = ROOT.parent / "shared" / "corpus"
HUB = CORPUS / "remote_energy_supply_chain" / "remote_hub_wacc.txt"
SOLVER_CASES = ROOT.parent / "shared" / "solver-cases"

if not CORPUS.is_dir():
    raise SystemExit("the corpus is not in ../shared/corpus")

# The figures are for open solvers, and asking a licence that refuses would pad every cold solve.
for name in ("GBOMLC_GUROBI", "GBOMLC_CPLEX", "GBOMLC_XPRESS"):
    os.environ.setdefault(name, "off")
# The server keeps every solve, and would do so inside the corpus.
_RUNS = tempfile.TemporaryDirectory()
os.environ.setdefault("GBOMLC_RUNS", _RUNS.name)


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    printed: str


def measure(*command: object) -> Usage:
    """Wall-clock time and peak resident memory of a whole process. The peak is at least this script's own."""
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    return Usage(time.perf_counter() - start, usage.ru_maxrss / 1024, printed.decode())


def timed(*arguments: object) -> tuple[float, Any]:
    """Returns the seconds of a whole `gbomlc` process, and its JSON."""
    usage = measure(GBOMLC, *arguments, "--format", "json")
    return usage.seconds, json.loads(usage.printed)


def fastest(runs: int, *arguments: object) -> tuple[float, Any]:
    return min((timed(*arguments) for _ in range(runs)), key=lambda run: run[0])


def peer(name: str, argument: object) -> Usage:
    """Runs one of peers.py. Its time leaves out starting Python and importing."""
    usage = measure(sys.executable, ROOT / "bench" / "peers.py", name, argument)
    if not usage.printed.rstrip().endswith("}"):
        raise SystemExit(f"{name} failed on {argument}; `scripts/bench` installs it")
    report = usage.printed.splitlines()[-1]
    return Usage(json.loads(report)["seconds"], usage.megabytes, report)


def corpus_models() -> list[Path]:
    return [CORPUS / name for name in json.loads((CORPUS / "expected.json").read_text())]


def hub_text(copies: int = 1) -> str:
    """The hub for use in another folder. Further copies of its nodes and hyperedges get numbered names."""
    text = HUB.read_text(encoding="utf-8").replace('import "', f'import "{HUB.parent}/')
    blocks = text[text.index("#NODE") :]
    names = re.compile(rf"\b({'|'.join(re.findall(r'#(?:NODE|HYPEREDGE) +([A-Za-z0-9_]+)', blocks))})\b")
    return "\n".join([text, *(names.sub(rf"\1_{copy}", blocks) for copy in range(1, copies))])


def hub_in_steps() -> str:
    """The hub with wind and HVDC in steps of 0.5 GW, and electrolysis in steps of 0.25."""
    text = hub_text()
    for node, step in (("WIND_PLANTS", 0.5), ("HVDC", 0.5), ("ELECTROLYSIS_PLANTS", 0.25)):
        whole = rf"\1internal integer: units;\n#CONSTRAINTS\ncapacity == {step} * units;"
        text = re.sub(rf"(#NODE {node}\b.*?)#CONSTRAINTS", whole, text, count=1, flags=re.DOTALL)
    return text


def conclude(met: bool) -> None:
    print(f"target {'met' if met else 'MISSED'}; load average {os.getloadavg()[0]:.1f}")
    raise SystemExit(0 if met else 1)
