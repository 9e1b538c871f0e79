"""The patch and the colours of clauses 7 to 10. The codes 0 … M are mapped onto black … white."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

import numpy as np

from pytest_display import CENTRE, Array, Box, Display, Picture, Rgb, Signal, Stimulus

PRIMARIES = ("red", "green", "blue")
PEAKS = (*PRIMARIES, "white")
STEPS = 32
_LIT = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1))
# As k of the codes Dk.
_THIRTY_TWO = [(k, k, k) for k in range(1, 9)] + [
    tuple(high if lit else low for lit in channels)
    for channels in _LIT
    for high, low in ((4, 0), (6, 2), (8, 0), (8, 4))
]
# Not in the standard: these are kept out of the fit, so that they can test it.
_TO_CHECK = ((7, 5, 3), (3, 7, 5), (5, 3, 7), (6, 4, 1), (1, 6, 4), (4, 1, 6), (3, 2, 1), (5, 6, 8))


def codes_at(shares: Array, signal: Signal) -> Array:
    """Shares of 2^N as the display's codes, the last being M. In narrow range they are not whole."""
    whole = np.minimum(np.floor(shares * (signal.top + 1) + 0.5), signal.top)
    return signal.codes(whole / signal.top).round(6)


@cache
def ramp_codes(signal: Signal, steps: int = STEPS) -> Array:
    return np.unique(codes_at(np.arange(steps + 1) / steps, signal))


def ramps(signal: Signal) -> Array:
    """Each channel alone, black first."""
    above_black = ramp_codes(signal)[1:, None] - signal.black
    return signal.black + np.vstack([np.zeros(3), *(above_black * channel for channel in np.eye(3))])


@cache
def thirty_two(signal: Signal) -> Array:
    return codes_at(np.array(_THIRTY_TWO) / 8, signal)


def check_colours(signal: Signal) -> Array:
    return codes_at(np.array(_TO_CHECK) / 8, signal)


def peaks(signal: Signal) -> list[Rgb]:
    return [signal.colour(name) for name in PEAKS]


def whole(colours: Array | Iterable[Rgb]) -> list[Rgb]:
    return [(r, g, b) for r, g, b in np.floor(np.array(colours) + 0.5).astype(int).tolist()]


def patch_area(display: Display) -> float:
    """A square of side h/5, in percent of the screen."""
    return round(100 / 25 / display.aspect, 3)


def patches(display: Display, *lists: Array | Iterable[Rgb]) -> list[Stimulus]:
    """What a live run shows: each colour in the standard's square, on black."""
    signal = display.signal

    def square(rgb: Rgb) -> Picture:
        return Picture(signal, signal.grey(0), (Box.around(CENTRE, 0.2 / display.aspect, 0.2, rgb),))

    colours = dict.fromkeys(rgb for each in lists for rgb in whole(each))
    return [Stimulus(rgb, area=patch_area(display), picture=square(rgb)) for rgb in colours]
