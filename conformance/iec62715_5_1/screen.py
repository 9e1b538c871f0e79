"""Windows and measuring points (clauses 5.4 and 6.1), and the recorded readings that stand for them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

from pytest_display import Display, NotApplicable, Position, Readings, Signal, Stimulus, Undeclared

from .claim import FlexibleClaim
from .remarks import Listener

WINDOW = 4.0
PRIMARIES = ("red", "green", "blue")
LIT = ("white", *PRIMARIES, "cyan", "magenta", "yellow")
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


def full(colour: str, display: Display) -> Stimulus:
    return _patch(colour, display.signal, 100.0)


def window(colour: str, display: Display) -> Stimulus:
    """A black window on black is the full black screen."""
    return _patch(colour, display.signal, 100.0 if colour == "black" else WINDOW)


@cache
def _patch(colour: str, signal: Signal, area: float) -> Stimulus:
    return Stimulus(signal.colour(colour), area=area)


def turn(position: Position, display: Display, claim: FlexibleClaim) -> tuple[float, float]:
    """The degrees, right and up, that bring a point square to the meter: arc length over radius."""
    sideways = claim.bend.axis == "vertical"
    size, share = (
        (display.width_mm, position[0] - 0.5) if sideways else (display.height_mm, 0.5 - position[1])
    )
    if not claim.bend.radius:
        return (0.0, 0.0)
    if not size:
        raise Undeclared("display.width_mm" if sideways else "display.height_mm")
    angle = math.degrees(share * size / claim.bend.radius)
    return (angle, 0.0) if sideways else (0.0, angle)


def applies(colour: str, claim: FlexibleClaim) -> None:
    if claim.monochrome and colour not in ("white", "black"):
        raise NotApplicable("the display has no red, green and blue primaries")


def served(readings: Readings, judge: Listener, wanted: Sequence[Stimulus]) -> list[Stimulus]:
    """As ``Readings.in_any_size``, for lit patches, whose size matters."""
    found = readings.in_any_size(wanted)
    if found[0].area != wanted[0].area:
        judge.indicative(f"the patch fills {found[0].area:g} % of the screen, and not {wanted[0].area:g} %")
    return found


def windows(readings: Readings, judge: Listener, display: Display, *colours: str) -> list[Stimulus]:
    lit = [window(colour, display) for colour in colours if colour != "black"]
    found = iter(served(readings, judge, lit) if lit else ())
    black = window("black", display)
    return [readings.in_any_size([black])[0] if colour == "black" else next(found) for colour in colours]
