"""Clause 6.5: the display seen from the side."""

from __future__ import annotations

from typing import Any

import numpy as np

from pytest_display import MEASURE, Array, Display, Evidence, Judge, Readings, requirement
from pytest_display.metrics.colorimetry import lab, uv, xy

from . import figures, scopes
from .claim import FlexibleClaim
from .dark import DarkRoom
from .scopes import angles_of, gaps_between


def colours(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"colour": colour} for colour in ("white", *claim.viewing_colours)]


@requirement(
    "iec62715-5-1.viewing-direction",
    clause="6.5",
    level=MEASURE,
    unit="%",
    worst="lowest",
    params=colours,
    evidence={"views": scopes.directions, "pairs": scopes.with_black, "white": scopes.white_on_axis},
    open_points=["viewing-direction"],
)
def test_viewing_direction(
    views: Evidence,
    pairs: Evidence,
    white: Evidence,
    colour: str,
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    judge: Judge,
) -> None:
    """Luminance, contrast and colour of the full screen in the horizontal plane, from −75° to 75° in steps of
    15° or less. The value is the lowest luminance, in percent of that at 0°."""
    room = DarkRoom(readings, display, claim, judge)
    views, pairs = (each.only(angles_of(each).argsort()) for each in (views, pairs))
    luminance = room.luminance(views)
    relative = 100 * luminance / room.luminance(views["normal"])
    judge(relative, at=[f"{colour} at {angle:g}°" for angle in angles_of(views)])

    judge.draw(figures.luminance_by_angle, colour, views, luminance, relative)
    if colour == "white":
        report_contrast(pairs, room, judge)
    coloured = views.only(views.has_colour & views["normal"].has_colour)
    if not (len(coloured) and len(white) and white.has_colour.all()):
        judge.gap("the colour shift needs the colour of each view, and of white at 0°")
        return
    if len(coloured) < len(views) and any(gaps_between(coloured)):
        judge.gap("colour was not read at every angle")
    shifts = colour_shifts(room.xyz(coloured), room.xyz(coloured["normal"]), room.xyz(white))
    for name in ("Δu′v′", "ΔE*ab"):
        judge.detail(f"largest {name}", shifts[name].max(axis=-1))
    judge.draw(figures.colour_by_angle, colour, coloured, shifts)


def report_contrast(pairs: Evidence, room: DarkRoom, judge: Judge) -> None:
    if 0 not in pairs.theta or any(gaps_between(pairs)):
        judge.gap("black was not read at every angle, as the contrast needs")
    if len(pairs) < 2:
        return
    black, bounded = room.at_most(pairs["black"])
    contrast = room.luminance(pairs) / black
    # The first of any trials is as measured.
    lowest = np.atleast_2d(contrast)[0].argmin()
    judge.detail("lowest contrast", contrast.min(axis=-1), bound="lower" if bounded[lowest] else "")
    if bounded.any():
        judge.note("Where black is too dark to read, the contrast is a lower bound.")
    judge.draw(figures.contrast_by_angle, pairs, black, contrast, bounded)


def colour_shifts(xyz: Array, normal: Array, white: Array) -> dict[str, Array]:
    """CIELAB's white is the white at 0°. As the standard prints them, ΔL* is the value at the angle less that
    at 0°, and ΔC*ab the other way round."""
    seen, reference = lab(xyz, white), lab(normal, white)
    difference = np.linalg.norm(seen - reference, axis=-1)
    lightness = seen[..., 0] - reference[..., 0]
    chroma = np.linalg.norm(reference[..., 1:], axis=-1) - np.linalg.norm(seen[..., 1:], axis=-1)
    coordinates = np.moveaxis(np.concatenate([xy(xyz), seen], axis=-1), -1, 0)
    return dict(zip(("x", "y", "L*", "a*", "b*"), coordinates, strict=True)) | {
        "Δu′v′": np.linalg.norm(uv(xyz) - uv(normal), axis=-1),
        "ΔE*ab": difference,
        "ΔL*": lightness,
        "ΔC*ab": chroma,
        "ΔH*ab": np.sqrt(np.maximum(difference**2 - lightness**2 - chroma**2, 0)),
    }
