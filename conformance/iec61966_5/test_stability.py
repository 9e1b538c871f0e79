"""Clause 12: temporal stability."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_display import (
    MEASURE,
    Array,
    Axis,
    Display,
    Judge,
    Log,
    NotMeasured,
    Readings,
    Stimulus,
    requirement,
    some,
)

from .plots import luminance_and_chromaticity

OFF_S = 2 * 3600
FEWEST_READINGS = 3


@dataclass(frozen=True)
class Schedule:
    name: str
    step_min: int
    readings: int
    plotted_cd_m2: float
    """Either side of the mean."""

    def needs(self, display: Display) -> list[Log]:
        times = tuple(60 * self.step_min * number for number in range(1, self.readings + 1))
        return [Log(Stimulus(display.signal.colour("white")), times, OFF_S)]


SHORT_TERM = Schedule("Short term", step_min=1, readings=120, plotted_cd_m2=10)
MID_TERM = Schedule("Mid term", step_min=10, readings=144, plotted_cd_m2=5)


@requirement(
    "iec61966-5.short-term",
    clause="12.1",
    level=MEASURE,
    unit="cd/m²",
    needs=SHORT_TERM.needs,
    open_points=["logs"],
)
def test_short_term(readings: Readings, display: Display, judge: Judge) -> None:
    """After more than 2 h switched off, full white at the centre every minute for 2 h. The value is the
    mean luminance of the 120 readings."""
    report_log(SHORT_TERM, readings, display, judge)


@requirement(
    "iec61966-5.mid-term",
    clause="12.2",
    level=MEASURE,
    unit="cd/m²",
    needs=MID_TERM.needs,
    open_points=["logs"],
)
def test_mid_term(readings: Readings, display: Display, judge: Judge) -> None:
    """After more than 2 h switched off, full white at the centre every 10 min for 24 h. The value is the
    mean luminance of the 144 readings."""
    report_log(MID_TERM, readings, display, judge)


def report_log(schedule: Schedule, readings: Readings, display: Display, judge: Judge) -> None:
    log = readings.log(Stimulus(display.signal.colour("white")))
    rows, lacking = scheduled(log.times_s / 60 / schedule.step_min, schedule.readings)
    length = schedule.step_min * schedule.readings
    if len(rows) < FEWEST_READINGS:
        raise NotMeasured(f"needs a log of white over the first {length // 60} h, and has {len(rows)} of it")
    xyz = log.xyz[rows]
    judge(mean := xyz[:, 1].mean(), at="mean")
    if len(lacking):
        gaps = some(stretches(lacking, schedule.step_min))
        judge.indicative(f"the log has {len(rows)} of the {schedule.readings} readings, and none at {gaps}")
    if np.isnan(xyz).any():
        judge.indicative("the log holds luminance only")

    judge.detail("lowest", xyz[:, 1].min(), "cd/m²")
    judge.detail("highest", xyz[:, 1].max(), "cd/m²")
    time = Axis("Time since power-on, min")
    luminance = Axis("Luminance, cd/m²", (mean - schedule.plotted_cd_m2, mean + schedule.plotted_cd_m2))
    judge.show(
        *luminance_and_chromaticity(schedule.name, time, log.times_s[rows] / 60, xyz, luminance, "line")
    )


def scheduled(steps: Array, count: int) -> tuple[Array, Array]:
    """The rows nearest to steps 1 … count, and the steps that have none within half a step."""
    slots = np.floor(steps + 0.5).astype(int)
    nearest_first = np.lexsort((np.abs(steps - slots), slots))
    filled, first = np.unique(slots[nearest_first], return_index=True)
    wanted = np.arange(1, count + 1)
    # A log that counts from zero ends one step earlier.
    if count not in filled and np.isin((0, count - 1), filled).all():
        wanted -= 1
    return nearest_first[first][np.isin(filled, wanted)], np.setdiff1d(wanted, filled)


def stretches(steps: Array, step_min: int) -> list[str]:
    runs = np.split(steps * step_min, np.flatnonzero(np.diff(steps) > 1) + 1)
    return [f"{run[0]} to {run[-1]} min" if len(run) > 1 else f"{run[0]} min" for run in runs]
