"""Headerless 10-bit 4:2:2 video: v210, and UYVY packed into five bytes for two pixels."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pytest_display.metrics.ycbcr import Matrix, ycbcr_from_levels
from pytest_display.model.signal import Array, Signal

LEGAL = (4, 1019)
"""SDI keeps the codes beyond these for timing."""


class Planes(NamedTuple):
    """16-bit arrays. Cb and Cr have half the width."""

    y: Array
    cb: Array
    cr: Array


def planes(image: Array, signal: Signal, matrix: Matrix = "bt709") -> Planes:
    """Y'CbCr from a rendered picture of even width.

    Chroma is that of the even pixels, unfiltered, so that the file holds only the pattern's own codes.
    """
    height, width, channels = image.shape
    if channels == 1:
        black, white = ycbcr_from_levels([(0, 0, 0), (1, 1, 1)])[:, 0].tolist()
        luma = (image[..., 0] - signal.black) * ((white - black) / (signal.white - signal.black)) + black
        neutral = np.full((height, width // 2), 512, dtype=np.uint16)
        return Planes(_legal(luma), neutral, neutral)
    codes = _legal(ycbcr_from_levels(signal.levels(image), matrix=matrix))
    return Planes(codes[..., 0], codes[:, 0::2, 1], codes[:, 0::2, 2])


def _legal(codes: Array) -> Array:
    codes += 0.5
    return np.clip(codes, *LEGAL, out=codes).astype(np.uint16)


def v210_line_bytes(width: int) -> int:
    return -(-width // 48) * 128


def uyvy_line_bytes(width: int) -> int:
    return width // 2 * 5


def pack_v210(frame: Planes) -> Array:
    """Cb Y Cr Y, three samples to a little-endian word from bit 0 up; lines are padded to 48 pixels."""
    height, width = frame.y.shape
    words = np.zeros((height, v210_line_bytes(width) // 4), dtype="<u4")
    # A few lines at a time, which stay in the processor's cache.
    step = 32
    samples = np.zeros((step, words.shape[1] * 3), dtype=np.uint16)
    for top in range(0, height, step):
        lines, out = slice(top, top + step), words[top : top + step]
        block = samples[: len(out)]
        block[:, 0 : 2 * width : 4] = frame.cb[lines]
        block[:, 1 : 2 * width : 2] = frame.y[lines]
        block[:, 2 : 2 * width : 4] = frame.cr[lines]
        out[:] = block[:, 2::3]
        for place in (1, 0):
            out <<= 10
            out |= block[:, place::3]
    return words


def pack_uyvy(frame: Planes) -> Array:
    """Cb Y Cr Y with no gaps, the most significant bit first."""
    cb, left, cr, right = frame.cb, frame.y[:, 0::2], frame.cr, frame.y[:, 1::2]
    packed = np.empty((*cb.shape, 5), dtype=np.uint8)
    # Each assignment keeps the low eight bits.
    for place, byte in enumerate(
        (cb >> 2, cb << 6 | left >> 4, left << 4 | cr >> 6, cr << 2 | right >> 8, right)
    ):
        packed[..., place] = byte
    return packed
