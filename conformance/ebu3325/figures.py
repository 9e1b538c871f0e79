"""The tables and figures of the report."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pytest_display import Array, Axis, Display, Evidence, Limit, Plot, Readings, ScreenMap, Series, Table
from pytest_display.metrics.cieluv import D65_UV
from pytest_display.metrics.colorimetry import uv
from pytest_display.metrics.tone import point_gamma

from . import scopes
from .angles import OFF, WHITE_ROWS, angles_of
from .grades import BANDS_HZ, NR_A, NR_B, QUADRILATERALS

U, V = Axis("u'"), Axis("v'")
NOMINAL = {"red": (0.451, 0.524), "green": (0.121, 0.561), "blue": (0.175, 0.158)}
GREEN_CORNER = "The corner at u' 0.133 is our own, unconfirmed correction: our copy of annex 2 prints 0.113."
_MAGNIFIED = 5
_UV_PER_UV_STAR = 1 / 1300
Limits = Mapping[str, Limit]
Ramps = dict[str, tuple[Array, Array, Array]]
"""By channel: levels, luminances and gammas."""


def _table(title: str, columns: Mapping[str, tuple[Any, int | None]]) -> Table:
    cells, decimals = zip(*columns.values(), strict=True)
    return Table(title, list(columns), [list(row) for row in zip(*cells, strict=True)], decimals)


def _unit(points: Evidence) -> str:
    return "cd/m²" if points.absolute else "relative"


def _dots(label: str, pairs: ArrayLike, colour: str = "", names: Sequence[str] = ()) -> Series:
    x, y = np.atleast_2d(np.asarray(pairs)).T
    return Series(label, x, y, "points", colour, names)


def _circles(limits: Limits, centre: ArrayLike = (0, 0), scale: float = 1.0) -> Iterator[Series]:
    turn, (u, v) = np.linspace(0, 2 * np.pi, 73), np.asarray(centre)
    for radius in dict.fromkeys(limit.high for limit in limits.values() if limit.high):
        names = ", ".join(grade for grade, limit in limits.items() if limit.high == radius)
        across, up = u + scale * radius * np.cos(turn), v + scale * radius * np.sin(turn)
        yield Series(f"{names}: Δu*v* {radius:g}", across, up, "limit")


def _where(points: Evidence) -> list[str]:
    return [f"{x:.2f}, {y:.2f}" for x, y in points.position]


def settings(asked: Array, read: Array) -> Table:
    order = read.argsort()
    return _table(
        "White at each setting", {"Asked for, cd/m²": (asked[order], 0), "Read, cd/m²": (read[order], 2)}
    )


def super_whites(white: Array, top: Array) -> Table:
    white, top = white[order := white.argsort()], top[order]
    return _table(
        "Super white", {"White, cd/m²": (white, 2), "Super white, cd/m²": (top, 2), "Ratio": (top / white, 3)}
    )


def blacks(points: Evidence) -> Table:
    return _table(
        "Black", {"At x, y": (_where(points), None), f"Luminance, {_unit(points)}": (points.luminance, 4)}
    )


def channel_ramps(patches: Evidence, black: float) -> Ramps:
    found = {}
    for at, name in enumerate(NOMINAL if len(patches) else ()):
        own = (patches.levels[:, at] > 0) & (patches.levels[:, at] <= 1)
        level, light = patches.levels[own, at], patches.measured[own, 1]
        if len(level) > 1 and level[-1] == 1:
            found[name] = level, light, point_gamma(level, light, black, light[-1])
    return found


def tone_curves(
    readings: Readings, display: Display, channels: Ramps, nominal: float, limit: Limit | None
) -> Iterator[Plot]:
    scope = scopes.greys(display)
    greys = readings.take(scope.but(partners=scopes.stretch(502, display).partners))
    greys = greys.only(greys.levels[:, 0] < 1)
    black, white = (greys[end].luminance[0] for end in ("black", "white"))
    level, light = np.append(greys.levels[:, 0], 1), np.append(greys.luminance, white)
    ramps = {"grey": (level, light, point_gamma(level, light, black, white))} | channels
    lights, gammas = (
        [
            Series(name, 100 * ramp[0], ramp[part], "marked", name * (name != "grey"))
            for name, ramp in ramps.items()
        ]
        for part in (1, 2)
    )
    signal, curve = Axis("Signal, %", (0, 100)), np.linspace(0, 1, 41)
    ideal = Series(f"γ = {nominal:g}", 100 * curve, white * curve**nominal + black, "guide")
    yield Plot("Luminance against level", signal, Axis(f"Luminance, {_unit(greys)}"), [*lights, ideal])
    if ends := limit and limit.ends:
        gammas.append(Series("limit", [10, 90, None] * len(ends), np.repeat(ends, 3), "limit"))
    yield Plot("Gamma against level", signal, Axis("γ", (nominal - 0.3, nominal + 0.3)), gammas)


def grey_scale(greys: Evidence, offsets: Array, judged: Array, limits: Limits) -> Iterator[Plot | Table]:
    errors, codes, (u, v) = np.hypot(*offsets.T), greys.rgb[:, 0], uv(greys.xyz).T
    names = np.where(np.arange(len(codes)) == np.where(judged, errors, -1).argmax(), codes.astype(str), "")
    series = [_dots("greys", offsets[judged], names=names[judged].tolist()), *_circles(limits)]
    caption = "u'v' from the monitor's white, times 13 L*, so that one circle serves every grey."
    yield Plot(
        "Greys in the tolerance circles", Axis("Δu*"), Axis("Δv*"), series, equal=True, caption=caption
    )
    light = {f"Luminance, {_unit(greys)}": (greys.luminance, 3)}
    colours = {"u'": (u, 4), "v'": (v, 4), "Δu*v*": (errors, 2)}
    marks = {"Judged": (np.where(judged, "yes", "no").tolist(), None)}
    yield _table("Grey scale", {"Code": (codes, 0), **light, **colours, **marks})


def quadrilateral(primary: str, seen: Array, bt709: Array) -> Plot:
    across, up = np.transpose([*QUADRILATERALS[primary], QUADRILATERALS[primary][0]])
    series = [
        Series("tolerance for SD", across, up, "limit"),
        _dots("", [NOMINAL[primary], bt709[0]], "black", ["EBU", "BT.709"]),
        _dots("measured", seen, primary),
    ]
    return Plot(
        f"Tolerance of {primary}", U, V, series, equal=True, caption=GREEN_CORNER * (primary == "green")
    )


def error_vector(number: int, patches: Evidence, expected: Array) -> Plot:
    aimed, seen = uv(expected), uv(patches.xyz)
    across, up = np.hstack([aimed, aimed + _MAGNIFIED * (seen - aimed)]).reshape(-1, 2).T
    series = [
        _dots("expected", aimed[0], "black", [str(number)]),
        Series(f"error × {_MAGNIFIED}", across, up, "arrows"),
    ]
    return Plot("Error vectors", U, V, series, equal=True, caption="The numbers are those of pattern 5.")


def white_point(white: Evidence, limits: Limits) -> Plot:
    series = [
        _dots("white", uv(white.xyz)),
        _dots("D65", D65_UV, "black"),
        *_circles(limits, D65_UV, _UV_PER_UV_STAR),
    ]
    return Plot("White point", U, V, series, equal=True)


def _numbers(places: Evidence) -> Array:
    """The standard's, where a place has one."""
    names, covering = np.full(len(places), "", object), places.covering
    names[covering[covering >= 0]] = (np.flatnonzero(covering >= 0) + 1).astype(str)
    return names


def _by_point(
    title: str, names: Sequence[str], places: Evidence, columns: Mapping[str, tuple[Any, int]]
) -> Table:
    """The 13 points in their order, and then any other place by its x and y."""
    labels = [name or place for name, place in zip(names, _where(places), strict=True)]
    table = _table(title, {"Point": (labels, None), **columns})
    return replace(table, rows=sorted(table.rows, key=lambda row: (len(row[0]), row[0])))


def colour_at_each_point(places: Evidence, errors: Array, limits: Limits) -> Iterator[Plot | Table]:
    names, places = _numbers(places)[places.has_colour].tolist(), places.only(places.has_colour)
    u, v = (seen := uv(places.xyz)).T
    series = [
        _dots("points", seen, names=names),
        *_circles(limits, uv(places["centre"].xyz)[0], _UV_PER_UV_STAR),
    ]
    caption = "The circle is round point 1, and holds for points of its luminance."
    yield Plot("White at each point", U, V, series, equal=True, caption=caption)
    yield _by_point("Colour at each point", names, places, {"u'": (u, 4), "v'": (v, 4), "Δu*v*": (errors, 2)})


def luminance_at_each_point(
    places: Evidence, deviation: Array, mean: Array, display: Display
) -> Iterator[ScreenMap | Table]:
    names, light = _numbers(places).tolist(), places.luminance
    yield ScreenMap("Luminance against point 1", places.position, deviation, "%", display.aspect, names=names)
    shares = {"% of point 1": (100 + deviation, 1), "% of the mean": (100 * light / mean, 1)}
    yield _by_point(
        "Luminance at each point", names, places, {f"Luminance, {_unit(places)}": (light, 2), **shares}
    )


def screen_map(places: Evidence, display: Display) -> ScreenMap:
    deviation = 100 * (places.luminance / places.luminance.mean() - 1)
    return ScreenMap("Luminance against the map's mean", places.position, deviation, "%", display.aspect)


def streaks(greys: Evidence, change: Array, in_line: Array) -> Table:
    columns = {
        "Box": ([name.rpartition("-")[2] for name in greys.text("pattern")], None),
        "At x, y": (_where(greys), None),
        "In line": (np.where(in_line, "yes", "no").tolist(), None),
        "Change, %": (100 * (change - 1), 2),
    }
    return _table("Grey round a box", columns)


def colour_against_angle(
    name: str, views: Evidence, shift: Callable[[Evidence], Array]
) -> Iterator[Plot | Table]:
    views = views.only(views.theta > 0)
    if not len(views):
        return
    angles = np.append(angles_of(views).round() + 0, [[0], [0]], axis=1)
    order, seen = np.lexsort(angles), uv(np.vstack([views.xyz, views["axis"].xyz[:1]]))
    (across, up), (u, v), shifts = angles[:, order], seen[order].T, np.append(shift(views), 0)[order]
    yield Plot("Colour in each direction", U, V, [_dots(name, seen)], equal=True)
    where = {"Level": ([name] * len(order), None), "Horizontal, °": (across, 0), "Vertical, °": (up, 0)}
    yield _table("Colour against angle", {**where, "u'": (u, 4), "v'": (v, 4), "Δu*v*": (shifts, 2)})


def light_against_angle(whites: Evidence, blacks: Evidence) -> Iterator[Plot]:
    white, black = (
        dict(
            sorted(zip(map(tuple, angles_of(each).round().T.tolist()), each.luminance.tolist(), strict=True))
        )
        for each in (whites, blacks)
    )
    contrast = {at: white[at] / black[at] for at in white if black.get(at, 0) > 0}
    for title, values in (("White", white), ("Black", black), ("Contrast", contrast)):
        rows = {
            row: {h: y for (h, v), y in values.items() if abs(v - row) <= OFF} for row in sorted(WHITE_ROWS)
        }
        series = [
            Series(f"{row}° vertical", list(line), list(line.values()), "marked")
            for row, line in rows.items()
            if len(line) > 1
        ]
        if series:
            label = title if title == "Contrast" else f"Luminance, {_unit(whites)}"
            yield Plot(
                f"{title} against angle", Axis("Horizontal angle, ° (right is positive)"), Axis(label), series
            )


def stability(whites: Evidence, blacks: Sequence[Evidence]) -> Iterator[Plot]:
    series = [
        Series(name, log.time_s / scopes.HOUR, 100 * log.luminance / log.luminance[0], colour=colour)
        for name, log, colour in (("white", whites, ""), *(("black", log, "black") for log in blacks))
    ]
    yield Plot("Stability", Axis("Time since power-on, h"), Axis("Luminance, % of the first sample"), series)
    track = uv(whites.xyz)
    ends = _dots("", track[[0, -1]], names=["start", "end"])
    yield Plot("Track of white", U, V, [Series("", *track.T), ends], equal=True)


def sticking(greys: Evidence) -> Table:
    before, after = greys.luminance.reshape(2, 2).T
    columns = {
        "Point": (("9 (held at 10 %)", "12 (held at 90 %)"), None),
        "Before, cd/m²": (before, 2),
        "After, cd/m²": (after, 2),
        "Change, %": (100 * (after / before - 1), 2),
    }
    return _table("Image sticking", columns)


def noise(positions: Sequence[str], levels: Array, ratings: Array) -> Iterator[Plot | Table]:
    top, blank = 10 * max(int(ratings.max() // 10) + 1, 2), [""] * (len(BANDS_HZ) - 2)
    series = [
        Series("", BANDS_HZ, NR_A + np.multiply(NR_B, rating), "guide", names=["", f"NR {rating}", *blank])
        for rating in range(max(top - 40, 0), top + 1, 10)
    ]
    series += [Series(name, BANDS_HZ, row, "marked") for name, row in zip(positions, levels, strict=True)]
    axes = Axis("Octave band, Hz", log=True), Axis("Sound pressure level, dB")
    yield Plot("Noise on the NR curves", *axes, series, caption="The curves are from secondary sources.")
    bands = {f"{band:g} Hz": (column, 1) for band, column in zip(BANDS_HZ, levels.T, strict=True)}
    yield _table("Octave bands, dB", {"Position": (positions, None), **bands, "NR": (ratings, 1)})
