"""Clauses 2.6.2 to 2.6.4: white at the 13 points."""

from __future__ import annotations

import numpy as np

from pytest_display import Display, Judge, Plot, Readings, ScreenMap, Stimulus, Table, requirement
from pytest_display.metrics.cieluv import delta_uv_star, luv
from pytest_display.metrics.colorimetry import uv

from .claim import EbuClaim
from .figures import UV_PER_UV_STAR, U, V, circles, dots
from .grades import graded
from .patterns import POINTS
from .stimuli import full_white, off_centre, on


def on_a_white_screen(display: Display) -> list[Stimulus]:
    return [full_white(display, number) for number in POINTS]


def one_patch_at_a_time(display: Display) -> list[Stimulus]:
    return [on(f"ebu-3-{number}", display, number) for number in POINTS]


def thirteen_points(display: Display, claim: EbuClaim) -> list[Stimulus]:
    return on_a_white_screen(display) if claim.holds_full_white else one_patch_at_a_time(display)


def whites(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> dict[str, Stimulus]:
    """By name, the centre first: the 13 points on one kind of picture or, as indicative, what was read."""
    all_patches = [on("ebu-3", display, number) for number in POINTS]
    kinds = [
        thirteen_points(display, claim),
        on_a_white_screen(display),
        all_patches,
        one_patch_at_a_time(display),
    ]
    names = [str(number) for number in POINTS]
    if complete := next(filter(readings.has, kinds), None):
        return dict(zip(names, complete, strict=True))
    points = max(kinds, key=lambda kind: sum(map(readings.has, kind)))
    present = {name: read for name, read in zip(names, points, strict=True) if readings.has(read)}
    centres = [points[0], *readings.find(points[0], "area")]
    centre = max(centres, key=lambda each: len(readings.find(each, "position")))
    others = list(filter(off_centre, readings.find(centre, "position")))
    if len(others) >= max(len(present), 1):
        judge.indicative(f"white was read at {len(others) + 1} places, and not as the method's 13 points")
        return {"1": centre} | {"({:.2g}, {:.2g})".format(*read.position): read for read in others}
    if "1" in present and len(present) > 1:
        judge.indicative(f"white was not read at point {', '.join(n for n in names if n not in present)}")
        return present
    return dict(zip(names, kinds[0], strict=True))


def labels(points: dict[str, Stimulus]) -> list[str]:
    """The standard's numbers, where the places have them."""
    return [name if name.isdecimal() else "" for name in points]


@requirement(
    "ebu3325.colour-uniformity",
    clause="2.6.2, 2.6.3",
    unit="Δu*v*",
    limit=graded("colour-uniformity"),
    needs=thirteen_points,
    open_points=["cieluv", "points"],
)
def test_colour_uniformity(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """White has the colour of point 1 at each of the other 12 points."""
    points = whites(readings, display, claim, judge)
    xyz = readings.xyz(points.values())
    colours, chromaticities = luv(xyz, xyz[0, 1]), uv(xyz)
    errors = delta_uv_star(colours, colours[0])
    judge(errors[1:], at=[f"point {name}" for name in points][1:])

    series = [dots("points", chromaticities, names=labels(points))]
    series += circles(judge.grade_limits, chromaticities[0], UV_PER_UV_STAR)
    caption = "The circle is round point 1, and holds for points of its luminance."
    judge.show(Plot("White at each point", U, V, series, equal=True, caption=caption))
    rows = [list(row) for row in zip(points, *chromaticities.T, errors, strict=True)]
    judge.show(Table("Colour at each point", ["Point", "u'", "v'", "Δu*v*"], rows, [None, 4, 4, 2]))


@requirement(
    "ebu3325.luminance-uniformity",
    clause="2.6.4",
    unit="%",
    limit=graded("luminance-uniformity"),
    needs=thirteen_points,
    open_points=["points"],
)
def test_luminance_uniformity(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """The largest deviation of white's luminance from that at point 1, either way."""
    points = whites(readings, display, claim, judge)
    luminance = readings.luminance(points.values())
    deviation = 100 * (luminance / luminance[0] - 1)
    judge(np.abs(deviation[1:]), at=[f"point {name}" for name in points][1:])

    positions = [read.position for read in points.values()]
    judge.show(
        ScreenMap(
            "Luminance against point 1", positions, deviation, "%", display.aspect, names=labels(points)
        )
    )
    columns = ["Point", "cd/m²" if readings.absolute else "Y", "% of point 1", "Deviation, %"]
    rows = [list(row) for row in zip(points, luminance, 100 + deviation, deviation, strict=True)]
    judge.show(Table("Luminance at each point", columns, rows, [None, 2, 1, 1]))
