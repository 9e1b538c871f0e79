"""Clauses 6.1 and 6.2: luminance and contrast in the dark room."""

from __future__ import annotations

import pytest

from pytest_display import MEASURE, Conditions, Display, Judge, Readings, requirement

from .claim import FlexibleClaim
from .dark import DarkRoom, emissive, in_the_dark, the_window
from .screen import LIT, applies, window, windows


@requirement(
    "iec62715-5-1.luminance",
    clause="6.1.3",
    level=MEASURE,
    required=lambda colour: colour == "white",
    unit="cd/m²",
    needs=the_window,
)
@pytest.mark.parametrize("colour", LIT)
def test_luminance(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> None:
    """The luminance of a 4 % window at the centre."""
    emissive(claim)
    applies(colour, claim)
    (luminance,) = DarkRoom(readings, display, judge).luminance(windows(readings, judge, display, colour))
    judge(luminance)


@requirement(
    "iec62715-5-1.contrast",
    clause="6.2",
    level=MEASURE,
    unit=":1",
    needs=lambda display, claim: in_the_dark(claim, [window("white", display), window("black", display)]),
    open_points=["zero-black"],
)
def test_contrast(
    readings: Readings, display: Display, claim: FlexibleClaim, conditions: Conditions, judge: Judge
) -> None:
    """The white window over the full black screen. A black too dark to read gives a lower bound."""
    emissive(claim)
    room = DarkRoom(readings, display, judge)
    white, black = room.luminance(windows(readings, judge, display, "white", "black"))
    contrast, bounded = room.contrast(white, black, conditions)
    judge(contrast, lower_bound=bounded)

    judge.detail("white", white, "cd/m²")
    judge.detail("black", black, "cd/m²")
    if bounded:
        judge.detail("floor", white / contrast, "cd/m²")
        assumed = "" if conditions.meter.floor else " That floor is assumed: declare meter.floor."
        judge.note(f"Black is too dark to read, so white is divided by the meter's floor.{assumed}")
