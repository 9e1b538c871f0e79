"""Finds the code that gives a luminance, in as few readings as it can."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pytest_display.model.signal import Signal

MOST_READINGS = 10
NEAR_ENOUGH = 0.03


def find_grey(share: float, signal: Signal, share_of: Callable[[int], float]) -> int:
    """``share_of`` reads a grey code. Each guess follows the power law through the last reading."""
    low, high, code = signal.black, signal.white, signal.code(share ** (1 / 2.2))
    misses: dict[int, float] = {}
    while len(misses) < MOST_READINGS and high - low > 1:
        code = min(max(code, low + 1), high - 1)
        found = share_of(code)
        misses[code] = abs(found / share - 1)
        if misses[code] <= NEAR_ENOUGH:
            break
        low, high = (code, high) if found < share else (low, code)
        if 0 < found < 1 and len(misses) < MOST_READINGS // 2:
            gamma = math.log(found) / math.log(float(signal.levels(code)))
            code = signal.code(share ** (1 / gamma))
        else:
            code = (low + high) // 2
    return min(misses, key=lambda each: misses[each], default=code)


def lowest_code(
    wanted: float, start: int, lowest: int, highest: int, places: int, luminance: Callable[[int, int], float]
) -> int:
    """The lowest code whose mean over the places is at least ``wanted``, or else the highest.

    ``luminance(place, code)`` remembers its readings. A move costs more than a reading, so the search runs
    where the meter is, and the other places only test its outcome.
    """
    below, above, here, scale = lowest - 1, highest + 1, 0, 1.0
    while above - below > 1:
        start = _first_at_least(wanted / scale, partial(luminance, here), start, below, above)
        codes = [code for code in (start - 1, start) if below < code < above]
        tour = [here, *(place for place in range(places) if place != here)]
        lights = np.array([[luminance(place, code) for code in codes] for place in tour])
        for code, mean in zip(codes, lights.mean(axis=0), strict=True):
            if code < above:
                below, above = (below, code) if mean >= wanted else (code, above)
        here, scale = tour[-1], float(lights.mean() / lights[-1].mean()) if lights.min() > 0 else 1.0
    return min(above, highest)


def _first_at_least(
    wanted: float, luminance: Callable[[int], float], code: int, below: int, above: int
) -> int:
    """Strides that double from ``code``, and then halving."""
    stride = 1
    while above - below > 1:
        code = min(max(code, below + 1), above - 1)
        if luminance(code) >= wanted:
            above, code = code, max(code - stride, (below + code) // 2)
        else:
            below, code = code, min(code + stride, (code + above) // 2)
        stride *= 2
    return above
