"""Narrow-range Y'CbCr (ITU-R BT.709 and BT.2020). R'G'B' levels run from 0 (black) to 1 (white)."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["levels_from_ycbcr", "ycbcr_from_levels"]

Array: TypeAlias = NDArray[Any]
Matrix: TypeAlias = Literal["bt709", "bt2020"]

_LUMAS = {"bt709": np.array([0.2126, 0.7152, 0.0722]), "bt2020": np.array([0.2627, 0.6780, 0.0593])}
_RED, _BLUE = np.array([1.0, 0.0, 0.0]), np.array([0.0, 0.0, 1.0])
_TO_8_BITS = {
    name: np.array([219 * luma, 112 * (_BLUE - luma) / (1 - luma[2]), 112 * (_RED - luma) / (1 - luma[0])])
    for name, luma in _LUMAS.items()
}
_BLACK_8_BITS = np.array([16.0, 128.0, 128.0])


def ycbcr_from_levels(levels: ArrayLike, bit_depth: int = 10, matrix: Matrix = "bt709") -> Array:
    """Y', Cb and Cr codes along the last axis, neither rounded nor clipped."""
    return (np.asarray(levels, dtype=float) @ _TO_8_BITS[matrix].T + _BLACK_8_BITS) * 2.0 ** (bit_depth - 8)


def levels_from_ycbcr(codes: ArrayLike, bit_depth: int = 10, matrix: Matrix = "bt709") -> Array:
    """R'G'B' levels along the last axis. An illegal colour has levels outside 0 to 1."""
    at_8_bits = np.asarray(codes, dtype=float) / 2.0 ** (bit_depth - 8)
    return (at_8_bits - _BLACK_8_BITS) @ np.linalg.inv(_TO_8_BITS[matrix]).T
