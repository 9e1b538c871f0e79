"""Uncertainty of any test's figures: the test runs again on readings moved by one standard uncertainty.

Over the trials, each error (the meter's scale, its x and y offsets, and each reading's noise) follows one
column of an orthogonal matrix. The mean square change of a figure is then its variance: exactly so where
the figure is linear in up to 30 errors, and as a seeded Monte Carlo estimate beyond that.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from functools import cache

import numpy as np

from pytest_display.judging.index import Group, Index
from pytest_display.model.meter import MeterData
from pytest_display.model.signal import Array

COVERAGE_FACTOR = 2
MOST_TRIALS = 32


def is_declared(meter: MeterData) -> bool:
    return meter.accuracy_percent is not None and meter.accuracy_xy is not None


@cache
def _hartley(size: int) -> Array:
    """Orthogonal columns with a mean square of 1. All but the first have a mean of 0."""
    angles = 2 * np.pi / size * np.outer(np.arange(size), np.arange(size))
    return np.cos(angles) + np.sin(angles)


def _moved(xyz: Array, errors: Array) -> Array:
    """``errors`` holds a change of x, a relative change of Y, and a change of y."""
    total = xyz.sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        x, y = xyz[..., 0] / total + errors[..., 0], xyz[..., 1] / total + errors[..., 2]
        luminance = xyz[..., 1] * (1 + errors[..., 1])
        coloured = np.stack([x / y * luminance, luminance, (1 - x - y) / y * luminance], axis=-1)
    return np.where(((total > 0) & (y > 0))[..., None], coloured, xyz * (1 + errors[..., 1:2]))


class Disturbance:
    """The readings of one test as they are in each trial."""

    def __init__(self, meter: MeterData, groups: Collection[Group]) -> None:
        errors = 3 + sum(3 * (len(group.rows) if group.is_log else 1) for group in groups)
        self.trials = min(errors + 1, MOST_TRIALS)
        self.trial = 0
        self._random = np.random.default_rng(0)
        self._columns = list(_hartley(self.trials).T[:0:-1])
        self._common = self._patterns() * _standard(meter.accuracy_xy, meter.accuracy_percent)
        self._noise = _standard(meter.repeatability_xy or meter.repeatability_uv, meter.repeatability_percent)
        self._means: dict[Group, Array] = {}
        self._rows: dict[Group, Array] = {}

    def _patterns(self) -> Array:
        if len(self._columns) >= 3:
            return np.column_stack([self._columns.pop() for _ in range(3)])
        # Beyond the columns, any pattern that is free of the meter's common errors will do.
        free = _hartley(self.trials)[:, 4:]
        mix = self._random.standard_normal((free.shape[1], 3))
        return free @ (mix / np.linalg.norm(mix, axis=0))

    def mean(self, index: Index, group: Group) -> Array:
        if group not in self._means:
            noise = self._scatter(index.sweep.xyz[group.rows]) / math.sqrt(len(group.rows))
            self._means[group] = _moved(group.xyz, self._common + self._patterns() * noise)
        return self._means[group][self.trial]

    def rows(self, index: Index, group: Group) -> Array:
        if group not in self._rows:
            noise = self._random.standard_normal((self.trials, len(group.rows), 3)) * self._noise
            self._rows[group] = _moved(index.sweep.xyz[group.rows], self._common[:, None] + noise)
        return self._rows[group][self.trial]

    def _scatter(self, repeats: Array) -> Array:
        """The declared repeatability, unless the repeats scatter by more than chance allows."""
        if len(repeats) < 2 or (repeats[:, 1] <= 0).any():
            return self._noise
        seen = repeats / repeats.sum(axis=1, keepdims=True)
        seen = np.column_stack([seen[:, 0], repeats[:, 1] / repeats[:, 1].mean(), seen[:, 1]]).std(0, ddof=1)
        return np.where(seen > self._noise * (1 + math.sqrt(2 / (len(repeats) - 1))), seen, self._noise)


def _standard(xy: float | None, percent: float | None) -> Array:
    return np.array([xy or 0.0, (percent or 0.0) / 100, xy or 0.0]) / COVERAGE_FACTOR


def expanded_uncertainty(
    figures: Mapping[str, float], disturbance: Disturbance, run_again: Callable[[], Mapping[str, float]]
) -> dict[str, float]:
    """U of each figure. One that some trials cannot give has the U of the trials that can."""
    squares: dict[str, list[float]] = {name: [] for name in figures}
    for disturbance.trial in range(disturbance.trials):  # noqa: B020
        for name, value in run_again().items():
            if name in figures:
                squares[name].append((value - figures[name]) ** 2)
    return {
        name: COVERAGE_FACTOR * math.sqrt(sum(all_) / len(all_)) for name, all_ in squares.items() if all_
    }
