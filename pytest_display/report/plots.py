"""Draws a ``Plot``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from markupsafe import Markup

from pytest_display.metrics.colorimetry import Array, uv, xy
from pytest_display.metrics.spectral import observer
from pytest_display.model.exhibits import Plot, Series
from pytest_display.model.limits import Limit
from pytest_display.report.canvas import BELOW, LEFT, RIGHT, TOP, WIDTH, Canvas, Ruler, Span, dotted, traced
from pytest_display.report.drawing import Drawing, swatch
from pytest_display.report.ink import CYCLE, INK, LIMIT, MUTED, NAMED, RULE
from pytest_display.report.text import bounds, shortened, showable

HEIGHT, SQUARE_HEIGHT = 165.0, 243.0
COLUMNS = 400
"""A plot is about this many dots wide."""
MOST_NAMES, MOST_MARKS = 80, 60
_DASHES = ((), (7, 1.2), (1.2, 1.2), (5, 1.2, 1.2, 1.2), (5, 1, 1, 1, 1, 1), (2.4, 1.2))
_LIMIT_DASHES = ((3.5, 2), (1.2, 1.6), (6, 2, 1.2, 2))
# Each is drawn from its centre, and reaches about 1 from it.
_MARKS = (
    "m-1 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0",
    "m-.95-.95h1.9v1.9h-1.9z",
    "m0-1.2l1.2 2.2h-2.4z",
    "m0-1.3l1.3 1.3-1.3 1.3-1.3-1.3z",
    "m0 1.2l1.2-2.2h-2.4z",
    "m-.4-1.2h.8v.8h.8v.8h-.8v.8h-.8v-.8h-.8v-.8h.8z",
)
_CROSS = "m-3 0h6m-3-3v6"


def draw_plot(plot: Plot, key: str) -> Drawing:
    drawing = Drawing(plot.title, captions=[plot.caption])
    points = [_points(series, plot, drawing) for series in plot.series]
    everything = np.concatenate([np.empty((0, 2)), *points])
    if not np.isfinite(everything).any():
        drawing.captions.append("There is no point to draw.")
        return drawing
    height, spans = SQUARE_HEIGHT if plot.equal else HEIGHT, _spans(plot, points, drawing)
    if plot.equal:
        spans = _to_one_scale(spans, (RIGHT - LEFT) / (height - TOP - BELOW))
    canvas = Canvas(
        height, Ruler(plot.x.label, spans[0], plot.x.log), Ruler(plot.y.label, spans[1], plot.y.log)
    )
    if plot.locus:
        canvas.behind.append(_stroke(traced(canvas.spots(_locus(plot.locus))), RULE, 0.8))
    for series, each, turn in zip(plot.series, points, _turns(plot.series), strict=True):
        entry = (_draw_series(canvas, series, each, turn, plot), showable(series.label))
        if series.label and entry[1] not in [words for _, words in drawing.legend]:
            drawing.legend.append(entry)
    _write_names(canvas, plot, points)
    if plot.limit:
        _draw_limit(canvas, plot.limit)
        drawing.legend.append((_line(LIMIT, _LIMIT_DASHES[0]), f"limit {bounds(plot.limit)}"))
    drawing.svg = canvas.svg(plot.title, key)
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


def _spans(plot: Plot, points: list[Array], drawing: Drawing) -> list[Span]:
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


def _padded(low: float, high: float, log: bool) -> Span:
    if log:
        lower, upper = _padded(math.log10(low), math.log10(high), False)
        return 10**lower, 10**upper
    size = max(abs(low), abs(high))
    room = 0.06 * (high - low) if high - low > 1e-9 * size else 0.05 * size or 1.0
    return (0.0 if 0 <= low < room and high > low else low - room), high + room


def _to_one_scale(spans: list[Span], aspect: float) -> list[Span]:
    (left, right), (bottom, top) = spans
    height = max(abs(top - bottom), abs(right - left) / aspect)
    halves = (math.copysign(height * aspect / 2, right - left), math.copysign(height / 2, top - bottom))
    return [(sum(span) / 2 - half, sum(span) / 2 + half) for span, half in zip(spans, halves, strict=True)]


@cache
def _locus(diagram: str) -> Array:
    return (uv if diagram == "uv" else xy)(observer([*range(380, 701, 2), 380]))


def _bar_step(plot: Plot) -> float:
    places = np.concatenate([np.asarray(each.x, dtype=float) for each in plot.series if each.style == "bars"])
    steps = np.diff(np.unique(places[np.isfinite(places)]))
    return float(steps.min()) if len(steps) else 1.0


def _draw_series(canvas: Canvas, series: Series, points: Array, turn: int, plot: Plot) -> Markup:
    """Returns its swatch. Each turn has its own dashes and mark as well as its own colour."""
    style, colour = series.style, NAMED.get(series.colour.lower())
    lone = np.isfinite(points[:, 0]).sum() == 1
    if style in ("limit", "guide"):
        if lone:
            canvas.behind.append(_stroke(dotted(canvas.spots(points), _CROSS), MUTED, 1))
            return swatch(_stroke(f"M12 5{_CROSS}", MUTED, 1))
        colour = colour or (LIMIT if style == "limit" else RULE)
        dashes = _LIMIT_DASHES[turn % 3] if style == "limit" else _DASHES[turn % 6]
        canvas.behind.append(_stroke(traced(canvas.spots(points)), colour, 0.85, dashes))
        return _line(colour, dashes)
    colour = colour or CYCLE[turn % len(CYCLE)]
    if style == "bars":
        return _draw_bars(canvas, series, points, colour, plot)
    if style == "arrows":
        _draw_arrows(canvas, points, colour)
        return swatch(_stroke("M2 5h20m-4-2.5L22 5l-4 2.5", colour, 1))
    dashes, mark, shape = _DASHES[turn % 6], _MARKS[turn % 6], ""
    spots = canvas.spots(thinned(points, plot.x.log, joined=style != "points"))
    if style != "points":
        canvas.before.append(_stroke(traced(spots), colour, 1.1 if len(spots) < 300 else 0.7, dashes))
    if style != "line" or lone:
        canvas.before.append(_marks(spots, mark, 1.8 if len(spots) <= MOST_MARKS else 1, colour))
        shape = _marks(np.array([[12, 5]]), mark, 2.5, colour)
    return swatch(shape) if style == "points" else _line(colour, dashes, shape)


def _draw_limit(canvas: Canvas, limit: Limit) -> None:
    """The side that misses it is tinted."""
    (left, right), (bottom, top) = canvas.x.span, sorted(canvas.y.span)
    for end, beyond in ((limit.low, bottom), (limit.high, top)):
        if end is not None and bottom <= end <= top:
            box = canvas.spots([(left, end), (right, end), (right, beyond), (left, beyond)])
            canvas.behind.append(f'<path d="{traced(box, "z")}" fill="{LIMIT}" fill-opacity=".05"/>')
            canvas.behind.append(_stroke(traced(box[:2]), LIMIT, 0.9, _LIMIT_DASHES[0]))


def _draw_bars(canvas: Canvas, series: Series, points: Array, colour: str, plot: Plot) -> Markup:
    """Bars of several series at one place stand side by side."""
    places = set(points[:, 0].tolist())
    rivals = [s for s in plot.series if s is series or (s.style == "bars" and places & set(s.x))]
    turn = next(at for at, each in enumerate(rivals) if each is series)
    width = 0.8 * _bar_step(plot) / len(rivals)
    floor = min(canvas.y.span) if plot.y.log else 0.0
    lefts = points[:, 0] + width * (turn - len(rivals) / 2)
    boxes = [
        traced(canvas.spots([(x, floor), (x, y), (x + width, y), (x + width, floor)]), "z")
        for x, y in zip(lefts, points[:, 1], strict=True)
        if np.isfinite(y)
    ]
    look = f'fill="{colour}" fill-opacity="{(0.5, 0.15, 0.9)[turn % 3]}" stroke="{colour}"'
    canvas.behind.insert(0, f'<path d="{"".join(boxes)}" {look} stroke-width=".5"/>')
    return swatch(f'<path d="M6 1h12v8H6z" {look}/>')


def _draw_arrows(canvas: Canvas, points: Array, colour: str) -> None:
    spots = canvas.spots(points[: len(points) // 2 * 2])
    tails, tips = spots[::2] @ (1, 1j), spots[1::2] @ (1, 1j)
    barb = np.exp(1j * np.angle(tails - tips)) * np.minimum(3.5, np.abs(tails - tips))
    gap = np.full(len(tips), complex(np.nan, np.nan))
    path = np.column_stack(
        [tails, tips, gap, tips + barb * np.exp(0.4j), tips, tips + barb * np.exp(-0.4j), gap]
    ).ravel()
    canvas.before.append(_stroke(traced(np.column_stack([path.real, path.imag])), colour, 0.8))
    canvas.before.append(_marks(spots[::2], _MARKS[0], 0.9, colour))


def _write_names(canvas: Canvas, plot: Plot, points: list[Array]) -> None:
    """Each name takes the first side of its point on which it covers no other."""
    named = [
        (shortened(str(name), 24), x, y)
        for series, each in zip(plot.series, points, strict=True)
        for name, (x, y) in zip(series.names, canvas.spots(each), strict=False)
        if name and LEFT - 1 <= x <= RIGHT + 1 and TOP - 1 <= y <= canvas.bottom + 1
    ]
    taken: list[tuple[float, float, float]] = []
    for name, x, y in named[:MOST_NAMES]:
        width = 3.7 * len(name)
        sides = [(x + dx, y + dy) for dy in (-2, 7, -8, 13) for dx in (3, -3 - width)]
        fits = [(a, b) for a, b in sides if LEFT < a < WIDTH - width and TOP < b < canvas.bottom] or sides
        free = (
            s
            for s in fits
            if not any(s[0] < b and a < s[0] + width and abs(s[1] - h) < 6.5 for a, b, h in taken)
        )
        left, base = next(free, fits[0])
        taken.append((left, left + width, base))
        anchor, side = (left, "start") if left > x else (left + width, "end")
        canvas.write(anchor, base, name, f'fill="{INK}" font-size="6.5" text-anchor="{side}"')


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


def _stroke(path: str, colour: str, width: float, dashes: Sequence[float] = ()) -> str:
    pattern = f' stroke-dasharray="{" ".join(f"{length:g}" for length in dashes)}"' if dashes else ""
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width:g}"{pattern}/>'


def _marks(spots: Array, mark: str, size: float, colour: str) -> str:
    return f'<path d="{dotted(spots / size, mark)}" fill="{colour}" transform="scale({size:g})"/>'


def _line(colour: str, dashes: Sequence[float], mark: str = "") -> Markup:
    return swatch(_stroke("M1 5h22", colour, 1.3, [1.2 * length for length in dashes]) + mark)
