"""Tables and figures as data. They are stored with the results, and the report draws them in one style.

Exhibits of one requirement that share a title are drawn as one: rows, series and points are joined.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from pytest_display.model.limits import Limit

Numbers: TypeAlias = Any
"""A sequence or an array. NaN and None are gaps."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    decimals: Sequence[int | None] = ()
    """For each column; None or absent gives about three figures."""
    caption: str = ""


@dataclass(frozen=True)
class Axis:
    label: str
    """With its unit."""
    span: tuple[float, float] | None = None
    """A prescribed range. It is widened, and the caption says so, where a point would be hidden."""
    log: bool = False


@dataclass(frozen=True)
class Series:
    label: str
    """Empty keeps it out of the legend."""
    x: Numbers
    y: Numbers
    style: Literal["line", "points", "marked", "bars", "limit", "guide", "arrows"] = "line"
    """``marked`` is a line through points. ``arrows`` run from each even point to the next one."""
    colour: str = ""
    """The name of a primary or secondary, or white or black, where the series is about that colour."""
    names: Sequence[str] = ()
    """Written beside the points."""


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    limit: Limit | None = None
    """Drawn across the plot, on the y axis."""
    equal: bool = False
    """Both axes have the same scale."""
    locus: Literal["", "xy", "uv"] = ""
    """Draws the spectral locus of that chromaticity diagram behind the series."""
    caption: str = ""


@dataclass(frozen=True)
class ScreenMap:
    """A value at each of some positions on the screen."""

    title: str
    positions: Numbers
    values: Numbers
    unit: str
    aspect: float
    limit: Limit | None = None
    names: Sequence[str] = ()
    caption: str = ""


@dataclass(frozen=True)
class PolarMap:
    """A value in each of some viewing directions."""

    title: str
    theta: Numbers
    phi: Numbers
    values: Numbers
    unit: str
    judged: Sequence[bool]
    """False for a direction that is drawn but not judged."""
    limit: Limit | None = None
    caption: str = ""


@dataclass(frozen=True)
class Solid:
    """A colour gamut: a surface of triangles in CIELAB."""

    title: str
    lab: Numbers
    triangles: Numbers
    caption: str = ""


@dataclass(frozen=True)
class Swatches:
    """Patches, each with its error beside the colour that was asked for and the one that was read."""

    title: str
    names: Sequence[str]
    wanted: Sequence[str]
    """As ``#rrggbb``, like ``measured``."""
    measured: Sequence[str]
    values: Numbers
    caption: str = ""


@dataclass(frozen=True)
class Headline:
    """A figure of the display's data sheet. The terminal and the report's first page lead with these."""

    title: str
    text: str
    caption: str = ""


Exhibit: TypeAlias = Table | Plot | ScreenMap | PolarMap | Solid | Swatches | Headline
