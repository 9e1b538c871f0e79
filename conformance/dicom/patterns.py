"""The measuring patterns of AAPM's TG18 and TG270, for any shape of screen. Levels are out of 255."""

from __future__ import annotations

import math

from pytest_display import CENTRE, Box, Picture, Position, Signal

LN, ULN = "tg18-ln", "tg270-uln"
UNL = {26: "10", 204: "80"}
NINTHS = [(x / 6, y / 6) for y in (1, 3, 5) for x in (1, 3, 5)]
_GROUND, _OUTLINE, _PIXELS = 153, 128, 1024


def _square(aspect: float) -> tuple[float, float]:
    """The width and height of a square of 10 % of the area."""
    return math.sqrt(0.1 / aspect), math.sqrt(0.1 * aspect)


def _pixel(aspect: float) -> tuple[float, float]:
    """The width and height of one of the originals' pixels, which are 1024 to the shorter side."""
    return min(1 / aspect, 1) / _PIXELS, min(aspect, 1) / _PIXELS


def corners(aspect: float) -> list[Position]:
    """The centres of TG18-UNL's corner boxes."""
    x, y = (side / 2 + 3 * pixel for side, pixel in zip(_square(aspect), _pixel(aspect), strict=True))
    return [(x, y), (1 - x, y), (x, 1 - y), (1 - x, 1 - y)]


def ln(level: int, signal: Signal, aspect: float) -> Picture:
    number = f"{level // 15 + 1:02}" if level % 15 == 0 else f"level-{level}"
    square = Box.around(CENTRE, *_square(aspect), signal.grey(level / 255))
    return Picture(signal, signal.grey(_GROUND / 255), (square,), f"{LN}-{number}")


def unl(level: int, signal: Signal, aspect: float) -> Picture:
    (width, height), (across, down), grey = _square(aspect), _pixel(aspect), signal.grey(level / 255)
    boxes = [
        Box.around(centre, width + grown * across, height + grown * down, rgb)
        for centre in (CENTRE, *corners(aspect))
        for grown, rgb in ((2, signal.grey(_OUTLINE / 255)), (0, grey))
    ]
    return Picture(signal, grey, tuple(boxes), f"tg18-unl{UNL[level]}")


def uln(level: int, signal: Signal, aspect: float) -> Picture:
    """The level of the lines is our own."""
    (across, down), line = _pixel(aspect), signal.grey((level + (30 if level < 128 else -30)) / 255)
    boxes = [
        box
        for middle in (341 / _PIXELS, 683 / _PIXELS)
        for box in (Box(middle - across, 0, 2 * across, 1, line), Box(0, middle - down, 1, 2 * down, line))
    ]
    return Picture(signal, signal.grey(level / 255), tuple(boxes), f"{ULN}-{level:03}")


def catalogue(signal: Signal, aspect: float) -> dict[str, Picture]:
    pictures = [
        *(ln(level, signal, aspect) for level in range(0, 256, 15)),
        *(unl(level, signal, aspect) for level in UNL),
        *(Picture(signal, signal.grey(level / 255), name=f"tg18-un{name}") for level, name in UNL.items()),
        *(uln(level, signal, aspect) for level in range(0, 256, 5)),
    ]
    return {picture.name: picture for picture in pictures}
