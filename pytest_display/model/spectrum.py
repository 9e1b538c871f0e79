"""Spectral radiance."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_display.model.signal import Array


@dataclass(frozen=True, eq=False)
class Spectrum:
    """W/(sr·m²·nm) at rising wavelengths in nm. ``values`` is one spectrum, or one a row."""

    wavelengths: Array
    values: Array
