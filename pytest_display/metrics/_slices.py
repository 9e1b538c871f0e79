"""A gamut in cylindrical cells: where rays from the L* axis pass through its surface."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pytest_display.metrics.colorimetry import Array

LIGHTNESSES, HUES = 100, 360
_HUE_STEP = 2 * np.pi / HUES


class Crossings(NamedTuple):
    """Arrays of crossing, lightness and hue. Zeros pad the rays that have fewer crossings."""

    chroma: Array
    sign: Array
    """1 where the ray leaves the gamut, −1 where it enters."""


def crossings(lab: Array, triangles: Array) -> Crossings:
    """For one ray through the middle of each cell."""
    corners = lab[triangles]
    lightness = corners[..., 0]
    first, stop = (
        np.clip(np.ceil(end - 0.5), 0, LIGHTNESSES) for end in (lightness.min(1), lightness.max(1))
    )
    triangle, plane = _ranges(first, stop)
    corners, height = corners[triangle], plane + 0.5
    above = corners[..., 0] > height[:, None]
    next_above, rows = above[:, (1, 2, 0)], np.arange(len(plane))

    def cut(edge: Array) -> Array:
        one, other = corners[rows, edge], corners[rows, (edge + 1) % 3]
        point = one + (other - one) * ((height - one[:, 0]) / (other[:, 0] - one[:, 0]))[:, None]
        return np.asarray(point[:, 1] + 1j * point[:, 2])

    # Each triangle leaves a line in each plane, which runs anticlockwise round the gamut.
    start, end = cut((above & ~next_above).argmax(axis=1)), cut((~above & next_above).argmax(axis=1))
    swept = start.conjugate() * end
    begins, ends = (np.ceil(np.angle(point) / _HUE_STEP - 0.5) for point in (start, end))
    forwards = swept.imag > 0
    first = np.where(forwards, begins, ends)
    count = np.where(forwards, ends - begins, begins - ends) % HUES
    line, hue = _ranges(first, first + np.where((swept.imag != 0) & (count <= HUES / 2), count, 0))
    chroma = swept.imag[line] / (np.exp(-1j * (hue + 0.5) * _HUE_STEP) * (end - start)[line]).imag

    cell = plane[line] * HUES + hue % HUES
    order = cell.argsort(kind="stable")
    cell = cell[order]
    nth = np.arange(len(cell)) - cell.searchsorted(cell)
    found = np.zeros((2, nth.max(initial=0) + 1, LIGHTNESSES * HUES))
    found[:, nth, cell] = chroma[order], np.where(forwards[line][order], 1, -1)
    return Crossings(*found.reshape(2, -1, LIGHTNESSES, HUES))


def shared_volume(one: Crossings, other: Crossings) -> float:
    """Along a ray, a gamut is a signed sum of stretches from the axis, and two share the shorter."""
    total = sum(
        float((sign * other.sign * np.minimum(chroma, other.chroma) ** 2).sum())
        for chroma, sign in zip(*one, strict=True)
    )
    return total * _HUE_STEP / 2


def holds(gamut: Crossings, lab: Array) -> Array:
    """For each colour, whether it lies inside: its ray then leaves the gamut once more than it enters."""
    plane = np.clip(lab[:, 0], 0, LIGHTNESSES - 1).astype(int)
    hue = np.floor(np.arctan2(lab[:, 2], lab[:, 1]) / _HUE_STEP).astype(int) % HUES
    beyond = gamut.chroma[:, plane, hue] > np.hypot(lab[:, 1], lab[:, 2])
    return np.asarray((gamut.sign[:, plane, hue] * beyond).sum(axis=0) > 0)


def _ranges(first: Array, stop: Array) -> tuple[Array, Array]:
    """All whole numbers of many ranges, each with the index of its range."""
    counts = (stop - first).astype(int)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (first.astype(int) - counts.cumsum() + counts)[owner]
