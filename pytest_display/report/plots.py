"""Draws a ``Plot``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from pytest_display.metrics.colorimetry import Array, uv, xy
from pytest_display.metrics.spectral import observer
from pytest_display.model.exhibits import Axis, Plot, Series
from pytest_display.model.limits import Limit
from pytest_display.report import canvas
from pytest_display.report.drawing import Drawing, swatch
from pytest_display.report.ink import CYCLE, LIMIT, MUTED, NAMED, RULE
from pytest_display.report.text import bounds, shortened, showable

HEIGHT, SQUARE_HEIGHT = 165.0, 243.0
COLUMNS = 400
"""A plot is about this many dots wide."""
MOST_NAMES, MOST_MARKS = 80, 60
_DASHES = ((), (7, 1.2), (1.2, 1.2), (5, 1.2, 1.2, 1.2), (5, 1, 1, 1, 1, 1), (2.4, 1.2))
_LIMIT_DASHES = ((3.5, 2), (1.2, 1.6), (6, 2, 1.2, 2))
_MARKS = {
    "o": "M9.5 5a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
    "s": "M9.6 2.6h4.8v4.8H9.6z",
    "^": "M12 2l3 5.5H9z",
    "D": "M12 1.8l3.2 3.2L12 8.2 8.8 5z",
    "v": "M12 8l3-5.5H9z",
    "P": "M11 2h2v2h2v2h-2v2h-2V6H9V4h2z",
}


def draw_plot(plot: Plot, key: str) -> Drawing:
    drawing = Drawing(plot.title, captions=[plot.caption])
    points = [_points(series, plot, drawing) for series in plot.series]
    everything = np.concatenate([np.empty((0, 2)), *points])
    if not np.isfinite(everything).any():
        drawing.captions.append("There is no point to draw.")
        return drawing
    with canvas.house_style(key):
        axes = canvas.new_axes(SQUARE_HEIGHT if plot.equal else HEIGHT, plot.x.label, plot.y.label)
        spans = _spans(plot, points, drawing)
        if plot.equal:
            spans = _to_one_scale(spans, axes.bbox.width / axes.bbox.height)
        _scale(axes, "x", plot.x, spans[0], 8)
        _scale(axes, "y", plot.y, spans[1], 8 if plot.equal else 7)
        if plot.locus:
            axes.plot(*_locus(plot.locus).T, color=RULE, linewidth=0.8)
        for series, each, turn in zip(plot.series, points, _turns(plot.series), strict=True):
            entry = (_draw_series(axes, series, each, turn, plot), showable(series.label))
            if series.label and entry[1] not in [words for _, words in drawing.legend]:
                drawing.legend.append(entry)
        _write_names(axes, plot, points)
        if plot.limit:
            _draw_limit(axes, plot.limit)
            drawing.legend.append((_line(LIMIT, _LIMIT_DASHES[0]), f"limit {bounds(plot.limit)}"))
        drawing.svg = canvas.as_svg(axes, plot.title)
    return drawing


def _turns(every: Sequence[Series]) -> list[int]:
    """Which look each series gets. One without a label goes with a labelled one of its colour."""
    looks: dict[tuple[str, str, str], int] = {}
    kinds = [(each.style if each.style in ("limit", "guide") else "data", each.colour) for each in every]
    labels = {kind: each.label for kind, each in zip(kinds, every, strict=True) if each.label}
    turns = []
    for kind, series in zip(kinds, every, strict=True):
        label = series.label or ("" if kind == ("data", "") else labels.get(kind, ""))
        turns.append(looks.setdefault((*kind, label), sum(other[0] == kind[0] for other in looks)))
    return turns


def _points(series: Series, plot: Plot, drawing: Drawing) -> Array:
    points = np.column_stack([np.asarray(values, dtype=float).ravel() for values in (series.x, series.y)])
    points[~np.isfinite(points).all(axis=1)] = np.nan
    if (unfit := ((points <= 0) & (plot.x.log, plot.y.log)).any(axis=1)).any():
        points[unfit] = np.nan
        drawing.captions.append("Values of zero or less cannot be shown on a logarithmic axis.")
    return points


def _spans(plot: Plot, points: list[Array], drawing: Drawing) -> list[tuple[float, float]]:
    spans = []
    for at, axis in enumerate((plot.x, plot.y)):
        data, frame = [np.empty(0)], [np.array(plot.limit.ends if plot.limit and at else [])]
        for series, each in zip(plot.series, points, strict=True):
            (frame if series.style in ("limit", "guide") else data).append(each[:, at])
            if series.style == "bars":
                half = _bar_step(plot) / 2
                frame.append(np.zeros(1) if at else np.append(each[:, 0] - half, each[:, 0] + half))
        if plot.locus:
            frame.append(_locus(plot.locus)[:, at])
        values = np.concatenate(data if axis.span else data + frame)
        values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
        if not axis.span:
            spans.append(_padded(values.min(), values.max(), axis.log))
            continue
        low, high = sorted(axis.span)
        least, most = values.min(initial=low), values.max(initial=high)
        wider, slack = _padded(least, most, axis.log), 1e-9 * (high - low)
        span = (wider[0] if least < low - slack else low, wider[1] if most > high + slack else high)
        if span != (low, high):
            which = "vertical" if at else "horizontal"
            drawing.captions.append(
                f"The {which} axis is widened from {low:g} to {high:g} to show every point."
            )
        spans.append(span if axis.span[0] < axis.span[1] else span[::-1])
    return spans


def _padded(low: float, high: float, log: bool) -> tuple[float, float]:
    if log:
        lower, upper = _padded(math.log10(low), math.log10(high), False)
        return 10**lower, 10**upper
    size = max(abs(low), abs(high))
    room = 0.06 * (high - low) if high - low > 1e-9 * size else 0.05 * size or 1.0
    return (0.0 if 0 <= low < room and high > low else low - room), high + room


def _to_one_scale(spans: list[tuple[float, float]], aspect: float) -> list[tuple[float, float]]:
    (left, right), (bottom, top) = spans
    height = max(abs(top - bottom), abs(right - left) / aspect)
    halves = (math.copysign(height * aspect / 2, right - left), math.copysign(height / 2, top - bottom))
    return [(sum(span) / 2 - half, sum(span) / 2 + half) for span, half in zip(spans, halves, strict=True)]


def _scale(axes: Axes, name: str, axis: Axis, span: tuple[float, float], most: int) -> None:
    low, high = sorted(span)
    if name == "x" and (high - low < 0.05 or high > 1e4):
        most = 5  # Their labels are long.
    locator: Any = MaxNLocator(most, steps=[1, 2, 5, 10], integer=name == "x" and high - low >= 2)
    in_decades = axis.log and high / low > 8
    if axis.log:
        axes.set(**{f"{name}scale": "log"})
    if in_decades:
        locator = LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,), numticks=9)
    slack = 0.0 if axis.log else 1e-9 * (high - low)
    ticks = [float(tick) for tick in locator.tick_values(low, high) if low - slack <= tick <= high + slack]
    step = ticks[1] - ticks[0] if len(ticks) > 1 else high - low
    decimals = next((n for n in range(7) if abs(round(step, n) - step) < 1e-3 * step), None)
    plainly = not in_decades and decimals is not None and max(-low, high) < 1e6
    labels = [f"{round(tick, decimals) + 0.0:.{decimals}f}" if plainly else f"{tick:g}" for tick in ticks]
    ruler = getattr(axes, f"{name}axis")
    ruler.set_minor_locator(NullLocator())
    ruler.set_ticks(ticks, [label.replace("-", "−") for label in labels])
    axes.set(**{f"{name}lim": span})


@cache
def _locus(diagram: str) -> Array:
    return (uv if diagram == "uv" else xy)(observer([*range(380, 701, 2), 380]))


def _bar_step(plot: Plot) -> float:
    places = np.concatenate([np.asarray(each.x, dtype=float) for each in plot.series if each.style == "bars"])
    steps = np.diff(np.unique(places[np.isfinite(places)]))
    return float(steps.min()) if len(steps) else 1.0


def _draw_series(axes: Axes, series: Series, points: Array, turn: int, plot: Plot) -> Markup:
    """Returns its swatch. Each turn has its own dashes and mark as well as its own colour."""
    style, colour = series.style, NAMED.get(series.colour.lower())
    if style in ("limit", "guide"):
        colour = colour or (LIMIT if style == "limit" else RULE)
        dashes = _LIMIT_DASHES[turn % 3] if style == "limit" else _DASHES[turn % 6]
        lone = np.isfinite(points[:, 0]).sum() == 1
        look: dict[str, Any] = {
            "dashes": dashes or (None, None),
            "marker": "+" if lone else "",
            "markersize": 6,
        }
        axes.plot(*points.T, color=MUTED if lone else colour, linewidth=0.85, zorder=1.8, **look)
        return swatch(f'<path d="M8 5h8M12 1v8" stroke="{MUTED}"/>') if lone else _line(colour, dashes)
    colour = colour or CYCLE[turn % len(CYCLE)]
    if style == "bars":
        return _draw_bars(axes, series, points, colour, plot)
    if style == "arrows":
        _draw_arrows(axes, points, colour)
        return swatch(f'<path d="M2 5h20m-4-2.5L22 5l-4 2.5" fill="none" stroke="{colour}"/>')
    dashes, mark = _DASHES[turn % 6], list(_MARKS)[turn % 6]
    marked = style != "line" or np.isfinite(points[:, 0]).sum() == 1
    points = thinned(points, plot.x.log, joined=style != "points")
    axes.plot(
        *points.T,
        color=colour,
        linestyle="" if style == "points" else (0, dashes) if dashes else "-",
        linewidth=1.1 if len(points) < 300 else 0.7,
        marker=mark if marked else "",
        markersize=3.6 if len(points) <= MOST_MARKS else 2,
        markeredgewidth=0,
        clip_on=False,
        zorder=3,
    )
    shape = f'<path d="{_MARKS[mark]}" fill="{colour}"/>' if marked else ""
    return swatch(shape) if style == "points" else _line(colour, dashes, shape)


def _draw_limit(axes: Axes, limit: Limit) -> None:
    """The side that misses it is tinted."""
    (left, right), (bottom, top) = axes.get_xlim(), sorted(axes.get_ylim())
    for end, beyond in ((limit.low, bottom), (limit.high, top)):
        if end is not None and bottom <= end <= top:
            axes.fill(
                [left, right, right, left], [end, end, beyond, beyond], color=LIMIT, alpha=0.05, linewidth=0
            )
            axes.plot([left, right], [end, end], color=LIMIT, linewidth=0.9, dashes=_LIMIT_DASHES[0])


def _draw_bars(axes: Axes, series: Series, points: Array, colour: str, plot: Plot) -> Markup:
    """Bars of several series at one place stand side by side."""
    places = set(points[:, 0].tolist())
    rivals = [s for s in plot.series if s is series or (s.style == "bars" and places & set(s.x))]
    turn = next(at for at, each in enumerate(rivals) if each is series)
    width = 0.8 * _bar_step(plot) / len(rivals)
    floor = min(axes.get_ylim()) if plot.y.log else 0.0
    lefts = points[:, 0] + width * (turn - len(rivals) / 2)
    boxes = [
        [(x, floor), (x, y), (x + width, y), (x + width, floor)]
        for x, y in zip(lefts, points[:, 1], strict=True)
        if np.isfinite(y)
    ]
    opacity = (0.5, 0.15, 0.9)[turn % 3]
    look = {"facecolors": [(colour, opacity)], "edgecolors": colour, "linewidths": 0.5, "zorder": 1.7}
    axes.add_collection(PolyCollection(boxes, **look), autolim=False)  # type: ignore[arg-type]
    return swatch(f'<path d="M6 1h12v8H6z" fill="{colour}" fill-opacity="{opacity}" stroke="{colour}"/>')


def _draw_arrows(axes: Axes, points: Array, colour: str) -> None:
    """As one line with gaps, which is many times quicker than a patch for each arrow."""
    ends = axes.transData.transform(points[: len(points) // 2 * 2]) @ (1, 1j)
    tails, tips = ends[::2], ends[1::2]
    barb = np.exp(1j * np.angle(tails - tips)) * np.minimum(3.5, np.abs(tails - tips))
    gap = np.full(len(tips), complex(np.nan, np.nan))
    path = np.column_stack(
        [tails, tips, gap, tips + barb * np.exp(0.4j), tips, tips + barb * np.exp(-0.4j), gap]
    )
    on_page = np.column_stack([path.real.ravel(), path.imag.ravel()])
    axes.plot(*axes.transData.inverted().transform(on_page).T, color=colour, linewidth=0.8, zorder=3)
    axes.plot(*points[::2].T, color=colour, linestyle="", marker="o", markersize=1.8, markeredgewidth=0)


def _write_names(axes: Axes, plot: Plot, points: list[Array]) -> None:
    """Each name takes the first side of its point on which it covers no other."""
    named = [
        (shortened(str(name), 24), point)
        for series, each in zip(plot.series, points, strict=True)
        for name, point in zip(series.names, axes.transData.transform(each), strict=False)
        if name and np.isfinite(point).all() and axes.bbox.padded(1).contains(*point)
    ]
    taken: list[tuple[float, float, float]] = []
    for name, (x, y) in named[:MOST_NAMES]:
        width = 3.7 * len(name)
        sides = [(x + dx, y + dy) for dy in (2, -7, 8, -13) for dx in (3, -3 - width)]
        fits = [(a, b) for a, b in sides if a > canvas.LEFT and a + width < axes.bbox.x1 + canvas.RIGHT]
        fits = [(a, b) for a, b in fits if canvas.BOTTOM < b < axes.bbox.y1] or sides
        free = (
            s
            for s in fits
            if not any(s[0] < b and a < s[0] + width and abs(s[1] - h) < 6.5 for a, b, h in taken)
        )
        left, base = next(free, fits[0])
        taken.append((left, left + width, base))
        anchor, side = (left, "left") if left > x else (left + width, "right")
        axes.text(anchor, base, name, fontsize=6.5, ha=side, transform=None, zorder=4)


def thinned(points: Array, log: bool = False, joined: bool = True) -> Array:
    """What can be told apart on paper. The lowest and highest of each column stay, and so do gaps."""
    there = np.isfinite(points[:, 0])
    if there.sum() <= 2 * COLUMNS:
        return points
    rows = np.flatnonzero(there)
    x, y = np.log(points[rows, 0]) if log else points[rows, 0], points[rows, 1]
    column = np.rint((x - x.min()) / (np.ptp(x) or 1) * COLUMNS)
    if not joined:
        level = np.rint((y - y.min()) / (np.ptp(y) or 1) * COLUMNS / 4)
        kept = np.unique(column // 3 * COLUMNS + level, return_index=True)[1]
        return points[rows[np.unique([*kept, y.argmin(), y.argmax()])]]
    if (np.diff(x) < 0).any() and (np.diff(x) > 0).any():
        column = np.arange(len(x)) * COLUMNS // len(x)
    order = np.lexsort((y, column))
    starts = np.flatnonzero(np.diff(column[order], prepend=-1))
    kept = rows[np.concatenate([order[starts], order[starts - 1], [0, -1]])]
    gaps = np.flatnonzero(~there & np.roll(there, 1))
    return points[np.unique(np.concatenate([kept, gaps if len(gaps) <= COLUMNS else gaps[:0]]))]


def _line(colour: str, dashes: tuple[float, ...], mark: str = "") -> Markup:
    pattern = " ".join(f"{1.2 * length:g}" for length in dashes) or "none"
    return swatch(
        f'<path d="M1 5h22" stroke="{colour}" stroke-width="1.3" stroke-dasharray="{pattern}"/>{mark}'
    )
