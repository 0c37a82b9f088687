"""Times a sweep of one cost on the hub against cold solves of the same values, with as many jobs."""

import argparse
import csv
import json
import os
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GBOMLC = os.environ.get("GBOMLC", str(ROOT / "build" / "gbomlc"))
HUB = ROOT.parent / "shared" / "corpus" / "remote_energy_supply_chain" / "remote_hub_wacc.txt"
TARGET = 0.2


def gbomlc(*arguments: str) -> str:
    return subprocess.run([GBOMLC, *arguments], check=True, capture_output=True, text=True).stdout


def compare(options: argparse.Namespace, solver: str) -> None:
    values = [f"{options.first + options.step * i:g}" for i in range(20)]
    threads = max(1, len(os.sched_getaffinity(0)) // options.jobs)
    common = [str(HUB), "--horizon", options.horizon, "--solver", solver, "--threads", str(threads)]

    with tempfile.TemporaryDirectory() as folder:

        def solve_cold(value: str) -> float:
            output = ["--format", "json", "-o", f"{folder}/cold-{value}.json"]
            return float(json.loads(gbomlc("solve", *common, "--set", f"{options.path}={value}", *output))["objective"])

        start = time.perf_counter()
        grid = f"{options.path}={','.join(values)}"
        gbomlc("sweep", *common, "--grid", grid, "--jobs", str(options.jobs), "-o", f"{folder}/sweep")
        sweep_seconds = time.perf_counter() - start
        with open(f"{folder}/sweep/summary.csv", newline="") as summary:
            rows = list(csv.DictReader(summary))

        start = time.perf_counter()
        with ThreadPoolExecutor(options.jobs) as pool:
            optima = list(pool.map(solve_cold, values))
        cold_seconds = time.perf_counter() - start

    difference = max(abs(float(row["objective"]) / cold - 1) for row, cold in zip(rows, optima, strict=True))
    print(f"20 values of {options.path}, T = {options.horizon}, {options.jobs} at once, solver {solver}")
    print("solver seconds in the sweep:", " ".join(f"{row['seconds']}{row['start'][0]}" for row in rows))
    print(f"sweep {sweep_seconds:.1f} s, cold solves {cold_seconds:.1f} s")
    print(f"ratio {sweep_seconds / cold_seconds:.3f} (target: at most {TARGET})")
    print(f"largest relative difference of the optima: {difference:.1e}")
    if difference > 1e-6:
        raise SystemExit("the optima differ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--horizon", default="720")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--solvers", nargs="+", default=["auto", "highs"])
    parser.add_argument("--path", default="SOLAR_PV_PLANTS.full_capex")
    parser.add_argument("--first", type=float, default=285, help="the default range is the model's 380, -25%% to +25%%")
    parser.add_argument("--step", type=float, default=10)
    options = parser.parse_args()
    if not HUB.exists():
        raise SystemExit("the corpus is not in ../shared/corpus")
    for solver in options.solvers:
        compare(options, solver)


if __name__ == "__main__":
    main()
