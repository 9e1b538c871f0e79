"""Spectra on their own: ArgyllCMS's .sp and .ccss, and tables with one row a wavelength."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from pytest_display.formats.cgats import is_cgats, parse_cgats
from pytest_display.formats.columns import first_sheet, number_columns
from pytest_display.formats.sheet import Sheet
from pytest_display.formats.text import InputFile, refuse_excess
from pytest_display.model.errors import InputError
from pytest_display.model.spectrum import Spectrum

_FEWEST_BANDS = 3
_REMEDY = "Name a .sp file, or a table of wavelength in nm and power."


def read_lamp(path: Path) -> Spectrum:
    """One spectrum, on the file's own scale."""
    spectra = read_spectra(InputFile.open(path))
    if len(spectra.values) > 1:
        cause = f"the file holds {len(spectra.values)} spectra, and a lamp has one"
        raise InputError(cause, remedy=_REMEDY, file=path)
    if spectra.values.max() <= 0:
        raise InputError("the spectrum has no light in it", remedy="Measure the lamp again.", file=path)
    return Spectrum(spectra.wavelengths, spectra.values[0])


def read_spectra(file: InputFile) -> Spectrum:
    """All of a file's spectra, one a row, on its own scale."""
    if not is_cgats(file):
        return _from_sheet(first_sheet(file))
    refuse_excess(file)
    if not (found := parse_cgats(file.text, file.name).spectra()):
        raise InputError("the file holds no spectrum", remedy=_REMEDY, file=file.name)
    return Spectrum(*found)


def holds_spectra(sheet: Sheet) -> bool:
    try:
        return bool(_from_sheet(sheet))
    except InputError:
        return False


def _from_sheet(sheet: Sheet) -> Spectrum:
    _, (wavelengths, *values) = number_columns(sheet)
    order = slice(None, None, -1 if wavelengths[0] > wavelengths[-1] else 1)
    wavelengths = wavelengths[order]
    is_light = 100 <= wavelengths[0] <= 500 and 600 <= wavelengths[-1] <= 3000
    if not values or len(wavelengths) < _FEWEST_BANDS or not is_light or (np.diff(wavelengths) <= 0).any():
        cause = "this is not a spectrum: its first column must rise through the visible wavelengths, in nm"
        raise InputError(cause, remedy=_REMEDY, file=sheet.name)
    return Spectrum(wavelengths, np.array(values)[:, order])
