"""From a picture's geometry to pixels. The window, the generators and the files all use these rules."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.model.picture import Box, Canvas, Picture
from pytest_display.model.signal import Array, Signal


def pixel_span(start: float, length: float, pixels: int) -> slice:
    """Each edge goes to the nearest pixel boundary, so boxes that touch leave no gap. None vanishes."""
    first, last = (min(pixels, max(0, int(edge * pixels + 0.5 + 1e-6))) for edge in (start, start + length))
    first = min(first, pixels - 1)
    return slice(first, max(last, first + 1))


def pixel_box(box: Box, width: int, height: int) -> tuple[slice, slice]:
    """The lines and the columns that a box fills."""
    return pixel_span(box.y, box.height, height), pixel_span(box.x, box.width, width)


def render(picture: Picture, canvas: Canvas) -> Array:
    """Codes, neither rounded nor clipped, as (height, width, channels). A grey picture has one channel."""
    ground = np.asarray(picture.artwork(canvas) if picture.artwork else [[picture.ground]])
    # Artwork shows that it is grey by broadcasting one plane.
    grey_ground = ground.strides[2] == 0 if picture.artwork else len(set(picture.ground)) == 1
    channels = 1 if grey_ground and all(len(set(box.rgb)) == 1 for box in picture.boxes) else 3
    image = np.broadcast_to(ground[..., :channels], (canvas.height, canvas.width, channels))
    image = image.astype(np.float32, order="C", copy=bool(picture.boxes))
    for box in picture.boxes:
        image[pixel_box(box, canvas.width, canvas.height)] = box.rgb[:channels]
    return image


def whole_codes(codes: ArrayLike, signal: Signal) -> Array:
    """The nearest codes that the signal can carry, halves rounded up."""
    raised = np.asarray(codes) + 0.5
    return np.clip(raised, 0, signal.top, out=raised).astype(np.uint16)


def deepened(codes: ArrayLike, signal: Signal, bit_depth: int) -> Array:
    """Whole codes on a link of as many bits or more. Narrow range is shifted; full range is stretched."""
    whole = whole_codes(codes, signal)
    if bit_depth == signal.bit_depth:
        return whole
    if signal.range == "narrow":
        return whole << (bit_depth - signal.bit_depth)
    return (whole * (((1 << bit_depth) - 1) / signal.top) + 0.5).astype(np.uint16)
