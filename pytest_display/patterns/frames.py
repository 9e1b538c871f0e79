"""A picture as a stream of frames: progressive, interlaced or PsF."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pytest_display.model.picture import Canvas, Picture
from pytest_display.model.signal import Array
from pytest_display.patterns.raster import render

Scan = Literal["progressive", "interlaced", "psf"]


@dataclass(frozen=True)
class Raster:
    width: int
    height: int
    aspect: float
    scan: Scan = "progressive"
    frame_rate: float = 50.0

    def frames_in(self, seconds: float) -> int:
        return max(1, round(seconds * self.frame_rate))


def frames(picture: Picture, raster: Raster, count: int) -> Iterator[Array]:
    """Rendered frames, made one at a time. A PsF frame is a progressive one: the link segments it."""
    loop = raster.frames_in(picture.duration_s)
    for number in range(count):
        time_s = number % loop / raster.frame_rate
        if raster.scan == "interlaced" and picture.duration_s:
            yield _woven(picture, raster, time_s)
        else:
            yield render(
                picture, Canvas(raster.width, raster.height, raster.aspect, time_s, raster.frame_rate)
            )


def _woven(picture: Picture, raster: Raster, time_s: float) -> Array:
    """The top field is the earlier one, except in the picture's stretch of swapped fields."""
    rate = 2 * raster.frame_rate
    times = [time_s, time_s + 1 / rate]
    start_s, end_s = picture.swapped_fields_s or (0, 0)
    if start_s <= round(time_s, 6) < end_s:
        times.reverse()
    top, bottom = (
        render(picture, Canvas(raster.width, raster.height, raster.aspect, at, rate, interlaced=True))
        for at in times
    )
    frame = np.empty(np.broadcast_shapes(top.shape, bottom.shape), dtype=np.float32)
    frame[0::2], frame[1::2] = top[0::2], bottom[1::2]
    return frame
