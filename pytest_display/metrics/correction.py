"""Correcting a colorimeter to a reference meter (ASTM E1455; Ohno and Hardis's four-colour method)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics.colorimetry import Array

__all__ = ["corrected", "four_colour_matrix"]

_WORST_CONDITION = 1e3


def corrected(xyz: ArrayLike, matrix: ArrayLike) -> Array:
    """Readings along the last axis, each multiplied as a column vector."""
    return np.asarray(np.asarray(xyz, dtype=float) @ np.asarray(matrix, dtype=float).T)


def four_colour_matrix(measured: ArrayLike, reference: ArrayLike) -> Array:
    """The matrix that gives all four colours the reference's chromaticity, and white its luminance.

    Both arguments are the XYZ of white, red, green and blue, one a row. The primaries' luminances play no
    part, so drift and flicker between the two meters' readings do no harm.
    """
    return np.asarray(_primaries(reference) @ np.linalg.inv(_primaries(measured)))


def _primaries(readings: ArrayLike) -> Array:
    """The primaries as columns, scaled so that they add up to white."""
    colours = np.asarray(readings, dtype=float)
    if colours.shape[-2:] != (4, 3) or not np.isfinite(colours).all() or (colours.sum(axis=-1) <= 0).any():
        raise ValueError("white, red, green and blue must each have an X, Y and Z with light in it")
    chromaticities = (colours / colours.sum(axis=-1, keepdims=True))[..., 1:, :].swapaxes(-1, -2)
    if (np.linalg.cond(chromaticities) > _WORST_CONDITION).any():
        raise ValueError("red, green and blue lie on one line")
    shares = np.linalg.solve(chromaticities, colours[..., 0, :, None]).swapaxes(-1, -2)
    if (shares <= shares.max(axis=-1, keepdims=True) / _WORST_CONDITION).any():
        raise ValueError("white does not lie inside the triangle of red, green and blue")
    return np.asarray(chromaticities * shares)
