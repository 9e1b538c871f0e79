"""What every kind of exhibit becomes before it is put on a page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from markupsafe import Markup


@dataclass(frozen=True)
class Cell:
    text: str
    kind: str = ""
    """Its classes in the style sheet."""


@dataclass(frozen=True)
class Grid:
    columns: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]


@dataclass
class Drawing:
    title: str
    svg: Markup = field(default_factory=Markup)
    legend: list[tuple[Markup, str]] = field(default_factory=list)
    """A swatch and its words. They are set as text, so that they wrap on a phone."""
    grid: Grid | None = None
    captions: list[str] = field(default_factory=list)
    wide: bool = False
    beside: bool = False
    """The table stands beside the picture."""

    @property
    def rows(self) -> int:
        return len(self.grid.rows) if self.grid else 0


def swatch(shapes: str) -> Markup:
    return Markup(f'<svg class="swatch" viewBox="0 0 24 10" aria-hidden="true">{shapes}</svg>')
