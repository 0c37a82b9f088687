"""Benders' decomposition over the scalar columns, as the alternative to branching over the interior-point method.

The master chooses the capacities and whole units, within a box round the best choice so far. The dispatch for each
choice is solved by the dual simplex method of HiGHS from its last basis, with a penalty on rows that cannot hold.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

import highspy
import numpy
from common import conclude, timed
from highs_methods import load
from integers import GAP, models_in_whole_units

FIRST_RADIUS = 0.2
# Per unit of a capacity that is borrowed, in multiples of its cost.
PENALTY = 20


def scalar_columns(lp: Any, horizon: int) -> Any:
    lengths = numpy.diff(lp.a_matrix_.start_)
    whole = numpy.array([kind == highspy.HighsVarType.kInteger for kind in lp.integrality_])
    return numpy.flatnonzero((lengths > horizon / 4) | whole).astype(numpy.int32), whole


def decompose(path: str, horizon: int, limit: float) -> tuple[int, float, float, float]:
    """Returns the number of dispatches, the best cost, the bound, and the seconds that the first dispatch took."""
    dispatch: Any = load(path)
    lp = dispatch.getLp()
    scalars, whole = scalar_columns(lp, horizon)
    count, costs = len(scalars), numpy.array(lp.col_cost_)[scalars]
    dispatch.changeColsIntegrality(count, scalars, numpy.zeros(count, numpy.uint8))
    start = time.perf_counter()
    dispatch.setOptionValue("time_limit", limit)
    dispatch.run()
    first = time.perf_counter() - start
    bound, centre = dispatch.getObjectiveValue(), numpy.array(dispatch.getSolution().col_value)[scalars]
    if dispatch.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return 0, numpy.inf, -numpy.inf, first

    # Each scalar equals its chosen value, but for what is borrowed or given back.
    penalties = PENALTY * numpy.where(whole[scalars], bound, costs + costs.mean() / 100)
    for column, penalty in zip(scalars, penalties, strict=True):
        dispatch.addRow(0, 0, 1, [column], [1])
        for sign in (-1, 1):
            dispatch.addCol(penalty, 0, numpy.inf, 1, [dispatch.getNumRow() - 1], [sign])
    ties = range(lp.num_row_, lp.num_row_ + count)

    master: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    master.setOptionValue("output_flag", False)
    master.setOptionValue("mip_rel_gap", GAP / 10)
    places = numpy.arange(count + 1, dtype=numpy.int32)
    master.addVars(count, numpy.zeros(count), numpy.full(count, numpy.inf))
    master.addCol(1, 1, numpy.inf, 0, [], [])  # The total cost, in units of the relaxation's.
    master.changeColsIntegrality(count, places[:-1], whole[scalars].astype(numpy.uint8))

    def choose(radius: float) -> tuple[float, Any]:
        reach = numpy.maximum(radius * (centre + centre.mean() / 100), whole[scalars])
        master.changeColsBounds(count, places[:-1], numpy.maximum(centre - reach, 0), centre + reach)
        master.run()
        return master.getObjectiveValue() * unit, numpy.array(master.getSolution().col_value)[:-1]

    unit, best, radius, solves = bound, numpy.inf, FIRST_RADIUS, 0
    choice = numpy.where(whole[scalars], numpy.round(centre), centre)
    while best - bound > GAP * bound and time.perf_counter() - start < limit:
        for row, value in zip(ties, choice, strict=True):
            dispatch.changeRowBounds(row, value, value)
        dispatch.run()
        if dispatch.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        solves += 1
        cost, slopes = dispatch.getObjectiveValue(), numpy.array(dispatch.getSolution().row_dual)[ties]
        master.addRow((cost - slopes @ choice) / unit, numpy.inf, count + 1, places, [*(-slopes / unit), 1])
        radius = min(2 * radius, FIRST_RADIUS) if cost < best else max(0.8 * radius, 0.01)
        best, centre = (cost, choice) if cost < best else (best, centre)
        hope, choice = choose(radius)
        if best - hope <= GAP * bound:
            bound, choice = choose(10)
    return solves, best, bound, first


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--horizon", type=int, default=720)
    parser.add_argument("--limit", type=float, default=300, help="seconds for each decomposition")
    options = parser.parse_args()
    met = True
    for name, text, _, _ in models_in_whole_units():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.gboml")
            path.write_text(text, encoding="utf-8")
            model = [path, "--horizon", options.horizon]
            own, result = timed("solve", *model, "--solver", "ipm", "--gap", GAP)
            timed("export", *model, "-o", f"{folder}/model.mps")
            start = time.perf_counter()
            solves, best, bound, first = decompose(f"{folder}/model.mps", options.horizon, options.limit)
            seconds = time.perf_counter() - start
        print(f"{name}, T = {options.horizon}: branching finds {result['objective']:.7g} in {own:.2f} s")
        print(f"    Benders: {best:.7g}, bound {bound:.7g}, in {seconds:.1f} s", end="")
        print(f", of which {first:.1f} s for the relaxation and the rest for {solves} dispatches", flush=True)
        met &= own <= seconds
    conclude(met)


if __name__ == "__main__":
    main()
