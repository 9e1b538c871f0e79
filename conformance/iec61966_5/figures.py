"""The standard's tables and plots."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, product, zip_longest
from typing import Any, Literal

import numpy as np

from pytest_display import Array, Axis, Display, Evidence, Plot, ScreenMap, Series, Spectrum, Table
from pytest_display.metrics.characterisation import interpolate_tone
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.spectral import resample

from .colours import PEAKS
from .curves import Ramp

TERMS = ("1", "R′", "G′", "B′", "R′G′", "G′B′", "B′R′", "R′G′B′")
_TABULATED_NM, _DRAWN_LEVELS, _MOST_LISTED = np.arange(380, 781, 5), np.linspace(0, 1, 65), 12


def _rows(names: Any, *columns: Array) -> list[list[Any]]:
    cells = np.column_stack(columns)
    shown = np.where(np.isnan(cells), np.array(None), cells).tolist()
    return [[name, *row] for name, row in zip(names, shown, strict=True)]


def _unit(evidence: Evidence, unit: str = "cd/m²") -> str:
    return unit if evidence.absolute else "relative"


def spectra(peaks: Evidence, found: Spectrum) -> Iterator[Plot | Table]:
    nm, title = found.wavelengths, f"Spectral radiance, {_unit(peaks, 'W/(sr·m²·nm)')}"
    series = [Series(name, nm, values, colour=name) for name, values in zip(PEAKS, found.values, strict=True)]
    yield Plot("Spectra", Axis("Wavelength, nm", (380, 780)), Axis(title), series)
    columns = ["Peak colour", *"XYZ"]
    yield Table(f"Tristimulus values, {_unit(peaks)}", columns, _rows(PEAKS, peaks.measured), [None, 2, 2, 2])

    grid = _TABULATED_NM[(nm[0] <= _TABULATED_NM) & (nm[-1] >= _TABULATED_NM)]
    interpolated = np.abs(grid[:, None] - nm).min(axis=1) > 0.01
    names = [f"{each}*" if mark else each for each, mark in zip(grid.tolist(), interpolated, strict=True)]
    # In two halves side by side, so that it fits a page.
    rows, half = _rows(names, resample(nm, found.values, grid).T), (len(grid) + 1) // 2
    folded = [left + right for left, right in zip_longest(rows[:half], rows[half:], fillvalue=[None] * 5)]
    caption = "Every 5 nm. The plot has every measured wavelength."
    caption += " * Interpolated linearly, and not measured." * bool(interpolated.any())
    yield Table(title, ["nm", *PEAKS] * 2, folded, [0, 6, 6, 6, 6] * 2, caption)


def primaries(xyz: Array, s: Array) -> Iterator[Plot | Table]:
    places, columns = xy(xyz), ["Peak colour", "100·X′", "100·Y′", "100·Z′", "x", "y"]
    rows = _rows(PEAKS, 100 * xyz / xyz[3, 1], places)
    yield Table("Normalised peak colours", columns, rows, [None, 2, 2, 2, 4, 4])
    yield Table("Matrix S", ["", *"RGB"], _rows(("X′", "Y′", "Z′"), s), [None, 4, 4, 4])
    triangle = Series("", places[[0, 1, 2, 0], 0], places[[0, 1, 2, 0], 1], "guide")
    points = [Series(name, [x], [y], "points", name) for name, (x, y) in zip(PEAKS, places, strict=True)]
    yield Plot("Peak colours", Axis("x"), Axis("y"), [triangle, *points], equal=True, locus="xy")


def tone(ramps: list[Ramp]) -> Iterator[Plot | Table]:
    """Figure 5 and its table."""
    levels = np.union1d(_DRAWN_LEVELS, [ramp.levels[1] for ramp in ramps])
    curves = [
        (ramp, f"{ramp.name} {letter}", values, interpolate_tone((ramp.levels, values), levels))
        for ramp, (at, letter) in product(ramps, enumerate("XYZ"))
        if np.isfinite(values := ramp.measured[:, at]).all()
    ]
    for title, log in (("Tone curves", False), ("Tone curves, log-log", True)):
        series = []
        for ramp, label, values, drawn in curves:
            for name, x, y in (("", levels, drawn), (label, ramp.levels, values)):
                shown = (x >= ramp.levels[1]) & (y > 0) if log else slice(None)
                series.append(Series(name, x[shown], y[shown], "points" if name else "line", ramp.name))
        caption = "The lines are the interpolated curves."
        caption += " Black, and any value of zero or less, cannot be drawn here: see the table." * log
        yield Plot(
            title,
            Axis("Normalised input", log=log),
            Axis("Normalised output", log=log),
            series,
            caption=caption,
        )

    codes = np.unique(np.concatenate([ramp.codes for ramp in ramps]))
    cells = np.full((3, len(codes), 3), np.nan)
    for channel, ramp in enumerate(ramps):
        cells[channel, np.searchsorted(codes, ramp.codes)] = ramp.measured
    columns = ["Code", *(f"{ramp.name} {letter}" for ramp in ramps for letter in "XYZ")]
    yield Table("Normalised tone readings", columns, _rows(codes.tolist(), *cells), [0, *[4] * 9])


def inter_channel(t: Array, colours: Evidence, measured: Array, errors: Array) -> Iterator[Table]:
    yield Table("Matrix T", ["", *TERMS], _rows("RGB", t), [None, *[4] * 8])
    numbers = {at: number for number, at in enumerate(colours.covering.tolist(), 1)}
    rows = _rows(map(numbers.get, range(len(colours))), colours.rgb, measured, errors)
    columns = ["No.", *"RGB", "X′", "Y′", "Z′", "Fit, ΔE00"]
    yield Table("Normalised readings of the colours", columns, rows, [0, 0, 0, 0, 4, 4, 4, 2])


def model_errors(codes: Array, errors: Array) -> Table:
    rows = np.column_stack([codes, errors])[np.argsort(-errors)[:_MOST_LISTED]].tolist()
    caption = f"Mean ΔE00 {errors.mean():.2f} over {len(errors)} readings, the worst first."
    return Table("The model on readings outside its fit", [*"RGB", "ΔE00"], rows, [0, 0, 0, 2], caption)


def uniformity(
    names: list[str], points: Evidence, differences: list[Array], display: Display
) -> Iterator[Table | ScreenMap]:
    columns = ["Point", "Δu′", "Δv′", "Δu′v′", "ΔL*", "ΔC*ab"]
    yield Table("Differences from the centre", columns, _rows(names, *differences), [None, 4, 4, 4, 2, 2])
    numbers, caption = (
        [name * name.isdecimal() for name in names],
        "Against the centre, as the viewer sees it.",
    )
    for title, values, unit in (
        ("Chromaticity", differences[1], "Δu′v′"),
        ("Lightness", differences[2], "ΔL*"),
    ):
        read = ~np.isnan(values)
        shown = [*compress(numbers, read)]
        yield ScreenMap(
            title, points.position[read], values[read], unit, display.aspect, None, shown, caption
        )


def _white_along(
    title: str,
    axis: Axis,
    at: Array,
    white: Evidence,
    span: tuple[float, float],
    style: Literal["line", "marked"],
) -> Iterator[Plot]:
    """The pair of plots that clauses 12 and 14 share."""
    luminance = Axis(f"Luminance, {_unit(white)}", span)
    yield Plot(f"{title}: luminance", axis, luminance, [Series("", at, white.luminance, style)])
    if white.has_colour.any():
        series = [
            Series(name, at, each, style) for name, each in zip("xy", xy(white.measured).T, strict=True)
        ]
        yield Plot(f"{title}: chromaticity", axis, Axis("Chromaticity", (0.2, 0.4)), series)


def stability(title: str, log: Evidence, span: tuple[float, float]) -> Iterator[Plot]:
    return _white_along(title, Axis("Time since power-on, min"), log.time_s / 60, log, span, "line")


def area_ratio(windows: Evidence) -> Iterator[Plot | Table]:
    span = (0, 1.1 * windows.luminance.max())
    yield from _white_along("Area ratio", Axis("Area, %", (0, 100)), windows.area, windows, span, "marked")
    rows = _rows(windows.area.tolist(), windows.luminance, xy(windows.measured))
    yield Table(
        "White against area", ["Area, %", f"Luminance, {_unit(windows)}", "x", "y"], rows, [1, 2, 4, 4]
    )


def reflection(screen: Evidence, standard: Evidence, beta_p: float, beta_s: Array) -> Table:
    pairs = zip(product(screen.luminance, standard.luminance), beta_s.flat, strict=True)
    columns = [f"Lp, {_unit(screen)}", f"Ls, {_unit(screen)}", "βp", "βs, %"]
    return Table(
        "Surface reflection", columns, [[l_p, l_s, beta_p, each] for (l_s, l_p), each in pairs], [2, 2, 3, 2]
    )
