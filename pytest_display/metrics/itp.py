"""The colour difference for HDR, ΔE ITP (ITU-R BT.2124). Light is in cd/m²."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.colorimetry import Array
from pytest_display.metrics.transfer import pq_level

__all__ = ["delta_e_itp", "itp"]


@cache
def _matrices() -> tuple[Array, Array]:
    models = colour_science().models
    to_rgb = models.RGB_COLOURSPACE_BT2020.matrix_XYZ_to_RGB
    to_itp = models.rgb.ictcp.MATRIX_ICTCP_LMS_P_TO_ICTCP * np.array([[1], [0.5], [1]])
    return (models.rgb.ictcp.MATRIX_ICTCP_RGB_TO_LMS @ to_rgb).T, to_itp.T


def itp(xyz: ArrayLike) -> Array:
    """I, T and P. A colour outside BT.2020 keeps its negative R, G or B: only L, M and S stop at zero."""
    to_lms, to_itp = _matrices()
    return pq_level(np.asarray(xyz, dtype=float) @ to_lms) @ to_itp


def delta_e_itp(xyz: ArrayLike, reference: ArrayLike) -> Array:
    """One unit is about the least visible difference."""
    return np.asarray(720 * np.linalg.norm(itp(xyz) - itp(reference), axis=-1))
