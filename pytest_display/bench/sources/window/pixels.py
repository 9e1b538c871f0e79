"""Codes as the 32-bit words of Qt's ``Format_RGB32`` and ``Format_RGB30``."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.model.signal import Array, Signal
from pytest_display.patterns.raster import deepened


def words(codes: ArrayLike, signal: Signal, surface_bits: int) -> Array:
    """The last axis has three channels, or one for grey."""
    channels = deepened(codes, signal, surface_bits)
    packed = channels[..., 0].astype(np.uint32)
    if channels.shape[-1] == 1:
        packed *= np.uint32(1 << 2 * surface_bits | 1 << surface_bits | 1)
    else:
        for index in (1, 2):
            packed <<= surface_bits
            packed |= channels[..., index]
    packed |= np.uint32(0xFFFFFFFF << 3 * surface_bits & 0xFFFFFFFF)
    return packed
