"""Clauses 6.1 and 6.2: luminance and contrast in the dark room."""

from __future__ import annotations

import pytest

from pytest_display import MEASURE, Conditions, Display, Evidence, Judge, Readings, requirement

from . import scopes
from .claim import FlexibleClaim
from .dark import DarkRoom
from .screen import LIT


@requirement(
    "iec62715-5-1.luminance",
    clause="6.1.3",
    level=MEASURE,
    required=lambda colour: colour == "white",
    unit="cd/m²",
    evidence={"shown": scopes.the_window},
)
@pytest.mark.parametrize("colour", LIT)
def test_luminance(
    shown: Evidence, colour: str, readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge
) -> None:
    """The luminance of a 4 % window at the centre."""
    room = DarkRoom(readings, display, claim, judge)
    luminance, bounded = room.at_most(shown) if shown.too_dark[0] else (room.luminance(shown), [False])
    judge(luminance[..., 0], upper_bound=bounded[0])


@requirement(
    "iec62715-5-1.contrast",
    clause="6.2",
    level=MEASURE,
    unit=":1",
    evidence={"white": scopes.white_window, "black": scopes.black_screen},
    open_points=["zero-black"],
)
def test_contrast(
    white: Evidence,
    black: Evidence,
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """The white window over the full black screen. A black too dark to read gives a lower bound."""
    room = DarkRoom(readings, display, claim, judge)
    bright, (dark, (bounded,)) = room.luminance(white)[..., 0], room.at_most(black)
    judge(bright / dark[..., 0], lower_bound=bounded)

    judge.detail("white", bright, "cd/m²")
    judge.detail("black", dark[..., 0], "cd/m²", bound="upper" if bounded else "")
    if bounded:
        judge.detail("floor", dark[..., 0], "cd/m²")
        assumed = "" if conditions.meter.floor else " That floor is assumed: declare meter.floor."
        judge.note(f"Black is too dark to read, so white is divided by the meter's floor.{assumed}")
