"""Clause 1.1: the conditions of measurement."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_display import (
    SHOULD,
    Conditions,
    Display,
    Judge,
    Need,
    Picture,
    Question,
    Readings,
    WarmUp,
    at_least,
    below,
    between,
    requirement,
)
from pytest_display.metrics.stability import shortest_warm_up

from .claim import EbuClaim
from .stimuli import pattern

WARM_UP_MIN = 30
WARM_UP_CD_M2 = 15


def reference_white(claim: EbuClaim) -> int:
    return 250 if claim.grade == 3 else 80


def by_hand(claim: EbuClaim) -> list[str]:
    """What only a person can vouch for."""
    return [
        f"white is set to {reference_white(claim)} cd/m² and D65",
        "black is set with PLUGE",
        "overscan is off",
        "the meter is normal to the screen, with relay optics for a flat panel",
        "a mask or frustum keeps glare out",
        "the meter's repeatability was checked",
        "a CRT is degaussed and aligned",
    ]


def prepare(display: Display, claim: EbuClaim) -> Iterator[Need]:
    grey = display.signal.grey((WARM_UP_CD_M2 / reference_white(claim)) ** (1 / claim.gamma))
    yield WarmUp(WARM_UP_MIN * 60, Picture(display.signal, grey))
    lines = [
        "the room is under 1 lx",
        "the meter is 3 to 4 picture heights away",
        "its calibration is traceable",
    ]
    text = f"Is all of this so: {'; '.join(lines + by_hand(claim))}?"
    yield Question("ebu3325.conditions", text, pattern("ebu-pluge", display), when="start")


@requirement(
    "ebu3325.conditions",
    clause="1.1.5, 1.1.6",
    level=SHOULD,
    needs=prepare,
    condition=True,
    attestable=True,
    across_sweeps=True,
)
def test_conditions(
    readings: Readings, display: Display, claim: EbuClaim, conditions: Conditions, judge: Judge
) -> None:
    """The room is dark, the meter is traceable and 3 to 4 H away, and the monitor has warmed up for 30 min
    and is set up as the standard says."""
    meter, room = conditions.meter, conditions.room
    if room.illuminance_lx is None:
        judge.check("the room is under 1 lx", room.dark)
    else:
        judge.check("light in the room", room.illuminance_lx, below(1), "lx")
    if meter.contact:
        judge.check("the meter is 3 to 4 H away, and not on the screen", False)
    else:
        heights = meter.distance_mm / display.height_mm if meter.distance_mm and display.height_mm else None
        judge.check("distance of the meter", heights, between(3, 4), "H")
    minutes = shortest_warm_up(readings.seconds_on() / 60, room.warm_up_min, WARM_UP_MIN)
    judge.check("warm-up", minutes, at_least(WARM_UP_MIN), "min")
    judge.check("the meter's calibration is traceable", meter.traceable)
    for line in by_hand(claim):
        judge.check(line, None)
