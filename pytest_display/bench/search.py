"""Finds the grey that gives a share of white's luminance, in as few readings as it can."""

from __future__ import annotations

import math
from collections.abc import Callable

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
