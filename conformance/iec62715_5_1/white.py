"""Clause 6.4: the colour temperature of a white."""

from __future__ import annotations

from pytest_display import Array
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.temperature import cct_polynomial

# Outside this range the cubic no longer follows the Planckian locus.
KELVINS = (2000, 25_000)


def temperature(xyz: Array) -> float | None:
    """None for a colour that is too far from white to have one."""
    kelvin = float(cct_polynomial(xy(xyz)))
    return kelvin if KELVINS[0] <= kelvin <= KELVINS[1] else None
