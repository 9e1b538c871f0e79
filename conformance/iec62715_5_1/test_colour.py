"""Clauses 6.3 and 6.4: chromaticity, gamut area and colour temperature in the dark room."""

from __future__ import annotations

import math

import numpy as np
import pytest

from pytest_display import (
    MEASURE,
    Conditions,
    Display,
    Evidence,
    Judge,
    NotMeasured,
    Readings,
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xy
from pytest_display.metrics.gamut import gamut_area
from pytest_display.metrics.temperature import cct_polynomial

from . import figures, scopes
from .claim import DARK, FlexibleClaim, each_scene
from .dark import DarkRoom
from .scenes import Ambient
from .screen import LIT, PRIMARIES
from .white import judge_chromaticity, mired, within_the_cubic

_METER_OFF_MIRED, _REPEATS_MIRED = 10, 5


@requirement(
    "iec62715-5-1.chromaticity",
    clause="6.3.3",
    level=MEASURE,
    required=lambda colour: colour == "white",
    evidence={"shown": scopes.the_window},
    chromaticity_only=True,
)
@pytest.mark.parametrize("colour", LIT)
def test_chromaticity(
    shown: Evidence, colour: str, readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge
) -> None:
    """The chromaticity of a 4 % window at the centre: x and y, with u′ and v′ beside them."""
    xyz = DarkRoom(readings, display, claim, judge).xyz(shown)
    judge_chromaticity(xyz[..., 0, :], judge)

    judge.draw(figures.chromaticity, colour, xyz)


@requirement(
    "iec62715-5-1.gamut-area",
    clause="6.3.4",
    level=MEASURE,
    unit="%",
    evidence={"shown": scopes.primaries},
    chromaticity_only=True,
)
def test_gamut_area(
    shown: Evidence,
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """The triangle of the red, green and blue windows in u′v′, in percent of the spectral locus. Each scene
    has its own beside it, where the ambient colours are known."""
    triangles = {DARK: DarkRoom(readings, display, claim, judge).xyz(shown)}
    judge(gamut_area(uv(triangles[DARK])))

    ambient = Ambient(PRIMARIES, readings, display, claim, conditions, judge)
    for scene in (each["scene"] for each in each_scene(claim)):
        try:
            xyz = (seen := ambient.seen_in(scene)).xyz
        except NotMeasured:
            continue
        except Untrustworthy as why:
            judge.detail(scene, f"not known: {why.cause}")
            continue
        if doubts := seen.doubts:
            judge.detail(scene, f"{gamut_area(uv(seen.measured)):.1f} %, indicative: {doubts[0]}")
        else:
            judge.detail(scene, gamut_area(uv(xyz)), "%")
        triangles[scene + ", indicative" * bool(doubts)] = xyz
    judge.draw(figures.diagrams, triangles)


@requirement(
    "iec62715-5-1.cct",
    clause="6.4",
    level=MEASURE,
    unit="K",
    evidence={"white": scopes.white_window},
    chromaticity_only=True,
    open_points=["cct"],
)
def test_cct(
    white: Evidence, readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge
) -> None:
    """The white window's correlated colour temperature: the meter's own, or else 437n³ + 3601n² + 6861n +
    5517, with n = (x − 0.3320) / (0.1858 − y). A white far from the Planckian locus has none."""
    room = DarkRoom(readings, display, claim, judge)
    (own,), (measured,) = white.recorded("cct"), room.measured(white)
    if own > 0 and np.isnan(measured).any():
        judge(own, at="white")
        judge.detail("method", "the meter's own")
        judge.note("Its uncertainty is unknown: that needs white's x and y beside the meter's figure.")
        given = readings.peek(scopes.each_reading("white", display.signal).but(least=0)).recorded("cct")
        if np.ptp(1e6 / np.append(given[given > 0], own)) > _REPEATS_MIRED:
            judge.indicative(
                f"the meter's figures run from {np.nanmin(given):.0f} to {np.nanmax(given):.0f} K"
            )
        return
    kelvin = cct_polynomial(xy(room.xyz(white)[..., 0, :]))
    if math.isnan(by_colour := mired(measured)):
        x, y = xy(measured)
        raise NotMeasured(f"white at x {x:.4f}, y {y:.4f} is too far from the Planckian locus to have one")
    # The meter's own figure moves with the colour that it read: in trials, and as room light is taken off.
    judge(own + (kelvin - cct_polynomial(xy(white.measured[0]))) if own > 0 else kelvin, at="white")

    judge.detail("method", "the meter's own" if own > 0 else "the formula")
    if own > 0 and not abs(1e6 / own - mired(white.measured[0])) <= _METER_OFF_MIRED:
        judge.indicative(f"the meter's figure does not fit the white's colour, of {1e6 / by_colour:.0f} K")
    elif not own > 0 and not within_the_cubic(measured):
        judge.indicative("white is too far from the usual whites for this formula")
