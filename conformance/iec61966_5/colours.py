"""The codes of clauses 9 and 10. The standard's 0 … M are mapped onto black … white."""

from __future__ import annotations

import numpy as np

from pytest_display import Array, Signal

PRIMARIES = ("red", "green", "blue")
PEAKS = (*PRIMARIES, "white")
STEPS, FEWEST_EQUAL_STEPS = 32, 8
_LIT = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1))
# As k of the codes Dk.
THIRTY_TWO = [(k, k, k) for k in range(1, 9)] + [
    tuple(high if lit else low for lit in channels)
    for channels in _LIT
    for high, low in ((4, 0), (6, 2), (8, 0), (8, 4))
]
# Not in the standard: these are kept out of the fit, so that they can test it.
TO_CHECK = ((7, 5, 3), (3, 7, 5), (5, 3, 7), (6, 4, 1), (1, 6, 4), (4, 1, 6), (3, 2, 1), (5, 6, 8))


def codes_at(shares: Array, signal: Signal) -> Array:
    """Shares of 2^N as the display's codes, the last being M. In narrow range they are not whole."""
    whole = np.minimum(np.floor(shares * (signal.top + 1) + 0.5), signal.top)
    return signal.codes(whole / signal.top).round(6)


def ramp_codes(signal: Signal, steps: int = STEPS) -> Array:
    """i·2^N/m, without black."""
    return np.unique(codes_at(np.arange(1, steps + 1) / steps, signal))


def lacking_codes(read: Array, signal: Signal, steps: int = STEPS) -> Array:
    """A code that is not whole may have been rounded either way."""
    wanted = ramp_codes(signal, steps)
    return wanted[~np.isin([np.floor(wanted), np.ceil(wanted)], read).any(axis=0)]


def in_equal_steps(read: Array, signal: Signal) -> bool:
    return len(read) >= FEWEST_EQUAL_STEPS and not len(lacking_codes(read, signal, len(read)))
