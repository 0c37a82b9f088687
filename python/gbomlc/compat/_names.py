"""A script may call its objects anything, such as `Liège` or `PV 0.5`. In the model's text, such a name is encoded."""

from __future__ import annotations

import re

from .._errors import UsageError

_RESERVED = "and|binary|continuous|external|for|import|in|integer|internal|max|min|mod|not|or|sum|where"
_PLAIN = re.compile(rf"(?!(?:{_RESERVED})\Z|.*\$\$)[A-Za-z_][A-Za-z0-9_$]*")
_ENCODED = re.compile(r"_\$\$((?:[0-9a-f]{2})+)\$")


def spelt(name: object) -> str:
    if not isinstance(name, str) or not name:
        raise UsageError(f"{name!r} is not a name")
    return name if _PLAIN.fullmatch(name) else f"_$${name.encode(errors='surrogatepass').hex()}$"


def as_given(text: str) -> str:
    """Decodes every name in a path or a message."""
    return _ENCODED.sub(lambda found: bytes.fromhex(found[1]).decode(errors="surrogatepass"), text)
