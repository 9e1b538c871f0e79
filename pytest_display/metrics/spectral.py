"""Spectra: the 2° observer, illuminants and tristimulus values (CIE 15)."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.colorimetry import Array

__all__ = ["illuminant", "observer", "resample", "tristimulus"]

LUMINOUS_EFFICACY = 683.0


@cache
def _observer_table() -> tuple[Array, Array]:
    table = colour_science().MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
    return table.wavelengths, table.values.T


def resample(wavelengths: ArrayLike, values: ArrayLike, onto: ArrayLike) -> Array:
    """Linear interpolation along the last axis; zero outside the measured range."""
    known, wanted = np.asarray(wavelengths, dtype=float), np.asarray(onto, dtype=float)
    rows = np.asarray(values, dtype=float)
    upper = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    share = (wanted - known[upper - 1]) / (known[upper] - known[upper - 1])
    mixed = rows[..., upper - 1] * (1 - share) + rows[..., upper] * share
    return np.where((wanted >= known[0] - 1e-9) & (wanted <= known[-1] + 1e-9), mixed, 0.0)


def observer(wavelengths: ArrayLike) -> Array:
    """The CIE 1931 colour-matching functions, one row a wavelength."""
    return resample(*_observer_table(), wavelengths).T


def tristimulus(wavelengths: ArrayLike, radiance: ArrayLike) -> Array:
    """XYZ in cd/m² of spectral radiance in W/(sr·m²·nm), along the last axis."""
    grid = np.asarray(wavelengths, dtype=float)
    weights = observer(grid) * np.gradient(grid)[:, None]
    return np.asarray(LUMINOUS_EFFICACY * np.asarray(radiance, dtype=float) @ weights)


def illuminant(name: str, wavelengths: ArrayLike) -> Array:
    """The relative power of a CIE illuminant, such as "A", "D50", "D65" or "D75"."""
    table = colour_science().SDS_ILLUMINANTS[name]
    return resample(table.wavelengths, table.values, wavelengths)
