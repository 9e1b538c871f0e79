"""Windows and measuring points (clauses 5.4 and 6.1)."""

from __future__ import annotations

import math
from functools import cache, lru_cache

from pytest_display import Display, NotApplicable, Position, Signal, Stimulus, Undeclared

from .claim import Bend, FlexibleClaim

WINDOW = 4.0
PRIMARIES = ("red", "green", "blue")
SECONDARIES = ("cyan", "magenta", "yellow")
LIT = ("white", *PRIMARIES, *SECONDARIES)
EIGHT = (*LIT, "black")
POINTS = {
    "P0": (0.5, 0.5),
    "P9": (0.5, 0.1),
    "P11": (0.9, 0.1),
    "P13": (0.9, 0.5),
    "P15": (0.9, 0.9),
    "P17": (0.5, 0.9),
    "P19": (0.1, 0.9),
    "P21": (0.1, 0.5),
    "P23": (0.1, 0.1),
}
NAMES = {9: tuple(POINTS), 5: ("P0", "P11", "P15", "P19", "P23")}
OFF_PLACE = 0.07


@cache
def full(colour: str, signal: Signal) -> Stimulus:
    return Stimulus(signal.colour(colour))


@cache
def window(colour: str, signal: Signal) -> Stimulus:
    """A black window on black is the full black screen."""
    return Stimulus(signal.colour(colour), area=100.0 if colour == "black" else WINDOW)


@lru_cache(maxsize=1024)
def name_of(x: float, y: float) -> str:
    near = (name for name, at in POINTS.items() if max(abs(x - at[0]), abs(y - at[1])) <= OFF_PLACE + 1e-9)
    return next(near, f"({x:.3g}, {y:.3g})")


def turn(position: Position, display: Display, bend: Bend) -> tuple[float, float]:
    """The degrees, right and up, that bring a point square to the meter: arc length over radius."""
    sideways = bend.axis == "vertical"
    size, share = (
        (display.width_mm, position[0] - 0.5) if sideways else (display.height_mm, 0.5 - position[1])
    )
    if not bend.radius:
        return (0.0, 0.0)
    if not size:
        raise Undeclared("display.width_mm" if sideways else "display.height_mm")
    angle = math.degrees(share * size / bend.radius)
    return (angle, 0.0) if sideways else (0.0, angle)


def applies(colour: str, claim: FlexibleClaim) -> None:
    if claim.monochrome and colour not in ("white", "black"):
        raise NotApplicable("the display has no red, green and blue primaries")
