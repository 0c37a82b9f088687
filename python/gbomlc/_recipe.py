"""A model's source and all that was changed in it."""

from __future__ import annotations

import os
import uuid
import weakref
from dataclasses import dataclass, field, replace
from typing import Any

from ._native import Array, Handle, Reply, call


class Source:
    """A main file or text, opened in the library. All copies of a model share one, and so read each file once."""

    # A result that comes back from another process finds the files as they were read here.
    _living: weakref.WeakValueDictionary[str, Source] = weakref.WeakValueDictionary()

    def __init__(self, arguments: dict[str, Any], identity: str = "", handle: Handle | None = None) -> None:
        self.arguments = arguments
        self.identity = identity or uuid.uuid4().hex
        self._handle = handle
        self._living[self.identity] = self

    @property
    def handle(self) -> Handle:
        if self._handle is None:
            self._handle = call("open", **self.arguments).handle
        return self._handle

    @property
    def name(self) -> str:
        return os.path.basename(str(self.arguments["path"]))

    def __reduce__(self) -> tuple[Any, ...]:
        return _revive, (self.arguments, self.identity)


def _revive(arguments: dict[str, Any], identity: str) -> Source:
    return Source._living.get(identity) or Source(arguments, identity)


@dataclass(frozen=True)
class Addition:
    parent: str
    text: str
    folder: str
    paths: tuple[str, ...]  # Of the text's outermost blocks.


@dataclass(frozen=True)
class Recipe:
    """Never changed, so that copies of a model and its results can share it."""

    source: Source
    options: dict[str, Any] = field(default_factory=dict)  # Spelt as in gboml.json.
    values: dict[str, str | Array] = field(default_factory=dict)
    drops: tuple[str, ...] = ()
    additions: tuple[Addition, ...] = ()

    def with_options(self, **options: Any) -> Recipe:
        return replace(self, options={**self.options, **{k: v for k, v in options.items() if v is not None}})

    def with_addition(self, addition: Addition) -> Recipe:
        """What was set, dropped or added in a block goes when another takes its place."""

        def stays(path: str) -> bool:
            return not any(f"{path}.".startswith(f"{new}.") for new in addition.paths)

        rest = replace(
            self,
            values={path: value for path, value in self.values.items() if stays(path)},
            drops=tuple(filter(stays, self.drops)),
            additions=tuple(old for old in self.additions if any(map(stays, old.paths))),
        )
        # This source keeps only the files that the rest uses, and reads any other anew.
        source = Source(self.source.arguments, handle=rest.run("reopen").handle)
        return replace(rest, source=source, additions=(*rest.additions, addition))

    def settings(self, arrays: list[Array]) -> dict[str, Any]:
        """Appends the series to `arrays`, and names each by its position there."""
        assignments: list[dict[str, Any]] = []
        for path, value in self.values.items():
            if isinstance(value, str):
                assignments.append({"path": path, "value": value})
            else:
                assignments.append({"path": path, "array": len(arrays)})
                arrays.append(value)
        return {
            "options": {**self.options, "drop": self.drops},
            "set": assignments,
            "add": [*map(vars, self.additions)],
        }

    @property
    def name(self) -> str:
        return self.source.name

    def compile(self) -> Reply:
        return self.run("compile")

    def run(self, operation: str) -> Reply:
        arrays: list[Array] = []
        return call(operation, self.source.handle, settings=self.settings(arrays), arrays=arrays)
