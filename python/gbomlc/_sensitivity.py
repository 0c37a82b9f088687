"""Every parameter's effect on the optimal cost."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ._display import html_table, optional
from ._native import Reply


@dataclass(frozen=True)
class Effect:
    """How the optimal cost moves with one parameter."""

    path: str
    file: str
    line: int
    #: For a series 1: a factor on all its entries.
    value: float
    series: bool
    #: None where it does not exist; `caveat` then says why.
    derivative: float | None
    #: The percentage by which the cost changes when the parameter rises by 1%.
    elasticity: float | None
    caveat: str = ""
    #: At a kink: the derivative on each side, if the model has an optimum there.
    below: float | None = None
    above: float | None = None


class Sensitivity(Mapping[str, Effect]):
    """The effects by path, the largest elasticity first. Printed, it reads as `gbomlc sensitivity` does."""

    def __init__(self, reply: Reply) -> None:
        self.parameters = [Effect(**entry) for entry in reply["parameters"]]
        #: The nodes without capacity, each with `node`, the share `cheaperBy` that it lacks, and `exact`.
        self.unbuilt: list[dict[str, Any]] = reply["unbuilt"]
        self.integers_fixed: bool = reply["integersFixed"]
        self.notes: list[str] = reply["remarks"]
        self._by_path = {effect.path: effect for effect in self.parameters}
        self._text: str = reply["text"]

    def __getitem__(self, path: str) -> Effect:
        return self._by_path[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_path)

    def __len__(self) -> int:
        return len(self._by_path)

    def to_frame(self) -> Any:
        """A pandas frame with a row per parameter."""
        columns = list(Effect.__dataclass_fields__)
        return optional("pandas").DataFrame(map(asdict, self.parameters), columns=columns).set_index("path")

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        rows = [[one.path, one.value, one.derivative, one.elasticity, one.caveat] for one in self.parameters]
        return (
            html_table(["Parameter", "Value", "Derivative", "Elasticity", "Caveat"], rows)
            + html_table(["Not built", "Because it"], [[gap["node"], gap["text"]] for gap in self.unbuilt])
            + html_table(["Note"], [[note] for note in self.notes])
        )
