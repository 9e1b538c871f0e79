"""Clauses 4.1 and 5.2: the room, the warm-up, and readings only once the display is warm."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pytest_display import (
    Axis,
    Conditions,
    Display,
    Judge,
    NotMeasured,
    Plot,
    Question,
    Readings,
    Series,
    WarmUp,
    at_least,
    at_most,
    between,
    requirement,
)

from .claim import IsoClaim
from .levels import nominal
from .warm_up import (
    CHROMATICITY,
    LUMINANCE_PERCENT,
    WarmUpLog,
    first_twelve_hours,
    shortfalls,
    twelve_hours,
    warm_up_log,
)

ROOM_C = between(18, 28)
TIME = Axis("Time since power-on, min")


def ask_about_room(conditions: Conditions) -> Iterator[Question]:
    if not conditions.room.temperature_c:
        text = "Over the 12 h log, did the room stay between 18 and 28 °C, and within ±0.5 °C?"
        yield Question("iso12646.room-temperature", text)


@requirement(
    "iso12646.room-temperature",
    clause="4.1",
    unit="°C",
    limit=at_most(1.0),
    needs=ask_about_room,
    condition=True,
    attestable=True,
)
def test_room_temperature(readings: Readings, display: Display, conditions: Conditions, judge: Judge) -> None:
    """Over the 12 h run the room stays between 18 and 28 °C, and within ±0.5 °C. The value is its range."""
    white, lacks = nominal("white", display), []
    temperatures = np.array(conditions.room.temperature_c or [])
    log = readings.log(white) if readings.has(white, log=True) else None
    if log and (used := first_twelve_hours(log.times_s) & ~np.isnan(log.room_c)).any():
        lacks = shortfalls(log.times_s[used])
        temperatures, lacks = (
            np.append(log.room_c[used], temperatures if lacks else []),
            [] if len(temperatures) else lacks,
        )
        series = Series("", log.times_s[used] / 60, log.room_c[used])
        judge.show(Plot("Room temperature", TIME, Axis("Temperature, °C"), [series]))
    if not len(temperatures):
        raise NotMeasured("needs room_c in the log, or room.temperature_c in the display file")
    judge(np.ptp(temperatures), at="max − min")
    judge.check("lowest", temperatures.min(), ROOM_C, "°C")
    judge.check("highest", temperatures.max(), ROOM_C, "°C")
    # Part of a log can show that the room missed, but not that it held.
    held = ROOM_C.admits(temperatures.min()) and ROOM_C.admits(temperatures.max())
    if lacks and held and judge.limit and judge.limit.admits(np.ptp(temperatures)):
        judge.indicative(lacks[0])


@requirement(
    "iso12646.warm-up",
    clause="4.1",
    unit="min",
    limit=lambda claim: at_most(claim.stable_within_min),
    needs=twelve_hours,
    any_area=True,
    open_points=["stabilisation", "white-to-hold"],
)
def test_warm_up(readings: Readings, display: Display, claim: IsoClaim, judge: Judge) -> None:
    """From power-on, white becomes stable: within 2 % of its mean luminance over the last 9 h of 12, and
    within ±0.005 of the calibrated white in x and y. The value is the stabilisation time."""
    log = warm_up_log(readings, display, claim)
    if log.stable_from_min is None:
        judge.check("white becomes stable before the log ends", False)
    else:
        judge(log.stable_from_min, at="stable after")
    for lack in log.shortfalls:
        judge.indicative(lack)
    if claim.stable_within_min > IsoClaim().stable_within_min:
        judge.deviation(f"Stabilisation may take {claim.stable_within_min:g} min, into the last 9 h.")

    judge.detail("mean luminance", log.mean, "cd/m²")
    judge.detail("white held", log.held_xy)
    judge.show(*plots(log))


def plots(log: WarmUpLog) -> Iterator[Plot]:
    band = between(-LUMINANCE_PERCENT, LUMINANCE_PERCENT)
    measured = between(*sorted(log.mean * (1 + end / 100) for end in band.ends))
    yield Plot(
        "Luminance", TIME, Axis("Luminance, cd/m²"), [Series("", log.minutes, log.luminance)], measured
    )
    percent = [Series("luminance", log.minutes, 100 * (log.luminance / log.mean - 1))]
    if not np.isnan(log.xy).any():
        percent += [
            Series(name, log.minutes, 100 * (log.xy[:, at] / log.mean_xy[at] - 1))
            for at, name in enumerate("xy")
        ]
        offsets = [
            Series(f"Δ{name}", log.minutes, log.xy[:, at] - log.held_xy[at]) for at, name in enumerate("xy")
        ]
        yield Plot(
            "Chromaticity",
            TIME,
            Axis("Difference from the white held"),
            offsets,
            between(-CHROMATICITY, CHROMATICITY),
        )
    yield Plot(
        "In percent of the mean",
        TIME,
        Axis("Difference from the mean, %"),
        percent,
        band,
        caption="The limit is that of luminance.",
    )


def stabilisation(readings: Readings, display: Display, claim: IsoClaim) -> WarmUpLog:
    """Of several logs, the slowest of those that follow the method best."""
    logs = []
    for sweep in readings.sweeps:
        if sweep.has(nominal("white", display), log=True):
            logs.append(warm_up_log(sweep, display, claim))
    if not (stable := [log for log in logs if log.stable_from_min is not None]):
        raise NotMeasured("needs a stabilisation time, from a log of white from power-on")
    return max(stable, key=lambda log: (not log.shortfalls, log.stable_from_min))


def wait_until_stable(readings: Readings, display: Display, claim: IsoClaim) -> Iterator[WarmUp]:
    minutes = 0.0
    with suppress(NotMeasured):
        minutes = stabilisation(readings, display, claim).stable_from_min or 0.0
    yield WarmUp(minutes * 60)


@requirement(
    "iso12646.warmed-up",
    clause="5.2",
    needs=wait_until_stable,
    condition=True,
    attestable=True,
    across_sweeps=True,
)
def test_warmed_up(
    readings: Readings, display: Display, claim: IsoClaim, conditions: Conditions, judge: Judge
) -> None:
    """All other readings were taken after the stabilisation time: by their time stamps, else as declared."""
    log = stabilisation(readings, display, claim)
    if not len(minutes := readings.seconds_on() / 60):
        raise NotMeasured("there are no readings beside the log")
    stable = at_least(log.stable_from_min or 0.0)
    if (known := ~np.isnan(minutes)).any():
        judge.check("time on at the earliest reading", minutes[known].min(), stable, "min")
    if not known.all():
        judge.check(
            "time on before the readings (room.warm_up_min)", conditions.room.warm_up_min, stable, "min"
        )
    if log.shortfalls:
        judge.indicative("the stabilisation time is only indicative")
