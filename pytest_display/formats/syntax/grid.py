"""A workbook's sheet as rows of text, whichever program saved it."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from pytest_display.formats.syntax.sheet import LONGEST_LABEL, MOST_COLUMNS, Row, Sheet, too_large
from pytest_display.formats.syntax.text import MOST_LINES, shown
from pytest_display.model.errors import InputError

MOST_CELLS = 3_000_000
MOST_CHARACTERS = 64 << 20
AS_CSV = "Save the sheet with the readings as CSV."

Span: TypeAlias = tuple[range, range]
"""The lines of a merged cell, from 1, and its columns, from 0."""


@dataclass(frozen=True)
class Grid:
    title: str
    rows: Iterable[Row]
    merged: Iterable[Span]


class Allowance:
    """What a workbook may still hold. A small file can repeat a cell without end, so all are counted."""

    def __init__(self, name: str) -> None:
        self.name, self.cells, self.characters = name, MOST_CELLS, MOST_CHARACTERS

    def spend(self, cells: int, characters: int = 0) -> None:
        self.cells, self.characters = self.cells - cells, self.characters - characters
        if self.cells < 0 or self.characters < 0:
            cause = (
                f"the workbook is past the limit of {MOST_CELLS:,} cells or {MOST_CHARACTERS:,} characters"
            )
            raise InputError(cause, remedy=AS_CSV, file=self.name)


def as_sheets(name: str, grids: Iterable[Grid]) -> list[Sheet]:
    sheets, allowance = [], Allowance(name)
    for grid in grids:
        rows: dict[int, list[str]] = {}
        for line, cells in grid.rows:
            allowance.spend(len(cells), sum(map(len, cells)))
            if line > MOST_LINES or any(cells[MOST_COLUMNS:]):
                raise too_large(name)
            if any(cells):
                rows[line] = cells[:MOST_COLUMNS]
        _spread(rows, grid.merged, allowance)
        sheets.append(_sheet(f"{name}, sheet {shown(grid.title)}", grid.title or "Sheet", rows))
    return sheets


def _spread(rows: dict[int, list[str]], merged: Iterable[Span], allowance: Allowance) -> None:
    """A merged cell holds for its whole range. One alone in its row is a title, and stays single."""
    last = max(rows, default=0)
    for lines, columns in merged:
        first = rows.get(lines.start, [])
        value = "".join(first[columns.start : columns.start + 1])
        if not value or (len(columns) > 1 and first.count("") == len(first) - 1):
            continue
        start, stop = columns.start, min(columns.stop, MOST_COLUMNS)
        covered = range(lines.start, min(lines.stop, last + 1))
        count = len(covered) * (stop - start)
        allowance.spend(count // 2, count * len(value))
        for cells in filter(None, map(rows.get, covered)):
            allowance.spend(max(0, stop - len(cells)))
            cells += [""] * (stop - len(cells))
            cells[start:stop] = [value] * (stop - start)


def _sheet(name: str, title: str, rows: dict[int, list[str]]) -> Sheet:
    return Sheet(
        name, lambda _: ((line, cells.copy()) for line, cells in rows.items()), "\t", title, len(rows)
    )


def cell_text(value: Any, number_format: str = "") -> str:
    if isinstance(value, datetime.timedelta):
        return f"{cell_text(round(value.total_seconds(), 3))} s"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        # No longer text is ever used, and thousands of cells may share one long note.
        return str(value)[: LONGEST_LABEL + 1].replace("\0", "")
    if "%" in number_format and '%"' not in number_format and "\\%" not in number_format:
        return f"{value * 100:.15g}%"
    text = repr(value).removesuffix(".0")
    # A fourth decimal shows that the point does not group thousands.
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
