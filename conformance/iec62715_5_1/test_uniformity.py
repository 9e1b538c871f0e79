"""Clauses 6.1.4, 6.1.5 and 6.3.5: uniformity at five or nine points."""

from __future__ import annotations

from typing import Any

import numpy as np

from pytest_display import MEASURE, Array, Display, Evidence, Judge, Readings, requirement
from pytest_display.metrics.colorimetry import uv

from . import figures, scopes
from .claim import FlexibleClaim
from .dark import DarkRoom
from .screen import POINTS, name_of

_NUMBERS = {name: at for at, name in enumerate(POINTS)}
_DIRECTIONS = np.radians(np.arange(0, 360, 0.5))


def colours(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"colour": colour} for colour in ("white", *claim.uniformity_colours)]


@requirement(
    "iec62715-5-1.luminance-uniformity",
    clause="6.1.4, 6.1.5",
    level=MEASURE,
    unit="%",
    worst="highest",
    params=colours,
    evidence={"points": scopes.places},
    needs=scopes.planned_points,
    open_points=["points"],
)
def test_luminance_uniformity(
    points: Evidence, colour: str, readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge
) -> None:
    """Non-uniformity of the full screen at five or nine points: 100 · (max − min) / max."""
    room = DarkRoom(readings, display, claim, judge)
    points, names = in_order(points)
    luminance = room.luminance(points)
    highest, brightest = luminance.max(axis=-1), names[room.measured(points)[:, 1].argmax()]
    judge(
        100 * (1 - luminance / highest[..., None]),
        at=[f"{colour}, {name} against {brightest}" for name in names],
    )

    judge.detail("points", len(points))
    judge.detail("lowest", luminance.min(axis=-1), "cd/m²")
    judge.detail("highest", highest, "cd/m²")
    judge.draw(figures.luminance_by_place, colour, names, points, luminance, display)


@requirement(
    "iec62715-5-1.colour-uniformity",
    clause="6.3.5",
    level=MEASURE,
    unit="Δu′v′",
    worst="highest",
    params=colours,
    evidence={"points": scopes.coloured_places},
    needs=scopes.planned_points,
    chromaticity_only=True,
    open_points=["points"],
)
def test_colour_uniformity(
    points: Evidence, colour: str, readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge
) -> None:
    """The largest Δu′v′ between any two of the five or nine points of the full screen."""
    room = DarkRoom(readings, display, claim, judge)
    points, names = in_order(points)
    xyz = room.xyz(points)
    one, other = pairs_of(uv(room.measured(points)))
    differences = np.linalg.norm(uv(xyz)[..., one, :] - uv(xyz)[..., other, :], axis=-1)
    judge(
        differences, at=[f"{colour}, {names[a]} against {names[b]}" for a, b in zip(one, other, strict=True)]
    )

    judge.detail("points", len(points))
    judge.draw(figures.colour_by_place, colour, names, xyz)


def in_order(points: Evidence) -> tuple[Evidence, list[str]]:
    """The standard's points by their numbers, and then any others; with their names."""
    names = [name_of(*at) for at in points.position.tolist()]
    order = np.argsort([_NUMBERS.get(name, len(POINTS)) for name in names], kind="stable")
    return points.only(order), [names[at] for at in order.tolist()]


def pairs_of(chromaticities: Array) -> tuple[Array, Array]:
    """Of a dense map, only the points that lie outermost in some direction can be furthest apart."""
    outer = np.arange(len(chromaticities))
    if len(outer) > 50:
        outer = np.union1d(
            [0, 1], (chromaticities @ [np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)]).argmax(axis=0)
        )
    one, other = np.triu_indices(len(outer), 1)
    return outer[one], outer[other]
