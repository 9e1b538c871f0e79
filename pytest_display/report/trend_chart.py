"""One value over time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import datetime, tzinfo

import numpy as np
from markupsafe import Markup, escape

from pytest_display.model.history import Limits
from pytest_display.model.signal import Array
from pytest_display.report.canvas import round_ticks
from pytest_display.report.drawing import swatch
from pytest_display.report.drift import Course, History, Outlook
from pytest_display.report.ink import CYCLE, GRID, INK, LIMIT, MUTED, RULE
from pytest_display.report.text import shortened

WIDTH, HEIGHT = 260, 124
LEFT, RIGHT, TOP, BOTTOM = 36, 250, 12, 110
MOST_LARGE_DOTS, MOST_METER_MARKS = 60, 30
_DAY, _SIMULATED = 86400, "#6b2fa0"
_LINES = {
    "standard": f'stroke="{LIMIT}" stroke-dasharray="3.5 2"',
    "own": f'stroke="{LIMIT}" stroke-dasharray="1.2 1.6"',
    "drift": f'stroke="{LIMIT}" stroke-dasharray="6 2 1.2 2"',
    "baseline": f'stroke="{MUTED}" stroke-width=".6"',
    "fit": f'stroke="{CYCLE[1]}"',
    "meter": f'stroke="{INK}" stroke-width=".6" stroke-dasharray="1 1.5"',
}
# Each mark is drawn from its centre, and has a shape of its own as well as a colour.
_MARKS = {
    "firm": ("h0", f'stroke="{CYCLE[0]}" stroke-linecap="round" stroke-width="3.6"'),
    "dense": ("h0", f'stroke="{CYCLE[0]}" stroke-linecap="round" stroke-width="1.6"'),
    "rough": ("m-1.6-1.6h3.2v3.2h-3.2z", f'stroke="{CYCLE[0]}" stroke-width=".7"'),
    "simulated": ("m0-2.2l2.2 2.2-2.2 2.2-2.2-2.2z", f'stroke="{_SIMULATED}" stroke-width=".7"'),
    "missed": ("m-2.4-2.4l4.8 4.8m0-4.8l-4.8 4.8", f'stroke="{LIMIT}" stroke-width=".9"'),
}
_WORDS = {
    "firm": "measured",
    "rough": "indicative, or a lower bound",
    "simulated": "simulated",
    "missed": "outside a limit",
    "standard": "the standard’s limit",
    "own": "your limit",
    "drift": "allowed drift",
    "baseline": "baseline",
    "fit": "fitted drift",
    "meter": "change of meter",
}


class Charts:
    """Of one display, all on one time axis."""

    def __init__(self, history: History) -> None:
        self._history, self._used = history, set[str]()
        first, last = history.seconds[[0, -1]]
        room = 0.03 * (last - first) or 30
        self._period = (first - room, last + room)
        ticks = _dates(*self._period, history.runs[-1].time.tzinfo)
        self._dates = "".join(
            f'<path d="M{x:.1f} {TOP}V{BOTTOM}" stroke="{GRID}" stroke-width=".5"/>'
            f'<text class="faint" x="{x:.1f}" y="{BOTTOM + 9}">{words}</text>'
            for x, words in ((self._x(at), words) for at, words in ticks)
        )

    @property
    def legend(self) -> list[tuple[Markup, str]]:
        """Of what has been drawn so far."""

        def shape(kind: str) -> str:
            d, look = (
                (f"M12 5{_MARKS[kind][0]}", _MARKS[kind][1]) if kind in _MARKS else ("M1 5h22", _LINES[kind])
            )
            return f'<path d="{"M12 0v10" if kind == "meter" else d}" fill="none" {look}/>'

        return [(swatch(shape(kind)), words) for kind, words in _WORDS.items() if kind in self._used]

    def _x(self, seconds: Array | float) -> Array:
        return np.asarray(np.interp(seconds, self._period, (LEFT, RIGHT)))

    def _line(self, kind: str, d: str) -> str:
        self._used.add(kind)
        return f'<path d="{d}" {_LINES[kind]}/>'

    def draw(self, course: Course) -> Markup:
        spells = self._spells(course)
        ends = [end for *_, limits in spells for _, limit in limits for end in limit.ends]
        low, high = _span([course.numbers.min(), course.numbers.max(), course.baseline, *ends])

        def y(number: Array | float) -> Array:
            return np.asarray(BOTTOM - (number - low) / (high - low) * (BOTTOM - TOP))

        shapes = [self._dates]
        for level, words in round_ticks(low, high, 5.5):
            shapes.append(
                f'<path d="M{LEFT} {y(level):.1f}H{RIGHT}" stroke="{GRID}" stroke-width=".5"/>'
                f'<text class="faint level" x="{LEFT - 3}" y="{y(level) + 2.2:.1f}">{words}</text>'
            )
        shapes.append(f'<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" stroke="{RULE}" stroke-width=".6"/>')
        shapes.append(self._line("baseline", f"M{LEFT} {y(course.baseline):.1f}H{RIGHT}"))
        strokes: dict[str, dict[str, None]] = {}
        for start, stop, limits in spells:
            for whose, limit in limits:
                lines = (f"M{start:.0f} {y(end):.1f}H{stop:.0f}" for end in limit.ends)
                strokes.setdefault(whose, {}).update(dict.fromkeys(lines))
        shapes += [self._line(whose, "".join(lines)) for whose, lines in strokes.items()]
        shapes += self._meter_marks()
        shapes += self._points(course, self._x(course.seconds), y(course.numbers))
        if course.fit and course.fit.beyond_scatter and course.outlook <= Outlook.DRIFTING:
            # Only as far back as the last meter, since each has its own level.
            last, changes = course.seconds[course.counted[-1]], self._history.meter_changes
            starts = [at for at in self._history.seconds[changes] if at <= last]
            since = max([course.seconds[course.counted[0]], *starts])
            then = np.clip(course.fit.now - course.fit.slope * (last - since), low, high)
            now = np.clip(course.fit.now, low, high)
            line = f"M{self._x(since):.1f} {y(then):.1f}L{self._x(last):.1f} {y(now):.1f}"
            shapes.append(self._line("fit", line))
        label = escape(shortened(course.latest.name, 200))
        opening = f'<svg class="map" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{label}">'
        return Markup(f'{opening}<g fill="none" stroke-width=".9">{"".join(shapes)}</g></svg>')

    def _spells(self, course: Course) -> list[tuple[float, float, Limits]]:
        """From where to where each set of limits held. They change halfway between two runs."""
        x = self._x(course.seconds)
        edges = [LEFT, *((x[1:] + x[:-1]) / 2).tolist(), RIGHT]
        return [(edges[start], edges[stop], limits) for start, stop, limits in course.spells]

    def _meter_marks(self) -> Iterator[str]:
        changes = self._history.meter_changes
        for number, at in list(enumerate(changes, 1))[-MOST_METER_MARKS:]:
            x = self._x(self._history.seconds[at - 1 : at + 1].mean())
            yield self._line("meter", f"M{x:.1f} {TOP - 2}V{BOTTOM}")
            yield f'<text class="faint" x="{x:.1f}" y="{TOP - 4}">M{number}</text>'

    def _points(self, course: Course, x: Array, y: Array) -> Iterator[str]:
        kinds = {
            "firm": ~(course.simulated | course.rough),
            "rough": course.rough & ~course.simulated,
            "simulated": course.simulated,
            "missed": course.missed,
        }
        dense = len(x) > MOST_LARGE_DOTS
        for kind, chosen in kinds.items():
            if chosen.any():
                self._used.add(kind)
                shape, look = _MARKS["dense" if dense and kind == "firm" else kind]
                # Points that the eye could not tell apart are drawn once.
                spots = np.unique(np.round(x[chosen] + 1j * y[chosen], 0 if dense else 1)).tolist()
                yield f'<path d="{"".join([f"M{at.real:g} {at.imag:g}{shape}" for at in spots])}" {look}/>'


def _span(numbers: list[float]) -> tuple[float, float]:
    low, high = min(numbers), max(numbers)
    size = max(abs(low), abs(high))
    room = 0.08 * (high - low) if high - low > 1e-6 * max(size, 1e-3) else 0.05 * max(size, 1e-3)
    return low - room, high + room


def _dates(start: float, end: float, zone: tzinfo | None) -> list[tuple[float, str]]:
    """At most five round times, with their names."""
    first = datetime.fromtimestamp(start, zone)
    if end - start > 70 * _DAY:
        months = next(
            n for n in (1, 2, 3, 6, 12, 24, 60, 120, 600, 6000) if end - start <= 5 * 30.4 * n * _DAY
        )
        since = (12 * first.year + first.month - 1) // months + 1
        counts = [n * months for n in range(since, since + 6) if n * months < 12 * 9999]
        times = [datetime(count // 12, count % 12 + 1, 1, tzinfo=zone) for count in counts]
        return [
            (at, f"{t:%Y}" if months >= 12 else f"{t:%Y-%m}") for t in times if (at := t.timestamp()) <= end
        ]
    steps = (1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, _DAY, 2 * _DAY, 4 * _DAY, 7 * _DAY, 14 * _DAY)
    step = next(each for each in steps if end - start <= 5 * each)
    midnight = first.replace(hour=0, minute=0, second=0, microsecond=0).timestamp()
    style = "%Y-%m-%d" if step >= _DAY else "%m-%d %H:%M" if step >= 3600 else "%H:%M:%S"
    ticks = np.arange(midnight + math.ceil((start - midnight) / step) * step, end, step).tolist()
    return [(at, datetime.fromtimestamp(at, zone).strftime(style)) for at in ticks]
