"""Numbers as people's spreadsheets write them. What could mean two things is refused."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from pytest_display.formats.syntax.sheet import CELL_END, Table
from pytest_display.formats.tables.headings import unit_key
from pytest_display.model.signal import Array

_OTHER = {".": ",", ",": "."}
_CELL = re.compile(r"([-+]?)([\d.,]++(?:[ '’]\d{3}[\d.,]*+)*+)([eE][-+]?\d+)? ?(.*)", re.ASCII)
_TWO_MEANINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DOTTED_DATE = re.compile(r"\d+\.\d\d?\.\d+")
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*")
_SURELY_DECIMAL = {
    mark: re.compile(
        rf"[{mark}](?:\d{{1,2}}|\d{{4,}}|\d+[eE][-+]?\d+)(?![\d.,])|(?:(?<![\d.,])0|\d{{4}})[{mark}]\d"
    )
    for mark in _OTHER
}
_SURELY_GROUPING = {mark: re.compile(rf"\d[{mark}]\d{{3}}[.,]\d") for mark in _OTHER}
# Normalising would make a digit of it.
_FOOTNOTE = re.compile(r"(?:^|[\d.,])\s*[¹²³⁰-⁹₀-₉①-⑳]")
_ENOUGH_TO_BE_A_HABIT = 3


def is_number(cell: str) -> bool:
    match = _CELL.fullmatch(cell.strip())
    return bool(match and not match[4] and match[2].strip(".,") and not _DOTTED_DATE.fullmatch(match[2]))


def rough_number(cell: str) -> float:
    """Enough to guess a layout by; 0 for what is no number."""
    try:
        value = float(re.sub(r"[\s%]|[.,](?=.*[.,])", "", cell[:60]).replace(",", "."))
    except ValueError:
        return 0.0
    return value if math.isfinite(value) else 0.0


class Numbers:
    """Reads a table's columns. ``used`` are those whose cells may tell what a point or a comma means."""

    def __init__(self, table: Table, used: Iterable[int], decimal: str | None = None) -> None:
        self.table = table
        self._texts = [table.columns[column] for column in used]
        self._stated = {"point": ".", "comma": ","}.get(decimal or "")
        self._read: dict[tuple[int, float], Array] = {}

    def column(self, column: int, scale: float = 1.0, units: Mapping[str, float] | None = None) -> Array:
        """NaN for empty cells. A cell that names one of ``units`` has that factor in place of ``scale``."""
        if (column, scale) not in self._read:
            with np.errstate(over="ignore"):
                values = self._at_once(column)
                values = self._one_by_one(column, scale, units or {}) if values is None else values * scale
            self._read[column, scale] = values
        return self._read[column, scale]

    def filled(self, column: int, values: Array | None = None) -> Array:
        """A column that has no empty cell."""
        values = self.column(column) if values is None else values
        if (empty := np.isnan(values)).any():
            remedy = "Fill it in, or remove the row."
            raise self.table.cell_error(column, int(np.argmax(empty)), "needs a number", remedy)
        return values

    def _at_once(self, column: int) -> Array | None:
        text = self.table.columns[column]
        marks = [mark for mark in _OTHER if mark in text]
        if "_" in text or "n" in text or "N" in text or len(marks) > 1:
            return None
        if marks and self._meaning(marks[0], text) != "decimal":
            return None
        cells = text.replace(",", ".").split(CELL_END)
        if "" in cells:
            cells = [cell or "nan" for cell in cells]
        try:
            values = np.fromiter(map(float, cells), float, len(cells))
        except ValueError:
            return None
        return None if np.isinf(values).any() else values

    def _one_by_one(self, column: int, scale: float, units: Mapping[str, float]) -> Array:
        meanings = {mark: self._meaning(mark, self.table.columns[column]) for mark in _OTHER}
        values = np.full(len(self.table.lines), np.nan)
        for row, cell in enumerate(self.table.cells(column)):
            if not (text := unicodedata.normalize("NFKC", cell).replace("−", "-").strip()):
                continue
            try:
                if _FOOTNOTE.search(cell):
                    raise ValueError
                values[row] = self._number(text, meanings, scale, units)
            except _TwoMeanings as doubt:
                digits = str(doubt)
                cause = f"is ambiguous: it may be {digits.replace(',', '.')} or {digits[:-4]}{digits[-3:]}"
                remedy = (
                    "Save it without thousands separators, or give decimal: point or comma in its data entry."
                )
                raise self.table.cell_error(column, row, cause, remedy) from None
            except ValueError:
                cause, remedy = "is not a number", "Correct it, or remove the row."
                if text.startswith(("=", "of:=")):
                    cause, remedy = (
                        "is a formula with no saved result",
                        "Open it in a spreadsheet, and save it.",
                    )
                raise self.table.cell_error(column, row, cause, remedy) from None
        return values

    def _number(self, text: str, meanings: dict[str, str], scale: float, units: Mapping[str, float]) -> float:
        if not (match := _CELL.fullmatch(text)) or (match[4] and unit_key(match[4]) not in units):
            raise ValueError
        sign, digits, exponent, unit = match.groups("")
        at = max(digits.rfind("."), digits.rfind(","))
        mark = digits[at] if at >= 0 else ""
        is_decimal = bool(mark) and digits.count(mark) == 1
        if not exponent and _TWO_MEANINGS.fullmatch(digits):
            if not meanings[mark]:
                raise _TwoMeanings(digits)
            is_decimal = meanings[mark] == "decimal"
        whole, fraction = (digits[:at], digits[at + 1 :]) if is_decimal else (digits, "")
        if whole and not whole.isdecimal() and not _GROUPED.fullmatch(whole):
            raise ValueError
        value = float(f"{sign}{re.sub(r'[^0-9]', '', whole)}.{fraction}{exponent}")
        if not math.isfinite(value):
            raise ValueError
        return value * (units[unit_key(unit)] if unit else scale)

    def _meaning(self, mark: str, text: str) -> str:
        """What ``mark`` is before exactly three digits in this column: "decimal", "grouping" or unknown."""
        if self._stated:
            return "decimal" if mark == self._stated else "grouping"
        if not self._has_commas:
            return "decimal"
        if _SURELY_DECIMAL[mark].search(text):
            return "" if _SURELY_GROUPING[mark].search(text) else "decimal"
        decimal, grouping = self._signs
        if mark in grouping:
            return "" if mark in decimal else "grouping"
        if decimal or grouping:
            return "" if _OTHER[mark] in decimal else "decimal"
        # Semicolons are the separator of places that write decimal commas.
        commas = sum(column.count(",") for column in self._texts)
        is_habit = commas >= _ENOUGH_TO_BE_A_HABIT and not any("." in column for column in self._texts)
        return "decimal" if mark == "," and self.table.separator == ";" and is_habit else ""

    @cached_property
    def _has_commas(self) -> bool:
        return any("," in text for text in self._texts)

    @cached_property
    def _signs(self) -> list[set[str]]:
        """The marks that some cell uses as a decimal mark, and those that some cell groups thousands by."""
        return [
            {mark for mark in _OTHER if any(mark in text and sign[mark].search(text) for text in self._texts)}
            for sign in (_SURELY_DECIMAL, _SURELY_GROUPING)
        ]


class _TwoMeanings(Exception):
    pass
