"""Solves linear models of several shapes with `auto`, beside HiGHS and, if one is given, an earlier gbomlc."""

import argparse
import re
import subprocess
import time

import numpy
from common import CORPUS, GBOMLC, HUB, SOLVER_CASES, conclude, fastest, measure
from highs_methods import highs_times

BELGIUM = SOLVER_CASES / "belgium" / "3_clusters_Belgium.txt"
# With the horizon and the optimum.
MODELS = {
    "hub": (HUB, 8760, 1438.984837),
    "microgrid": (CORPUS / "microgrid" / "microgrid.txt", 175200, 56355.610),
    "grid36": (SOLVER_CASES / "grid36.gboml", 72, 12550600.72),
    "belgium": (BELGIUM, 720, 2063.213705),
    "belgium-year": (BELGIUM, 8760, 19821.96772),
    "belgium-published": (BELGIUM, 8760, 22091.29704),
}
# Its authors' Gurobi log is from a loop over this cost, which the file has at 0.075.
FLAGS = {"belgium-published": ["--set", "INLAND.H2_INTERCONNECTION_NL.import_cost=0.106"]}
BELGIUM_SPEED_UP = 8
BELGIUM_YEAR_SECONDS = 900
CLEANING_RATIO = 1.5


def product_rate() -> float:
    """Floating-point operations a second of a dense product, by NumPy's BLAS on all cores."""
    matrix = numpy.ones((2000, 2000))
    times = []
    for _ in range(5):
        start = time.perf_counter()
        numpy.matmul(matrix, matrix.copy())
        times.append(time.perf_counter() - start)
    return 2 * 2000**3 / min(times)


def logged_solve(*model: object) -> tuple[float, str]:
    start = time.perf_counter()
    command = [str(word) for word in (GBOMLC, "solve", *model, "-v")]
    log = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=True).stdout
    return time.perf_counter() - start, log


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS))
    parser.add_argument("--baseline", help="the gbomlc of release 0.1")
    parser.add_argument("--limit", type=float, default=600, help="seconds for each method of HiGHS; 0 leaves it out")
    options = parser.parse_args()
    met = True
    for name in options.models:
        path, horizon, optimum = MODELS[name]
        model = [path, "--horizon", horizon, *FLAGS.get(name, [])]
        whole_year = (path, horizon) == (BELGIUM, 8760)
        runs = 1 if whole_year else 3
        seconds, log = min(logged_solve(*model) for _ in range(runs))
        found = re.search(r"Status: optimal.*\nObjective: (\S+)", log)
        met &= bool(found and abs(float(found[1]) / optimum - 1) <= 1e-6) and "note:" not in log
        print(f"{name}, T = {horizon}: {found and found[1]} in {seconds:.2f} s", flush=True)
        for line in re.findall(r"^(?:Factor|note:).*", log, re.MULTILINE):
            print(f"    {line}")
        print(f"    a dense product: {product_rate():.1e} operations a second")
        if whole_year:
            met &= seconds <= BELGIUM_YEAR_SECONDS
        else:
            raw = fastest(runs, "solve", *model, "--solver", "ipm", "--solver-option", "crossover=off")[0]
            print(f"    without cleaning {raw:.2f} s, so {seconds / raw:.2f} times as long with it")
            met &= name != "hub" or seconds <= CLEANING_RATIO * raw
        if options.baseline and not whole_year:
            tries = 1 if name == "belgium" else runs
            before = min(measure(options.baseline, "solve", *model).seconds for _ in range(tries))
            print(f"    baseline {before:.2f} s, which is {before / seconds:.2f} times as long")
            met &= name != "belgium" or before >= BELGIUM_SPEED_UP * seconds
        print(f"    {highs_times(options.limit, *model)}", flush=True)
    conclude(met)


if __name__ == "__main__":
    main()
