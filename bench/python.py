"""Times both Python interfaces against gboml on the hub: from `import` to a built model, and its results."""

import compileall
import json
import os
import statistics
import sys
import tempfile
from collections.abc import Sequence
from typing import Any

from common import HUB, ROOT, conclude, measure

HORIZON = 43_800
ROUNDS = 7


def run(interface: str, job: str, folder: str) -> dict[str, Any]:
    usage = measure(sys.executable, ROOT / "bench/python_jobs.py", interface, job, HUB, HORIZON, folder)
    if not usage.printed.rstrip().endswith("}"):
        raise SystemExit(f"{interface} failed; `scripts/bench` installs what it needs")
    return {**json.loads(usage.printed.splitlines()[-1]), "megabytes": usage.megabytes}


def in_turns(job: str, folder: str, interfaces: Sequence[str] = ("gboml", "compat", "gbomlc")) -> list[dict[str, Any]]:
    """For each interface, the median of each figure."""
    rounds = [[run(interface, job, folder) for interface in interfaces] for _ in range(ROUNDS)]
    return [
        {key: statistics.median_low(one[key] for one in runs) for key in runs[0]} for runs in zip(*rounds, strict=True)
    ]


def building(folder: str) -> bool:
    theirs, *ours = in_turns("build", folder)
    print(f"gboml builds the hub in {theirs['seconds']:.2f} s and {theirs['megabytes']:.0f} MB")
    met = True
    for name, own in zip(("compat", "gbomlc"), ours, strict=True):
        speed, share = theirs["seconds"] / own["seconds"], own["megabytes"] / theirs["megabytes"]
        print(
            f"{name}: {own['seconds'] * 1e3:.0f} ms, {own['megabytes']:.0f} MB, {speed:.0f} times faster in {share:.0%}"
        )
        met &= speed >= 30 and share <= 0.4
    return met


def results(folder: str) -> bool:
    run("gbomlc", "solve", folder)
    theirs, ours, frame = in_turns("results", folder)
    if ours["digest"] != theirs["digest"]:
        raise SystemExit("the two dictionaries hold different values")
    speed, share = theirs["seconds"] / ours["seconds"], frame["seconds"] / theirs["seconds"]
    print(f"gboml's dictionary of {theirs['entries']:,} values: {theirs['seconds'] * 1e3:.0f} ms")
    print(f"compat's: {ours['seconds'] * 1e3:.1f} ms, {speed:.1f} times faster")
    print(f"a frame of {frame['entries']:,}: {frame['seconds'] * 1e3:.1f} ms, {share:.1%} of gboml's time")
    print(f"before that, pandas' first frame, of one cell: {frame['pandas'] * 1e3:.1f} ms")
    theirs, ours = in_turns("noise", folder, ("gboml", "compat"))
    print(f"with random numbers: gboml {theirs['seconds'] * 1e3:.0f} ms, compat {ours['seconds'] * 1e3:.0f} ms")
    return bool(speed >= 3 and share < 0.1)


def main() -> None:
    os.environ["PYTHONPATH"] = str(ROOT / "python")
    compileall.compile_dir(ROOT / "python/gbomlc", quiet=1)  # As pip has done for gboml.
    with tempfile.TemporaryDirectory() as folder:
        conclude(all([building(folder), results(folder)]))


if __name__ == "__main__":
    main()
