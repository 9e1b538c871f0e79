"""Readings over time."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics.colorimetry import Array

__all__ = ["settled_from", "shortest_warm_up", "time_mean"]


def time_mean(times: ArrayLike, values: ArrayLike, start: float) -> Any:
    """The mean from ``start`` to the last sample, along the last axis. It is weighted by time, so that dense
    sampling adds no weight."""
    known, series = np.asarray(times, dtype=float), np.asarray(values, dtype=float)
    start = max(start, known[0])
    if not (later := known > start).any():
        return series[..., -1][()]
    after = int(later.argmax())
    share = (start - known[after - 1]) / (known[after] - known[after - 1])
    first = (1 - share) * series[..., after - 1 : after] + share * series[..., after : after + 1]
    grid, curve = np.append(start, known[later]), np.concatenate([first, series[..., later]], axis=-1)
    return np.trapezoid(curve, grid) / (grid[-1] - start)


def settled_from(times: Array, stable: Array) -> float | None:
    """The time of the first sample from which every later one is stable. None if the last one is not."""
    if not stable[-1]:
        return None
    unstable = np.flatnonzero(~stable)
    return float(times[unstable[-1] + 1 if len(unstable) else 0])


def shortest_warm_up(stamps: ArrayLike, declared: float | None, enough: float) -> float | None:
    """How long the display had been on at its earliest reading. ``declared`` stands for the stamps that are
    NaN. None where it is unknown whether that was ``enough``."""
    times = np.asarray(stamps, dtype=float)
    known = times[~np.isnan(times)].tolist()
    if known and (len(known) == len(times) or min(known) < enough):
        return float(min(known))
    return None if declared is None else float(min([declared, *known]))
