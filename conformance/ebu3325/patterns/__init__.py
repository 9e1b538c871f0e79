"""The test patterns and sequences of EBU Tech 3325, clause 1.2."""

from __future__ import annotations

from pytest_display import Picture, Signal

from . import sequences, visual
from .codes import GREYS, SUPER_WHITE, TEST_COLOURS, Colour, code, greys, super_white
from .geometry import POINTS, patch_area, point
from .measured import (
    BLACK_POINTS,
    STREAKING_SIDE,
    measured_patterns,
    sticking_patterns,
    streaking_patterns,
    without_caption,
)

__all__ = [
    "BLACK_POINTS",
    "GREYS",
    "POINTS",
    "STREAKING_SIDE",
    "SUPER_WHITE",
    "TEST_COLOURS",
    "Colour",
    "catalogue",
    "code",
    "greys",
    "patch_area",
    "point",
    "super_white",
    "without_caption",
]


def catalogue(signal: Signal, aspect: float) -> dict[str, Picture]:
    """Every pattern by name. Full range lacks ``ebu-2``, ``ebu-4-20``, ``ebu-11`` and ``ebu-pluge``."""
    narrow = signal.range == "narrow"
    pictures = [
        *measured_patterns(signal, aspect),
        *sequences.scrolling_text(signal),
        visual.resolution_chart(signal),
        sequences.moving_zone_plates(signal),
        *sequences.flashes(signal),
        *visual.ringing_patterns(signal),
        *([visual.illegal_ramps(signal)] if narrow else []),
        *sticking_patterns(signal),
        *streaking_patterns(signal),
        *([visual.pluge(signal)] if narrow else []),
    ]
    return {picture.name: picture for picture in pictures}
