"""Clauses 2.5 and 2.6.2, and annex 2: the primaries, the test colours and the white point."""

from __future__ import annotations

import math

import numpy as np
import pytest

from pytest_display import (
    Array,
    Display,
    Graded,
    Judge,
    Plot,
    Readings,
    Rgb,
    Series,
    Signal,
    Stimulus,
    at_most,
    requirement,
)
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.cieluv import D65_UV, delta_uv_star, luv
from pytest_display.metrics.colorimetry import uv, xy, xyz_from_uv, xyz_from_xy
from pytest_display.metrics.polygon import distance_outside
from pytest_display.metrics.temperature import cct_duv

from .claim import EbuClaim
from .figures import UV_PER_UV_STAR, U, V, circles, dots
from .grades import GRADE_2, GRADE_3, graded
from .patterns import TEST_COLOURS
from .stimuli import as_rounded, full_white, on, same_size, white_patch

QUADRILATERALS = {
    "red": [(0.461, 0.527), (0.461, 0.518), (0.431, 0.513), (0.431, 0.531)],
    "green": [(0.133, 0.566), (0.128, 0.545), (0.115, 0.563), (0.120, 0.569)],
    "blue": [(0.186, 0.159), (0.180, 0.143), (0.166, 0.159), (0.173, 0.183)],
}
NOMINAL = {"red": (0.451, 0.524), "green": (0.121, 0.561), "blue": (0.175, 0.158)}
GREEN_CORNER = "The corner at u' 0.133 is our own, unconfirmed correction: our copy of annex 2 prints 0.113."
COLOURS = {colour.name: colour for colour in TEST_COLOURS}
TABLE_GAMMA = 2.35
_MAGNIFIED = 5
_BT709_TO_XYZ = primary_matrix(xyz_from_xy([(0.64, 0.33), (0.30, 0.60), (0.15, 0.06), (0.3127, 0.3290)]))
_FROM_YCBCR = 2
"""Codes by which a colour may be off where its Y'CbCr was rounded to 8 bits first."""


def patch(name: str | int, display: Display) -> Stimulus:
    return on(f"ebu-5-{name}", display, 1, "ebu-5")


@requirement(
    "ebu3325.primaries",
    clause="2.5, annex 2",
    unit="u'v'",
    limit=at_most(0),
    needs=lambda display, primary: [patch(primary, display)],
    open_points=["green-corner"],
)
@pytest.mark.parametrize("primary", QUADRILATERALS)
def test_primaries(readings: Readings, display: Display, primary: str, judge: Judge) -> None:
    """Each primary lies in its tolerance quadrilateral, or on its edge, for every grade. The value is the
    distance outside it, and is negative inside."""
    read = as_rounded(readings, patch(primary, display))
    u, v = uv(readings.xyz(same_size(readings, judge, [read]))[0]).tolist()
    corners = QUADRILATERALS[primary]
    judge(distance_outside((u, v), corners))
    judge.detail("u'", u)
    judge.detail("v'", v)

    across, up = np.transpose([*corners, corners[0]])
    series = [
        Series("tolerance", across, up, "limit"),
        dots("nominal", NOMINAL[primary], "black"),
        dots("measured", (u, v), primary),
    ]
    caption = GREEN_CORNER if primary == "green" else ""
    judge.show(Plot(f"Tolerance of {primary}", U, V, series, equal=True, caption=caption))


def colour_limits(colour: str) -> Graded:
    return (
        graded("test-colours", "test-colours-skin") if COLOURS[colour].skin_tone else graded("test-colours")
    )


def decoded(rgb: Rgb, signal: Signal, gamma: float) -> Array:
    """XYZ on an ideal BT.709 monitor whose white is 1."""
    return _BT709_TO_XYZ @ np.maximum(signal.levels(rgb), 0) ** gamma


@requirement(
    "ebu3325.test-colours",
    clause="2.5",
    unit="Δu*v*",
    limit=colour_limits,
    needs=lambda display, colour: [white_patch(display), patch(COLOURS[colour].number, display)],
    open_points=["cieluv", "test-colours"],
)
@pytest.mark.parametrize("colour", COLOURS)
def test_test_colours(
    readings: Readings, display: Display, claim: EbuClaim, colour: str, judge: Judge
) -> None:
    """Each of the 15 test colours is near its expected colour. Grade 1 limits Δu*v*, which is the value,
    and grades 2 and 3 limit ΔE*uv."""
    listed, white = COLOURS[colour], white_patch(display)
    wanted = patch(listed.number, display)
    read = as_rounded(readings, wanted, _FROM_YCBCR)
    measured, reference = readings.xyz(same_size(readings, judge, [read, white]))
    measured = measured / reference[1]
    if claim.gamma == TABLE_GAMMA and read is wanted:
        expected = xyz_from_uv(listed.uv, listed.luminance_percent / 100)
    else:
        expected = decoded(read.rgb, display.signal, claim.gamma)

    both = np.array([expected, measured])
    (aim, got), chromaticities = luv(both, 1.0), uv(both)
    error, delta_e = float(delta_uv_star(got, aim)), math.dist(got, aim)
    judge(error, by_grade={GRADE_2: delta_e, GRADE_3: delta_e})
    errors = {
        "Δu'": chromaticities[1, 0] - chromaticities[0, 0],
        "Δv'": chromaticities[1, 1] - chromaticities[0, 1],
        "ΔY": 100 * (measured[1] - expected[1]),
        "ΔL*": got[0] - aim[0],
        "ΔC*": math.hypot(*got[1:]) - math.hypot(*aim[1:]),
        "ΔE*uv": delta_e,
    }
    for name, value in errors.items():
        judge.detail(name, value, "% of white" if name == "ΔY" else "")

    aimed, seen = chromaticities
    across, up = np.transpose([aimed, aimed + _MAGNIFIED * (seen - aimed)])
    series = [
        dots("expected", aimed, "black", [str(listed.number)]),
        Series(f"error × {_MAGNIFIED}", across, up, "arrows"),
    ]
    judge.show(Plot("Error vectors", U, V, series, equal=True, caption="The numbers are those of pattern 5."))


def white_to_read(display: Display, claim: EbuClaim) -> Stimulus:
    return full_white(display) if claim.holds_full_white else white_patch(display)


@requirement(
    "ebu3325.white-point",
    clause="2.6.2",
    unit="Δu*v*",
    limit=graded("white-point"),
    needs=lambda display, claim: [white_to_read(display, claim)],
    open_points=["cieluv"],
)
def test_white_point(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """Full white at point 1 is near D65. The patches of pattern 3 may stand for a white screen."""
    choices = [white_to_read(display, claim), full_white(display), on("ebu-3", display), white_patch(display)]
    (white,) = readings.xyz(same_size(readings, judge, [next(filter(readings.has, choices), choices[0])]))
    judge(delta_uv_star(luv(white, white[1]), (100, 0, 0)), at="from D65")
    (u, v), (x, y) = uv(white).tolist(), xy(white).tolist()
    for name, value in {"u'": u, "v'": v, "x": x, "y": y}.items():
        judge.detail(name, value)
    judge.detail("CCT", cct_duv(white)[0], "K")
    series = [dots("white", (u, v)), dots("D65", D65_UV, "black")]
    series += circles(judge.grade_limits, D65_UV, UV_PER_UV_STAR)
    judge.show(Plot("White point", U, V, series, equal=True))
