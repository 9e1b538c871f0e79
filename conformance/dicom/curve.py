"""The greyscale standard display function (PS3.14, 7.1), and a grey series against it (C.2)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pytest_display import Array

DARKEST, BRIGHTEST = 0.05, 4000.0
"""cd/m². Both formulae hold only between these."""
# Each from power 0 up: a, c, e, g, m; then 1, b, d, f, h, k; then A to I.
_ABOVE = (-1.3011877, 8.0242636e-2, 1.3646699e-1, -2.5468404e-2, 1.3635334e-3)
_BELOW = (1, -2.5840191e-2, -1.0320229e-1, 2.8745620e-2, -3.1978977e-3, 1.2992634e-4)
_INDEX = (
    *(71.498068, 94.593053, 41.912053, 9.8247004, 0.28175407),
    *(-1.1878455, -0.18014349, 0.14710899, -0.017046845),
)


def luminance_at(index: ArrayLike) -> Array:
    """L(j) in cd/m², for the index j of just-noticeable differences (JND)."""
    x = np.log(np.asarray(index, dtype=float))
    return np.asarray(10 ** (np.polyval(_ABOVE[::-1], x) / np.polyval(_BELOW[::-1], x)))


def index_at(luminance: ArrayLike) -> Array:
    """j(L)."""
    return np.asarray(np.polyval(_INDEX[::-1], np.log10(np.asarray(luminance, dtype=float))))


def contrast(series: Array) -> Array:
    """Of each step along the last axis."""
    return np.asarray(2 * np.diff(series) / (series[..., 1:] + series[..., :-1]))


@dataclass(frozen=True)
class Response:
    codes: Array
    """Rising, from black to full scale."""
    luminance: Array
    """L′, which holds the room's light, along the last axis."""

    @cached_property
    def indices(self) -> Array:
        """The target's: equal steps of code are equal steps of JND."""
        first, last = index_at(self.luminance[..., :1]), index_at(self.luminance[..., -1:])
        return np.asarray(first + (last - first) * (self.codes - self.codes[0]) / np.ptp(self.codes))

    @cached_property
    def target(self) -> Array:
        return luminance_at(self.indices)

    @cached_property
    def errors(self) -> Array:
        """Each step's contrast over the target's, less 1."""
        return contrast(self.luminance) / contrast(self.target) - 1

    @property
    def span(self) -> Array:
        return np.asarray(self.indices[..., -1] - self.indices[..., 0])

    @property
    def steps(self) -> list[str]:
        return [f"step {low}–{high}" for low, high in zip(self.codes[:-1], self.codes[1:], strict=True)]


def furthest(values: Array) -> Array:
    """The largest in size along the last axis, with its sign."""
    return np.take_along_axis(values, np.abs(values).argmax(axis=-1, keepdims=True), axis=-1)[..., 0]
