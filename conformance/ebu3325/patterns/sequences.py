"""Sequences 6, 8 and 9. Each loops without a jump."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import cycle

import numpy as np

from pytest_display import Array, Canvas, Picture, Signal

from .drawing import as_rgb, flat, lettering, pixel_shape, region

SPEEDS = range(200, 1201, 200)
"""Pixels a second at 1920 × 1080."""
TEXT_HEIGHTS = (8, 12, 16, 20)
_TEXT_LOOP_S = 2.0
_ZONE_LOOP_S = 3.0
_FLASH_LOOP_S = 1.0
_LETTERS = "ABCDEFGHKLMNOPRSTUVWXYZ23456789"
"""Those that stay between the baseline and the height of a capital."""


def scrolling_text(signal: Signal) -> Iterator[Picture]:
    for name, artwork in (("ebu-6-h", _text_leftwards), ("ebu-6-v", _text_upwards)):
        yield Picture(signal, signal.grey(0), (), name, partial(artwork, signal), _TEXT_LOOP_S)


def moving_zone_plates(signal: Signal) -> Picture:
    artwork = partial(_zone_plates, signal)
    return Picture(signal, signal.grey(0.5), (), "ebu-8", artwork, _ZONE_LOOP_S, swapped_fields_s=(1.0, 2.0))


def flashes(signal: Signal) -> Iterator[Picture]:
    for name, place in (("ebu-9-top", 0.0), ("ebu-9-centre", 0.5)):
        yield Picture(signal, signal.grey(0), (), name, partial(_flash, signal, place), _FLASH_LOOP_S)


def _random_line(chance: random.Random, height: int, width: int, canvas: Canvas) -> Array:
    """Random words that fill a width, cut between two letters."""
    count = round(width * pixel_shape(canvas) / height * 1.3) + 2
    text = "".join(
        " " if index % 7 == 6 else _LETTERS[int(chance.random() * len(_LETTERS))] for index in range(count)
    )
    cover = lettering(text, height, canvas)[:, :width]
    end = max(np.flatnonzero(cover.max(axis=0) < 0.3).tolist(), default=0)
    return np.pad(cover[:, :end], ((0, 0), (0, width - end)))


def _belt(speed: int, width: int, height: int, canvas: Canvas) -> Array:
    """Lines of each height in turn, as many as fit, with even gaps."""
    heights: list[int] = []
    for text_height in cycle(TEXT_HEIGHTS):
        if sum(heights) + text_height + 6 * (len(heights) + 1) > height:
            break
        heights.append(text_height)
    if len(heights) > len(TEXT_HEIGHTS):
        del heights[len(heights) - len(heights) % len(TEXT_HEIGHTS) :]
    belt, chance = np.zeros((height, width), dtype=np.float32), random.Random(speed)
    gap = (height - sum(heights)) / max(1, len(heights))
    for index, text_height in enumerate(heights):
        top = sum(heights[:index]) + int(gap * (index + 0.5))
        belt[top : top + text_height] = _random_line(chance, text_height, width, canvas)
    return belt


@lru_cache(maxsize=2)
def _belts(signal: Signal, canvas: Canvas, upwards: bool) -> list[tuple[int, Array]]:
    """For each speed: the pixels that it moves in a loop, and its text, repeated to outlast that."""
    belts = []
    for speed in SPEEDS:
        if upwards:
            period = max(1, round(speed * _TEXT_LOOP_S * canvas.height / 1080))
            belt = _belt(speed, max(1, int(canvas.width / len(SPEEDS) * 0.92)), period, canvas)
            belt = belt.take(np.arange(period + canvas.height + 1), axis=0, mode="wrap")
        else:
            period = max(1, round(speed * _TEXT_LOOP_S * canvas.width / 1920))
            belt = _belt(speed, period, max(1, int(canvas.height / len(SPEEDS) * 0.85)), canvas)
            belt = belt.take(np.arange(period + canvas.width + 1), axis=1, mode="wrap")
        belts.append((period, signal.codes(belt).astype(np.float32)))
    return belts


def _scroll(lane: Array, belt: Array, period: int, time_s: float) -> None:
    """Fill a lane from a belt moving along the first axis. Parts of a pixel are blended, against judder."""
    whole, part = divmod(round(time_s / _TEXT_LOOP_S * period, 6) % period, 1)
    start, margin = int(whole), max(0, lane.shape[1] - belt.shape[1]) // 2
    lane = lane[:, margin : margin + belt.shape[1]]
    lane[:] = belt[start : start + len(lane), : lane.shape[1]]
    if part:
        lane += part * (belt[start + 1 : start + 1 + len(lane), : lane.shape[1]] - lane)


def _text_leftwards(signal: Signal, canvas: Canvas) -> Array:
    plane = flat(canvas, signal.black)
    for index, (period, belt) in enumerate(_belts(signal, replace(canvas, time_s=0), False)):
        lane = region(plane, 0, index / len(SPEEDS), 1, (index + 1) / len(SPEEDS))
        _scroll(lane.T, belt.T, period, canvas.time_s)
    return as_rgb(plane)


def _text_upwards(signal: Signal, canvas: Canvas) -> Array:
    plane = flat(canvas, signal.black)
    for index, (period, belt) in enumerate(_belts(signal, replace(canvas, time_s=0), True)):
        _scroll(
            region(plane, index / len(SPEEDS), 0, (index + 1) / len(SPEEDS), 1), belt, period, canvas.time_s
        )
    return as_rgb(plane)


def _zone_plates(signal: Signal, canvas: Canvas) -> Array:
    """Two circular plates go round at a steady speed, so a wrong field order judders at any moment."""
    plane, middle = flat(canvas, signal.code(0.5)), signal.code(0.5)
    shape, swing = pixel_shape(canvas), min(middle - signal.black, signal.white - middle)
    unit = canvas.height * min(1.0, canvas.aspect / (16 / 9))
    radius, orbit = 0.28 * unit, 0.14 * unit
    angle = 2 * np.pi * 2 * canvas.time_s / _ZONE_LOOP_S
    for across, turn in ((0.25, angle), (0.75, np.pi - angle)):
        x = ((np.arange(canvas.width) - across * canvas.width) * shape - orbit * np.cos(turn)) / radius
        y = (np.arange(canvas.height) - canvas.height / 2 - orbit * np.sin(turn)) / radius
        columns, lines = np.flatnonzero(np.abs(x) < 1), np.flatnonzero(np.abs(y) < 1)
        if columns.size and lines.size:
            square = np.add.outer(y[lines].astype(np.float32) ** 2, x[columns].astype(np.float32) ** 2)
            # The rim reaches the Nyquist frequency of the frame, or of the line where pixels are wide.
            wave = np.cos(np.float32(np.pi / 2 * radius / max(1.0, shape)) * square)
            plane[lines[0] : lines[-1] + 1, columns[0] : columns[-1] + 1] += swing * wave * (square < 1)
    return as_rgb(plane)


def _flash(signal: Signal, place: float, canvas: Canvas) -> Array:
    plane = flat(canvas, signal.black)
    if round(canvas.time_s * canvas.field_rate) == 0:
        # A field keeps every other line.
        lines = 10 if canvas.interlaced else 5
        top = max(0, round(place * (canvas.height - lines)))
        plane[top : top + lines] = signal.white
    return as_rgb(plane)
