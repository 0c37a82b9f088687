"""What the benchmarks of solvers share."""

import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
GBOMLC = Path(os.environ.get("GBOMLC", ROOT / "build" / "gbomlc"))
CORPUS = ROOT.parent / "shared" / "corpus"
HUB = CORPUS / "remote_energy_supply_chain" / "remote_hub_wacc.txt"


def timed(*arguments: object) -> tuple[float, Any]:
    """Returns the wall-clock seconds of the whole process, and its JSON."""
    if not CORPUS.is_dir():
        raise SystemExit("the corpus is not in ../shared/corpus")
    start = time.perf_counter()
    command = [str(GBOMLC), *map(str, arguments), "--format", "json"]
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return time.perf_counter() - start, json.loads(printed)


def conclude(met: bool) -> None:
    print(f"target {'met' if met else 'MISSED'}; load average {os.getloadavg()[0]:.1f}")
    raise SystemExit(0 if met else 1)
