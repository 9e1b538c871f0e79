"""Tolerance areas and gamut triangles on a chromaticity diagram."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics.colorimetry import Array

__all__ = ["area", "coverage", "distance_outside"]

_ON_THE_EDGE = 1e-9


def distance_outside(point: ArrayLike, corners: ArrayLike) -> Any:
    """From each point to the nearest edge of a polygon: negative inside, and zero on the edge
    (EBU Tech 3325, annex 2). The corners go round it in either direction."""
    starts = np.asarray(corners, dtype=float) - np.asarray(point, dtype=float)[..., None, :]
    ends = np.roll(starts, -1, axis=-2)
    edges = ends - starts
    along = np.clip(-(starts * edges).sum(axis=-1) / (edges**2).sum(axis=-1), 0, 1)
    distance = np.linalg.norm(starts + along[..., None] * edges, axis=-1).min(axis=-1)
    # Seen from inside, the edges add up to a full turn; from outside, to none.
    cross = starts[..., 0] * ends[..., 1] - starts[..., 1] * ends[..., 0]
    inside = np.abs(np.arctan2(cross, (starts * ends).sum(axis=-1)).sum(axis=-1)) > np.pi
    signed = np.where(distance < _ON_THE_EDGE, 0.0, np.where(inside, -distance, distance))
    return signed if signed.ndim else float(signed)


def area(corners: ArrayLike) -> Array:
    """Of polygons whose corners lie along the last axis but one."""
    return np.abs(_signed_area(np.asarray(corners, dtype=float)))


def coverage(triangle: ArrayLike, target: ArrayLike) -> Array:
    """The share of ``target`` that lies inside ``triangle``, from 0 to 1. Each is three corners, in either
    direction, with any leading axes. NaN where a corner is unknown or the target has no area."""
    shape, edges = np.broadcast_arrays(np.asarray(triangle, dtype=float), np.asarray(target, dtype=float))
    whole = _signed_area(edges)
    for at in range(3):
        start, end = edges[..., at, None, :], edges[..., (at + 1) % 3, None, :]
        shape = _clipped(shape, start, (end - start) * np.sign(whole)[..., None, None])
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.minimum(area(shape) / np.where(whole == 0, np.nan, np.abs(whole)), 1.0)


def _cross(one: Array, other: Array) -> Array:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _signed_area(corners: Array) -> Array:
    return _cross(corners, np.roll(corners, -1, axis=-2)).sum(axis=-1) / 2


def _clipped(corners: Array, start: Array, along: Array) -> Array:
    """The part to the left of a line. A corner beyond it moves onto the line, where it adds no area,
    so that every polygon keeps the same number of corners."""
    depth = _cross(along, corners - start)[..., None]
    following, its_depth = np.roll(corners, -1, axis=-2), np.roll(depth, -1, axis=-2)
    kept = np.where(depth < 0, start, corners)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = corners + (following - corners) * (depth / (depth - its_depth))
    onward = np.where((depth < 0) != (its_depth < 0), crossing, kept)
    return np.stack([kept, onward], axis=-2).reshape(*corners.shape[:-2], -1, 2)
