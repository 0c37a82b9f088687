"""Tables for notebooks, and the optional packages."""

from __future__ import annotations

import html
import importlib
from collections.abc import Sequence
from typing import Any

import numpy as np


def optional(module: str) -> Any:
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {package}; run `pip install {package}`") from error


def shown(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"{value.size:,} values"
    if isinstance(value, float):
        return f"{value + 0.0:,.7g}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)


def html_table(header: Sequence[str], rows: Sequence[Sequence[object]], caption: str = "") -> str:
    """Nothing without rows."""

    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(shown(cell))}</{tag}>" for cell in cells) + "</tr>"

    if not rows:
        return ""
    title = f"<caption>{html.escape(caption)}</caption>" if caption else ""
    body = "".join(line("td", row) for row in rows)
    return f"<table>{title}<thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
