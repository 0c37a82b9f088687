"""Solves the hub at growing horizons up to its five years, and the microgrid at its twenty against Cbc."""

import argparse
import json
import tempfile

from common import CORPUS, GBOMLC, HUB, conclude, measure, timed

OPTIMA = {2190: 357.3106483, 8760: 1438.984837}
PUBLISHED_COSTS = {"remote_hub_wacc.txt": 150, "remote_hub_nowacc.txt": 88}
DELIVERED_TWH = 50


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="auto")
    solver = parser.parse_args().solver
    met = True
    for horizon, optimum in OPTIMA.items():
        seconds, result = timed("solve", HUB, "--horizon", horizon, "--solver", solver, "--time-limit", 1800)
        print(f"hub, T = {horizon}: {result['status']}, {result['objective']} in {seconds:.1f} s", flush=True)
        met &= result["status"] == "optimal" and abs(result["objective"] / optimum - 1) <= 1e-6
    for name, published in PUBLISHED_COSTS.items():
        with tempfile.TemporaryDirectory() as folder:
            flags = ["--solver", solver, "--time-limit", 1800, "-o", f"{folder}/r.json", "--format", "json"]
            seconds, megabytes, printed = measure(GBOMLC, "solve", HUB.with_name(name), *flags)
        result = json.loads(printed)
        cost = (result["objective"] or 0) / DELIVERED_TWH
        print(f"{name}: {result['status']}, {result['objective']}, {cost:.1f} EUR/MWh in {seconds:.0f} s", flush=True)
        print(
            f"    largest process {megabytes:.0f} MB; result file in {seconds - sum(result['seconds'].values()):.1f} s"
        )
        violated = any("violates" in note for note in result["notes"])
        met &= result["status"] == "optimal" and abs(cost - published) < 1 and not violated

    microgrid = CORPUS / "microgrid" / "microgrid.txt"
    seconds, result = timed("solve", microgrid, "--solver", solver, "--time-limit", 1800)
    print(f"microgrid: {result['status']}, {result['objective']} in {seconds:.1f} s", flush=True)
    cbc_seconds, cbc = timed("solve", microgrid, "--solver", "cbc", "--time-limit", 11 * seconds)
    print(f"microgrid with cbc: {cbc['status']} after {cbc_seconds:.1f} s; the target is 10 times as long")
    conclude(met and result["status"] == "optimal" and cbc_seconds >= 10 * seconds)


if __name__ == "__main__":
    main()
