"""What a compile is compared with: `peers.py gboml FILE`, `linopy|pyoptinterface HORIZON` or `fill MEGABYTES`.

The modelling libraries state the example microgrid. The last line printed is JSON with the time of the build alone.
"""

import ctypes
import json
import mmap
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "microgrid"
EFFICIENCY = 0.75

# Returns the model's optimum when called.
Solve = Callable[[], float]


def daily(name: str, horizon: int) -> list[float]:
    day = [float(word) for word in (EXAMPLE / name).read_text().split()]
    return [day[t % 24] for t in range(horizon)]


def gboml() -> Callable[[str], Solve | None]:
    from gboml.compiler import compile_gboml

    def build(path: str) -> None:
        compile_gboml(path)

    return build


def linopy() -> Callable[[str], Solve | None]:
    import linopy
    import pandas

    def build(argument: str) -> Solve:
        hours = pandas.RangeIndex(int(argument), name="t")
        sunshine, load = (pandas.Series(daily(name, len(hours)), hours) for name in ("sunshine.csv", "load.csv"))
        model = linopy.Model()
        panels, battery = (model.add_variables(0, 1000) for _ in range(2))
        solar, level, charge, discharge, grid = (model.add_variables(0, coords=[hours]) for _ in range(5))
        house = model.add_variables(coords=[hours])
        model.add_constraints(solar - panels * sunshine <= 0)
        model.add_constraints(level - battery <= 0)
        change = level.shift(t=-1) - level - EFFICIENCY * charge + discharge / EFFICIENCY
        model.add_constraints(change.isel(t=slice(None, -1)) == 0)
        model.add_constraints(level.at[0] - level.at[len(hours) - 1] == 0)
        model.add_constraints(house == load)
        model.add_constraints(solar + discharge + grid - house - charge == 0)
        model.add_objective(panels + battery + grid.sum())
        matrices: Any = model.matrices
        assert matrices.A.nnz > 0  # The matrix is only built on demand.

        def solve() -> float:
            model.solve("highs", io_api="direct", output_flag=False)
            return float(model.objective.value)

        return solve

    return build


def pyoptinterface() -> Callable[[str], Solve | None]:
    import pyoptinterface as poi
    from pyoptinterface import highs

    def build(argument: str) -> Solve:
        horizon = int(argument)
        sunshine, load = daily("sunshine.csv", horizon), daily("load.csv", horizon)
        model = highs.Model()
        panels, battery = (model.add_variable(lb=0, ub=1000) for _ in range(2))
        solar, level, charge, discharge, grid = ([model.add_variable(lb=0) for _ in range(horizon)] for _ in range(5))
        house = [model.add_variable() for _ in range(horizon)]
        add = model.add_linear_constraint
        for t in range(horizon):
            add(solar[t] - sunshine[t] * panels, poi.Leq, 0)
            add(level[t] - battery, poi.Leq, 0)
            if t < horizon - 1:
                add(level[t + 1] - level[t] - EFFICIENCY * charge[t] + discharge[t] / EFFICIENCY, poi.Eq, 0)
            add(house[t], poi.Eq, load[t])
            add(solar[t] + discharge[t] + grid[t] - house[t] - charge[t], poi.Eq, 0)
        add(level[0] - level[-1], poi.Eq, 0)
        model.set_objective(panels + battery + poi.quicksum(grid))

        def solve() -> float:
            model.set_model_attribute(poi.ModelAttribute.Silent, True)
            model.optimize()
            return float(model.get_model_attribute(poi.ModelAttribute.ObjectiveValue))

        return solve

    return build


def fill() -> Callable[[str], Solve | None]:
    """The floor under any compiler: writing to that much new memory, on all cores and with huge pages."""
    cores = len(os.sched_getaffinity(0))

    def touch(size: int) -> None:
        with mmap.mmap(-1, size, mmap.MAP_PRIVATE) as memory:
            memory.madvise(mmap.MADV_HUGEPAGE)
            ctypes.memset(ctypes.addressof(ctypes.c_char.from_buffer(memory)), 1, size)

    def build(megabytes: str) -> None:
        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(touch, [int(float(megabytes) * 2**20 / cores)] * cores))

    return build


def main() -> None:
    name, argument = sys.argv[1:]
    build = {"gboml": gboml, "linopy": linopy, "pyoptinterface": pyoptinterface, "fill": fill}[name]()
    start = time.perf_counter()
    solve = build(argument)
    seconds = time.perf_counter() - start
    # A short horizon is solved as well, to show that the model is the same.
    print(json.dumps({"seconds": seconds, "objective": solve() if solve and int(argument) <= 1000 else None}))


if __name__ == "__main__":
    main()
