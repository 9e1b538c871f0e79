"""A readings table's columns by our names: numbers in our units, labels, and time."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.formats.syntax.sheet import CELL_END, Table
from pytest_display.formats.syntax.stamps import BadStamp, has_date, read_stamps
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import LABELS, UNITS, understand
from pytest_display.formats.tables.layout import Column, Layout
from pytest_display.formats.tables.numbers import Numbers, is_number
from pytest_display.model.signal import Array

LONGEST_LABEL = 500
_MOST_LABEL_CHARACTERS = 60_000_000
_TEN_YEARS_S = 3e8
_NOT_NUMBERS = (*LABELS, "taken_at", "time", "rgb", "cct")
_KELVIN = re.compile(r"(\d{1,3})[ .,'’]?(\d{3})(?:[.,](\d*))? ?K?", re.IGNORECASE)
_OUR_WORDS = re.compile(r"off|white-[\d.]+", re.IGNORECASE)
_SHIELDED = re.compile(r"^'(?='*[-=+@\d.])")


class Cells:
    def __init__(self, table: Table, layout: Layout, findings: Findings) -> None:
        self.table, self.layout, self.findings = table, layout, findings
        self.count = len(table.lines)
        numeric = [c.index for c in layout.columns if c.heading.name not in _NOT_NUMBERS]
        self.numbers = Numbers(table, numeric, findings.hints.entry.decimal)

    def candidates(self, name: str) -> list[Column]:
        """The columns of this name. One with a foreign unit, such as ``Y [mm]``, gives way to any other."""
        named = self.layout.named(name)
        return [column for column in named if column.heading.scale is not None] or named

    def values(self, column: Column) -> Array:
        heading = column.heading
        units = UNITS.get(heading.name, {"%": 1.0} if heading.unit == "%" else {})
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
            return np.broadcast_to(tidy_label(name, str(self.layout.constants[name])), self.count)
        if not (column := self.one(name)):
            return None
        cells = self.table.cells(column.index)
        distinct = {cell: index for index, cell in enumerate(dict.fromkeys(cells))}
        longest = max(distinct, key=len)
        if len(longest) > (limit := min(LONGEST_LABEL, _MOST_LABEL_CHARACTERS // self.count)):
            raise self.table.cell_error(
                column.index, cells.index(longest), f"is past the limit of {limit} characters", "Shorten it."
            )
        # Other tools give these names to a target value and to a relative luminance.
        is_numeric = name in ("target", "relative") and all(is_number(cell) for cell in distinct if cell)
        if is_numeric and (name == "target" or not set(distinct) <= {"", "0", "1", "0.0", "1.0"}):
            return None
        labels = np.array([tidy_label(name, cell) for cell in distinct])
        return labels[np.fromiter(map(distinct.__getitem__, cells), int, self.count)]

    def choice(self, name: str, meanings: dict[str, Any]) -> set[Any]:
        """What the cells of a column of set words mean."""
        labels = self.label(name)
        words = [] if labels is None else [word for word in np.unique(labels).tolist() if word]
        for word in words:
            if word not in meanings and (column := self.one(name)):
                row = int(np.argmax(labels == word))
                remedy = f"Write {' or '.join(list(meanings)[:2])}."
                raise self.table.cell_error(column.index, row, "is not understood", remedy)
        return {meanings[word] for word in words}

    def time_s(self) -> Array | None:
        """A log's clock may also be time stamps, or times of day."""
        named = self.candidates("time_s")
        if not named or "time_s" in self.layout.constants:
            return self.number("time_s")
        column, title = named[0].index, self.table.title(named[0].index)
        if ":" not in self.table.columns[column] and understand(named[0].heading.text).name != "taken_at":
            seconds = self.number("time_s")
            if seconds is None or not np.fmin.reduce(seconds) > _TEN_YEARS_S:
                if "elapsed" in title.lower():
                    self.findings.assume(f"{title} is taken to count from power-on.")
                return seconds
        try:
            seconds = read_stamps([cell.strip() for cell in self.table.cells(column)], elapsed=True)
        except BadStamp as bad:
            remedy = "Write it as 2025-01-31 14:05:00, or give seconds."
            raise self.table.cell_error(column, bad.row, bad.cause, remedy) from None
        self.findings.assume(f"The earliest time under {title} is taken as power-on.")
        return seconds

    def taken_at(self) -> Array | None:
        """Nothing is judged by the date, so stamps that cannot be read are left out with a warning."""
        columns = [*self.layout.named("taken_at")[:1], *self.layout.named("time")[:1]]
        texts = {column: [cell.strip() for cell in self.table.cells(column.index)] for column in columns}
        firsts = {column: next(filter(None, cells), "") for column, cells in texts.items()}
        dated = next((column for column in columns if has_date(firsts[column])), None)
        clock = next((column for column in columns if firsts[column] and not has_date(firsts[column])), None)
        for column in columns:
            is_count = is_number(firsts[column]) and len(re.split("[.,]", firsts[column])[0]) < 5
            if is_count and not self.layout.named("time_s"):
                self.findings.warn(
                    f"{self.table.title(column.index)} has no unit, and is ignored. If the table is a log, "
                    "head the column time_s or time [min].",
                    self.table.header_line,
                )
            dated = None if is_count and column == dated else dated
        if not dated:
            return None
        cells = texts[dated]
        if clock and ":" not in firsts[dated]:
            cells = [f"{day} {time}".strip() for day, time in zip(cells, texts[clock], strict=True)]
        try:
            return read_stamps(cells)
        except BadStamp as bad:
            what = f"{shown(cells[bad.row])} under {self.table.title(dated.index)} {bad.cause}"
            remedy = "The time stamps are left out; write them as 2025-01-31 14:05:00."
            self.findings.warn(f"{what}. {remedy}", int(self.table.lines[bad.row]))
            return None

    def cct(self) -> Array | None:
        """Meters write dashes, 0 or -1 for a colour that has none, so nothing in this column is refused."""
        if not (column := next((c for c in self.layout.named("cct") if c.heading.scale), None)):
            return None
        cells = self.table.cells(column.index)
        found = {cell: _KELVIN.fullmatch(" ".join(cell.split())) for cell in set(cells)}
        kelvin = {cell: float("{}{}.{}".format(*m.groups(""))) if m else np.nan for cell, m in found.items()}
        return np.fromiter(map(kelvin.__getitem__, cells), float, self.count)

    def is_empty(self, column: Column) -> bool:
        return not self.table.columns[column.index].strip(CELL_END + " ")


def tidy_label(name: str, cell: str) -> str:
    """Without the apostrophe that keeps a cell text in a spreadsheet, and in lower case if it is our word."""
    printable = "".join(c for c in " ".join(cell.split()) if c.isprintable())
    text = _SHIELDED.sub("", unicodedata.normalize("NFC", printable))
    is_free_text = name in ("sweep", "meter", "applied_correction", "setting")
    return text if is_free_text and not (name == "setting" and _OUR_WORDS.fullmatch(text)) else text.lower()
