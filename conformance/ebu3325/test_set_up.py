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

from . import grades, scopes
from .claim import EbuClaim
from .test_levels import white_as_set

ID = "ebu3325.conditions"
WARM_UP_MIN = 30
WARM_UP_CD_M2 = 15
# Key: the line of the checklist, and the question.
DECLARABLE = {
    "room": ("the room is under 1 lx", "Is the room darker than 1 lx?"),
    "traceable": ("the meter's calibration is traceable", "Is the meter's calibration traceable?"),
    "distance": ("the meter is 3 to 4 H away", "Is the meter 3 to 4 picture heights from the screen?"),
}
BY_HAND = {
    "white": ("white is set to {} cd/m² and D65", "Is white set to D65 at {} cd/m²?"),
    "black": ("black is set with PLUGE", "Is black set with PLUGE?"),
    "overscan": ("overscan is off", "Is overscan off?"),
    "normal": ("the meter is normal to the screen", "Does the meter face the screen squarely?"),
    "optics": ("the meter has relay optics for a flat panel", "Has the meter relay optics (a lens)?"),
    "glare": ("a mask or frustum keeps glare out", "Does a mask or frustum keep glare out of the meter?"),
    "repeatability": ("the meter's repeatability was checked", "Was the meter's repeatability checked?"),
    "crt": ("the CRT is degaussed and aligned", "Was the CRT degaussed and aligned?"),
}


def by_hand(claim: EbuClaim) -> list[str]:
    return [key for key in BY_HAND if key != ("optics" if claim.crt else "crt")]


def declared(display: Display, conditions: Conditions) -> dict[str, bool | float | None]:
    meter, room = conditions.meter, conditions.room
    heights = meter.distance_mm / display.height_mm if meter.distance_mm and display.height_mm else None
    return {
        "room": room.dark if room.illuminance_lx is None else room.illuminance_lx,
        "traceable": meter.traceable,
        "distance": False if meter.contact else heights,
    }


def prepare(display: Display, claim: EbuClaim, conditions: Conditions) -> Iterator[Need]:
    grey = display.signal.grey((WARM_UP_CD_M2 / claim.method_white) ** (1 / claim.gamma))
    yield WarmUp(WARM_UP_MIN * 60, Picture(display.signal, grey))
    unknown = [key for key, found in declared(display, conditions).items() if found is None]
    for key in unknown + by_hand(claim):
        text = (DECLARABLE | BY_HAND)[key][1].format(claim.method_white)
        picture = scopes.pattern({"black": "pluge", "white": "3-1"}.get(key, ""), display)
        yield Question(f"{ID}/{key}", text, picture, when="start")


@requirement(ID, clause="1.1.5, 1.1.6", needs=prepare, condition=True, attestable=True, across_sweeps=True)
def test_conditions(
    readings: Readings, display: Display, claim: EbuClaim, conditions: Conditions, judge: Judge
) -> None:
    """The room shall be under 1 lx, the monitor warmed up for 30 min, and the meter's calibration traceable.
    The meter should be 3 to 4 H away, and the monitor set up as the standard says."""
    said = {key: readings.answer(f"{ID}/{key}") for key in DECLARABLE | BY_HAND}
    found = {key: said[key] if own is None else own for key, own in declared(display, conditions).items()}
    minutes = shortest_warm_up(readings.seconds_on() / 60, conditions.room.warm_up_min, WARM_UP_MIN)
    judge.check(DECLARABLE["room"][0], found["room"], below(1), "lx")
    judge.check("warm-up", minutes, at_least(WARM_UP_MIN), "min")
    judge.check(DECLARABLE["traceable"][0], found["traceable"])
    judge.check(DECLARABLE["distance"][0], found["distance"], between(3, 4), "H", level=SHOULD)

    if white := white_as_set(readings, display):
        aims = [claim.method_white] if claim.grade else grades.METHOD_WHITE.values()
        aim = min(aims, key=lambda each: abs(each - white))
        judge.check("white as it was read", white, between(0.95 * aim, 1.05 * aim), "cd/m²", level=SHOULD)
    for key in by_hand(claim):
        judge.check(BY_HAND[key][0].format(claim.method_white), said[key], level=SHOULD)
