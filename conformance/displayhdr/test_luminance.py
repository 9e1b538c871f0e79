"""Clause 5.1: how bright white is, and stays."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import Array, Evidence, Judge, NotMeasured, Readings, requirement

from . import figures, scopes
from .claim import HdrClaim
from .footing import vouch_for_stars, vouch_for_white
from .labels import Labels
from .tiers import limit_of
from .timing import FLASHES, MINUTES, after_a_rest, five_flashes, flashes_among, half_hour, twins

_OPEN = ["white", "times"]


def _unrested(series: Evidence, readings: Readings) -> Iterator[str]:
    return after_a_rest(series.time_s, readings.peek(scopes.LIT_AND_TIMED).time_s)


@requirement(
    "displayhdr.peak",
    clause="5.1.1",
    unit="cd/m²",
    limit=lambda claim: limit_of("peak", claim.tier),
    worst="lowest",
    evidence={"whites": scopes.peak},
    open_points=_OPEN,
)
def test_peak(whites: Evidence, readings: Readings, claim: HdrClaim, judge: Judge) -> None:
    """After a rest, white on 10 % of the area (in 1.2, 8 % on stars) is read 30 times, a minute apart. The
    value is the lowest."""
    vouch_for_white(judge, claim, whites, gaps=[*half_hour(whites.time_s), *_unrested(whites, readings)])
    vouch_for_stars(judge, claim, whites)
    judge(whites.luminance, at=whites)
    judge.draw(figures.over_time, "Peak luminance", whites, judge.limit)


@requirement(
    "displayhdr.peak-stability",
    clause="5.1.1",
    limit=lambda claim: limit_of("peak-stability", claim.tier),
    worst="highest",
    evidence={"whites": scopes.peak},
    open_points=_OPEN,
)
def test_peak_stability(whites: Evidence, claim: HdrClaim, judge: Judge) -> None:
    """The highest of the peak's readings over the lowest."""
    if len(whites) < 2:
        raise NotMeasured(f"needs {whites.scope.name}")
    vouch_for_white(judge, claim, whites, gaps=half_hour(whites.time_s))
    vouch_for_stars(judge, claim, whites)
    judge(whites.luminance.max(axis=-1) / whites.luminance.min(axis=-1))


def _by_their_times(whites: Evidence) -> tuple[Array, Array]:
    """Of the full whites that name neither test: the flashes, and those that belong to a longer series."""
    unnamed = ~Labels(whites).name("flash", "sustained") & ~np.isnan(whites.time_s)
    order = np.lexsort((whites.measured[:, 1], whites.time_s))
    rising = order[unnamed[order]]
    flashes = np.isin(np.arange(len(whites)), rising[flashes_among(whites.time_s[rising])])
    return flashes, unnamed & ~flashes & (len(rising) > 1)


@requirement(
    "displayhdr.flash",
    clause="5.1.2",
    unit="cd/m²",
    limit=lambda claim: limit_of("flash", claim.tier),
    worst="lowest",
    evidence={"whites": scopes.flash},
    open_points=[*_OPEN, "full-white"],
)
def test_flash(whites: Evidence, readings: Readings, claim: HdrClaim, judge: Judge) -> None:
    """After a rest, a full white of 2 s follows 10 s of black, five times. The value is the lowest."""
    spaced, sustained = _by_their_times(whites)
    known = spaced | Labels(whites).name("flash")
    chosen, light = np.flatnonzero(known if known.any() else ~sustained), whites.measured[:, 1]
    if not len(chosen):
        raise NotMeasured(f"needs {whites.scope.name}")
    # Where a reading may be of either test, only a miss of the brighter ones is sure.
    one, other = np.flatnonzero(spaced), np.flatnonzero(sustained)
    for flash, minute in np.argwhere(twins(whites.time_s[one], whites.time_s[other])):
        chosen[chosen == one[flash]] = max(one[flash], other[minute], key=light.__getitem__)
        judge.gap("a flash and a sustained reading have much the same time: give each test its pattern")
    if not known.any():
        if MINUTES <= len(chosen) < MINUTES + FLASHES:
            judge.indicative("these may be the readings of the sustained test")
        chosen = chosen[np.argsort(light[chosen], kind="stable")[-FLASHES:]]
        judge.note(
            "A full white counts as a flash. If it was none, give it the pattern displayhdr-sustained."
        )
    flashes = whites.only(chosen)
    vouch_for_white(
        judge, claim, flashes, gaps=[*five_flashes(flashes.time_s), *_unrested(flashes, readings)]
    )
    judge(flashes.luminance, at=flashes)
    judge.draw(figures.over_time, "Luminance of each flash", flashes, judge.limit)


@requirement(
    "displayhdr.sustained",
    clause="5.1.3",
    unit="cd/m²",
    limit=lambda claim: limit_of("sustained", claim.tier),
    worst="lowest",
    evidence={"whites": scopes.sustained},
    open_points=[*_OPEN, "full-white"],
)
def test_sustained(whites: Evidence, readings: Readings, claim: HdrClaim, judge: Judge) -> None:
    """After a rest, a full white is read 30 times, a minute apart. The value is the lowest."""
    series = whites.only(~_by_their_times(whites)[0])
    if not len(series):
        raise NotMeasured(f"needs {whites.scope.name}")
    vouch_for_white(judge, claim, whites, gaps=[*half_hour(series.time_s), *_unrested(series, readings)])
    # A reading that may be a flash still shows how dim a full white can be.
    judge(whites.luminance, at=whites)
    judge.draw(figures.over_time, "Sustained luminance", series, judge.limit)
