"""Edges in an oscilloscope's trace."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics.colorimetry import Array

__all__ = ["Edge", "first_edge"]

_LEAST_LEAD = 3
_OVER_NOISE = 6.0
_SETTLED = 0.03
_MOST_UNDERSHOOT = 0.8
"""Of the edge's height. The sync pulses of analogue video reach 0.43."""


@dataclass(frozen=True)
class Edge:
    time: float
    """When the trace is half way from ``rest`` to ``final``."""
    rest: float
    final: float


def first_edge(times: ArrayLike, values: ArrayLike) -> Edge:
    """The first step or pulse, upwards or downwards, of a trace that starts at rest (EBU Tech 3325, 2.11).

    The final value is taken late in the pulse, so an overshoot does not count.
    Raises ``ValueError`` where there is no edge, or the trace ends before it has settled.
    """
    clock, trace = np.asarray(times, dtype=float), np.asarray(values, dtype=float)
    start = np.median(trace[: max(_LEAST_LEAD, len(trace) // 200)])
    sign = 1.0 if trace.max() - start >= start - trace.min() else -1.0
    trace, start = sign * trace, sign * start
    height = trace.max() - start
    begins = _first(trace > start + height / 2)
    if not _LEAST_LEAD <= begins < len(trace):
        raise ValueError("has no edge")
    # It ends well below where it began, so that noise on a slow edge does not cut it short.
    ends = begins + _first(trace[begins:] < start + height / 4)
    pulse = trace[begins:ends][trace[begins:ends] > start + height / 2]
    lead, late = trace[: max(_LEAST_LEAD, begins // 2)], pulse[len(pulse) * 2 // 3 :]
    rest, final = float(np.median(lead)), float(np.median(late))
    # A short lead can look quiet by chance, and hum swings as far one way as the other.
    noise = max(lead.std(), np.median(np.abs(np.diff(trace))))
    if final - rest <= _OVER_NOISE * noise or rest - trace.min() > _MOST_UNDERSHOOT * (final - rest):
        raise ValueError("has no edge that stands out from its noise")
    if ends == len(trace):
        earlier, later = np.array_split(late, 2)
        if not len(later) or np.median(later) - np.median(earlier) > _SETTLED * (final - rest):
            raise ValueError("ends before it has reached its final value")
    half = (rest + final) / 2
    at = max(1, _first(trace >= half))
    return Edge(
        float(np.interp(half, trace[at - 1 : at + 1], clock[at - 1 : at + 1])), sign * rest, sign * final
    )


def _first(holds: Array) -> int:
    """The length, where it never holds."""
    return int(holds.argmax()) if holds.any() else len(holds)
