"""Only what agrees is averaged. Repeats that differ more must each hold, or are no repeats at all."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Generic, TypeVar

import numpy as np

from pytest_display.evidence.layout import Points
from pytest_display.model.meter import MeterData
from pytest_display.model.signal import Array

NO_REPEATS = 0.20
DEFAULT_FLOOR = 0.01
"""cd/m²."""
_EXPLAINED, _EXPLAINED_XY = 0.02, 0.003
# A declared repeatability (k = 2) explains a range of three times itself, within these ends.
_DECLARED, _DECLARED_XY = (0.005, 0.05), (0.001, 0.006)
_HIGHEST_FLOOR = 0.5
_NOISIER = np.array([5, 1, 5])
"""Near its floor, a meter's X and Z scatter more than its Y."""
_MOST_ALONE, _MOST_CROSSED = 12, 4
S = TypeVar("S")


@dataclass(frozen=True)
class Tolerance:
    """What a meter's noise explains."""

    share: float
    xy: float
    floor: float
    """In the sweep's own unit."""
    declared_floor: float
    """Zero where none is declared."""

    @classmethod
    def of(cls, meter: MeterData, relative_white: float | None) -> Tolerance:
        """Relative readings are taken to be of a white of 100 cd/m²."""
        percent, xy = meter.repeatability_percent, meter.repeatability_xy or meter.repeatability_uv
        share = _EXPLAINED if percent is None else min(max(0.03 * percent, _DECLARED[0]), _DECLARED[1])
        colour = _EXPLAINED_XY if xy is None else min(max(4 * xy, _DECLARED_XY[0]), _DECLARED_XY[1])
        if relative_white is not None:
            return cls(share, colour, DEFAULT_FLOOR * relative_white / 100, 0.0)
        return cls(share, colour, meter.floor or DEFAULT_FLOOR, meter.floor or 0.0)

    @property
    def noise(self) -> float:
        """No declared floor makes lit patches agree."""
        return min(self.floor, _HIGHEST_FLOOR)

    def too_dark(self, light: Array) -> Array:
        """Zero or less, or below a declared floor."""
        return (light <= 0) | (light < self.declared_floor)


def mean_of(xyz: Array, points: Points) -> Array:
    """``xyz`` has the rows of ``points``. A repeat of luminance alone takes the colour of the others."""
    if not points.has_repeats:
        return xyz
    coloured = ~np.isnan(xyz[..., :1])
    if coloured.all():
        return np.add.reduceat(xyz, points.starts, axis=-2) / points.counts[:, None]
    luminance = np.add.reduceat(xyz[..., 1:2], points.starts, axis=-2) / points.counts[:, None]
    sums, counts = (
        np.add.reduceat(each, points.starts, axis=-2) for each in (np.where(coloured, xyz, 0), +1 * coloured)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = sums / counts
        mean *= np.where(mean[..., 1:2] > 0, luminance / mean[..., 1:2], 1)
    mean[..., 1:2] = luminance
    return mean


def excess(xyz: Array, points: Points, tolerance: Tolerance) -> tuple[Array, Array]:
    """For each point, the range of its repeats over what the meter explains, and over what repeats can be."""
    high, low = (extreme.reduceat(xyz, points.starts) for extreme in (np.fmax, np.fmin))
    middle, span = np.abs(high + low) / 2, high - low
    # X and Z are held to the largest of the three, as a red's Z is mostly noise.
    size = np.fmax.reduce(middle, axis=1, keepdims=True).repeat(3, axis=1)
    size[:, 1] = middle[:, 1]
    with np.errstate(divide="ignore", invalid="ignore"):
        xy = xyz[:, :2] / xyz.sum(axis=1, keepdims=True)
        xy_span = np.fmax.reduceat(xy, points.starts) - np.fmin.reduceat(xy, points.starts)
        colour = xy_span / (tolerance.xy + tolerance.noise / size[:, :1])
    doubt = np.column_stack([span[:, 1] / (tolerance.share * size[:, 1] + tolerance.noise), colour])
    return np.fmax.reduce(doubt, axis=1), np.fmax.reduce(
        span / (NO_REPEATS * size + tolerance.noise * _NOISIER), axis=1
    )


@dataclass(frozen=True, eq=False)
class Dispute(Generic[S]):
    """Points whose repeats differ by more than the meter explains, the worst first."""

    sweep: S
    xyz: Array
    """Of the whole sweep."""
    points: Points
    excess: Array

    @cached_property
    def extremes(self) -> Array:
        """(6, points): the rows with the lowest and the highest luminance, x and y."""
        xyz, point = self.xyz[self.points.rows], np.repeat(np.arange(len(self.points)), self.points.counts)
        with np.errstate(divide="ignore", invalid="ignore"):
            figures = (xyz[:, 1], *(xyz[:, :2] / xyz.sum(axis=1, keepdims=True)).T)
        orders = (np.lexsort((xyz[:, 1], sign * each, point)) for each in figures for sign in (1, -1))
        return np.array([self.points.rows[order[self.points.starts]] for order in orders])

    def only(self, point: int) -> Dispute[S]:
        return Dispute(self.sweep, self.xyz, self.points.only(np.array([point])), self.excess[point:][:1])


def worst_of(disputes: Iterable[Dispute[S]]) -> list[Dispute[S]]:
    """Each of one point."""
    alone = (each.only(at) for each in disputes for at in range(min(len(each.points), _MOST_ALONE)))
    distinct = {(each.sweep, each.points.rows.tobytes()): each for each in alone}
    return sorted(distinct.values(), key=lambda each: -each.excess[0])[:_MOST_ALONE]


def each_repeat(disputes: Collection[Dispute[S]]) -> Iterator[dict[S, Array]]:
    """The single repeats on which a limit must hold: each extreme alone, and the worst together. Each
    choice gives, for every row of a sweep, the row that is read in its place."""
    worst = worst_of(disputes)
    choices = [[(each, end)] for each in worst for end in np.unique(each.extremes, return_index=True)[1]]
    if len(crossed := worst[:_MOST_CROSSED]) > 1:
        choices += [list(zip(crossed, ends, strict=True)) for ends in product((0, 1), repeat=len(crossed))]
    if len(worst) == _MOST_ALONE:
        choices += [[(each, end)] for each in disputes for end in range(6)]
    for choice in choices:
        single = {each.sweep: np.arange(len(each.xyz)) for each, _ in choice}
        for each, end in choice:
            single[each.sweep][each.points.rows] = np.repeat(each.extremes[end], each.points.counts)
        yield single
