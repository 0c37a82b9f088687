"""Replays typing against the language server, and times each change to the diagnostics of its version."""

import json
import re
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from common import CORPUS, GBOMLC, HUB, conclude, hub_text, peer, timed
from editor import Document, Editor

# What is typed, key by key and then taken back, at the `@` of each place. Most states on the way are broken.
EDITS = {
    "a new constraint": (
        "capacity_factor_wind[t] * capacity;@",
        "\nelectricity[t+1] <= electricity[t] + 0.25 * capacity;",
    ),
    "a coefficient": ("self_discharge = 0.00004@;", "1234567890"),
    "the global `wacc`": ("wacc = 0.07@;", "25 * (1 + 0.5)"),
    "a node's name": ("#NODE WIND_PLANTS@", "_OFFSHORE"),
    "a new node": ("\n@#NODE BATTERY_STORAGE", "#NODE X\n#VARIABLES\nexternal: y[T];\n#CONSTRAINTS\ny[t] >= 0;\n"),
}
REQUESTS = {
    "hover": "electricity_stored[t+1] =@=",
    "definition": "WIND_PLANTS.elec@tricity[t]",
    "completion": "WIND_PLANTS.@electricity[t]",
}
SAMPLES = 600


def type_at(document: Document, place: str, keys: str, samples: int = SAMPLES) -> list[float]:
    start = document.text.index(place.replace("@", "")) + place.index("@")
    times: list[float] = []
    while len(times) < samples:
        for done, key in enumerate(keys):
            document.splice(start + done, start + done, key)
            times.append(document.seconds)
        for left in reversed(range(len(keys))):
            document.splice(start + left, start + left + 1, "")
            times.append(document.seconds)
    return times


def percentile(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def p95(name: str, times: list[float]) -> float:
    value = percentile(times)
    print(f"{name:52} median {statistics.median(times) * 1e3:5.2f} ms, p95 {value * 1e3:5.2f} ms", flush=True)
    return value


def megabytes(editor: Editor, field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{editor.process.pid}/status").read_text())[0]) / 1024


@contextmanager
def opened(path: Path) -> Iterator[Document]:
    with Editor(GBOMLC, path.parent) as editor:
        document = editor.open(path)
        assert not document.errors, document.errors[0]
        yield document


def on_the_hub(compile_seconds: float) -> bool:
    with opened(HUB) as hub:
        opening = hub.seconds
        print(f"opening the hub: {opening * 1e3:.1f} ms, 1/{compile_seconds / opening:.0f} of the compile")
        slowest = max(p95(name, type_at(hub, *edit)) for name, edit in EDITS.items())
        for name, place in REQUESTS.items():
            times = [hub.seconds for _ in range(SAMPLES) if hub.ask(name, place)]
            slowest = max(slowest, p95(name, times))
        print(f"the slowest p95 is 1/{compile_seconds / slowest:.0f} of the compile; the target is 1/1000")
        before = megabytes(hub.editor, "VmRSS")
        for edit in EDITS.values():
            type_at(hub, *edit, samples=10_000 // len(EDITS))
        after, peak = megabytes(hub.editor, "VmRSS"), megabytes(hub.editor, "VmHWM")
        print(f"memory: {before:.1f} MB, {after:.1f} MB after 10,000 more edits, peak {peak:.1f} MB")
    met = slowest <= compile_seconds / 1000 and opening <= compile_seconds / 50
    return met and peak < 100 and after < before + 1


def in_a_library(compile_seconds: float) -> bool:
    """Four models import this one, and each is analysed again on every key."""
    library = CORPUS / "energy_carrier_comparison" / "GBOML" / "GENERAL.txt"
    with Editor(GBOMLC, library.parent) as editor:
        times = type_at(editor.open(library), "#CONSTRAINTS@", "\ncapacity <= 100 * (1 + global.wacc);")
    return p95("a library with four importers", times) <= compile_seconds / 1000


def slowdown(title: str, larger: str, edits: list[str], settings: object) -> float:
    """The ratio of p95s between a larger model and the hub: the median of ten turns each, for the worst edit."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / name / "hub.txt" for name in ("small", "large")]
        for path, text in zip(paths, [hub_text(), larger], strict=True):
            path.parent.mkdir()
            path.write_text(text, encoding="utf-8")
            path.with_name("gboml.json").write_text(json.dumps(settings))
        ratios = []
        with opened(paths[0]) as small, opened(paths[1]) as large:
            for name in edits:
                rounds = [[type_at(model, *EDITS[name], SAMPLES // 5) for model in (small, large)] for _ in range(10)]
                p95(f"{title}, {name}", [time for _, after in rounds for time in after])
                ratios.append(statistics.median(percentile(after) / percentile(before) for before, after in rounds))
            counts = f"{len(large.diagnostics)} diagnostics against {len(small.diagnostics)}"
    print(f"{title}: at most {max(ratios):.2f} times the hub's p95, with {counts}")
    return max(ratios)


def on_larger_models() -> bool:
    inside = ["a new constraint", "a coefficient"]
    longer = slowdown("100 times T", hub_text().replace("T=43800", "T=4380000"), list(EDITS), {})
    slowdown("10 times the nodes and warnings", hub_text(10), inside, {})
    # The target leaves out the sending of a longer list, so the standing warnings are turned off in both.
    codes = {diagnostic["code"] for diagnostic in timed("check", HUB)[1]["diagnostics"]}
    wider = slowdown("10 times the nodes", hub_text(10), inside, {"severities": dict.fromkeys(codes, "off")})
    return max(longer, wider) <= 2


def main() -> None:
    compile_seconds = peer("gboml", HUB).seconds
    print(f"gboml compiles the hub in {compile_seconds:.2f} s")
    conclude(all([on_the_hub(compile_seconds), in_a_library(compile_seconds), on_larger_models()]))


if __name__ == "__main__":
    main()
