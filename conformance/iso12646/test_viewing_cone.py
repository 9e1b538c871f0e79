"""Clause 4.3: the display seen from every direction of the viewing cone."""

from __future__ import annotations

import numpy as np
import pytest

from pytest_display import (
    SHALL,
    SHOULD,
    Array,
    Display,
    Evidence,
    Graded,
    Judge,
    NotMeasured,
    Readings,
    at_most,
    below,
    per,
    requirement,
)
from pytest_display.metrics.colorimetry import delta_e00

from . import figures, scopes
from .claim import CLASS_A, IsoClaim
from .cone import azimuths, cone_of
from .levels import ONE_PERCENT

OPEN_POINTS = ["levels", "theta-max", "azimuths"]
STANDARD_DISTANCE_MM = 500
_FINEST_PITCH_MM = 0.065
"""About 390 pixels an inch, which is finer than any monitor."""


@requirement(
    "iso12646.viewing-cone",
    clause="4.3",
    evidence={"views": lambda display, claim: scopes.grey_and_white_cone(display, claim).but(least=0)},
    any_area=True,
    open_points=OPEN_POINTS,
)
def test_viewing_cone(views: Evidence, display: Display, claim: IsoClaim, judge: Judge) -> None:
    """The readings of white and grey cover the cone along twelve azimuths, in steps of 10° or less."""
    cone = cone_of(display, claim)
    if not len(views):
        cone.check_size()
        # With a missing reading named, a file that has part of the cone is the one that speaks.
        raise NotMeasured(f"needs {views.scope.name}", [views.scope.name])
    for gap in (gaps := list(cone.gaps(views))):
        judge.check(gap, None)
    if not gaps:
        judge.check(f"{len(cone.azimuths)} azimuths are covered", True)

    judge.detail("viewing distance", distance := claim.viewing_distance_mm, "mm")
    if distance != STANDARD_DISTANCE_MM:
        judge.deviation(f"The viewing distance is {distance:g} mm, not {STANDARD_DISTANCE_MM}.")
    if distance > STANDARD_DISTANCE_MM:
        judge.warn(f"ISO 12646's cone is that of a viewer at {distance:g} mm, and so narrower than usual.")
    if (pixel := display.pixel_area_mm2) and pixel < _FINEST_PITCH_MM**2:
        size = f"{display.width_mm:g} × {display.height_mm:g} mm"
        judge.warn(f"{size} is very small for so many pixels. A size in cm narrows ISO 12646's cone.")
    judge.draw(figures.reach, views, cone)


def colour_shift(views: Evidence) -> Array:
    return delta_e00(views.xyz, views["design"].xyz, white=views["design white"].xyz)


@requirement(
    "iso12646.viewing-colour",
    clause="4.3",
    level=per("level", {"white": SHALL, "grey": SHALL, "dark": SHOULD, ONE_PERCENT: SHOULD}),
    unit="ΔE00",
    limit=below(10),
    worst="highest",
    params=lambda display: [{"azimuth": azimuth} for azimuth in azimuths(display)],
    evidence={"views": scopes.sector},
    any_area=True,
    open_points=OPEN_POINTS,
)
@pytest.mark.parametrize("level", ["white", "grey", "dark", ONE_PERCENT])
def test_viewing_colour(
    views: Evidence,
    level: str,
    azimuth: float,
    readings: Readings,
    display: Display,
    claim: IsoClaim,
    judge: Judge,
) -> None:
    """From each direction in the cone, the centre of the screen looks as it does from the design viewing
    direction. White in the design direction is the reference white."""
    views = scopes.coloured(views, judge)
    judge(shifts := colour_shift(views), at=views)

    if level == ONE_PERCENT:
        judge.detail("code", views.rgb[0, 0])
        judge.detail(
            "share of white", 100 * (views["design"].luminance / views["design white"].luminance)[..., 0], "%"
        )
    elif level != "white":
        judge.detail(f"{level} code", views.rgb[0, 0])
    cone = cone_of(display, claim, azimuth)
    judge.draw(
        figures.polar_map,
        f"ΔE00 at {level}",
        "ΔE00",
        views,
        shifts,
        colour_shift,
        readings,
        cone,
        judge.limit,
    )


def delta_gamma(greys: Evidence) -> Array:
    relative = greys.luminance / greys["white"].luminance
    return 100 * np.abs(relative / (greys["design"].luminance / greys["design white"].luminance) - 1)


@requirement(
    "iso12646.delta-gamma",
    clause="4.3, 5.3",
    unit="%",
    limit=Graded({CLASS_A: at_most(10)}, advise=True),
    worst="highest",
    evidence={"greys": scopes.grey_and_white_cone},
    any_area=True,
    sdr_only=True,
    open_points=[*OPEN_POINTS, "delta-gamma"],
)
def test_delta_gamma(
    greys: Evidence, readings: Readings, display: Display, claim: IsoClaim, judge: Judge
) -> None:
    """For class A: everywhere in the cone, grey over white stays near its value in the design direction."""
    judge(sizes := delta_gamma(greys), at=greys)

    judge.detail("grey code", greys.rgb[0, 0])
    judge.draw(
        figures.polar_map,
        "Size of ΔGamma",
        "%",
        greys,
        sizes,
        delta_gamma,
        readings,
        cone_of(display, claim),
        judge.limit,
    )
