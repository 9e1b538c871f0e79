"""A fleet's distributions and trends: as plots for the weakest values, and the size of a word for all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from markupsafe import Markup

from pytest_display.metrics.colorimetry import Array
from pytest_display.model.exhibits import Axis, Plot, Series
from pytest_display.report.capability import Characteristic
from pytest_display.report.drawing import Drawing
from pytest_display.report.figures import draw
from pytest_display.report.ink import CYCLE, GRID, LIMIT
from pytest_display.report.text import bounds, when

WIDTH, HEIGHT, BINS = 72, 16, 24


@dataclass(frozen=True)
class Order:
    """Where each unit stands along a trend."""

    axis: Axis
    places: Array

    @classmethod
    def of(cls, times: Sequence[datetime], units: int) -> Order:
        if not times:
            return cls(Axis("Unit, in the order of the list"), np.arange(1.0, units + 1))
        seconds = np.array([(time - times[0]).total_seconds() for time in times])
        name, size = (
            ("Days", 86400)
            if seconds[-1] > 3e5
            else ("Hours", 3600)
            if seconds[-1] > 1e4
            else ("Minutes", 60)
        )
        return cls(Axis(f"{name} from {when(times[0].isoformat())}"), seconds / size)


def name_of(measure: Characteristic) -> str:
    return " ".join(filter(None, (measure.result.name, measure.part)))


def _ends(measure: Characteristic) -> list[float]:
    return [end for _, limit in measure.held for end in limit.ends]


def _span(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    room = 0.03 * (high - low) if high - low > 1e-9 * abs(high) else 0.05 * abs(high) or 1.0
    return low - room, high + room


def plots_of(measure: Characteristic, order: Order) -> list[Drawing]:
    name, axis = name_of(measure), Axis(measure.unit or "Value")
    span, own = _span([*measure.values, *_ends(measure)]), _span(measure.values)
    # Beside a far limit, finer bars would be too thin to see.
    width = max((own[1] - own[0]) / np.clip(np.sqrt(len(measure.values)), 5, BINS), (span[1] - span[0]) / 60)
    counts, edges = np.histogram(measure.values, np.arange(own[0], own[1] + width, width))
    x, top = order.places[measure.places], 1.05 * counts.max()
    bars = [Series("", edges[:-1] + width / 2, counts, "bars")]
    trend = [Series("", x, measure.values, "points")]
    for whose, limit in measure.held:
        label = f"{whose} limit {bounds(limit)}"
        bars += [Series(label, [end, end], [0, top], "limit") for end in limit.ends]
        trend += [Series(label, [x[0], x[-1]], [end, end], "limit") for end in limit.ends]
    return [
        draw(Plot(name, axis, Axis("Units"), bars), f"{name}/distribution"),
        draw(Plot(f"Trend of {name}", order.axis, axis, trend), f"{name}/trend"),
    ]


def sparks_of(measure: Characteristic, order: Order) -> tuple[Markup, Markup]:
    """The distribution beside its limits, and the trend on its own scale, with each column's extremes."""
    values, ends = np.array(measure.values), _ends(measure)
    span = _span([*measure.values, *ends])
    counts = np.histogram(values, BINS, span)[0]
    step = WIDTH // BINS
    tops = np.ceil(counts / counts.max() * (HEIGHT - 2))
    bars = "".join(f"M{step * (n + 0.5):g} {HEIGHT}v-{top:g}" for n, top in enumerate(tops) if top)
    limits = "".join(f"M{x:.1f} 0v{HEIGHT}" for x in np.interp(ends, span, (0, WIDTH)))
    distribution = (
        f'<path d="M0 {HEIGHT}h{WIDTH}" stroke="{GRID}"/>'
        f'<path d="{bars}" stroke="{CYCLE[0]}" stroke-width="2.4"/>'
        f'<path d="{limits}" stroke="{LIMIT}" stroke-dasharray="2.5 1.5"/>'
    )
    x = np.rint(np.interp(order.places[measure.places], _span(order.places.tolist()), (0, WIDTH / 2))) * 2
    y = np.interp(values, _span(measure.values), (HEIGHT - 1, 1))
    starts = np.flatnonzero(np.diff(x, prepend=-1))
    columns = zip(x[starts], np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts), strict=True)
    strokes = "".join(f"M{at:g} {low:.1f}V{high:.1f}" for at, low, high in columns)
    trend = f'<path d="{strokes}" stroke="{CYCLE[0]}" stroke-width="1.3" stroke-linecap="round"/>'
    return _spark(distribution), _spark(trend)


def _spark(shapes: str) -> Markup:
    return Markup(f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" aria-hidden="true">{shapes}</svg>')


def pareto_bar(before: float, share: float) -> Markup:
    """The cause's own share, within an outline of the running total."""
    total = before + share
    return Markup(f'<span style="width:{total:.1%}"><span style="width:{share / total:.1%}"></span></span>')
