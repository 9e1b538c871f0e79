"""Patterns 1 to 5, 12 and those of streaking, on which the meter reads."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pytest_display import Array, Box, Canvas, Picture, Rgb, Signal

from .codes import GREYS, SUPER_WHITE, TEST_COLOURS, grey
from .drawing import as_rgb, flat, write
from .geometry import POINTS, patch

BLACK_POINTS = (2, 5, 9, 12)
"""Where patterns 1 and 2 have their black patches."""
STREAKING_SIDE = 0.25
"""Of the box, as a share of the picture's width and of its height."""
_JOIN = 0.1
"""The width of the soft join of 12-burn, in picture widths."""


def without_caption(picture: Picture) -> Picture:
    """Pattern 2 as plain boxes, under the same name."""
    return replace(picture, artwork=None)


def measured_patterns(signal: Signal, aspect: float) -> Iterator[Picture]:
    black, half, white = signal.grey(0), signal.grey(0.5), signal.grey(1)
    narrow = signal.range == "narrow"

    def on_black(name: str, rgb: Rgb, *points: int) -> Picture:
        return Picture(signal, black, tuple(patch(number, aspect, rgb) for number in points), name)

    blacks = tuple(patch(number, aspect, black) for number in BLACK_POINTS)
    yield Picture(signal, half, (patch(1, aspect, white), *blacks), "ebu-1")
    if narrow:
        boxes = (patch(1, aspect, grey(SUPER_WHITE, signal)), *blacks)
        yield Picture(signal, half, boxes, "ebu-2", partial(_caption, signal))

    yield on_black("ebu-3", white, *POINTS)
    for number in POINTS:
        yield on_black(f"ebu-3-{number}", white, number)
    yield Picture(signal, black, name="ebu-3-black")
    yield Picture(signal, white, name="ebu-3-white")
    for area in (4, 25, 81):
        yield replace(Picture.patch(signal, white, area), name=f"ebu-3-1-{area}")

    for number, studio_code in enumerate((*GREYS, SUPER_WHITE) if narrow else GREYS, start=1):
        yield on_black(f"ebu-4-{number}", grey(studio_code, signal), 1)

    for primary in ("red", "green", "blue"):
        yield on_black(f"ebu-5-{primary}", signal.colour(primary), 1)
    for colour in TEST_COLOURS:
        yield on_black(f"ebu-5-{colour.number}", colour.rgb(signal), 1)


def sticking_patterns(signal: Signal) -> Iterator[Picture]:
    yield Picture(signal, signal.grey(0.5), name="ebu-12-grey")
    # The box repeats the artwork's left side, so that ``colour_at`` is right on both sides of the join.
    left = Box(0, 0, 0.5 - _JOIN / 2, 1, signal.grey(0.9))
    yield Picture(signal, signal.grey(0.1), (left,), "ebu-12-burn", partial(_soft_join, signal))


def streaking_patterns(signal: Signal) -> Iterator[Picture]:
    """After Tech 3320, 5.16. The EBU's own files have none."""
    yield Picture(signal, signal.grey(0.5), name="ebu-streaking-grey")
    for name in ("white", "black"):
        box = Box.around((0.5, 0.5), STREAKING_SIDE, STREAKING_SIDE, signal.colour(name))
        yield Picture(signal, signal.grey(0.5), (box,), f"ebu-streaking-{name}")


def _caption(signal: Signal, canvas: Canvas) -> Array:
    plane = flat(canvas, signal.code(0.5))
    write(plane, canvas, "109 % WHITE", (0.5, 0.7), 0.03, signal.black)
    return as_rgb(plane)


def _soft_join(signal: Signal, canvas: Canvas) -> Array:
    across = np.clip(((np.arange(canvas.width) + 0.5) / canvas.width - 0.5) / _JOIN, -0.5, 0.5)
    bright, dark = signal.code(0.9), signal.code(0.1)
    line = (bright + dark) / 2 - (bright - dark) / 2 * np.sin(np.pi * across)
    return as_rgb(np.broadcast_to(line, (canvas.height, canvas.width)))
