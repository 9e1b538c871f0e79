"""Clauses 6.3.3 and 6.4: the figures by which a colour, and a white, are reported."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from pytest_display import Array, Judge
from pytest_display.metrics.colorimetry import uv, xy
from pytest_display.metrics.temperature import cct_duv, cct_polynomial

# Outside this range the cubic no longer follows the Planckian locus.
KELVINS = (2000, 25_000)


def mired(xyz: Array) -> float:
    """By CIE 15. NaN for a colour that is over 0.05 from the locus, and so has no temperature."""
    return 1e6 / _cct_duv(*xyz.tolist())[0]


def duv(xyz: Array) -> float:
    return _cct_duv(*xyz.tolist())[1]


@lru_cache(maxsize=64)
def _cct_duv(*xyz: float) -> list[float]:
    return [*map(float, cct_duv(xyz))]


def within_the_cubic(xyz: Array) -> bool:
    return bool(1e6 / KELVINS[1] <= mired(xyz) <= 1e6 / KELVINS[0])


def temperature(xyz: Array, measured: Array) -> Array | str | None:
    """For the report: by the cubic, or "none", or None where the colour was not read."""
    if np.isnan(measured).any():
        return None
    return cct_polynomial(xy(xyz)) if within_the_cubic(measured) else "none"


def judge_chromaticity(xyz: Array, judge: Judge) -> None:
    judge(xy(xyz))
    for names, pair in ((("x", "y"), xy(xyz)), (("u'", "v'"), uv(xyz))):
        for at, name in enumerate(names):
            judge.detail(name, pair[..., at])
