"""The 13 measuring points and the patch of clause 1.2."""

from __future__ import annotations

from pytest_display import Box, Position, Rgb

POINTS = range(1, 14)
PATCH_SIDE = 1 / 7.5
"""In picture heights."""

# Number: to the right in picture widths, to the right in picture heights, upwards in picture heights.
_OFFSETS = {
    1: (0, 0, 0),
    2: (0, 0, 0.4),
    3: (0, 0.35, 0.2),
    4: (0, 0.35, -0.2),
    5: (0, 0, -0.4),
    6: (0, -0.35, -0.2),
    7: (0, -0.35, 0.2),
    8: (0.4, 0, 0.4),
    9: (0.4, 0, 0),
    10: (0.4, 0, -0.4),
    11: (-0.4, 0, 0.4),
    12: (-0.4, 0, 0),
    13: (-0.4, 0, -0.4),
}


def point(number: int, aspect: float) -> Position:
    """A measuring point, from the top left. ``aspect`` is the picture's width over its height."""
    widths, heights, up = _OFFSETS[number]
    # On an upright screen the inner points would pass the outer ones, and then the edge.
    right = min(0.4, max(-0.4, widths + heights / aspect))
    return (round(0.5 + right, 9), round(0.5 - up, 9))


def patch(number: int, aspect: float, rgb: Rgb) -> Box:
    """The square patch at a measuring point."""
    return Box.around(point(number, aspect), PATCH_SIDE / aspect, PATCH_SIDE, rgb)


def patch_area(aspect: float) -> float:
    """In percent of the picture: 1 at 16:9."""
    return 100 * PATCH_SIDE**2 / aspect
