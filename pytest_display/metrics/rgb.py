"""RGB spaces, and adaptation from one white to another."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.colorimetry import Array

__all__ = ["bradford", "matrix_to_xyz"]


@cache
def matrix_to_xyz(primaries: tuple[tuple[float, float], ...], white: tuple[float, float]) -> Array:
    """From linear R, G and B to XYZ with white at Y = 1. Its columns are the primaries, given as x and y."""
    matrix = np.asarray(colour_science().normalised_primary_matrix(np.array(primaries), np.array(white)))
    matrix.flags.writeable = False
    return matrix


def bradford(xyz: ArrayLike, white: ArrayLike, to: ArrayLike) -> Array:
    """The colours that look under the white ``to`` as these do under ``white``."""
    cones = colour_science().adaptation.CAT_BRADFORD.T
    gains = (np.asarray(to, dtype=float) @ cones) / (np.asarray(white, dtype=float) @ cones)
    return np.asarray((np.asarray(xyz, dtype=float) @ cones * gains) @ np.linalg.inv(cones))
