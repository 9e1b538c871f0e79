"""The pictures of clause 6.6: one box at a time on a grey field."""

from __future__ import annotations

from pytest_display import Box, Picture, Rgb, Signal

GREY = 117 / 255
CELL = 0.2
# Clockwise from the top: boxes 1 to 4 lie diagonal to P0, and 5 to 8 in line with it.
DIRECTIONS = ((1, -1), (1, 1), (-1, 1), (-1, -1), (0, -1), (1, 0), (0, 1), (-1, 0))


def pictures(signal: Signal, colour: str, grey: Rgb, steps: float) -> list[Picture]:
    boxes = (
        Box.around((0.5 + right * steps * CELL, 0.5 + down * steps * CELL), CELL, CELL, signal.colour(colour))
        for right, down in DIRECTIONS
    )
    return [Picture(signal, grey, (box,), f"cross-talk-{colour}-{n}") for n, box in enumerate(boxes, 1)]


def patterns(signal: Signal, aspect: float) -> dict[str, Picture]:
    both = (pictures(signal, colour, signal.grey(GREY), steps=2) for colour in ("white", "black"))
    return {picture.name: picture for eight in both for picture in eight}
