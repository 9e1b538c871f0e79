"""Chromaticity, CIELAB and colour differences (CIE 15; CIEDE2000 as in ISO/CIE 11664-6)."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pytest_display.metrics._colour_science import colour_science

__all__ = ["delta_e00", "lab", "uv", "xy", "xyz_from_uv", "xyz_from_xy"]

Array: TypeAlias = NDArray[Any]


def _ratio(top: Array, bottom: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(bottom > 0, top / bottom, np.nan)


def xy(xyz: ArrayLike) -> Array:
    """CIE 1931 chromaticity. NaN where there is no light."""
    values = np.asarray(xyz, dtype=float)
    return _ratio(values[..., :2], values.sum(axis=-1, keepdims=True))


def uv(xyz: ArrayLike) -> Array:
    """CIE 1976 u'v'. NaN where there is no light."""
    values = np.asarray(xyz, dtype=float)
    return _ratio(values[..., :2] * (4, 9), (values @ (1.0, 15.0, 3.0))[..., None])


def xyz_from_xy(chromaticity: ArrayLike, luminance: ArrayLike = 1.0) -> Array:
    x, y = np.moveaxis(np.asarray(chromaticity, dtype=float), -1, 0)
    scale = _ratio(np.asarray(luminance, dtype=float), y)
    return np.asarray(np.stack([x, y, 1 - x - y], axis=-1) * scale[..., None])


def xyz_from_uv(chromaticity: ArrayLike, luminance: ArrayLike = 1.0) -> Array:
    u, v = np.moveaxis(np.asarray(chromaticity, dtype=float), -1, 0)
    scale = _ratio(np.asarray(luminance, dtype=float), 4 * v)
    return np.asarray(np.stack([9 * u, 4 * v, 12 - 3 * u - 20 * v], axis=-1) * scale[..., None])


def lab(xyz: ArrayLike, white: ArrayLike) -> Array:
    """CIELAB against a measured white on the same scale: no adaptation, and L* may exceed 100."""
    relative = np.asarray(xyz, dtype=float) / np.asarray(white, dtype=float)
    f = np.where(relative > (6 / 29) ** 3, np.cbrt(relative), relative * (841 / 108) + 4 / 29)
    x, y, z = f[..., 0], f[..., 1], f[..., 2]
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def delta_e00(xyz: ArrayLike, reference: ArrayLike, *, white: ArrayLike) -> Array:
    """CIEDE2000 between colours given as XYZ, with ``white`` as CIELAB's reference white."""
    return np.asarray(colour_science().difference.delta_E_CIE2000(lab(reference, white), lab(xyz, white)))
