"""Times one gbomlc against another on the hub, in turns: a package against the development build, or two releases."""

import argparse
import json
import statistics
from collections.abc import Callable
from pathlib import Path

from common import GBOMLC, HUB, conclude, measure
from editor import Editor
from latency import EDITS, type_at


def whole_process(*arguments: object) -> Callable[[Path], float]:
    def run(program: Path) -> float:
        usage = measure(program, *arguments, "--format", "json")
        if "error" in json.loads(usage.printed):
            raise SystemExit(f"{program} failed on {arguments}")
        return usage.seconds

    return run


def keystroke(program: Path) -> float:
    with Editor(program, HUB.parent) as editor:
        document = editor.open(HUB)
        return statistics.median(time for edit in EDITS.values() for time in type_at(document, *edit, samples=100))


JOBS = {
    "compile": (whole_process("stats", HUB), 41),
    "keystroke": (keystroke, 11),
    "solve": (whole_process("solve", HUB, "--horizon", 2190), 7),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the one that is judged")
    parser.add_argument("peer", type=Path, nargs="?", default=GBOMLC, help="the development build by default")
    parser.add_argument("--job", action="append", choices=JOBS, help="all by default")
    options = parser.parse_args()
    met = True
    for name in options.job or JOBS:
        job, turns = JOBS[name]
        pairs = [(job(options.program.resolve()), job(options.peer.resolve())) for _ in range(turns)]
        own, peer = (statistics.median(times) * 1e3 for times in zip(*pairs, strict=True))
        ratio = statistics.median(first / second for first, second in pairs)
        print(f"{name}: {own:.2f} ms against {peer:.2f} ms, {ratio:.2f} times as long", flush=True)
        met &= ratio <= 1.1
    conclude(met)


if __name__ == "__main__":
    main()
