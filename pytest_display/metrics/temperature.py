"""Correlated colour temperature (CIE 15)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.colorimetry import Array, uv

__all__ = ["cct_duv", "cct_polynomial"]

# Robertson's isotemperature lines end at 600 and 10 mired.
_LOWEST_K, _HIGHEST_K = 1e6 / 600 + 0.01, 1e5 - 0.01
_FARTHEST_DUV = 0.05


def cct_duv(xyz: ArrayLike) -> Array:
    """CCT in K, and Duv (positive towards green), along the last axis, by Robertson's method of 1968.

    Both are NaN where a colour has no CCT: without light, outside 1667 to 100 000 K, or more than 0.05
    from the Planckian locus.
    """
    ucs = uv(xyz) * (1, 2 / 3)
    known = np.isfinite(ucs).all(axis=-1, keepdims=True)
    with np.errstate(all="ignore"):
        found = colour_science().temperature.uv_to_CCT_Robertson1968(np.where(known, ucs, (0.2, 0.3)))
    kelvin, duv = found[..., :1], found[..., 1:]
    meaningful = known & (kelvin > _LOWEST_K) & (kelvin < _HIGHEST_K) & (np.abs(duv) <= _FARTHEST_DUV)
    return np.where(meaningful, found, np.nan)


def cct_polynomial(xy: ArrayLike) -> Array:
    """CCT in K by the cubic of IEC 62715-5-1, 6.4. It gives a number for any colour, white or not."""
    x, y = np.moveaxis(np.asarray(xy, dtype=float), -1, 0)
    with np.errstate(all="ignore"):
        return np.asarray(np.polyval([437, 3601, 6861, 5517], (x - 0.3320) / (0.1858 - y)))
