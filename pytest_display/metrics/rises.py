"""Rise times in an oscilloscope's trace of a light that is switched on and off."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics.colorimetry import Array

__all__ = ["Rises", "rises_of"]

# The mean over this share of the trace evens out a backlight's ripple.
_SMOOTHED = 1 / 500
_LOW, _HIGH = 0.1, 0.9


@dataclass(frozen=True)
class Rises:
    """Each rise's figures, in the trace's unit of time."""

    starts: Array
    durations: Array
    held: Array
    """How long the light stays on, or until the trace ends."""
    shares: Array
    """The whole trace, with 0 at rest and 1 at the final value."""


def rises_of(times: ArrayLike, values: ArrayLike) -> Rises:
    """From the first crossing of 10 % to the first of 90 % (VESA DisplayHDR CTS, 8).

    Light may drive the trace either way: dark is the level near zero or, without one, the level at the
    start. The final value is taken late in each pulse. Raises ``ValueError`` where no rise stands out.
    """
    clock, raw = np.asarray(times, dtype=float), np.asarray(values, dtype=float)
    # A lone sample is interference.
    trace = np.median([np.r_[raw[1:2], raw[:-1]], raw, np.r_[raw[1:], raw[-2:-1]]], axis=0)
    width = max(1, int(len(trace) * _SMOOTHED))
    sums = np.cumsum(np.pad(trace, (width // 2 + 1, (width - 1) // 2), "edge"))
    smooth = (sums[width:] - sums[:-width]) / width
    low, high = np.percentile(smooth, [2, 98])
    ends = sorted((low, high), key=abs)
    dark, lit = (
        ends if abs(ends[0]) < abs(ends[1]) / 5 else sorted(ends, key=lambda end: abs(end - smooth[0]))
    )
    if dark == lit:
        raise ValueError("has no rise")
    trace, smooth = (trace - dark) / (lit - dark), (smooth - dark) / (lit - dark)
    clear = np.flatnonzero((smooth < 0.25) | (smooth > 0.5))
    changes = clear[np.flatnonzero(np.diff(smooth[clear] > 0.5)) + 1]
    edges = [0, *changes.tolist(), len(trace)]
    found = []
    for before, on, off in zip(edges, edges[1:], edges[2:], strict=False):
        if smooth[on] < 0.5:
            continue
        quiet = (before + on) // 2
        lead = trace[(3 * before + on) // 4 : quiet + 1]
        rest, final = np.median(lead), np.median(smooth[(on + 2 * off) // 3 : off])
        shares = (trace[quiet:off] - rest) / (final - rest)
        if 4 * lead.std() > _LOW * (final - rest) or shares[0] >= _LOW or shares.max() < _HIGH:
            raise ValueError("has no rise that stands out from its noise")
        start, end = (_crossing(clock[quiet:off], shares, level) for level in (_LOW, _HIGH))
        found.append((start, end - start, clock[off - 1] - start))
    if not found:
        raise ValueError("has no rise")
    starts, durations, held = np.array(found).T
    return Rises(starts, durations, held, trace)


def _crossing(clock: Array, shares: Array, level: float) -> float:
    at = int((shares >= level).argmax())
    return float(np.interp(level, shares[at - 1 : at + 1], clock[at - 1 : at + 1]))
