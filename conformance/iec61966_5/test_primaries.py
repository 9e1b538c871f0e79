"""Clauses 7 and 8: the peak colours, their spectra, and the matrix S."""

from __future__ import annotations

from itertools import zip_longest

import numpy as np

from pytest_display import (
    MEASURE,
    Axis,
    Display,
    Judge,
    Plot,
    Readings,
    Series,
    Spectrum,
    Stimulus,
    Table,
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.spectral import resample
from pytest_display.metrics.temperature import cct_duv

from .charts import Chart, Charts
from .colours import PEAKS, PRIMARIES, patches, peaks
from .tables import matrix_s

TABULATED_NM = np.arange(380, 781, 5)


def peak_colours(display: Display) -> list[Stimulus]:
    return patches(display, peaks(display.signal))


@requirement("iec61966-5.spectra", clause="7", level=MEASURE, unit="nm", needs=peak_colours)
def test_spectra(readings: Readings, display: Display, judge: Judge) -> None:
    """The spectral radiance and XYZ of peak red, green, blue and white. The value is the wavelength at
    which each primary is strongest."""
    chart = Charts(readings, display).peaks
    stimuli = chart.stimuli(peaks(display.signal))
    xyz = chart.readings.xyz(stimuli)
    spectra = {name: chart.readings.spectrum(each) for name, each in zip(PEAKS, stimuli, strict=True)}
    judge({name: spectra[name].wavelengths[spectra[name].values.argmax()] for name in PRIMARIES})
    chart.mind_the_patch(judge)
    if not judge.shows:
        return

    radiance, unit = ("W/(sr·m²·nm)", "cd/m²") if readings.absolute else ("relative", "relative")
    series = [Series(name, each.wavelengths, each.values, colour=name) for name, each in spectra.items()]
    judge.show(
        Plot("Spectra", Axis("Wavelength, nm", (380, 780)), Axis(f"Spectral radiance, {radiance}"), series),
        Table(
            f"Tristimulus values, {unit}",
            ["Peak colour", *"XYZ"],
            [[name, *row] for name, row in zip(PEAKS, xyz.tolist(), strict=True)],
            [None, 2, 2, 2],
        ),
        spectral_table(f"Spectral radiance, {radiance}", list(spectra.values())),
    )


def spectral_table(title: str, spectra: list[Spectrum]) -> Table:
    """In two halves side by side, so that it fits a page."""
    first, last = max(each.wavelengths[0] for each in spectra), min(each.wavelengths[-1] for each in spectra)
    grid = TABULATED_NM[(first <= TABULATED_NM) & (last >= TABULATED_NM)]
    rows = np.transpose([grid, *(resample(each.wavelengths, each.values, grid) for each in spectra)]).tolist()
    half = (len(rows) + 1) // 2
    folded = [left + right for left, right in zip_longest(rows[:half], rows[half:], fillvalue=[None] * 5)]
    caption = "Every 5 nm. The plot has every measured wavelength."
    return Table(title, ["nm", *PEAKS] * 2, folded, [0, 6, 6, 6, 6] * 2, caption)


@requirement(
    "iec61966-5.primaries",
    clause="8",
    level=MEASURE,
    needs=peak_colours,
    across_sweeps=True,
    open_points=["tables"],
)
def test_primaries(readings: Readings, display: Display, judge: Judge) -> None:
    """The matrix S, whose columns are red, green and blue, scaled so that they add up to white with
    Y' = 1. Its rows are X, Y and Z."""
    chart = peak_chart(readings, display, judge)
    s, xyz = matrix_s(chart)
    judge(s, at="S")

    judge.detail("white luminance", xyz[3, 1], "cd/m²")
    chromaticity = xy(xyz)
    for name, point in zip(PEAKS, chromaticity, strict=True):
        judge.detail(f"{name} xy", point)
    figures = np.column_stack([100 * xyz / xyz[3, 1], chromaticity]).tolist()
    triangle = chromaticity[[0, 1, 2, 0]]
    series = [Series("", triangle[:, 0], triangle[:, 1], "guide")] + [
        Series(name, [x], [y], "points", name) for name, (x, y) in zip(PEAKS, chromaticity, strict=True)
    ]
    judge.show(
        Table(
            "Normalised peak colours",
            ["Peak colour", "100·X′", "100·Y′", "100·Z′", "x", "y"],
            [[name, *row] for name, row in zip(PEAKS, figures, strict=True)],
            [None, 2, 2, 2, 4, 4],
        ),
        Table(
            "Matrix S",
            ["", "R", "G", "B"],
            [[f"{name}′", *row] for name, row in zip("XYZ", s.tolist(), strict=True)],
            [None, 4, 4, 4],
        ),
        Plot("Peak colours", Axis("x"), Axis("y"), series, equal=True, locus="xy"),
    )


@requirement(
    "iec61966-5.white",
    clause="8.3",
    level=MEASURE,
    unit="K",
    needs=lambda display: patches(display, [display.signal.colour("white")]),
    across_sweeps=True,
    open_points=["tables"],
)
def test_white(readings: Readings, display: Display, judge: Judge) -> None:
    """The correlated colour temperature of peak white, by Robertson's method, and its Duv."""
    (white,) = peak_chart(readings, display, judge).xyz([display.signal.colour("white")])
    (kelvin, duv), (x, y) = cct_duv(white), xy(white)
    if np.isnan(kelvin):
        cause = f"white, at x, y = {x:.4f}, {y:.4f}, is too far from the Planckian locus to have a CCT"
        raise Untrustworthy(cause, remedy="Check that this reading is of white, and its columns' order.")
    judge(kelvin, at="white")
    judge.detail("Duv", duv)
    judge.detail("x", x)
    judge.detail("y", y)


def peak_chart(readings: Readings, display: Display, judge: Judge) -> Chart:
    charts = Charts(readings, display)
    chart = charts.peaks
    chart.mind_the_patch(judge)
    if (rivals := sum(each.by_the_method and each.peaks_held >= chart.peaks_held for each in charts.all)) > 1:
        judge.note(f"{rivals} sweeps hold these readings. Only the one named as the source is used.")
    return chart
