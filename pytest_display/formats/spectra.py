"""Brings a file's spectra to W/(sr·m²·nm), by the luminance that it gives for the same readings."""

from __future__ import annotations

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.metrics.spectral import tristimulus
from pytest_display.model.signal import Array
from pytest_display.model.spectrum import Spectrum

_AGREEMENT = 0.05


def checked_spectra(spectra: Spectrum, luminance: Array, findings: Findings) -> Spectrum:
    """``spectra`` are in W/(sr·m²·nm) if the file follows its format."""
    with np.errstate(all="ignore"):
        integrated = tristimulus(spectra.wavelengths, spectra.values)[:, 1]
    both = np.isfinite(integrated) & (integrated > 1e-30) & (luminance > 0)
    if not both.any():
        findings.assume("Spectra are taken as W/(sr·m²·nm); the file has no luminance to check them by.")
        return spectra
    bright = both & (luminance >= luminance[both].max() / 10)
    ratio = float(np.median(luminance[bright] / integrated[bright]))
    step = float(np.median(np.diff(spectra.wavelengths)))
    units = {"": 1, "in mW": 1e-3, "in µW/cm²": 1e-2, "per band": 1 / step, "in mW per band": 1e-3 / step}
    for unit, factor in units.items():
        if abs(ratio / factor - 1) < _AGREEMENT:
            if unit:
                findings.assume(f"By their luminance, the spectra are {unit}; converted to W/(sr·m²·nm).")
            return Spectrum(spectra.wavelengths, spectra.values * factor)
    findings.warn(
        f"the spectra give {1 / ratio:.3g} times the file's own luminance, which fits no usual unit. "
        "They were scaled to that luminance."
    )
    return Spectrum(spectra.wavelengths, spectra.values * ratio)
