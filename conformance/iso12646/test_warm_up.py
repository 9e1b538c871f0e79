"""Clauses 4.1 and 5.2: the room, the warm-up, and readings only once the display is warm."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pytest_display import (
    Conditions,
    Display,
    Evidence,
    Judge,
    NotMeasured,
    Question,
    Readings,
    Untrustworthy,
    WarmUp,
    at_least,
    at_most,
    between,
    requirement,
)

from . import figures
from .claim import LONGEST_SETTLING_MIN, IsoClaim
from .scopes import log_of_white
from .warm_up import HOUR, settling, shortfalls, unstable

ROOM_C = between(18, 28)


def ask_about_room(conditions: Conditions) -> Iterator[Question]:
    if not conditions.room.temperature_c:
        spans = ("between 18 and 28 °C", "within ±0.5 °C")
        parts = tuple(
            (f"Over the 12 h log, did the room stay {each}?", "room.temperature_c") for each in spans
        )
        yield Question("iso12646.room-temperature", "Was the room's temperature steady?", parts=parts)


@requirement(
    "iso12646.room-temperature",
    clause="4.1",
    unit="°C",
    limit=at_most(1.0),
    worst="highest",
    evidence={"log": lambda display: log_of_white(display).but(least=0, live=tuple)},
    needs=ask_about_room,
    condition=True,
    attestable=True,
    any_area=True,
)
def test_room_temperature(log: Evidence, conditions: Conditions, judge: Judge) -> None:
    """Over the 12 h run the room stays between 18 and 28 °C, and within ±0.5 °C. The value is its range."""
    log = log.only(~np.isnan(log.recorded("room_c")))
    lack = next(shortfalls(log), "") if len(log) else "it was not logged"
    declared = (lack and conditions.room.temperature_c) or ()
    if not len(temperatures := np.append(log.recorded("room_c"), declared)):
        raise NotMeasured("needs room_c in the log, or room.temperature_c in the display file")
    judge(np.ptp(temperatures), at="max − min")
    judge.check("lowest", temperatures.min(), ROOM_C, "°C")
    judge.check("highest", temperatures.max(), ROOM_C, "°C")
    if lack and not declared:
        judge.gap(lack)
    if len(log):
        judge.draw(figures.room_temperature, log)


@requirement(
    "iso12646.warm-up",
    clause="4.1",
    unit="min",
    limit=lambda claim: at_most(min(claim.stable_within_min, LONGEST_SETTLING_MIN)),
    evidence={"log": log_of_white},
    any_area=True,
    open_points=["stabilisation", "white-to-hold"],
)
def test_warm_up(log: Evidence, readings: Readings, claim: IsoClaim, judge: Judge) -> None:
    """From power-on, white becomes stable: within 2 % of its mean luminance over the last 9 h of 12, and
    within ±0.005 of the calibrated white in x and y. The value is the stabilisation time."""
    found = settling(log, claim)
    if found.settles:
        judge(found.minutes, at="stable after")
    else:
        judge.check("white becomes stable before the log ends", False)
    # Colours that are lacking could only make it later, so a miss stands without them.
    in_time = found.settles and np.ravel(found.minutes)[0] <= LONGEST_SETTLING_MIN
    if in_time and (not log.has_colour.any() or any(shortfalls(log.only(log.has_colour)))):
        judge.gap("the log holds luminance only" + " for a part of its time" * bool(log.has_colour.any()))
    if in_time and judge.shows:
        whole = readings.peek(log.scope.but(where=None, gaps=None))
        late = whole.time_s[(whole.time_s > log.time_s[-1]) & unstable(whole, found.mean, found.held_xy)]
        if len(late):
            judge.warn(f"White is unstable again after {late[0] / HOUR:.3g} h. ISO 12646 judges only 12 h.")
    if claim.stable_within_min > LONGEST_SETTLING_MIN:
        judge.warn(f"stable_within_min cannot allow more than ISO 12646's {LONGEST_SETTLING_MIN} min.")

    judge.detail("mean luminance", found.mean, "cd/m²")
    judge.detail("white held", found.held_xy)
    judge.draw(figures.warm_up, log, found)


def wait_until_stable(readings: Readings, display: Display, claim: IsoClaim) -> Iterator[WarmUp]:
    """For as long as the slowest log took."""
    minutes = 0.0
    for sweep in readings.sweeps:
        with suppress(NotMeasured, Untrustworthy):
            found = settling(sweep.take(log_of_white(display)), claim)
            minutes = max(minutes, float(found.minutes) * found.settles)
    yield WarmUp(minutes * 60)


@requirement(
    "iso12646.warmed-up",
    clause="5.2",
    evidence={"log": lambda display: log_of_white(display).but(live=tuple)},
    needs=wait_until_stable,
    condition=True,
    attestable=True,
    any_area=True,
    across_sweeps=True,
)
def test_warmed_up(
    log: Evidence, readings: Readings, claim: IsoClaim, conditions: Conditions, judge: Judge
) -> None:
    """All other readings were taken after the stabilisation time: by their time stamps, else as declared."""
    if not (found := settling(log, claim)).settles:
        raise NotMeasured("needs a stabilisation time, and white does not become stable")
    if not len(minutes := readings.seconds_on() / 60):
        raise NotMeasured("there are no readings beside the log")
    stable = at_least(float(found.minutes))
    if (known := ~np.isnan(minutes)).any():
        judge.check("time on at the earliest reading", minutes[known].min(), stable, "min")
    if not known.all():
        judge.check(
            "time on before the readings (room.warm_up_min)", conditions.room.warm_up_min, stable, "min"
        )
