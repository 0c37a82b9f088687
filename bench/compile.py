"""Times `gbomlc stats`, which builds the matrix, against the Python compiler; then its growth, and its files."""

import argparse
import json
import tempfile
from pathlib import Path

from common import GBOMLC, HUB, ROOT, Usage, conclude, corpus_models, hub_text, measure, peer, timed

EXAMPLE = ROOT / "examples" / "microgrid" / "microgrid.gboml"


def ours(*arguments: object, runs: int = 9) -> Usage:
    """The median of several runs."""
    usages = sorted(measure(GBOMLC, *arguments, "--format", "json") for _ in range(runs))
    report = json.loads(usages[0].printed)
    if "error" in report or any(diagnostic["severity"] == "error" for diagnostic in report["diagnostics"]):
        raise SystemExit(f"gbomlc failed on {arguments}")
    return usages[runs // 2]


def compare(model: Path) -> tuple[float, float]:
    """Returns how many times faster we are, and our share of the peer's memory."""
    theirs, own = peer("gboml", model), ours("stats", model, "--lenient")
    floor = sorted(peer("fill", own.megabytes).seconds for _ in range(5))[2]
    speed, share = theirs.seconds / own.seconds, own.megabytes / theirs.megabytes
    print(
        f"{model.name:28} {json.loads(own.printed)['nonzeros']:10,} nonzeros  gboml {theirs.seconds:5.2f} s "
        f"{theirs.megabytes:5.0f} MB  gbomlc {own.seconds * 1e3:4.0f} ms {own.megabytes:4.0f} MB  "
        f"{speed:4.0f} times faster in {share:3.0%}  filling {floor * 1e3:3.0f} ms",
        flush=True,
    )
    return speed, share


def growth(folder: Path) -> bool:
    many = folder / "many.txt"
    many.write_text(hub_text(10), encoding="utf-8")
    # The hub's data ends after five years, so a longer horizon would drop rows.
    pairs: dict[str, tuple[list[object], list[object]]] = {
        "the hub's horizon": ([HUB, "--horizon", 4380], [HUB]),
        "the example's horizon": ([EXAMPLE, "--horizon", 876_000], [EXAMPLE, "--horizon", 8_760_000]),
        "the hub's nodes": ([HUB], [many]),
    }
    met = True
    for name, (small, large) in pairs.items():
        before, after = ours("stats", *small), ours("stats", *large)
        times, memory = after.seconds / before.seconds, after.megabytes / before.megabytes
        print(f"ten times {name}: {times:.1f} times the time, {memory:.1f} times the memory", flush=True)
        met &= max(times, memory) <= 12
    return met


def files(folder: Path) -> None:
    for name in ("hub.mps", "hub.lp"):
        usage = ours("export", HUB, "-o", folder / name, runs=1)
        size = (folder / name).stat().st_size / 2**20
        print(f"{name}: {size:.0f} MB in {usage.seconds:.1f} s, with {usage.megabytes:.0f} MB of memory", flush=True)
        (folder / name).unlink()


def other_languages(horizon: int = 175_200) -> bool:
    own, optimum = ours("stats", EXAMPLE, "--horizon", horizon), timed("solve", EXAMPLE, "--horizon", 720)[1]
    print(f"the example at T = {horizon}: gbomlc {own.seconds * 1e3:.0f} ms, {own.megabytes:.0f} MB")
    same = True
    for name in ("linopy", "pyoptinterface"):
        theirs = peer(name, horizon)
        same &= abs(json.loads(peer(name, 720).printed)["objective"] / optimum["objective"] - 1) < 1e-6
        ratio = theirs.seconds / own.seconds
        print(f"{name}: {theirs.seconds * 1e3:.0f} ms, {theirs.megabytes:.0f} MB, {ratio:.0f} times as long")
    print(f"same optimum at T = 720: {same}")
    return same


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hub", action="store_true", help="compare on the hub alone")
    options = parser.parse_args()
    speed, share = compare(HUB)
    met = speed >= 30 and share <= 0.4
    if not options.hub:
        for model in corpus_models():
            if model != HUB:
                compare(model)
        with tempfile.TemporaryDirectory() as folder:
            met &= growth(Path(folder))
            files(Path(folder))
        met &= other_languages()
    conclude(met)


if __name__ == "__main__":
    main()
