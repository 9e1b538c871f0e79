"""Clauses 7 and 8: the peak colours, their spectra, and the matrix S."""

from __future__ import annotations

import numpy as np

from pytest_display import MEASURE, Claim, Evidence, Judge, NotMeasured, Untrustworthy, requirement
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.temperature import cct_duv

from . import figures, scopes
from .colours import PEAKS, PRIMARIES
from .curves import matrix_s


@requirement(
    "iec61966-5.spectra",
    clause="7",
    level=MEASURE,
    unit="nm",
    evidence={"peaks": scopes.peaks},
    open_points=["spectra"],
)
def test_spectra(peaks: Evidence, claim: Claim, judge: Judge) -> None:
    """The spectral radiance and XYZ of peak red, green, blue and white. The value is the wavelength at
    which each primary is strongest."""
    if not (spectra := peaks.spectra) or len(nm := spectra.wavelengths) < 2:
        raise NotMeasured("needs the spectra of red, green, blue and white, from a spectral meter")
    strongest = nm[spectra.values.argmax(axis=-1)]
    judge({name: strongest[..., at] for at, name in enumerate(PRIMARIES)})

    step = np.diff(nm).max().round(2)
    if nm[0] > 380 or nm[-1] < 780 or step > 5:
        short = f"spectra cover {nm[0]:g} to {nm[-1]:g} nm in steps of {step:g}, not 380 to 780 in steps of 5"
        too_poor = nm[0] > 400 or nm[-1] < 700 or step > 10
        judge.gap(f"the {short}") if too_poor or claim.strict else judge.deviation(f"The {short}.")
    judge.draw(figures.spectra, peaks, spectra)


@requirement(
    "iec61966-5.primaries",
    clause="8",
    level=MEASURE,
    evidence={"peaks": scopes.peaks},
    across_sweeps=True,
    open_points=["tables"],
)
def test_primaries(peaks: Evidence, judge: Judge) -> None:
    """The matrix S, whose columns are red, green and blue, scaled so that they add up to white with
    Y' = 1. Its rows are X, Y and Z."""
    judge(s := matrix_s(peaks), at="S")

    judge.detail("white luminance", peaks.luminance[..., 3], "cd/m²")
    for at, name in enumerate(PEAKS):
        judge.detail(f"{name} xy", xy(peaks.xyz[..., at, :]))
    judge.draw(figures.primaries, peaks.xyz, s)


@requirement(
    "iec61966-5.white",
    clause="8.3",
    level=MEASURE,
    unit="K",
    evidence={"white": scopes.white},
    chromaticity_only=True,
    across_sweeps=True,
    open_points=["tables"],
)
def test_white(white: Evidence, judge: Judge) -> None:
    """The correlated colour temperature of peak white, by Robertson's method, and its Duv."""
    (kelvin, duv), (x, y) = cct_duv(white.xyz).T, xy(white.xyz).T
    if np.isnan(kelvin).all():
        cause = f"white, at x, y = {x:.4f}, {y:.4f}, is too far from the Planckian locus to have a CCT"
        raise Untrustworthy(cause, remedy="Check that this reading is of white, and its columns' order.")
    judge(kelvin, at="white")
    judge.detail("Duv", duv)
    judge.detail("x", x)
    judge.detail("y", y)
