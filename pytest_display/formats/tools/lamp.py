"""Spectra on their own: ArgyllCMS's .sp and .ccss, and tables with one row a wavelength."""

from __future__ import annotations

from pathlib import Path

from pytest_display.formats.syntax.cgats import is_cgats, parse_cgats
from pytest_display.formats.syntax.text import InputFile, refuse_excess
from pytest_display.formats.tables.columns import SPECTRUM_REMEDY, first_sheet, spectra_in
from pytest_display.model.errors import InputError
from pytest_display.model.spectrum import Spectrum


def read_lamp(path: Path) -> Spectrum:
    """One spectrum, on the file's own scale."""
    spectra = read_spectra(InputFile.open(path))
    if len(spectra.values) > 1:
        cause = f"the file holds {len(spectra.values)} spectra, and a lamp has one"
        raise InputError(cause, remedy=SPECTRUM_REMEDY, file=path)
    if spectra.values.max() <= 0:
        raise InputError("the spectrum has no light in it", remedy="Measure the lamp again.", file=path)
    return Spectrum(spectra.wavelengths, spectra.values[0])


def read_spectra(file: InputFile) -> Spectrum:
    """All of a file's spectra, one a row, on its own scale."""
    if not is_cgats(file):
        return spectra_in(first_sheet(file))
    refuse_excess(file)
    if not (found := parse_cgats(file.text, file.name).spectra()):
        raise InputError("the file holds no spectrum", remedy=SPECTRUM_REMEDY, file=file.name)
    return Spectrum(*found)
