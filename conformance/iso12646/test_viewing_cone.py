"""Clause 4.3: the display seen from every direction of the viewing cone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
import pytest

from pytest_display import (
    SHALL,
    SHOULD,
    Array,
    Display,
    Graded,
    Judge,
    Need,
    NotMeasured,
    PolarMap,
    Readings,
    Search,
    Stimulus,
    Table,
    at_most,
    below,
    per,
    requirement,
)
from pytest_display.metrics.colorimetry import delta_e00

from .claim import CLASS_A, IsoClaim
from .cone import MAIN_AZIMUTHS, Ray, azimuths, design_view, planned, ray, theta_max
from .levels import ONE_PERCENT, greys, nominal, recorded

DIRECTION = ("theta", "phi")
OPEN_POINTS = ["levels", "theta-max", "azimuths"]
STANDARD_DISTANCE_MM = 500


def along(display: Display, claim: IsoClaim, level: str, azimuth: float) -> list[Need]:
    white = design_view(nominal("white", display), claim)
    shown = white if level == ONE_PERCENT else design_view(nominal(level, display), claim)
    views = (shown, *planned(shown, azimuth, display, claim))
    return [white, Search(0.01, views)] if level == ONE_PERCENT else [white, *views]


def whole_cone(display: Display, claim: IsoClaim) -> Iterator[Need]:
    for azimuth in azimuths(display):
        yield from along(display, claim, "white", azimuth) + along(display, claim, "grey", azimuth)


@requirement("iso12646.viewing-cone", clause="4.3", needs=whole_cone, any_area=True, open_points=OPEN_POINTS)
def test_viewing_cone(readings: Readings, display: Display, claim: IsoClaim, judge: Judge) -> None:
    """The readings of white and grey cover the cone, in steps of 10° or less."""
    *_, rays = white_and_grey(readings, display, claim, judge)
    if not any(each.views for each in rays):
        raise NotMeasured("needs white and grey over the cone, in steps of 10° or less")
    # Taking the readings has them checked, and their source named.
    readings.luminance([view for each in rays for view in each.views])
    for each in (each for each in rays if each.azimuth in MAIN_AZIMUTHS):
        judge.check(each.gap or f"azimuth {each.azimuth:g}° is covered", None if each.gap else True)
    for corner in (each for each in rays if each.gap and each.azimuth not in MAIN_AZIMUTHS):
        judge.note(f"Corner {corner.gap}.")
    judge.detail("viewing distance", claim.viewing_distance_mm, "mm")
    if claim.viewing_distance_mm != STANDARD_DISTANCE_MM:
        judge.deviation(
            f"The viewing distance is {claim.viewing_distance_mm:g} mm, not {STANDARD_DISTANCE_MM}."
        )
    rows = [
        [
            each.azimuth,
            theta_max(each.azimuth, display, claim),
            ", ".join(f"{view.theta:g}" for view in compress(each.views, each.inside)),
        ]
        for each in rays
    ]
    judge.show(Table("The cone", ["Azimuth, °", "θmax, °", "Judged at θ, °"], rows, [1, 1, None]))


@requirement(
    "iso12646.viewing-colour",
    clause="4.3",
    level=per("level", {"white": SHALL, "grey": SHALL, "dark": SHOULD, ONE_PERCENT: SHOULD}),
    required=lambda azimuth: None if azimuth in MAIN_AZIMUTHS else False,
    unit="ΔE00",
    limit=below(10),
    params=lambda display: [{"azimuth": azimuth} for azimuth in azimuths(display)],
    needs=along,
    any_area=True,
    open_points=OPEN_POINTS,
)
@pytest.mark.parametrize("level", ["white", "grey", "dark", ONE_PERCENT])
def test_viewing_colour(
    readings: Readings, display: Display, claim: IsoClaim, level: str, azimuth: float, judge: Judge
) -> None:
    """From each direction in the cone, the centre of the screen looks as it does from the design viewing
    direction. White in the design direction is the reference white."""
    white = design_view(nominal("white", display), claim)
    if level == ONE_PERCENT:
        reference = one_percent(readings, white, judge)
    else:
        reference = recorded(level, white, DIRECTION, readings, display, judge)
    rays = [ray(azimuth, [reference], readings, display, claim)]
    views, inside = directions(rays, level, judge)
    differences = delta_e00(readings.xyz(views), readings.xyz(reference), white=readings.xyz(white))
    judge(differences[inside], at=[f"{level} {name(view)}" for view in compress(views, inside)])

    if judge.shows:
        judge.show(polar_map(f"ΔE00 at {level}", views, differences, "ΔE00", inside, judge))


@requirement(
    "iso12646.delta-gamma",
    clause="4.3, 5.3",
    unit="%",
    limit=Graded({CLASS_A: at_most(10)}, advise=True),
    needs=whole_cone,
    any_area=True,
    open_points=[*OPEN_POINTS, "delta-gamma"],
)
def test_delta_gamma(readings: Readings, display: Display, claim: IsoClaim, judge: Judge) -> None:
    """For class A: everywhere in the cone, grey over white stays near its value in the design direction."""
    white, grey, rays = white_and_grey(readings, display, claim, judge)
    views, inside = directions(rays, "white and grey", judge)
    relative = readings.luminance([view.but(rgb=grey.rgb) for view in views]) / readings.luminance(views)
    delta_gamma = 100 * np.abs(relative / (readings.luminance(grey) / readings.luminance(white)) - 1)
    judge(delta_gamma[inside], at=[f"ΔGamma {name(view)}" for view in compress(views, inside)])

    judge.show(polar_map("Size of ΔGamma", views, delta_gamma, "%", inside, judge))


def white_and_grey(
    readings: Readings, display: Display, claim: IsoClaim, judge: Judge
) -> tuple[Stimulus, Stimulus, list[Ray]]:
    white = design_view(nominal("white", display), claim)
    grey = recorded("grey", white, DIRECTION, readings, display, judge)
    return (
        white,
        grey,
        [ray(azimuth, [white, grey], readings, display, claim) for azimuth in azimuths(display)],
    )


def directions(rays: Sequence[Ray], what: str, judge: Judge) -> tuple[list[Stimulus], list[bool]]:
    """All recorded directions, and which of them are judged. Corner azimuths count as far as they go."""
    found = {view: inside for each in rays for view, inside in zip(each.views, each.inside, strict=True)}
    if not any(found.values()):
        where = f"at azimuth {rays[0].azimuth:g}°" if len(rays) == 1 else "over the cone"
        raise NotMeasured(f"needs {what} {where}, in steps of 10° or less")
    if gaps := [each.gap for each in rays if each.gap and each.azimuth in MAIN_AZIMUTHS]:
        judge.indicative("; ".join(gaps[:3]))
    return list(found), list(found.values())


def one_percent(readings: Readings, white: Stimulus, judge: Judge) -> Stimulus:
    candidates = [grey for grey in greys(readings, white) if len(readings.find(grey, *DIRECTION)) > 1]
    shares = {grey: float(100 * readings.luminance(grey) / readings.luminance(white)) for grey in candidates}
    grey = min(shares, key=lambda each: abs(shares[each] - 1), default=None)
    if grey is None or not 0.3 <= shares[grey] <= 3:
        raise NotMeasured("needs the grey that gives 1 % of white, on axis and over the cone")
    judge.detail("code", grey.rgb[0])
    judge.detail("share of white", shares[grey], "%")
    if not 0.8 <= shares[grey] <= 1.25:
        judge.indicative(f"code {grey.rgb[0]} gives {shares[grey]:.2f} % of white, and the method has 1 %")
    return grey


def name(view: Stimulus) -> str:
    return f"at {view.theta:g}°, azimuth {view.phi:g}°"


def polar_map(
    title: str, views: Sequence[Stimulus], values: Array, unit: str, inside: list[bool], judge: Judge
) -> PolarMap:
    thetas, phis = [view.theta for view in views], [view.phi for view in views]
    return PolarMap(title, thetas, phis, values, unit, inside, judge.limit)
