"""Whether the times of recorded readings show that a procedure was kept.

A time runs from when its picture came up, as a live run records it, or else from power-on. The display is
warmed up for half an hour, so a time of that or more is from power-on.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import Array

WARM_UP_S = 30 * 60
REST_S = 60
SOONER_S, SOON_S = 5.0, 10.0
MINUTES, FLASHES, BLACK_READINGS = 30, 5, 10
_OFF_THE_MINUTE_S = 6.0
# Two seconds of white and ten of black, less some jitter. A slow meter lengthens the flash.
_FLASH_STEP_S = (11.0, 45.0)
_MOST_FLASHES = 3 * FLASHES


def _distinct(times: Array) -> Array:
    return np.unique(times[~np.isnan(times)])


def is_prompt(time_s: float, within_s: float) -> bool:
    return time_s <= within_s or time_s >= WARM_UP_S


def half_hour(times: Array) -> Iterator[str]:
    """How the readings fall short of 30 that are a minute apart."""
    times = _distinct(times)
    runs = np.split(times, np.flatnonzero(np.diff(times) > 60 + _OFF_THE_MINUTE_S) + 1)
    whole = [
        run for run in runs if len(run) >= MINUTES and np.ptp(run) >= 60 * (MINUTES - 1) - _OFF_THE_MINUTE_S
    ]
    if not len(times):
        yield f"no time_s shows {MINUTES} readings a minute apart"
    elif not whole:
        run = max(runs, key=len)
        yield f"the method has {MINUTES} readings a minute apart, and not {len(run)} in {np.ptp(run):.0f} s"
    elif not any(is_prompt(run[0], SOONER_S) for run in whole):
        yield f"the first time_s is {whole[0][0]:g}: not within 5 s of the picture, nor 30 min from power-on"


def after_a_rest(times: Array, lit: Array) -> Iterator[str]:
    """Times from power-on show whether the screen was black before a series, and kept for it.

    ``lit`` has the times of all readings with light, the series among them."""
    times = np.sort(times[~np.isnan(times)])
    runs = np.split(times, np.flatnonzero(np.diff(times) > 60 + _OFF_THE_MINUTE_S) + 1)

    def is_alone(run: Array) -> bool:
        since = max(run[0] - REST_S + 1, WARM_UP_S)
        return bool(run[0] < WARM_UP_S or ((lit >= since) & (lit <= run[-1])).sum() <= len(run))

    if len(times) and not any(is_alone(run) for run in runs if len(run) == max(map(len, runs))):
        yield (
            f"time_s has another picture during the series, or in the {REST_S} s of black before it"
            " (give each power-on a file of its own)"
        )


def _a_flash_apart(times: Array) -> Array:
    steps = np.diff(times)
    return np.asarray((steps >= _FLASH_STEP_S[0]) & (steps <= _FLASH_STEP_S[1]))


def five_flashes(times: Array) -> Iterator[str]:
    times = _distinct(times)
    if max(map(len, np.split(times, np.flatnonzero(~_a_flash_apart(times)) + 1))) < FLASHES:
        yield f"no time_s shows {FLASHES} flashes, with 10 s of black between them"


def at_once(times: Array, what: str, within_s: float = SOON_S) -> Iterator[str]:
    if not any(is_prompt(time_s, within_s) for time_s in _distinct(times)):
        yield f"no time_s shows that {what} was read within {within_s:g} s"


def dimmest_first(firsts: Array, at: int) -> Iterator[str]:
    """``firsts`` holds the earliest time of each grey, dimmest first. ``at`` is the one judged."""
    own, before, after = firsts[at], _distinct(firsts[:at]), _distinct(firsts[at + 1 :])
    if own <= SOONER_S:
        return
    # The reading before it takes time too.
    follows = len(before) and own - before[-1] <= 2 * SOONER_S
    if not (follows or own >= WARM_UP_S):
        yield f"no time_s shows that the patch was read within {SOONER_S:g} s"
    elif (before >= own).any() or (after <= own).any():
        yield "the patches were not read dimmest first"


def _each_minute(times: Array, first: int) -> list[int]:
    chain = [first]
    while len(chain) <= 2 * MINUTES:
        off = np.abs(times - times[chain[-1]] - 60)
        if off.min() > _OFF_THE_MINUTE_S:
            break
        chain.append(int(off.argmin()))
    return chain


def flashes_among(times: Array) -> Array:
    """Which of these rising times of a full white are of flashes, where nothing else tells them from the
    sustained test: the few, 12 s or so apart, that are left beside a series a minute apart."""
    chains = [_each_minute(times, first) for first in range(min(len(times), _MOST_FLASHES + 1))]
    chain = min(chains, key=lambda each: (-len(each), np.abs(np.diff(times[each]) - 60).sum()), default=[])
    if len(chain) < 3:
        return np.full(len(times), len(times) > 1 and np.diff(times).min() <= _FLASH_STEP_S[1])
    for minutes in (chain[-MINUTES:], chain[:MINUTES], chain):
        others = ~np.isin(np.arange(len(times)), minutes)
        if 3 <= others.sum() <= _MOST_FLASHES and _a_flash_apart(times[others]).all():
            return others
    return np.zeros(len(times), bool)


def twins(flashes: Array, minutes: Array) -> Array:
    """Which flash, by row, is so near to which sustained reading that jitter could swap them."""
    steps = [np.diff(np.sort(each)) for each in (flashes, minutes) if len(each) > 1]
    jitter = max((np.abs(each - np.median(each)).max() for each in steps), default=0)
    return np.asarray(np.abs(flashes[:, None] - minutes) <= min(jitter, _OFF_THE_MINUTE_S))
