"""Clauses 6.3 and 6.4: chromaticity, gamut area and colour temperature in the dark room."""

from __future__ import annotations

import pytest

from pytest_display import MEASURE, Display, Judge, Readings, Table, requirement
from pytest_display.metrics.colorimetry import uv, xy

from .claim import FlexibleClaim
from .dark import DarkRoom, emissive, the_window
from .screen import LIT, applies, windows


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
    judge(xy(xyz), at=colour)

    figures = [*xy(xyz).tolist(), *uv(xyz).tolist()]
    for name, figure in zip(("x", "y", "u'", "v'"), figures, strict=True):
        judge.detail(name, figure)
    columns = ["Colour", "x", "y", "u′", "v′"]
    judge.show(Table("Chromaticity of the window", columns, [[colour, *figures]], [None, 4, 4, 4, 4]))
