"""Opens and zooms the results of the five-year hub: through the server, as after a reload, and as a report."""

import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from common import GBOMLC, HUB, ROOT, conclude, timed
from editor import Editor

# The usual limits, in milliseconds, for a response that feels immediate and for one that keeps the train of thought.
IMMEDIATE, OPENING = 100, 1000
RUN = "views"


def from_the_server() -> dict[str, list[float]]:
    times: dict[str, list[float]] = {"bringing the run back": [], "fetching a series": []}
    for _ in range(5):
        with Editor(GBOMLC, HUB.parent) as editor:
            start = time.perf_counter()
            uri = editor.open(HUB).uri
            results = editor.request("gboml/results", {"uri": uri})
            times["bringing the run back"].append(1e3 * (editor.arrived - start))
            for series in results["series"][:10]:
                start = time.perf_counter()
                editor.request("gboml/series", {"uri": uri, "solve": results["solve"], "id": series["id"]})
                times["fetching a series"].append(1e3 * (editor.arrived - start))
    return times


def in_the_browser(report: Path) -> dict[str, list[float]]:
    extension = ROOT / "editors" / "vscode"
    bundle = ["npx", "esbuild", "test/pauses.ts", "--bundle", "--platform=node", "--packages=external", "--outdir=out"]
    subprocess.run([*bundle, "--log-level=warning"], cwd=extension, check=True)
    return dict(json.loads(subprocess.check_output(["node", "out/pauses.js", report], cwd=extension)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # With GBOMLC_RUNS set, the long solve is kept for the next time.
        report = Path(folder) / "hub.html"
        if not any(run["name"] == RUN and not run["outdated"] for run in timed("runs", HUB)[1]["runs"]):
            timed("solve", HUB, "--save", RUN)
        timed("runs", HUB, "--show", RUN, "-o", report)
        (run,) = [run for run in timed("runs", HUB)[1]["runs"] if run["name"] == RUN and not run["superseded"]]
        print(f"the run takes {run['bytes'] / 1e6:.1f} MB, and the report {report.stat().st_size / 1e6:.1f} MB")
        met = True
        for name, times in (from_the_server() | in_the_browser(report)).items():
            median = statistics.median(times)
            print(f"{name:28} median {median:5.0f} ms, longest of {len(times):3} {max(times):5.0f} ms")
            met &= median <= (IMMEDIATE if name.startswith(("zooming", "fetching")) else OPENING)
    conclude(met)


if __name__ == "__main__":
    main()
