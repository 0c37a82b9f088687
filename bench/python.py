"""Times both Python interfaces against gboml on the hub: from `import` to a built model, and its results."""

import json
import os
import statistics
import sys

from common import HUB, ROOT, conclude, measure

HORIZON = 43_800


def run(interface: str, job: str) -> dict[str, float]:
    usage = measure(sys.executable, ROOT / "bench/python_jobs.py", interface, job, HUB, HORIZON)
    if not usage.printed.rstrip().endswith("}"):
        raise SystemExit(f"{interface} failed; `scripts/bench` installs what it needs")
    return {**json.loads(usage.printed.splitlines()[-1]), "megabytes": usage.megabytes}


def median(interface: str, runs: int) -> tuple[float, float]:
    reports = [run(interface, "build") for _ in range(runs)]
    return statistics.median(one["build"] for one in reports), max(one["megabytes"] for one in reports)


def main() -> None:
    os.environ["PYTHONPATH"] = str(ROOT / "python")
    seconds, megabytes = median("gboml", 3)
    print(f"gboml builds the hub in {seconds:.2f} s and {megabytes:.0f} MB", flush=True)
    met = True
    for interface in ("compat", "gbomlc"):
        own, memory = median(interface, 9)
        speed, share = seconds / own, memory / megabytes
        print(f"{interface}: {own * 1e3:.0f} ms and {memory:.0f} MB, {speed:.0f} times faster in {share:.0%}")
        met &= speed >= 30 and share <= 0.4

    theirs, ours, frame = (run(interface, "results") for interface in ("gboml", "compat", "gbomlc"))
    speed, share = theirs["results"] / ours["results"], frame["results"] / theirs["results"]
    print(f"gboml's dictionary of {theirs['entries']:,} values: {theirs['results'] * 1e3:.0f} ms")
    print(f"compat's, of {ours['entries']:,}: {ours['results'] * 1e3:.0f} ms, {speed:.1f} times faster")
    print(f"a frame of {frame['entries']:,}: {frame['results'] * 1e3:.1f} ms, {share:.1%} of gboml's time")
    conclude(met and speed >= 3 and share < 0.1 and ours["entries"] == theirs["entries"])


if __name__ == "__main__":
    main()
