"""In the language server, solves the hub, then raises one capacity cost after another by 10% and solves again."""

import argparse
import statistics
from typing import Any

from common import GBOMLC, HUB, conclude, timed
from editor import Editor

COSTS = {
    "SOLAR_PV_PLANTS.full_capex": 380.0,
    "WIND_PLANTS.full_capex": 1040.0,
    "DESALINATION_PLANTS.full_capex": 28.08,
    "ELECTROLYSIS_PLANTS.full_capex": 600.0,
    "DIRECT_AIR_CAPTURE_PLANTS.full_capex": 4801.4,
}
TARGET = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--horizon", type=int, default=2190)
    parser.add_argument("--solver", default="auto")
    options = parser.parse_args()
    ratios, same = [], True
    with Editor(GBOMLC) as editor:
        arguments = {"uri": editor.open(HUB).uri, "horizon": options.horizon, "solver": options.solver}

        def solve(changes: dict[str, str]) -> Any:
            command = {"command": "gboml.solve", "arguments": [{**arguments, "set": changes}]}
            return editor.request("workspace/executeCommand", command)

        print(f"first solve: {solve({})['seconds']['solve']:.2f} s", flush=True)
        changes: dict[str, str] = {}
        for path, cost in COSTS.items():
            changes[path] = f"{1.1 * cost:g}"
            warm = solve(changes)
            flags = [f"--set={name}={value}" for name, value in changes.items()]
            cold = timed("solve", HUB, "--horizon", options.horizon, "--solver", options.solver, *flags)[1]
            same &= abs(warm["objective"] / cold["objective"] - 1) <= 1e-6
            before, now = cold["seconds"]["solve"], warm["seconds"]["solve"]
            ratios.append(before / now)
            start = "warm" if warm["warmStarted"] else "cold"
            print(f"{path}: {start}, {now:.2f} s, {ratios[-1]:.1f} times faster than {before:.2f} s", flush=True)
    print(f"median {statistics.median(ratios):.1f}, least {min(ratios):.1f}, target {TARGET}; same optima: {same}")
    conclude(same and min(ratios) >= TARGET)


if __name__ == "__main__":
    main()
