"""The 12 h log of clause 4.1, as its three tests see it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_display import Array, Display, Log, NotMeasured, Readings
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.stability import settled_from, time_mean

from .claim import IsoClaim
from .levels import nominal

HOUR = 3600.0
LENGTH_S = 12 * HOUR
LUMINANCE_PERCENT = 2.0
CHROMATICITY = 0.005
_LATEST_START_S = 300.0
_ROUNDING = 1e-9


def twelve_hours(display: Display) -> list[Log]:
    return [Log(nominal("white", display), tuple(range(0, int(LENGTH_S) + 1, 60)))]


def shortfalls(times_s: Array) -> list[str]:
    """Where a log's times do not follow the method."""
    gaps = np.diff(times_s)
    step = float(np.median(gaps)) if len(gaps) else 0.0
    found = {
        f"the log ends after {times_s[-1] / HOUR:.3g} h, and the method has 12 h": times_s[-1] + step
        < LENGTH_S - 1,
        f"the log starts {times_s[0] / 60:.0f} min after power-on": times_s[0]
        > max(step, _LATEST_START_S) + 1,
        f"the log has a gap of {gaps.max(initial=0) / 60:.0f} min": gaps.max(initial=0) > HOUR + 60,
    }
    return [text for text, applies in found.items() if applies]


def first_twelve_hours(times_s: Array) -> Array:
    """A live run's last sample comes a moment after the full hour."""
    return times_s <= LENGTH_S + 30


@dataclass(frozen=True)
class WarmUpLog:
    minutes: Array
    luminance: Array
    mean: float
    xy: Array
    """NaN where only luminance was read."""
    mean_xy: Array
    held_xy: Array
    stable_from_min: float | None
    shortfalls: list[str]


def warm_up_log(readings: Readings, display: Display, claim: IsoClaim) -> WarmUpLog:
    log = readings.log(nominal("white", display))
    times, xyz = log.times_s[used := first_twelve_hours(log.times_s)], log.xyz[used]
    if len(times) < 3:
        raise NotMeasured(f"needs a log of white over the first 12 h, and has {len(times)} samples of it")
    lacks, chromaticity = shortfalls(times), xy(xyz)
    start = times[-1] / 4 if lacks else 3 * HOUR
    mean, *mean_xy = (time_mean(times, series, start) for series in (xyz[:, 1], *chromaticity.T))
    held = np.array(claim.aim.white_xy if claim.aim else mean_xy)
    stable = 100 * np.abs(xyz[:, 1] / mean - 1) < LUMINANCE_PERCENT - _ROUNDING
    if np.isnan(chromaticity).any():
        lacks.append("the log holds luminance only")
    else:
        stable &= (np.abs(chromaticity - held) <= CHROMATICITY + _ROUNDING).all(axis=1)
    minutes = times / 60
    return WarmUpLog(
        minutes, xyz[:, 1], mean, chromaticity, np.array(mean_xy), held, settled_from(minutes, stable), lacks
    )
