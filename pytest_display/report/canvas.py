"""A pair of axes as SVG, in points. A plotting library would take longer than all the rest of a run."""

from __future__ import annotations

import math
import zlib
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup, escape

from pytest_display.model.signal import Array
from pytest_display.report.ink import GRID, INK, MUTED, RULE
from pytest_display.report.text import shortened

WIDTH = 260
"""Half the width of a printed page."""
LEFT, RIGHT, TOP, BELOW = 42, 251, 6, 28
_FAR = 1e6
Span = tuple[float, float]
Ticks = list[tuple[float, str]]


def round_ticks(low: float, high: float, most: float, whole: bool = False) -> Ticks:
    """Multiples of 1, 2 or 5 times a power of ten, at most so many steps across."""
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(size * decade for size in (1, 2, 5, 10) if (high - low) / (size * decade) <= most + 1e-9)
    step = max(step, whole)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    ticks = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    plain = decimals < 7 and max(-low, high) < 1e6
    return [(at, (f"{at:.{decimals}f}" if plain else f"{at:g}").replace("-", "−")) for at in ticks]


def _decades(low: float, high: float) -> Ticks:
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    sizes = (1, 2, 5) if high / low < 300 else (1,)
    powers = range(first, last + 1, (last - first) // 10 + 1)
    ticks = (float(f"{size}e{power}") for power in powers for size in sizes)
    return [(at, f"{at:g}".replace("-", "−")) for at in ticks if low <= at <= high]


@dataclass(frozen=True)
class Ruler:
    label: str
    span: Span
    log: bool

    def share(self, values: Array | float) -> Array:
        scale = np.log10 if self.log else np.asarray
        start, end = scale(self.span)
        return np.asarray((scale(values) - start) / (end - start))

    def ticks(self, most: int, across: bool) -> Ticks:
        low, high = sorted(self.span)
        if self.log and high / low > 8:
            return _decades(low, high)
        long_labels = across and (high - low < 0.05 or high > 1e4)
        return round_ticks(low, high, 5 if long_labels else most, whole=across and high - low >= 2)


def traced(spots: Array, close: str = "") -> str:
    """The path through these spots of the page, broken where one is missing."""
    steps, move = [], "M"
    for x, y in spots.round(2).tolist():
        if math.isfinite(x + y):
            steps.append(f"{move}{x:g} {y:g}")
        move = " " if math.isfinite(x + y) else "M"
    return "".join(steps) + close


def dotted(spots: Array, mark: str) -> str:
    """The path of a mark, which is drawn from its centre, at each spot."""
    return "".join(f"M{x:g} {y:g}{mark}" for x, y in spots.round(1).tolist() if math.isfinite(x + y))


class Canvas:
    def __init__(self, height: float, x: Ruler, y: Ruler) -> None:
        self.height, self.bottom, self.x, self.y = height, height - BELOW, x, y
        self.behind: list[str] = []
        """Shapes that are cut off at the axes."""
        self.before: list[str] = []

    def spots(self, points: Array | list[tuple[float, float]]) -> Array:
        x, y = np.asarray(points, dtype=float).reshape(-1, 2).T
        across, up = (RIGHT - LEFT) * self.x.share(x), (self.bottom - TOP) * self.y.share(y)
        return np.column_stack([LEFT + across, self.bottom - up]).clip(-_FAR, _FAR)

    def write(self, x: float, y: float, words: str, look: str = "") -> None:
        self.before.append(f'<text x="{x:.1f}" y="{y:.1f}" stroke="none" {look}>{escape(words)}</text>')

    def svg(self, title: str, key: str) -> Markup:
        """``key`` keeps a figure's id apart from another's."""
        grid, wide, high = [], RIGHT - LEFT, self.bottom - TOP
        for value, words in self.x.ticks(8, across=True):
            grid.append(f"M{(x := LEFT + wide * float(self.x.share(value))):.1f} {TOP}v{high:g}")
            self.write(x, self.bottom + 9.5, words, f'fill="{MUTED}" text-anchor="middle"')
        for value, words in self.y.ticks(8 if high > 200 else 7, across=False):
            grid.append(f"M{LEFT} {(y := self.bottom - high * float(self.y.share(value))):.1f}h{wide}")
            self.write(LEFT - 3.5, y + 2.7, words, f'fill="{MUTED}" text-anchor="end"')
        look = f'fill="{INK}" text-anchor="middle"'
        self.write(LEFT + wide / 2, self.bottom + 23, shortened(self.x.label, int(wide / 3.4)), look)
        upright = f'{look} transform="rotate(-90)"'
        self.write(-TOP - high / 2, 8, shortened(self.y.label, int(high / 3.2)), upright)
        area = f"plot-{zlib.crc32(key.encode(errors='replace')):x}"
        return Markup(
            f'<svg class="plot" viewBox="0 0 {WIDTH} {self.height:g}" role="img"'
            f' aria-label="{escape(shortened(title, 200))}" fill="none" font-size="7.5">'
            f'<clipPath id="{area}"><path d="M{LEFT} {TOP}h{wide}v{high:g}H{LEFT}z"/></clipPath>'
            f'<path d="{"".join(grid)}" stroke="{GRID}" stroke-width=".5"/>'
            f'<g clip-path="url(#{area})">{"".join(self.behind)}</g>'
            f'<path d="M{LEFT} {TOP}v{high:g}h{wide}" stroke="{RULE}" stroke-width=".6"/>'
            f"{''.join(self.before)}</svg>"
        )
