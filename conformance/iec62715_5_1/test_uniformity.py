"""Clauses 6.1.4, 6.1.5 and 6.3.5: uniformity at five or nine points."""

from __future__ import annotations

from typing import Any

import numpy as np

from pytest_display import (
    MEASURE,
    Display,
    Judge,
    Readings,
    ScreenMap,
    Stimulus,
    Table,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xy

from .claim import FlexibleClaim
from .dark import DarkRoom, emissive, in_the_dark
from .screen import NAMES, OFF_PLACE, POINTS, applies, full, served, turn


def colours(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"colour": colour} for colour in ("white", *claim.uniformity_colours)]


def at_the_points(display: Display, claim: FlexibleClaim, colour: str) -> list[Stimulus]:
    applies(colour, claim)
    positions = (POINTS[name] for name in NAMES[claim.points])
    return in_the_dark(
        claim, (full(colour, display).but(position=at, turn=turn(at, display, claim)) for at in positions)
    )


@requirement(
    "iec62715-5-1.luminance-uniformity",
    clause="6.1.4, 6.1.5",
    level=MEASURE,
    unit="%",
    params=colours,
    needs=at_the_points,
    open_points=["points"],
)
def test_luminance_uniformity(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> None:
    """Non-uniformity of the full screen at five or nine points: 100 · (max − min) / max."""
    names, points, room = points_read(readings, display, claim, colour, judge)
    luminance = room.luminance(points)
    lowest, highest = luminance.argmin(), luminance.argmax()
    judge(
        100 * (1 - luminance[lowest] / luminance[highest]),
        at=f"{colour}, {names[lowest]} against {names[highest]}",
    )

    judge.detail("points", len(points))
    judge.detail("lowest", luminance[lowest], "cd/m²")
    judge.detail("highest", luminance[highest], "cd/m²")
    shares, positions = 100 * luminance / luminance[highest], [point.position for point in points]
    rows = [[name, *values] for name, *values in zip(names, luminance.tolist(), shares.tolist(), strict=True)]
    judge.show(
        Table(f"Luminance of {colour}", ["Point", "cd/m²", "Of the highest, %"], rows, [None, 2, 1]),
        ScreenMap(
            f"Luminance of {colour} below the highest",
            positions,
            100 - shares,
            "%",
            display.aspect,
            names=names,
        ),
    )


@requirement(
    "iec62715-5-1.colour-uniformity",
    clause="6.3.5",
    level=MEASURE,
    unit="Δu′v′",
    chromaticity_only=True,
    params=colours,
    needs=at_the_points,
    open_points=["points"],
)
def test_colour_uniformity(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> None:
    """The largest Δu′v′ between any two of the five or nine points of the full screen."""
    names, points, room = points_read(readings, display, claim, colour, judge)
    xyz = room.xyz(points)
    differences = np.linalg.norm(uv(xyz)[:, None] - uv(xyz), axis=-1)
    one, other = np.unravel_index(differences.argmax(), differences.shape)
    judge(differences[one, other], at=f"{colour}, {names[one]} against {names[other]}")

    judge.detail("points", len(points))
    figures = np.column_stack([xy(xyz), uv(xyz), differences]).tolist()
    judge.show(
        Table(
            f"Chromaticity of {colour}, and Δu′v′ between the points",
            ["Point", "x", "y", "u′", "v′", *names],
            [[name, *row] for name, row in zip(names, figures, strict=True)],
            [None, *[4] * 4, *[3] * len(names)],
        )
    )


def points_read(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> tuple[list[str], list[Stimulus], DarkRoom]:
    """Nine points, else five, else as indicative whatever places were read."""
    emissive(claim)
    applies(colour, claim)
    centre, near = full(colour, display), readings.allowing(position=OFF_PLACE)
    for names in NAMES.values():
        points = [centre.but(position=POINTS[name]) for name in names]
        if near.has(near.in_any_size(points)):
            return list(names), served(near, judge, points), DarkRoom(near, display, judge)
    found = readings.find(readings.in_any_size([centre])[0], "position")
    if len(found) < 3:
        return list(NAMES[5]), points, DarkRoom(near, display, judge)
    judge.indicative(f"the {len(found)} places read do not hold the five or nine points of the method")
    places = ["({:.3g}, {:.3g})".format(*each.position) for each in found]
    return places, found, DarkRoom(readings, display, judge)
