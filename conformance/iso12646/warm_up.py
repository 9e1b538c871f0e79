"""The 12 h log of clause 4.1: when it follows the method, and when its white is stable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pytest_display import Array, Columns, Evidence
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.stability import time_mean

from .claim import IsoClaim

MINUTE, HOUR = 60.0, 3600.0
LENGTH_S, STEADY_FROM_S = 12 * HOUR, 3 * HOUR
LUMINANCE_PERCENT = 2.0
CHROMATICITY = 0.005
# A live run's sample comes a moment after it is due.
_LATE_S = 30.0
_ROUNDING = 1e-9


def first_twelve_hours(log: Columns) -> Array:
    """Where no sample falls on their end, the next one closes them."""
    times = log.time_s
    closing = times[times >= LENGTH_S - 10 * MINUTE].min(initial=np.inf)
    return times <= np.clip(closing, LENGTH_S + _LATE_S, LENGTH_S + HOUR)


def shortfalls(log: Columns) -> Iterator[str]:
    times = log.time_s
    steps, early = np.diff(times), times[:-1] < STEADY_FROM_S - _LATE_S
    if times[-1] < LENGTH_S - 10 * MINUTE:
        yield f"the log ends after {times[-1] / HOUR:.3g} h, and the method has 12 h"
    if times[0] > 10 * MINUTE + _LATE_S:
        yield f"the log starts {times[0] / MINUTE:.0f} min after power-on"
    for part, longest, when in ((early, 15, "in its first 3 h"), (~early, 60, "later")):
        if (step := steps[part].max(initial=0)) > longest * MINUTE + _LATE_S:
            yield f"the log has a gap of {step / MINUTE:.0f} min, and the method allows {longest} min {when}"


@dataclass(frozen=True)
class Settling:
    mean: Array
    mean_xy: Array
    held_xy: Array
    settles: bool
    minutes: Array
    """The stabilisation time. For a white that does not settle, the end of the log."""


def unstable(log: Evidence, mean: Array, held_xy: Array) -> Array:
    dimmed = 100 * np.abs(log.luminance / mean[..., None] - 1) >= LUMINANCE_PERCENT - _ROUNDING
    tinted = np.abs(xy(log.xyz_or_nan) - held_xy[..., None, :]) > CHROMATICITY + _ROUNDING
    return np.asarray(dimmed | tinted.any(axis=-1))


def settling(log: Evidence, claim: IsoClaim) -> Settling:
    times, coloured = log.time_s, log.only(log.has_colour) if log.has_colour.any() else log
    start = times[-1] / 4 if any(shortfalls(log)) else STEADY_FROM_S
    mean = time_mean(times, log.luminance, start)
    mean_xy = time_mean(coloured.time_s, np.moveaxis(xy(coloured.xyz_or_nan), -1, -2), start)
    held = np.array(claim.aim.white_xy) if claim.aim else mean_xy
    after = times.searchsorted(np.where(unstable(log, mean, held), times, -1).max(axis=-1), "right")
    minutes = times[np.minimum(after, len(times) - 1)] / MINUTE
    return Settling(mean, mean_xy, held, bool(np.ravel(after)[0] < len(times)), minutes)
