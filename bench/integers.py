"""Times `auto` on a few integers against their linear program, and on many against the better of Cbc and HiGHS."""

import argparse
import tempfile
from pathlib import Path

from common import SOLVER_CASES, conclude, fastest, hub_in_steps
from highs_methods import highs_times

GAP = 1e-4
TIMES_THE_RELAXATION = 8


def models_in_whole_units() -> list[tuple[str, str, int, float]]:
    """Each with its name, text, horizon and optimum."""
    lumpy = (SOLVER_CASES / "lumpy.gboml").read_text().replace('import "', f'import "{SOLVER_CASES}/')
    return [("lumpy", lumpy, 8760, 442137087.3), ("the hub in steps", hub_in_steps(), 2190, 359.3605)]


def few(limit: float) -> bool:
    met = True
    for name, text, horizon, optimum in models_in_whole_units():
        with tempfile.TemporaryDirectory() as folder:
            whole, relaxed = Path(folder, "whole.gboml"), Path(folder, "relaxed.gboml")
            whole.write_text(text, encoding="utf-8")
            relaxed.write_text(text.replace("internal integer", "internal"), encoding="utf-8")
            linear = fastest(3, "solve", relaxed, "--horizon", horizon)[0]
            seconds, result = fastest(3, "solve", whole, "--horizon", horizon, "--gap", GAP)
            print(f"{name}, T = {horizon}: {result['objective']} by {result['solver']}, gap {result['gap']:.1e}")
            print(f"    {seconds:.2f} s, {seconds / linear:.1f} times the {linear:.2f} s of its linear program")
            print(f"    {highs_times(limit, whole, '--horizon', horizon, integer=True)}", flush=True)
        met &= result["gap"] <= GAP and abs(result["objective"] / optimum - 1) <= GAP
        met &= seconds <= TIMES_THE_RELAXATION * linear
    return met


def many(limit: float) -> bool:
    met = True
    for model, horizon in (("commitment.gboml", 24), ("commitment.gboml", 72), ("commitment.gboml", 168)):
        common = ["solve", SOLVER_CASES / model, "--horizon", horizon, "--gap", GAP, "--time-limit", limit or 60]
        runs = {solver: fastest(1, *common, "--solver", solver) for solver in ("cbc", "highs")}
        if any(result["status"] == "error" for _, result in runs.values()):
            raise SystemExit("Cbc and HiGHS must both work; `gbomlc solvers` tells what is missing")
        singles = {solver: seconds for solver, (seconds, _) in runs.items()}
        auto, one_core = fastest(1, *common)[0], fastest(1, *common, "--threads", 1)[0]
        times = ", ".join(f"{solver} {seconds:.2f} s" for solver, seconds in singles.items())
        print(f"{model}, T = {horizon}: auto {auto:.2f} s, with one thread {one_core:.2f} s; {times}", flush=True)
        best = min(singles.values())
        met &= auto <= 1.5 * best + 1 and one_core <= 2.5 * best + 1
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["few", "many"])
    parser.add_argument("--limit", type=float, default=120, help="seconds for each other solver")
    options = parser.parse_args()
    verdicts = [part(options.limit) for part in (few, many) if options.only in (None, part.__name__)]
    conclude(all(verdicts))


if __name__ == "__main__":
    main()
