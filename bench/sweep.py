"""Times a sweep of one cost on the hub against cold solves of the same values, with as many jobs."""

import argparse
import csv
import os
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

from common import HUB, conclude, timed

TARGET = 0.25


def compare(options: argparse.Namespace, solver: str) -> bool:
    values = [f"{options.first + options.step * i:g}" for i in range(20)]
    threads = max(1, len(os.sched_getaffinity(0)) // options.jobs)
    common = [str(HUB), "--horizon", options.horizon, "--solver", solver, "--threads", str(threads)]

    with tempfile.TemporaryDirectory() as folder:

        def solve_cold(value: str) -> float:
            _, answer = timed("solve", *common, "--set", f"{options.path}={value}", "-o", f"{folder}/{value}.json")
            return float(answer["objective"])

        grid = f"{options.path}={','.join(values)}"
        sweep_seconds, _ = timed("sweep", *common, "--grid", grid, "--jobs", options.jobs, "-o", f"{folder}/sweep")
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
    return difference <= 1e-6 and sweep_seconds <= TARGET * cold_seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--horizon", default="2190")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--solvers", nargs="+", default=["auto"])
    parser.add_argument("--path", default="SOLAR_PV_PLANTS.full_capex")
    parser.add_argument("--first", type=float, default=285, help="the default range is the model's 380, -25%% to +25%%")
    parser.add_argument("--step", type=float, default=10)
    options = parser.parse_args()
    verdicts = [compare(options, solver) for solver in options.solvers]
    conclude(all(verdicts))


if __name__ == "__main__":
    main()
