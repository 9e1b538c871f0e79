"""Tolerance areas on a chromaticity diagram."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["distance_outside"]

_ON_THE_EDGE = 1e-9


def distance_outside(point: ArrayLike, corners: ArrayLike) -> float:
    """From a point to the nearest edge of a polygon: negative inside, and zero on the edge
    (EBU Tech 3325, annex 2). The corners go round it in either direction."""
    starts = np.asarray(corners, dtype=float) - np.asarray(point, dtype=float)
    ends = np.roll(starts, -1, axis=0)
    edges = ends - starts
    along = np.clip(-(starts * edges).sum(axis=1) / (edges**2).sum(axis=1), 0, 1)
    distance = float(np.hypot(*(starts + along[:, None] * edges).T).min())
    # Seen from inside, the edges add up to a full turn; from outside, to none.
    cross = starts[:, 0] * ends[:, 1] - starts[:, 1] * ends[:, 0]
    inside = abs(np.arctan2(cross, (starts * ends).sum(axis=1)).sum()) > np.pi
    return 0.0 if distance < _ON_THE_EDGE else -distance if inside else distance
