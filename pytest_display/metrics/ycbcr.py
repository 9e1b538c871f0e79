"""Narrow-range Y'CbCr (ITU-R BT.709, part 3). R'G'B' levels run from 0 (black) to 1 (white)."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["levels_from_ycbcr", "ycbcr_from_levels"]

Array: TypeAlias = NDArray[Any]

_LUMA = np.array([0.2126, 0.7152, 0.0722])
_RED, _BLUE = np.array([1.0, 0.0, 0.0]), np.array([0.0, 0.0, 1.0])
_TO_8_BITS = np.array([219 * _LUMA, 224 * (_BLUE - _LUMA) / 1.8556, 224 * (_RED - _LUMA) / 1.5748])
_BLACK_8_BITS = np.array([16.0, 128.0, 128.0])


def ycbcr_from_levels(levels: ArrayLike, bit_depth: int = 10) -> Array:
    """Y', Cb and Cr codes along the last axis, neither rounded nor clipped."""
    return (np.asarray(levels, dtype=float) @ _TO_8_BITS.T + _BLACK_8_BITS) * 2.0 ** (bit_depth - 8)


def levels_from_ycbcr(codes: ArrayLike, bit_depth: int = 10) -> Array:
    """R'G'B' levels along the last axis. An illegal colour has levels outside 0 to 1."""
    at_8_bits = np.asarray(codes, dtype=float) / 2.0 ** (bit_depth - 8)
    return (at_8_bits - _BLACK_8_BITS) @ np.linalg.inv(_TO_8_BITS).T
