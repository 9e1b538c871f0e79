"""Recorded tables as a user would write them, with figures from the CTS and not from the code."""

import numpy as np

from tests.harness import judge_tables, result_of

TIERS = ["400", "500", "600", "1000", "1400", "true-black-400", "true-black-500", "true-black-600"]
WHITE = {400: 668, 500: 692, 600: 712, 1000: 769, 1400: 807}
P3_AT_1000 = [(738, 442, 0), (592, 762, 354), (446, 325, 767)]
SQUARES = [(0.084, 0.851), (0.916, 0.149)]
MINUTES = np.arange(30) * 60.0
FLASHES = np.arange(5) * 12.0


def number(tier):
    return int(str(tier).rpartition("-")[2])


def grey(code, light, at=None, **columns):
    place = {"pos_x": at[0], "pos_y": at[1]} if at else {}
    return {"rgb": (code,) * 3, "x": 0.3127, "y": 0.329, "Y": light, **place, **columns}


def series(tier, light, times=MINUTES, **columns):
    """``light`` is one luminance, or one for each time."""
    lights = np.broadcast_to(light, len(times))
    return [grey(WHITE[number(tier)], y, time_s=t, **columns) for t, y in zip(times, lights, strict=True)]


def blacks(tier, light, **columns):
    return [grey(0, light, time_s=1 + at, **columns) for at in range(10 if "black" in str(tier) else 1)]


def board(tier, black, code, white, pattern):
    rows = [grey(code, white, at, pattern=pattern) for at in ((0.417, 0.375), (0.583, 0.625))]
    places = ((0.583, 0.375), (0.417, 0.625))
    return rows + [row for at in places for row in blacks(tier, black, at=at, pattern=pattern)]


def judge(folder, name, *tables, tier=600, claim=None, params=None, whole=False, **sections):
    """The result of one test or, with ``whole``, the record."""
    standards = {"displayhdr": {"tier": tier, "peak_cd_m2": number(tier)} | (claim or {})}
    record = judge_tables(folder, *tables, only=f"displayhdr.{name}", standards=standards, **sections)
    return record if whole else result_of(record, f"displayhdr.{name}", **params or {})
