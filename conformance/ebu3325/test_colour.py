"""Clauses 2.5 and 2.6.2, and annex 2: the primaries, the test colours and the white point."""

from __future__ import annotations

import numpy as np
import pytest

from pytest_display import Array, Display, Evidence, Judge, requirement
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.cieluv import from_d65, luv
from pytest_display.metrics.colorimetry import uv, xy, xyz_from_uv, xyz_from_xy
from pytest_display.metrics.polygon import distance_outside
from pytest_display.metrics.temperature import cct_duv

from . import figures, grades, scopes
from .claim import EbuClaim
from .scopes import COLOURS

TABLE_GAMMA = 2.35
_BT709_TO_XYZ = primary_matrix(xyz_from_xy([(0.64, 0.33), (0.30, 0.60), (0.15, 0.06), (0.3127, 0.3290)]))


def decoded(patches: Evidence, gamma: float) -> Array:
    """XYZ of the codes sent, on an ideal BT.709 monitor whose white is 1."""
    return np.maximum(patches.levels, 0) ** gamma @ _BT709_TO_XYZ.T


def annex_b(patches: Evidence, expected: Array) -> dict[str, Array]:
    """Tech 3320's differences. In Δu*v* both colours take the measured lightness, so that an error of gamma
    is not counted twice."""
    measured = patches.xyz / patches["white"].luminance[..., None]
    seen, aim, off = luv(measured, 1.0), luv(expected, 1.0), uv(measured) - uv(expected)
    chromatic, lighter = 13 * seen[..., 0] * np.linalg.norm(off, axis=-1), seen[..., 0] - aim[..., 0]
    return {
        "Δu'": off[..., 0],
        "Δv'": off[..., 1],
        "ΔY": 100 * (measured[..., 1] - expected[..., 1]),
        "ΔL*": lighter,
        "ΔC*": np.linalg.norm(seen[..., 1:], axis=-1) - np.linalg.norm(aim[..., 1:], axis=-1),
        "Δu*v*": chromatic,
        "ΔE*uv": np.hypot(lighter, chromatic),
    }


def of_the_worst(errors: dict[str, Array], by: Array, judge: Judge) -> None:
    """Details of the rounding of the codes that fares worst."""
    for name, values in errors.items():
        value = np.take_along_axis(values, by.argmax(axis=-1)[..., None], axis=-1)[..., 0]
        judge.detail(name, value, "% of white" if name == "ΔY" else "")


@requirement(
    "ebu3325.primaries",
    clause="2.5, annex 2",
    unit="u'v'",
    limit=lambda display, claim: grades.COLOURS if claim.is_hd(display) else grades.INSIDE,
    worst="highest",
    evidence={"patches": scopes.primary},
    open_points=["green-corner", "annex-b"],
)
@pytest.mark.parametrize("primary", grades.QUADRILATERALS)
def test_primaries(patches: Evidence, primary: str, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """The value is a primary's distance outside its quadrilateral, and is negative inside. For standard
    definition it must be inside, or on the edge. For HD the limit is on Δu*v* and ΔE* from BT.709's."""
    seen = uv(patches.xyz)
    outside = np.asarray(distance_outside(seen, grades.QUADRILATERALS[primary]))
    errors = {"u'": seen[..., 0], "v'": seen[..., 1]}
    if claim.is_hd(display):
        errors |= annex_b(patches, decoded(patches, 2.4))
        by_grade = dict.fromkeys(grades.GRADES, errors["ΔE*uv"].max(axis=-1))
        judge(outside, at=patches, by_grade=by_grade)
        judge.note("The limit is on ΔE*uv from BT.709's primary. The quadrilateral binds only for SD.")
    else:
        judge(outside, at=patches)

    of_the_worst(errors, errors.get("ΔE*uv", outside), judge)
    judge.draw(figures.quadrilateral, primary, seen, uv(decoded(patches, 2.4)))


@requirement(
    "ebu3325.test-colours",
    clause="2.5",
    unit="Δu*v*",
    limit=lambda colour: grades.SKIN_TONES if COLOURS[colour].skin_tone else grades.COLOURS,
    worst="highest",
    evidence={"patches": scopes.colour},
    sdr_only=True,
    open_points=["annex-b", "test-colours"],
)
@pytest.mark.parametrize("colour", COLOURS)
def test_test_colours(
    patches: Evidence, colour: str, display: Display, claim: EbuClaim, judge: Judge
) -> None:
    """Each of the 15 test colours is near its expected colour. The value is Δu*v*. The limit is on ΔE*uv,
    which is never less."""
    listed, expected = COLOURS[colour], decoded(patches, claim.gamma)
    if claim.gamma == TABLE_GAMMA:
        as_listed = (patches.rgb == listed.rgb(display.signal)).all(axis=1)
        expected[as_listed] = xyz_from_uv(listed.uv, listed.luminance_percent / 100)
    elif claim.gamma not in grades.GAMMA:
        judge.indicative(f"a nominal gamma of {claim.gamma:g} earns no grade: claim 2.4")
    errors = annex_b(patches, expected)
    by_grade = dict.fromkeys(grades.GRADES, errors["ΔE*uv"].max(axis=-1))
    judge(errors.pop("Δu*v*").max(axis=-1), by_grade=by_grade)

    of_the_worst(errors, errors["ΔE*uv"], judge)
    judge.draw(figures.error_vector, listed.number, patches, expected)


@requirement(
    "ebu3325.white-point",
    clause="2.6.2",
    unit="Δu*v*",
    limit=grades.WHITE_POINT,
    worst="highest",
    evidence={"white": scopes.centre},
    chromaticity_only=True,
    open_points=["cieluv"],
)
def test_white_point(white: Evidence, judge: Judge) -> None:
    """White at point 1 is near D65: on a white screen, and on the patches of pattern 3 where those were
    read."""
    judge(from_d65(white.xyz), at="from D65")

    stated = np.concatenate([uv(white.xyz), xy(white.xyz), cct_duv(white.xyz)], axis=-1)
    for at, name in enumerate(("u'", "v'", "x", "y", "CCT")):
        judge.detail(name, stated[..., at], "K" * (name == "CCT"))
    judge.draw(figures.white_point, white, judge.grade_limits)
