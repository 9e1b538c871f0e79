"""A readings table's XYZ, from whichever of X,Y,Z, x,y,Y, u',v',Y, Y and spectra it has."""

from __future__ import annotations

from itertools import product

import numpy as np

from pytest_display.formats.spectra import checked_spectra
from pytest_display.formats.tables.context import stated_scale
from pytest_display.formats.tables.headings import RELATIVE_UNITS
from pytest_display.formats.tables.layout import FEWEST_BANDS, Column
from pytest_display.formats.tables.table_cells import Cells
from pytest_display.metrics.colorimetry import xyz_from_uv, xyz_from_xy
from pytest_display.metrics.spectral import tristimulus
from pytest_display.model.signal import Array
from pytest_display.model.spectrum import Spectrum

_MOST_REPEATS = 8
_LUMINANCE = "Head the columns X,Y,Z or x,y,Y or u',v',Y or Y, or name them with a columns: map."


def read_light(cells: Cells) -> tuple[Array, Spectrum | None]:
    spectra = _spectra(cells)
    xyz, luminance = _colorimetry(cells)
    light = (column.heading for name in ("x", "y", "z", "Lv") for column in cells.layout.named(name))
    if luminance and not any(heading.unit and heading.scale for heading in light):
        xyz *= stated_scale(cells, luminance, np.fmax.reduce(xyz[:, 1]))
    if spectra:
        spectra = checked_spectra(spectra, xyz[:, 1], cells.findings)
        wanting = np.isnan(xyz[:, 0]) & ~np.isnan(spectra.values[:, 0])
        if wanting.any():
            cells.findings.assume(
                "Where a row has no X,Y,Z, they come from its spectrum (CIE 1931 observer)."
            )
            integrated, given = tristimulus(spectra.wavelengths, spectra.values[wanting]), xyz[wanting, 1:2]
            share = given / integrated[:, 1:2]
            xyz[wanting] = integrated * np.where(np.isfinite(share), share, 1)
    if luminance:
        cells.numbers.filled(luminance.index, xyz[:, 1])
        if luminance.heading.unit in RELATIVE_UNITS or "%" in cells.table.columns[luminance.index]:
            cells.findings.mark_relative(f"{cells.table.title(luminance.index)} has no absolute unit")
    elif cells.layout.is_colour_only and not spectra:
        names = ("u'", "v'") if cells.layout.named("u'") and cells.layout.named("v'") else ("x", "y")
        first, second = filter(None, map(cells.one, names))
        cells.numbers.filled(first.index, cells.values(first))
        xyz = _from_chromaticity(cells, (first, second), np.ones(cells.count))
        cells.findings.mark_relative("The table has chromaticities and no luminance")
    elif not spectra:
        raise cells.table.error(
            "the file holds no readings: no column gives a luminance",
            f"{_LUMINANCE} For chromaticity alone, map Y: null.",
        )
    elif (empty := np.isnan(xyz[:, 1])).any():
        raise cells.table.error("this row has no reading", "Fill it in, or remove it.", int(np.argmax(empty)))
    return xyz, spectra


def _spectra(cells: Cells) -> Spectrum | None:
    bands = sorted(
        (c for c in cells.layout.columns if c.heading.wavelength), key=lambda c: c.heading.wavelength
    )
    if len(bands) < FEWEST_BANDS:
        return None
    wavelengths = np.array([band.heading.wavelength for band in bands])
    if not (steps := np.diff(wavelengths)).all():
        raise cells.table.error(f"{wavelengths[np.argmin(steps)]:g} nm has two columns", "Remove one.")
    even = np.linspace(wavelengths[0], wavelengths[-1], len(bands))
    if not (wavelengths % 1).any() and np.abs(even - wavelengths).max() < 0.5:
        wavelengths = even  # Headings such as 380, 383, 387 are rounded.
    values = np.column_stack([cells.values(band) for band in bands])
    gaps = np.isnan(values) & ~np.isnan(values).all(axis=1, keepdims=True)
    for bad, cause in ((gaps, "leaves a gap in the spectrum"), (np.abs(values) > 1e15, "is not a radiance")):
        if bad.any():
            row, band = np.argwhere(bad)[0]
            raise cells.table.cell_error(bands[band].index, row, cause, "Correct it, or remove the row.")
    return Spectrum(wavelengths, values)


def _colorimetry(cells: Cells) -> tuple[Array, Column | None]:
    """XYZ with NaN for what is missing, and the column that gave the luminance."""
    xs, ys, zs, lvs = (
        [column for column in cells.candidates(name) if not cells.is_empty(column)][:_MOST_REPEATS]
        for name in ("x", "y", "z", "Lv")
    )
    if lvs or cells.layout.named("u'"):
        xs, ys, zs = ([c for c in letters if c.heading.scale is not None] for letters in (xs, ys, zs))
    if triple := _tristimulus_columns(cells, xs, ys, zs, lvs):
        xyz = _from_tristimulus(cells, triple, [xs, ys + lvs, zs])
        xs, ys = ([c for c in letters if c not in triple and _is_fraction(cells, c)] for letters in (xs, ys))
        if xs and ys and (blank := np.isnan(xyz[:, 0]) & ~np.isnan(cells.values(xs[0]))).any():
            xyz[blank] = _from_chromaticity(cells, (xs[0], ys[0]), np.where(blank, xyz[:, 1], 0))[blank]
        return xyz, triple[1]
    pair = _xy_columns(cells, xs, ys, lvs) if xs and ys else None
    luminances = [column for column in ys + lvs if not pair or column != pair[1]]
    if pair and len(xs) > 1:
        luminances = [column for column in luminances if not _is_repeat(cells, column, pair[1])]
    if not luminances:
        return np.full((cells.count, 3), np.nan), None
    first, *repeats = luminances
    for other in repeats:
        cells.require_agreement(first, other)
    luminance = cells.values(first)
    u, v = cells.one("u'"), cells.one("v'")
    if pair:
        return _from_chromaticity(cells, pair, luminance), first
    if u and v:
        return _from_chromaticity(cells, (u, v), luminance), first
    if lone := next(filter(None, (*xs, *zs, u, v)), None):
        raise cells.table.error(f"{cells.table.title(lone.index)} lacks its fellow columns", _LUMINANCE)
    if {"u", "v"} <= {heading.lower() for heading in cells.table.headings}:
        cause = "u and v are ambiguous: they may be CIE 1960 u,v or CIE 1976 u',v'"
        raise cells.table.error(cause, "Head them u' and v' if they are CIE 1976; else convert them.")
    return np.column_stack([luminance * np.nan, luminance, luminance * np.nan]), first


def _is_repeat(cells: Cells, first: Column, other: Column) -> bool:
    return cells.table.columns[first.index] == cells.table.columns[other.index]


def _is_fraction(cells: Cells, column: Column) -> bool:
    return not column.heading.unit and not (cells.values(column) > 1).any()


def _tristimulus_columns(
    cells: Cells, xs: list[Column], ys: list[Column], zs: list[Column], lvs: list[Column]
) -> tuple[Column, ...] | None:
    """Letter case decides only where the header has both Y and y. Else the values and the order do."""
    if len({column.heading.capital for column in ys}) > 1:
        xs, ys, zs = ([column for column in letters if column.heading.capital] for letters in (xs, ys, zs))
    triples = list(product(xs, ys or lvs, zs))
    for x, y, z in [triple for triple in triples if all(_is_fraction(cells, c) for c in triple)]:
        total = cells.values(x) + cells.values(y) + cells.values(z)
        if (total > 0).any() and (np.abs(total[total > 0] - 1) < 0.003).all():
            triples = [triple for triple in triples if triple[0] != x and triple[2] != z]
    if lvs and len(ys) == 1 and triples and _is_fraction(cells, ys[0]) and not _is_fraction(cells, xs[0]):
        return xs[0], lvs[0], zs[0]

    def unlikeliness(triple: tuple[Column, ...]) -> tuple[int, int]:
        x, y, z = (column.index for column in triple)
        return sum(_is_fraction(cells, column) for column in triple), abs(x - y) + abs(y - z)

    return min(triples, key=unlikeliness, default=None)


def _from_tristimulus(cells: Cells, triple: tuple[Column, ...], rivals: list[list[Column]]) -> Array:
    # One heading's unit holds for all three, and Lv's too if Lv repeats Y digit for digit.
    twins = [column for column in rivals[1] if _is_repeat(cells, column, triple[1])]
    stated = next((column.heading for column in (*triple, *twins) if column.heading.unit), None)
    values = [cells.values(column) for column in triple]
    factors = [(stated.scale or 1) if stated and not column.heading.unit else 1 for column in triple]
    for column, others, factor in zip(triple, rivals, factors, strict=True):
        for other in others:
            is_chromaticity = other.heading.name != "Lv" and _is_fraction(cells, other)
            if not (_is_repeat(cells, column, other) or is_chromaticity):
                cells.require_agreement(column, other, factor)
    _refuse_half(cells, triple[0], triple[2])
    return np.column_stack(values) * factors


def _xy_columns(cells: Cells, xs: list[Column], ys: list[Column], lvs: list[Column]) -> tuple[Column, Column]:
    def unlikeliness(pair: tuple[Column, Column]) -> tuple[int, int, float]:
        x, y = pair
        too_large = sum(not _is_fraction(cells, column) for column in pair)
        return too_large, x.heading.capital != y.heading.capital, abs(y.index - x.index - 0.25)

    x, y = min(product(xs, ys), key=unlikeliness)
    if len(ys) == 1 and not lvs and not _is_fraction(cells, y):
        raise cells.table.error(f"{cells.table.title(x.index)} lacks its fellow columns", _LUMINANCE)
    if len({column.heading.capital for column in ys}) < len(ys):
        cells.findings.assume(f"By their values, columns {x.index + 1} and {y.index + 1} are x and y.")
    return x, y


def _refuse_half(cells: Cells, first: Column, second: Column) -> None:
    """A row may give luminance alone, but not one half of a colour."""
    for column, fellow in ((first, second), (second, first)):
        cells.numbers.filled(column.index, np.where(np.isnan(cells.values(fellow)), 0, cells.values(column)))


def _from_chromaticity(cells: Cells, pair: tuple[Column, Column], luminance: Array) -> Array:
    _refuse_half(cells, *pair)
    chromaticity = np.column_stack([cells.values(column) for column in pair])
    is_xy = pair[0].heading.name == "x"
    first, second = chromaticity.T
    beyond = first + second - 1 if is_xy else (3 * first + 20 * second) / 12 - 1
    # Meters write zeros or other stand-ins for the colour of a black that is too dark to have one.
    is_dark = luminance <= 0
    colourless = (first == 0) & (second == 0) & (luminance < 1)
    impossible = ~is_dark & ~colourless & ((first < 0) | (second <= 0) | (beyond > 0.05))
    if impossible.any():
        row = int(np.argmax(impossible))
        names = " and ".join(cells.table.title(column.index) for column in pair)
        cause = f"{first[row]:g}, {second[row]:g} under {names} is not a chromaticity"
        raise cells.table.error(cause, "Correct it. If these are positions, head them pos_x and pos_y.", row)
    xyz = (xyz_from_xy if is_xy else xyz_from_uv)(chromaticity, luminance)
    xyz[is_dark & (np.isnan(xyz[:, 0]) | (luminance == 0))] = 0
    xyz[:, 1] = luminance
    return xyz
