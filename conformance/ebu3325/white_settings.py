"""The luminance settings of clause 2.1, at the ends of each grade's range."""

from __future__ import annotations

import numpy as np

from pytest_display import Graded, Readings, Stimulus

from .claim import EbuClaim
from .grades import GRADE_1, graded

LOWEST = graded("white-level-lowest").limits[GRADE_1]
SAME_SETTING = 1.1
"""Whites nearer to each other than this ratio are repeats."""
_BEYOND = 0.03
"""Nobody sets a white exactly, and 99.9 cd/m² does not show 100: so the operator aims past each end."""


def highest_limits(claim: EbuClaim) -> Graded:
    return graded("white-level", "white-level-bright-room") if claim.bright_room else graded("white-level")


def ends(claim: EbuClaim) -> dict[str, float]:
    """The highest white of each grade."""
    return {grade: limit.ends[0] for grade, limit in highest_limits(claim).limits.items()}


def setting_for(end: float) -> str:
    return f"white-{round(end * (1 - _BEYOND if end == LOWEST.high else 1 + _BEYOND))}"


def settings(claim: EbuClaim) -> list[str]:
    """For the claimed grade and the lower ones, which a monitor that misses it may earn instead."""
    tops = list(ends(claim).values())[(claim.grade or 1) - 1 :]
    return [setting_for(end) for end in (*LOWEST.ends, *tops)]


def luminances(readings: Readings, read: Stimulus) -> list[float]:
    """Rising: one for each setting at which a table without ``setting`` holds this reading."""
    repeats = np.sort(readings.repeats(read)[:, 1])
    steps = np.flatnonzero(repeats[1:] > repeats[:-1] * SAME_SETTING) + 1
    return [float(each.mean()) for each in np.split(repeats, steps)]


INSTRUCTIONS = {
    setting_for(LOWEST.ends[0]): f"Set white to just under {LOWEST.high:g} cd/m², or as low as it goes."
} | {
    setting_for(top): f"Set white to just over {top:g} cd/m², or as high as it goes."
    for name in ("white-level", "white-level-bright-room")
    for limit in graded(name).limits.values()
    for top in limit.ends
}
