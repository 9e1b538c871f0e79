"""CIE 1976 L*u*v* (CIE 15), as EBU Tech 3325 uses it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics.colorimetry import Array, uv

__all__ = ["D65_UV", "delta_uv_star", "from_d65", "luv"]

D65_UV = (0.1978, 0.4683)
"""u'v', to the four decimals of Tech 3325."""


def luv(xyz: ArrayLike, white_luminance: ArrayLike, neutral: ArrayLike = D65_UV) -> Array:
    """L*, u* and v* along the last axis. ``neutral`` is the u'v' at which u* and v* are zero.

    L* has CIE's linear toe, which Tech 3325 leaves out. Where there is no light, all three are zero.
    """
    values = np.asarray(xyz, dtype=float)
    share = np.maximum(values[..., 1:2] / np.asarray(white_luminance), 0)
    lightness = np.where(share > (6 / 29) ** 3, 116 * np.cbrt(share) - 16, (29 / 3) ** 3 * share)
    dark = (share == 0) | (values @ (1.0, 15.0, 3.0) <= 0)[..., None]
    offset = np.where(dark, 0.0, uv(values) - np.asarray(neutral, dtype=float))
    return np.concatenate([lightness, 13 * lightness * offset], axis=-1)


def from_d65(white: ArrayLike) -> Array:
    """Δu*v* of a white, whose L* is 100 (EBU Tech 3320, 5.7)."""
    return 1300 * np.linalg.norm(uv(white) - D65_UV, axis=-1)


def delta_uv_star(one: ArrayLike, other: ArrayLike) -> Array:
    """Δu*v* between colours given as L*u*v*: ΔE*uv without its lightness term."""
    difference = np.asarray(one, dtype=float) - np.asarray(other, dtype=float)
    return np.hypot(difference[..., 1], difference[..., 2])
