"""Clause 5.1: how bright white is, and stays."""

from __future__ import annotations

import numpy as np

from pytest_display import Array, Evidence, Judge, NotMeasured, requirement

from . import figures, scopes
from .claim import HdrClaim
from .footing import vouch_for_stars, vouch_for_white
from .labels import Labels
from .tiers import limit_of
from .timing import five_flashes, flashes_among, half_hour

_OPEN = ["white", "times"]


@requirement(
    "displayhdr.peak",
    clause="5.1.1",
    unit="cd/m²",
    limit=lambda claim: limit_of("peak", claim.tier),
    worst="lowest",
    evidence={"whites": scopes.peak},
    open_points=_OPEN,
)
def test_peak(whites: Evidence, claim: HdrClaim, judge: Judge) -> None:
    """After a rest, white on 10 % of the area (in 1.2, 8 % on stars) is read 30 times, a minute apart. The
    value is the lowest."""
    vouch_for_white(judge, claim, whites, gaps=half_hour(whites.time_s))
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
def test_flash(whites: Evidence, claim: HdrClaim, judge: Judge) -> None:
    """After a rest, a full white of 2 s follows 10 s of black, five times. The value is the lowest."""
    spaced, sustained = _by_their_times(whites)
    known = spaced | Labels(whites).name("flash")
    if not len(flashes := whites.only(known if known.any() else ~sustained)):
        raise NotMeasured(f"needs {whites.scope.name}")
    vouch_for_white(judge, claim, flashes, gaps=five_flashes(flashes.time_s))
    if np.isin(whites.time_s[spaced], whites.time_s[sustained]).any():
        judge.gap("a flash and a sustained reading have the same time: give each test its pattern")
    if not known.any():
        judge.note(
            "A full white counts as a flash. If it was none, give it the pattern displayhdr-sustained."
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
def test_sustained(whites: Evidence, claim: HdrClaim, judge: Judge) -> None:
    """After a rest, a full white is read 30 times, a minute apart. The value is the lowest."""
    series = whites.only(~_by_their_times(whites)[0])
    if not len(series):
        raise NotMeasured(f"needs {whites.scope.name}")
    vouch_for_white(judge, claim, whites, gaps=half_hour(series.time_s))
    # A reading that may be a flash still shows how dim a full white can be.
    judge(whites.luminance, at=whites)
    judge.draw(figures.over_time, "Sustained luminance", series, judge.limit)
