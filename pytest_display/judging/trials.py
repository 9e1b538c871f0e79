"""The readings of one test as they might have been: moved by the errors that its meter is declared to have.

Trial 0 moves nothing. The next move one error each, a little, which gives a figure's variance exactly. The
last move all errors at once and at random, in pairs of opposite sign, which shows how noise biases it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import Points
from pytest_display.metrics.colorimetry import uv, xy
from pytest_display.model.meter import MeterData
from pytest_display.model.signal import Array

COVERAGE_FACTOR = 2
NUDGE = 0.05
"""In standard uncertainties."""
PAIRS = 16
_MOST_SLOTS, _FEWEST_SLOTS, _BUDGET = 64, 8, 20_000
# Errors are in the order x (or u'), luminance as a share, y (or v').
_LUMINANCE = np.array([False, True, False])


def is_declared(meter: MeterData) -> bool:
    return meter.accuracy_percent is not None and meter.accuracy_xy is not None


def _standard(colour: float | None, percent: float | None) -> Array:
    errors = np.array([colour, percent, colour], dtype=float)
    return errors / np.where(_LUMINANCE, 100, 1) / COVERAGE_FACTOR


@dataclass
class _Noise:
    """Of the rows that a test took from one sweep."""

    place: Array
    """For each row of the sweep, its place in the arrays below, or -1."""
    slot: Array
    """Rows of one slot are nudged in the same trials. There are enough for each row of a small test."""
    sign: Array
    size: Array
    random: Array


class Trials:
    def __init__(self, meter: MeterData, taken: Mapping[CheckedSweep, Sequence[Points]]) -> None:
        self._in_uv = meter.repeatability_xy is None and meter.repeatability_uv is not None
        self._accuracy = _standard(meter.accuracy_xy, meter.accuracy_percent)
        colour = meter.repeatability_uv if self._in_uv else meter.repeatability_xy
        # No meter repeats exactly, so a zero says nothing.
        declared = _standard(colour or None, meter.repeatability_percent or None)
        self.undeclared = np.isnan(declared)
        """The kinds of noise whose size is unknown. Nudges only probe whether a figure hangs on them."""
        self._repeatability = np.where(self.undeclared, self._accuracy, declared)
        self._generator = np.random.default_rng(0)
        rows = {checked: _in_order(each) for checked, each in taken.items()}
        self.readings = sum(map(len, rows.values()))
        self.slots = min(self.readings, max(min(_MOST_SLOTS, _BUDGET // self.readings), _FEWEST_SLOTS))
        self.nudges = slice(1, 4 + 3 * self.slots)
        self.random = slice(self.nudges.stop, self.nudges.stop + 2 * PAIRS)
        self.count = self.random.stop
        self._common = np.zeros((self.count, 3))
        self._common[1:4] = NUDGE * np.eye(3)
        self._common[self.random] = self._pairs(3)
        self._common *= self._accuracy
        self._noise, first = {}, 0
        for checked, used in rows.items():
            self._noise[checked] = self._noise_of(checked, used, first, taken[checked])
            first += len(used)

    def _pairs(self, *shape: int) -> Array:
        half = self._generator.standard_normal((PAIRS, *shape), dtype=np.float32)
        return np.concatenate([half, -half])

    def _noise_of(self, checked: CheckedSweep, used: Array, first: int, taken: Sequence[Points]) -> _Noise:
        place = np.full(len(checked.sweep), -1)
        place[used] = np.arange(len(used))
        # References come first, and keep their slots to themselves.
        number, own = first + np.arange(len(used)), self.slots // 4
        shared = number >= self.slots
        slot = np.where(shared, own + (number - own) % max(self.slots - own, 1), number)
        sign = np.where(shared[:, None], self._generator.choice((-1.0, 1.0), (len(used), 3)), 1.0)
        size = np.tile(self._repeatability, (len(used), 1))
        for points in (points for points in taken if points.has_repeats):
            for rows in map(points.rows_of, np.flatnonzero(points.counts > 1)):
                size[place[rows]] = self._scatter(checked.sweep.xyz[rows])
        return _Noise(place, slot, sign, size, self._pairs(len(used), 3) * ~self.undeclared)

    def _scatter(self, repeats: Array) -> Array:
        """The declared repeatability, unless the repeats scatter by more than chance allows."""
        if (repeats[:, 1] <= 0).any():
            return self._repeatability
        first, second = (uv if self._in_uv else xy)(repeats).T
        seen = np.column_stack([first, repeats[:, 1] / repeats[:, 1].mean(), second]).std(axis=0, ddof=1)
        beyond_chance = seen > self._repeatability * (1 + math.sqrt(2 / (len(repeats) - 1)))
        shares = np.where(_LUMINANCE, repeats[:, 1].mean() / repeats[:, 1:2], 1)
        return np.where(beyond_chance & ~self.undeclared, seen * shares, self._repeatability)

    def moved(self, trials: Array, checked: CheckedSweep, rows: Array, xyz: Array) -> Array:
        """``xyz`` of these rows in each of ``trials``, along a new first axis."""
        errors = np.zeros((self.count if len(trials) == self.count else len(trials), len(rows), 3))
        if noise := self._noise.get(checked):
            at = np.flatnonzero(noise.place[rows] >= 0)
            place = noise.place[rows[at]]
            position = np.full(self.count, -1)
            position[trials] = np.arange(len(trials))
            nudged = position[4 + 3 * noise.slot[place, None] + np.arange(3)]
            row, kind = np.nonzero(nudged >= 0)
            errors[nudged[row, kind], at[row], kind] = NUDGE * (noise.sign * noise.size)[place[row], kind]
            drawn = np.flatnonzero(trials >= self.random.start)
            chosen = noise.random[trials[drawn, None] - self.random.start, place]
            errors[drawn[:, None], at] = chosen * noise.size[place]
        return _moved(xyz, self._common[trials, None], errors, self._in_uv)


def _in_order(taken: Sequence[Points]) -> Array:
    """Each row once, those of the smallest requests first."""
    rows = np.concatenate([points.rows for points in sorted(taken, key=lambda points: len(points.rows))])
    return rows[np.sort(np.unique(rows, return_index=True)[1])]


def _moved(xyz: Array, common: Array, noise: Array, in_uv: bool) -> Array:
    total = xyz.sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        x, y = xyz[:, 0] / total + common[..., 0], xyz[:, 1] / total + common[..., 2]
        if in_uv:
            scale = 12 * y - 2 * x + 3
            u, v = 4 * x / scale + noise[..., 0], 9 * y / scale + noise[..., 2]
            scale = 6 * u - 16 * v + 12
            x, y = 9 * u / scale, 4 * v / scale
        else:
            x, y = x + noise[..., 0], y + noise[..., 2]
        gain = 1 + common[..., 1] + noise[..., 1]
        luminance = xyz[:, 1] * gain
        coloured = np.stack([x / y * luminance, luminance, (1 - x - y) / y * luminance], axis=-1)
    if (has_colour := (total > 0) & (y > 0) & (xyz[:, 1] > 0)).all():
        return coloured
    return np.where(has_colour[..., None], coloured, xyz * gain[..., None])
