"""What a screen reflects of the light around it (IEC 62715-5-1, clause 7)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.colorimetry import Array
from pytest_display.metrics.spectral import observer, resample

__all__ = ["daylight", "has_lines", "reflection_weights"]

_AROUND_NM = np.arange(-15.0, 16.0)


def reflection_weights(wavelengths: ArrayLike, power: ArrayLike) -> Array:
    """Multiplies a spectral reflectance into the XYZ that it reflects of an illuminant, in cd/m² for each lx.

    ``power`` is on any scale. A perfect diffuser gives Y = 1/π (7.3).
    """
    grid = np.asarray(wavelengths, dtype=float)
    weights = observer(grid) * (np.gradient(grid) * np.asarray(power, dtype=float))[:, None]
    return np.asarray(weights / weights[:, 1].sum() / np.pi)


def daylight(kelvin: float, wavelengths: ArrayLike) -> Array:
    """The relative power of CIE daylight, E0 + M1·E1 + M2·E2, from 4000 to 25 000 K (CIE 15)."""
    if not 4000 <= kelvin <= 25_000:
        raise ValueError(f"daylight is defined from 4000 to 25 000 K, and not at {kelvin:g} K")
    colour = colour_science()
    table = colour.sd_CIE_illuminant_D_series(
        colour.temperature.CCT_to_xy_CIE_D(kelvin), M1_M2_rounding=False
    )
    return resample(table.wavelengths, table.values, wavelengths)


def has_lines(wavelengths: ArrayLike, power: ArrayLike) -> bool:
    """Whether a lamp has a narrow peak, as a discharge lamp has: over 1.75 times the median within 15 nm, and
    above it by a tenth of the highest band. Daylight, tungsten and white LEDs have none."""
    bands, values = np.asarray(wavelengths, dtype=float), np.asarray(power, dtype=float)
    around = np.median(np.interp(bands[:, None] + _AROUND_NM, bands, values), axis=1)
    return bool(((values > 1.75 * around) & (values - around > 0.1 * values.max())).any())
