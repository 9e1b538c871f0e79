"""Patterns 7, 10, 11 and PLUGE, which the operator looks at."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from pytest_display import Array, Box, Canvas, Picture, Signal
from pytest_display.metrics.ycbcr import levels_from_ycbcr

from .codes import SUPER_WHITE, code, grey
from .drawing import as_rgb, flat, region, write
from .geometry import PATCH_SIDE

_LOWEST = 4
"""The lowest 10-bit code that video may carry."""
_EDGE_SAMPLES = 4
"""The length of a sine-squared edge: too smooth to ring after a proper reconstruction filter."""


def resolution_chart(signal: Signal) -> Picture:
    """Our equivalent of pattern 7: it has the parts that the standard lists, in a layout of our own."""
    return Picture(signal, signal.grey(0.5), name="ebu-7", artwork=partial(_chart, signal))


def ringing_patterns(signal: Signal) -> Iterator[Picture]:
    for name, inside, outside in (("ebu-10", 852, 152), ("ebu-10-r", 152, 852)):
        artwork = partial(_soft_patch, code(inside, signal), code(outside, signal))
        yield Picture(signal, grey(outside, signal), name=name, artwork=artwork)


def illegal_ramps(signal: Signal) -> Picture:
    return Picture(signal, signal.grey(0.5), name="ebu-11", artwork=partial(_ramps, signal))


def pluge(signal: Signal) -> Picture:
    """ITU-R BT.814-4, in its samples and lines at 3840 × 2160: bars 2 % above and below black."""

    def bar(left: int, top: int, width: int, height: int, studio_code: int) -> Box:
        return Box(left / 3840, top / 2160, width / 3840, height / 2160, grey(studio_code, signal))

    stripes = (bar(624, 690 + 40 * index, 576, 20, 80 if index < 10 else 48) for index in range(20))
    blocks = (bar(1776, 936, 288, 288, 940), bar(2640, 648, 576, 288, 80), bar(2640, 1224, 576, 288, 48))
    return Picture(signal, signal.grey(0), (*stripes, *blocks), "ebu-pluge")


def _soft_patch(inside: int, outside: int, canvas: Canvas) -> Array:
    def profile(samples: int, side: float) -> Array:
        within = side * samples / 2 - np.abs(np.arange(samples) + 0.5 - samples / 2)
        return 0.5 + 0.5 * np.sin(np.pi * np.clip(within / _EDGE_SAMPLES, -0.5, 0.5))

    cover = np.outer(profile(canvas.height, PATCH_SIDE), profile(canvas.width, PATCH_SIDE / canvas.aspect))
    return as_rgb(outside + (inside - outside) * cover)


def _ramps(signal: Signal, canvas: Canvas) -> Array:
    """Luma rises to the right. Chroma rises downwards: none in the top band, then Cb, then Cr."""
    ycbcr = np.full((canvas.height, canvas.width, 3), 512.0)
    ycbcr[..., 0] = np.linspace(_LOWEST, SUPER_WHITE, canvas.width)
    for channel, top, bottom in ((1, 0.2, 0.6), (2, 0.6, 1.0)):
        band = region(ycbcr, 0, top, 1, bottom)
        band[..., channel] = np.linspace(64, 960, len(band))[:, None]
    return signal.codes(levels_from_ycbcr(ycbcr))


def _chart(signal: Signal, canvas: Canvas) -> Array:
    image = as_rgb(flat(canvas, signal.code(0.5))).copy()

    def label(text: str, x: float, y: float, level: float = 0) -> None:
        write(image, canvas, text, (x, y), 0.014, signal.code(level))

    _overscan_marks(image, signal, canvas)
    label("EQUIVALENT OF EBU TECH 3325 PATTERN 7", 0.5, 0.125)
    for row, colour in enumerate(("white", "red", "green", "blue")):
        band = region(image, 0.12, 0.16 + 0.04 * row, 0.88, 0.2 + 0.04 * row)
        band[:] = np.linspace(signal.grey(0), signal.colour(colour), band.shape[1])
    # So shallow that each code is a wide step, and a missing bit shows.
    band = region(image, 0.12, 0.32, 0.88, 0.36)
    band[:] = signal.codes(np.linspace((0.30, 0.34, 0.42), (0.42, 0.34, 0.30), band.shape[1]))

    narrow = signal.range == "narrow"
    plates = [(283, 721, "25 TO 75 %"), (64, 940, "BLACK TO WHITE")]
    plates += [(_LOWEST, SUPER_WHITE, "SUB-BLACK TO SUPER WHITE")] if narrow else []
    for index, (darkest, lightest, text) in enumerate(plates):
        x = 0.12 + 0.76 * (index + 0.5) / len(plates)
        area = region(image, x - 0.12, 0.38, x + 0.12, 0.7)
        _hyperbolic_zone_plate(area, code(darkest, signal), code(lightest, signal))
        label(text, x, 0.72)

    if narrow:
        steps = (
            (0.12, 64, (_LOWEST, 29, 48, 80, 99), 0.5),
            (0.51, 940, (905, 922, 958, 984, SUPER_WHITE), 0),
        )
        for left, ground, patches, ink in steps:
            region(image, left, 0.75, left + 0.37, 0.88)[:] = code(ground, signal)
            for index, studio_code in enumerate(patches):
                x = left + 0.045 + 0.07 * index
                region(image, x - 0.025, 0.765, x + 0.025, 0.835)[:] = code(studio_code, signal)
                label(f"{(studio_code - 64) / 8.76:.0f} %", x, 0.857, ink)
    return image


def _hyperbolic_zone_plate(area: Array, darkest: int, lightest: int) -> None:
    """As many pixels wide as high, so both frequencies end at Nyquist and any alias is the monitor's."""
    side = min(area.shape[:2])
    top, left = ((length - side) // 2 for length in area.shape[:2])
    offsets = np.arange(side) - side // 2
    wave = np.cos(2 * np.pi * np.outer(offsets, offsets) / side)[..., None]
    area[top : top + side, left : left + side] = (lightest + darkest) / 2 + (lightest - darkest) / 2 * wave


def _overscan_marks(image: Array, signal: Signal, canvas: Canvas) -> None:
    """Frames one pixel wide: on the picture's edge, and 1, 2.5, 5 and 7.5 % inside it."""
    for index, percent in enumerate((0, 1, 2.5, 5, 7.5)):
        inset = percent / 100
        frame = region(image, inset, inset, 1 - inset, 1 - inset)
        frame[:1] = frame[-1:] = frame[:, :1] = frame[:, -1:] = signal.white
        if percent:
            for y in (inset + 0.008, 1 - inset - 0.008):
                write(image, canvas, f"{percent:g} %", (0.25 + 0.1 * index, y), 0.009, signal.black)
