"""Shows how a solve is going: as a bar in a notebook, as one line in a terminal."""

from __future__ import annotations

import html
import math
import sys
from typing import Any

from ._native import Listener


def _notebook_display() -> Any:
    """IPython's `display` module, if this runs in a kernel. It is never imported just to find out."""
    ipython = sys.modules.get("IPython")
    return ipython.display if ipython and hasattr(ipython.get_ipython(), "kernel") else None


class Progress:
    def __init__(self, wanted: bool | None) -> None:
        self.display = _notebook_display()
        self.in_place = bool(sys.stderr and sys.stderr.isatty())
        self.wanted = bool(self.display or self.in_place) if wanted is None else wanted
        self.output: Any = None
        self.width = 0

    def __enter__(self) -> Listener:
        return self.hear

    def __exit__(self, *_: object) -> None:
        if self.output:
            self.output.update(self.display.HTML(""))
        self.overwrite("")

    def hear(self, event: dict[str, Any]) -> None:
        if event["kind"] == "log":
            self.overwrite("")
            print(event["text"])
        elif self.wanted and self.display:
            self.draw(event["text"], event.get("gap"))
        elif self.wanted and self.in_place and event["kind"] == "progress":
            self.overwrite(event["text"])
        elif self.wanted:
            print(event["text"], file=sys.stderr)

    def overwrite(self, line: str) -> None:
        if line or self.width:
            print(line.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        self.width = len(line)

    def draw(self, text: str, gap: float | None) -> None:
        # Solvers close the gap by factors, so the bar counts its digits, of which eight make an optimum.
        done = "" if gap is None else f' value="{min(1, max(0, -math.log10(max(gap, 1e-8)) / 8)):.2f}"'
        bar = self.display.HTML(f"<progress{done}></progress> {html.escape(text)}")
        if self.output:
            self.output.update(bar)
        else:
            self.output = self.display.display(bar, display_id=True)
