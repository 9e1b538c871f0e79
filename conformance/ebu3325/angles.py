"""The horizontal and vertical viewing angles of clause 2.7, and the θ and φ that a goniometer takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import atan2, degrees, hypot, radians, tan

import numpy as np

from pytest_display import Array, Columns

ROWS = {-20: 45, 0: 45, 20: 45}
"""For each vertical angle, how far the horizontal one goes either way."""
WHITE_ROWS = ROWS | {-15: 30, 15: 30}
STEP = 15
OFF = 1.5
"""Degrees, for a recording whose θ and φ are rounded."""
OVERSTEP = 5
"""The standard's own example goes in steps of 10°, and so to 50°."""


def planned(rows: Mapping[int, int]) -> Iterator[dict[str, float]]:
    """Each angle is that of the direction's projection on its own plane. Right and up are positive."""
    for vertical, reach in rows.items():
        for horizontal in range(-reach, reach + 1, STEP):
            right, up = tan(radians(horizontal)), tan(radians(vertical))
            yield {"theta": degrees(atan2(hypot(right, up), 1)), "phi": degrees(atan2(up, right)) % 360}


def _conventions(points: Columns) -> Array:
    """(3, 2, n): as projections, on a turntable that tilts, and on a tilting table that turns."""
    theta, phi = np.radians(points.theta), np.radians(points.phi)
    right, up, out = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    across, above = np.arctan2(right, out), np.arctan2(up, out)
    return np.degrees([[across, above], [across, np.arcsin(up)], [np.arcsin(right), above]])


def angles_of(points: Columns) -> Array:
    """(2, n) horizontal and vertical angles, in the convention that puts most on the method's rows."""
    each = _conventions(points)
    on_a_row = np.abs(each[:, 1, :, None] - list(WHITE_ROWS)).min(axis=-1) <= OFF
    return each[on_a_row.sum(axis=-1).argmax()]


def within(angles: Array, horizontal: float, vertical: float) -> Array:
    return (np.abs(angles[..., 0, :]) <= horizontal + OFF) & (np.abs(angles[..., 1, :]) <= vertical + OFF)


def in_range(points: Columns) -> Array:
    return np.asarray(within(_conventions(points), 45 + OVERSTEP, 20).any(axis=0))


def spanning(angles: Array, horizontal: int, vertical: int) -> Array:
    """Those within a rectangle and, on a side where none is on its edge, those just beyond."""
    chosen = within(angles, horizontal, vertical)
    for side in (-1, 1):
        if not (chosen & (side * angles[0] >= horizontal - OFF)).any():
            chosen = chosen | (within(angles, horizontal + OVERSTEP, vertical) & (side * angles[0] > 0))
    return chosen


def gaps(name: str, angles: Array, rows: Mapping[int, int]) -> Iterator[str]:
    def is_spanned(row: int, reach: int) -> bool:
        across = np.sort(np.append(angles[0, np.abs(angles[1] - row) <= OFF], [0] * (row == 0)))
        across = across[np.abs(across) <= reach + STEP - OFF]
        reaches = len(across) > 1 and min(-across[0], across[-1]) >= reach - OFF
        return bool(reaches and np.diff(across).max() <= STEP + 2 * OFF)

    if lacking := [f"{row}°" for row, reach in rows.items() if not is_spanned(row, reach)]:
        yield f"{name} does not span the row at {', '.join(lacking)} in steps of {STEP}° or less"
