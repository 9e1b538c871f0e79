"""Clause 6.5: the display seen from the side."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from pytest_display import (
    MEASURE,
    Array,
    Axis,
    Conditions,
    Display,
    Judge,
    NotMeasured,
    Plot,
    Readings,
    Series,
    Stimulus,
    Table,
    requirement,
)
from pytest_display.metrics.colorimetry import lab, uv, xy

from .claim import FlexibleClaim
from .dark import DarkRoom, emissive
from .screen import applies, full, served

REACH, LARGEST_STEP = 75, 15
# Recorded angles are often rounded to a whole degree.
_ROUNDED = 0.5
ANGLE = "Angle, ° (right is positive)"


def colours(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"colour": colour} for colour in ("white", *claim.viewing_colours)]


def from_angle(stimulus: Stimulus, angle: float) -> Stimulus:
    return stimulus.but(theta=abs(angle), phi=180.0 if angle < 0 else 0.0)


def across_the_plane(display: Display, claim: FlexibleClaim, colour: str) -> Iterator[Stimulus]:
    emissive(claim)
    applies(colour, claim)
    # The steps are shortened until they meet the angles of the standard's table.
    step = LARGEST_STEP / math.ceil(LARGEST_STEP / claim.step_deg)
    yield full("white", display)
    for n in range(-round(REACH / step), round(REACH / step) + 1):
        yield from (from_angle(full(each, display), n * step) for each in (colour, "black"))


@requirement(
    "iec62715-5-1.viewing-direction",
    clause="6.5",
    level=MEASURE,
    unit="%",
    params=colours,
    needs=across_the_plane,
    open_points=["viewing-direction"],
)
def test_viewing_direction(
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    conditions: Conditions,
    colour: str,
    judge: Judge,
) -> None:
    """Luminance, contrast and colour of the full screen in the horizontal plane, from −75° to 75° in steps of
    15° or less. The value is the lowest luminance, in percent of that at 0°."""
    emissive(claim)
    applies(colour, claim)
    room = DarkRoom(readings, display, judge)
    (shown,) = served(readings, judge, [full(colour, display)])
    angles = angles_read(readings, shown, full("black", display), judge)
    views, normal = [from_angle(shown, angle) for angle in angles], angles.index(0)
    luminance = room.luminance(views)
    relative = 100 * luminance / luminance[normal]
    judge(relative.min(), at=f"{colour} at {angles[relative.argmin()]:g}°")

    columns: dict[str, Any] = {"Angle, °": angles, "L, cd/m²": luminance, "Of 0°, %": relative}
    judge.show(plot("Luminance against angle", "Of that at 0°, %", angles, relative, colour))
    if colour == "white":
        columns |= contrast_columns(room, angles, luminance, conditions, judge)
    judge.show(table(f"Luminance of {colour} by direction", columns, [None, None, 1, None, 0]))
    try:
        xyz, (white,) = room.xyz(views), room.xyz([shown.but(rgb=full("white", display).rgb)])
    except NotMeasured as lack:
        judge.indicative(f"the colour shift {lack}")
        return
    shifts = colour_shifts(xyz, xyz[normal], white)
    for name in ("Δu′v′", "ΔE*ab"):
        judge.detail(f"largest {name}", shifts[name].max())
    judge.show(
        plot("Colour shift against angle", "Δu′v′ from 0°", angles, shifts["Δu′v′"], colour),
        table(
            f"Colour of {colour} by direction",
            {"Angle, °": angles} | shifts,
            [None, 4, 4, 1, 1, 1, 4, 2, 2, 2, 2],
        ),
    )


def angles_read(readings: Readings, shown: Stimulus, black: Stimulus, judge: Judge) -> list[float]:
    """Those at which black was read too, if they cover the range. Other standards add angles without it."""
    found = readings.find(shown, "theta", "phi")
    sideways = (view for view in found if abs((view.phi + 90) % 180 - 90) <= _ROUNDED)
    signed = (view.theta * round(math.cos(math.radians(view.phi))) for view in sideways)
    angles = sorted({0.0, *(angle for angle in signed if 1 <= abs(angle) <= REACH + _ROUNDED)})
    if len(angles) == 1:
        return [float(angle) for angle in range(-REACH, REACH + 1, LARGEST_STEP)]
    paired = [a for a in angles if not a or readings.has(readings.in_any_size([from_angle(black, a)]))]
    if not gap_in(paired):
        return paired
    if gap := gap_in(angles):
        judge.indicative(gap)
    return angles


def gap_in(angles: list[float]) -> str:
    if min(-angles[0], angles[-1]) < REACH - _ROUNDED:
        return f"the angles run from {angles[0]:g}° to {angles[-1]:g}°, and not to ±{REACH}°"
    if (step := max(b - a for a, b in pairwise(angles))) > LARGEST_STEP + _ROUNDED:
        return f"the angles have a step of {step:g}°, and the method has {LARGEST_STEP}° or less"
    return ""


def contrast_columns(
    room: DarkRoom, angles: list[float], white: Array, conditions: Conditions, judge: Judge
) -> dict[str, Any]:
    black = full("black", room.display)
    views = room.readings.in_any_size([from_angle(black, angle) for angle in angles])
    if not room.readings.has(views):
        judge.indicative("black was not read at every angle, so there is no contrast")
        return {}
    blacks = room.luminance(views)
    contrast, bounded = np.transpose(
        [room.contrast(*pair, conditions) for pair in zip(white, blacks, strict=True)]
    )
    at_least = ", at least" if bounded.any() else ""
    judge.detail("lowest contrast", contrast.min())
    if at_least:
        judge.note("Where black is too dark to read, the contrast is a lower bound.")
    series = [Series("", angles, contrast, "marked")]
    judge.show(Plot("Contrast against angle", Axis(ANGLE), Axis(f"Contrast{at_least}", log=True), series))
    return {"Black, cd/m²": blacks, f"Contrast{at_least}": contrast}


def colour_shifts(xyz: Array, normal: Array, white: Array) -> dict[str, Array]:
    """Each difference is the value at 0° less that at the angle. CIELAB's white is the white at 0°."""
    seen, reference = lab(xyz, white), lab(normal, white)
    difference = np.linalg.norm(reference - seen, axis=1)
    lightness = reference[0] - seen[:, 0]
    chroma = math.hypot(*reference[1:]) - np.hypot(seen[:, 1], seen[:, 2])
    return dict(zip(("x", "y", "L*", "a*", "b*"), np.column_stack([xy(xyz), seen]).T, strict=True)) | {
        "Δu′v′": np.linalg.norm(uv(xyz) - uv(normal), axis=1),
        "ΔE*ab": difference,
        "ΔL*": lightness,
        "ΔC*ab": chroma,
        "ΔH*ab": np.sqrt(np.maximum(difference**2 - lightness**2 - chroma**2, 0)),
    }


def plot(title: str, label: str, angles: list[float], values: Array, colour: str) -> Plot:
    return Plot(title, Axis(ANGLE), Axis(label), [Series(colour, angles, values, "marked", colour)])


def table(title: str, columns: dict[str, Any], decimals: list[int | None]) -> Table:
    rows = np.transpose([*columns.values()]).tolist()
    return Table(title, [*columns], [[f"{row[0]:g}", *row[1:]] for row in rows], decimals[: len(columns)])
