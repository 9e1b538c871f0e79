"""Any plain table of numbers, such as an oscilloscope's trace or a lamp's spectrum."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import numpy as np

from pytest_display.formats.syntax.sheet import MOST_COLUMNS, Row, Sheet, collect, text_sheet
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.syntax.workbook import is_workbook, workbook_sheets
from pytest_display.formats.tables.headings import is_unit
from pytest_display.formats.tables.numbers import Numbers, is_number
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array
from pytest_display.model.spectrum import Spectrum

_SAMPLE = 20
_FEWEST_BANDS = 3
SPECTRUM_REMEDY = "Name a .sp file, or a table of wavelength in nm and power."


def read_number_columns(path: Path) -> tuple[list[str], list[Array]]:
    """The headings ("" where there is none) and values of the columns that hold numbers.

    Lines above the table are passed over. From its first row on, each of these cells must be a number.
    """
    return number_columns(first_sheet(InputFile.open(path)))


def first_sheet(file: InputFile) -> Sheet:
    return workbook_sheets(file)[0] if is_workbook(file) else text_sheet(file)


def _numeric(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells[:MOST_COLUMNS]) if is_number(cell))


def number_columns(sheet: Sheet) -> tuple[list[str], list[Array]]:
    for separator in sheet.separators + "\t":
        top = list(sheet.top(separator))
        patterns = Counter(filter(None, (_numeric(cells) for _, cells in reversed(top[-_SAMPLE:]))))
        wanted = patterns.most_common(1)[0][0] if patterns else ()
        is_split = top and any(len(cells) > 1 for _, cells in top[-2:])
        if wanted and (is_split or separator not in sheet.separators or sheet.title):
            break
    else:
        raise InputError("there is no table of numbers", remedy="Save it as CSV.", file=sheet.name)
    start = next(index for index, (_, cells) in enumerate(top) if set(wanted) <= set(_numeric(cells)))
    if start and len(wanted) > 1 and is_number(_cell(top[start - 1], wanted[0])):
        start -= 1  # A first row with a bad cell is no header.
    names = [_heading(top[max(0, start - 2) : start], index) for index in range(wanted[-1] + 1)]
    first = top[start][0]
    table = collect(sheet, separator, (first - 1, names), first, ragged=True)
    numbers = Numbers(table, wanted)
    return [table.headings[index] for index in wanted], [numbers.filled(index) for index in wanted]


def _cell(row: Row, index: int) -> str:
    return row[1][index].strip() if index < len(row[1]) else ""


def _heading(above: list[Row], index: int) -> str:
    """The cell above a column, joined to the one above that if it is a unit."""
    upper, lower = ["", "", *(_cell(row, index) for row in above)][-2:]
    is_units_row = above and any(
        is_unit(cell) or cell.strip().startswith(("(", "[")) for cell in above[-1][1]
    )
    if is_units_row and upper and not is_number(upper):
        return f"{upper} ({lower.strip('()[]')})" if lower else upper
    return "" if is_number(lower) else lower


def holds_spectra(sheet: Sheet) -> bool:
    try:
        return bool(spectra_in(sheet))
    except InputError:
        return False


def spectra_in(sheet: Sheet) -> Spectrum:
    _, (wavelengths, *values) = number_columns(sheet)
    order = slice(None, None, -1 if wavelengths[0] > wavelengths[-1] else 1)
    wavelengths = wavelengths[order]
    is_light = 100 <= wavelengths[0] <= 500 and 600 <= wavelengths[-1] <= 3000
    if not values or len(wavelengths) < _FEWEST_BANDS or not is_light or (np.diff(wavelengths) <= 0).any():
        cause = "this is not a spectrum: its first column must rise through the visible wavelengths, in nm"
        raise InputError(cause, remedy=SPECTRUM_REMEDY, file=sheet.name)
    return Spectrum(wavelengths, np.array(values)[:, order])
