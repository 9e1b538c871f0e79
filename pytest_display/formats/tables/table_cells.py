"""A readings table's columns by our names: numbers in our units, and labels."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from typing import Any

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.formats.syntax.sheet import CELL_END, LONGEST_LABEL
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import LABELS, UNITS
from pytest_display.formats.tables.layout import Column, Layout
from pytest_display.formats.tables.numbers import Numbers, is_number
from pytest_display.model.dataset import text_array
from pytest_display.model.signal import Array

_NOT_NUMBERS = (*LABELS, "taken_at", "time", "rgb", "cct", "serial", "place")
_KELVIN = re.compile(r"(\d{1,3})[ .,'’]?(\d{3})(?:[.,](\d*))? ?K?", re.IGNORECASE)
_OUR_WORDS = re.compile(r"off|white-[\d.]+", re.IGNORECASE)
_SHIELDED = re.compile(r"^'(?='*[-=+@\d.])")


class Cells:
    def __init__(self, layout: Layout, findings: Findings) -> None:
        self.table, self.layout, self.findings = layout.table, layout, findings
        self.count = len(layout.table.lines)
        numeric = [
            column.index
            for column in layout.columns
            if column.heading.name not in _NOT_NUMBERS
            or (column.heading.name == "rgb" and self.is_numeric(column))
        ]
        self.numbers = Numbers(layout.table, numeric, findings.hints.entry.decimal)

    def candidates(self, name: str) -> list[Column]:
        """The columns of this name. One with a foreign unit, such as ``Y [mm]``, gives way to any other."""
        named = self.layout.named(name)
        return [column for column in named if column.heading.scale is not None] or named

    def values(self, column: Column) -> Array:
        heading = column.heading
        units = UNITS.get(heading.name, {"%": 1.0} if heading.name in ("R", "G", "B") else {})
        if heading.scale is None:
            known = ", ".join(
                dict.fromkeys({factor: unit for unit, factor in reversed(units.items())}.values())
            )
            cause = f"{self.table.title(column.index)} has a unit that does not fit this column"
            raise self.table.error(cause, f"Convert it, and name one of: {known.replace('dm2', 'd/m2')}.")
        if heading.scale != 1:
            title = self.table.title(column.index)
            self.findings.assume(f"The column {title} was multiplied by {heading.scale:.5g} for its unit.")
        return self.numbers.column(column.index, heading.scale, units)

    def one(self, name: str) -> Column | None:
        """The column of this name. Repeats must agree, unless just one is spelt as we do (B beside b)."""
        named = self.candidates(name)
        exact = [column for column in named if column.heading.text == name]
        if not named:
            return None
        first, *repeats = exact or named
        for other in repeats:
            if name in _NOT_NUMBERS:
                same = np.array(self.table.cells(first.index)) == np.array(self.table.cells(other.index))
                self.refuse_difference(first, other, same)
            else:
                self.require_agreement(first, other)
        return first

    def require_agreement(self, first: Column, other: Column, factor: float = 1.0) -> None:
        ours, theirs = self.values(first) * factor, self.values(other)
        is_light = first.heading.name in ("x", "y", "z", "Lv")
        same = np.isclose(ours, theirs, rtol=5e-3 * is_light, atol=0.051 if is_light else 1e-3)
        self.refuse_difference(first, other, same | np.isnan(theirs))

    def refuse_difference(self, first: Column, other: Column, same: Array) -> None:
        if not same.all():
            row = int(np.argmin(same))
            its = f"{shown(self.table.cells(first.index)[row].strip())} under {self.table.title(first.index)}"
            remedy = (
                f"Remove column {first.index + 1} or {other.index + 1}, or choose one with a columns: map."
            )
            raise self.table.cell_error(other.index, row, f"differs from {its}, which means the same", remedy)

    def number(self, name: str) -> Array | None:
        """NaN for empty cells; None where neither a column nor a constant gives it."""
        if name in self.layout.constants:
            return np.full(self.count, float(self.layout.constants[name]))
        column = self.one(name)
        return self.values(column) if column else None

    def label(self, name: str) -> Array | None:
        if name in self.layout.constants:
            return np.broadcast_to(
                text_array([tidy_label(name, str(self.layout.constants[name]))], self.count), self.count
            )
        if not (column := self.one(name)):
            return None
        texts, which = factorised(self.table.cells(column.index))
        if len(longest := max(texts, key=len)) > LONGEST_LABEL:
            row, cause = (
                int(np.argmax(which == texts.index(longest))),
                f"is past the limit of {LONGEST_LABEL} characters",
            )
            raise self.table.cell_error(column.index, row, cause, "Shorten it.")
        # Other tools give these names to a target value and to a relative luminance.
        is_numeric = name in ("target", "relative") and all(is_number(cell) for cell in texts if cell)
        if is_numeric and (name == "target" or not set(texts) <= {"", "0", "1", "0.0", "1.0"}):
            return None
        return text_array([tidy_label(name, cell) for cell in texts], self.count)[which]

    def choice(self, name: str, meanings: dict[str, Any]) -> set[Any]:
        """What the cells of a column of set words mean."""
        labels = self.label(name)
        words = [] if labels is None else distinct(labels)
        for word in words:
            if word not in meanings and (column := self.one(name)):
                row = int(np.argmax(labels == word))
                remedy = f"Write {' or '.join(list(meanings)[:2])}."
                raise self.table.cell_error(column.index, row, "is not understood", remedy)
        return {meanings[word] for word in words}

    def cct(self) -> Array | None:
        """Meters write dashes, 0 or -1 for a colour that has none, so nothing in this column is refused."""
        if not (column := next((c for c in self.layout.named("cct") if c.heading.scale), None)):
            return None
        cells = self.table.cells(column.index)
        with suppress(ValueError):
            values = np.fromiter(map(float, cells), float, self.count)
            if not ((values > 0) & (values < 1000)).any():
                return np.where((values > 0) & (values < 1e6), values, np.nan)
        found = {cell: _KELVIN.fullmatch(" ".join(cell.split())) for cell in set(cells)}
        kelvin = {cell: float("{}{}.{}".format(*m.groups(""))) if m else np.nan for cell, m in found.items()}
        return np.fromiter(map(kelvin.__getitem__, cells), float, self.count)

    def is_numeric(self, column: Column) -> bool:
        """Of a column of patches: it has levels, and neither names nor sets of three codes."""
        text = self.table.columns[column.index]
        return not re.search(r"[^-+\d.,eE%\s\0]|\d[, ]+\d+[, ]+\d", text)

    def is_empty(self, column: Column) -> bool:
        return not self.table.columns[column.index].strip(CELL_END + " ")


def factorised(cells: list[str]) -> tuple[list[str], Array]:
    """The distinct cells in their order, and each row's place among them."""
    places = {cell: index for index, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), int, len(cells))


def distinct(labels: Array) -> list[str]:
    return sorted(set(labels.tolist()) - {""})


def tidy_label(name: str, cell: str) -> str:
    """Without the apostrophe that keeps a cell text in a spreadsheet, and in lower case if it is our word."""
    printable = " ".join(cell.split())
    printable = printable if printable.isprintable() else "".join(filter(str.isprintable, printable))
    text = _SHIELDED.sub("", unicodedata.normalize("NFC", printable))
    is_free_text = name in ("sweep", "meter", "applied_correction", "setting")
    return text if is_free_text and not (name == "setting" and _OUR_WORDS.fullmatch(text)) else text.lower()
