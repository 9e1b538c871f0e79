"""Clauses 6.3 and 6.4: chromaticity, gamut area and colour temperature in the dark room."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import pytest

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
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xy
from pytest_display.metrics.gamut import gamut_area
from pytest_display.metrics.temperature import cct_polynomial

from .claim import DARK, FlexibleClaim, each_scene
from .dark import DarkRoom, emissive, the_window
from .reflection import DIFFUSE, DIRECTED, Reflection
from .remarks import Remarks
from .scenes import InScene
from .screen import LIT, PRIMARIES, applies, windows
from .white import temperature


@requirement(
    "iec62715-5-1.chromaticity",
    clause="6.3.3",
    level=MEASURE,
    required=lambda colour: colour == "white",
    needs=the_window,
)
@pytest.mark.parametrize("colour", LIT)
def test_chromaticity(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> None:
    """The chromaticity of a 4 % window at the centre: x and y, with u′ and v′ beside them."""
    emissive(claim)
    applies(colour, claim)
    (xyz,) = DarkRoom(readings, display, judge).xyz(windows(readings, judge, display, colour))
    judge(xy(xyz))

    figures = [*xy(xyz).tolist(), *uv(xyz).tolist()]
    for name, figure in zip(("x", "y", "u'", "v'"), figures, strict=True):
        judge.detail(name, figure)
    columns = ["Colour", "x", "y", "u′", "v′"]
    judge.show(Table("Chromaticity of the window", columns, [[colour, *figures]], [None, 4, 4, 4, 4]))


def the_primaries(display: Display, claim: FlexibleClaim) -> list[Stimulus]:
    return [each for colour in PRIMARIES for each in the_window(display, claim, colour)]


@requirement("iec62715-5-1.gamut-area", clause="6.3.4", level=MEASURE, unit="%", needs=the_primaries)
def test_gamut_area(
    readings: Readings, display: Display, claim: FlexibleClaim, conditions: Conditions, judge: Judge
) -> None:
    """The triangle of the red, green and blue windows in u′v′, in percent of the spectral locus. Each scene
    has its own beside it, where the ambient colours are known."""
    emissive(claim)
    applies("red", claim)
    triangles = {DARK: DarkRoom(readings, display, judge).xyz(windows(readings, judge, display, *PRIMARIES))}
    judge(gamut_area(uv(triangles[DARK])))

    asides = {light: Remarks() for light in (DIFFUSE, DIRECTED)}
    shared = {light: Reflection(light, readings, display, claim, aside) for light, aside in asides.items()}
    for scene in (each["scene"] for each in each_scene(claim)):
        aside = Remarks()
        with suppress(NotMeasured, Untrustworthy):
            seen = InScene(scene, PRIMARIES, readings, display, claim, conditions, aside, shared)
            if not aside.doubts and not any(asides[light].doubts for light in seen.lights):
                triangles[scene] = seen.xyz
                judge.detail(scene, gamut_area(uv(seen.xyz)), "%")
    if judge.shows:
        judge.show(*diagrams(triangles))


def diagrams(triangles: dict[str, Array]) -> list[Plot]:
    def outlines(convert: Callable[[Array], Array]) -> list[Series]:
        closed = {name: convert(xyz[[0, 1, 2, 0]]) for name, xyz in triangles.items()}
        return [Series(name, points[:, 0], points[:, 1], "marked") for name, points in closed.items()]

    return [
        Plot("Gamut in CIE 1931", Axis("x"), Axis("y"), outlines(xy), equal=True, locus="xy"),
        Plot("Gamut in CIE 1976", Axis("u′"), Axis("v′"), outlines(uv), equal=True, locus="uv"),
    ]


@requirement(
    "iec62715-5-1.cct",
    clause="6.4",
    level=MEASURE,
    unit="K",
    chromaticity_only=True,
    needs=lambda display, claim: the_window(display, claim, "white"),
    open_points=["cct"],
)
def test_cct(readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge) -> None:
    """The white window's correlated colour temperature: 437n³ + 3601n² + 6861n + 5517, with
    n = (x − 0.3320) / (0.1858 − y)."""
    emissive(claim)
    (white,) = DarkRoom(readings, display, judge).xyz(windows(readings, judge, display, "white"))
    judge(cct_polynomial(xy(white)), at="white")
    if temperature(white) is None:
        judge.indicative("white is too far from the usual whites for this formula")
