"""Which rows of a table count: those that a data entry chooses, less the empty ones."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import takewhile

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.formats.syntax.sheet import CELL_END, Row, Sheet, Table, column_index
from pytest_display.formats.syntax.text import MOST_LINES, shown
from pytest_display.formats.tables.headings import LIGHT
from pytest_display.formats.tables.layout import Layout, Unclear, column_of
from pytest_display.formats.tables.numbers import is_number, rough_number
from pytest_display.model.data_entry import BLOCK
from pytest_display.model.errors import suggest
from pytest_display.model.signal import Array

_ENDS = re.compile(r"(?:min|max)(?:imum|\.)?:?", re.IGNORECASE)
_SUMMARY = re.compile(
    rf"{_ENDS.pattern}|(?:total|sum|summe|average|avg|mean|median|mittelwert|std|std ?dev|stdev|sd)[.:]?",
    re.IGNORECASE,
)
_NO_NUMBER = re.compile(r"[-+]?nan(?:\(ind\))?|#?n/?a|null|none|-+", re.IGNORECASE)
_HAS_NO_NUMBER = re.compile(r"(?:^|\0) *[-+]?nan", re.IGNORECASE)


def cropped(sheet: Sheet, block: str) -> Sheet:
    """Cells to the left of the block are emptied, so that columns keep their numbers."""
    found = BLOCK.fullmatch(block)
    assert found
    left, top, right, bottom = found.groups()
    start, stop = column_index(left or "A"), column_index(right) + 1 if right else None
    first, last = int(top or 1), int(bottom or MOST_LINES)

    def rows(separator: str) -> Iterator[Row]:
        for line, cells in sheet.rows(separator):
            if line > last:
                return
            if line >= first and any(inside := cells[start:stop]):
                yield line, [""] * start + inside

    return replace(
        sheet,
        rows=rows,
        text="",
        line_count=min(last, sheet.line_count),
        open_ended=sheet.open_ended and last > sheet.line_count,
    )


def filled_down(cells: list[str]) -> list[str]:
    filled = [""]
    for cell in cells:
        filled.append(cell if cell.strip() else filled[-1])
    return filled[1:]


def unmerged(table: Table, layouts: list[Layout]) -> Table:
    """An empty cell repeats the one above it, unless it is a reading."""
    light = {index for layout in layouts for index in light_columns(layout)}
    columns = [
        text if index in light else CELL_END.join(filled_down(table.cells(index)))
        for index, text in enumerate(table.columns)
    ]
    return replace(table, columns=columns)


def light_columns(layout: Layout) -> list[int]:
    return [
        c.index
        for c in layout.columns
        if (c.heading.name in LIGHT and c.heading.scale) or c.heading.wavelength
    ]


def chosen(table: Table, where: Mapping[str, list[str]]) -> Table:
    def plain(cell: str) -> str | float:
        # Leading zeros may tell two serials apart.
        is_figure = is_number(cell) and len(cell) < 15 and not re.match(r"0\d", cell.strip())
        return rough_number(cell) if is_figure else " ".join(cell.casefold().split())

    for heading, wanted in where.items():
        index = column_of(table, "a key of where", heading)[0]
        cells = table.cells(index)
        meanings = {cell: plain(cell) for cell in set(cells)}
        if absent := [value for value in wanted if plain(value) not in meanings.values()]:
            cause = f"no row has {shown(absent[0])} under {table.title(index)}"
            raise table.error(
                cause, suggest(absent[0], [cell.strip()[:60] for cell in meanings if cell][:1000])
            )
        values = set(map(plain, wanted))
        table = table.rows(np.array([meanings[cell] in values for cell in cells]))
    return table


def _are_empty(table: Table, columns: list[int]) -> Array:
    """Marks the rows that have nothing in any of these columns."""
    empty = np.full(len(table.lines), bool(columns))
    for index in columns:
        text = table.columns[index]
        if not (text[:1] in CELL_END or text[-1] == CELL_END or "\0\0" in text or " \0" in text):
            return np.zeros_like(empty)
        empty &= np.array([not cell.strip() for cell in table.cells(index)])
    return empty


def is_blank(layouts: list[Layout]) -> bool:
    """A template: at most the patches are filled in, and formulas that wait for readings."""

    def has_reading(layout: Layout) -> bool:
        return any(
            re.search(r"(?:^|\0)[^\0#=]*?[1-9]", layout.table.columns[i]) for i in light_columns(layout)
        )

    return all(layout.has_light and not has_reading(layout) for layout in layouts)


def without_empty_rows(layout: Layout, findings: Findings) -> Layout:
    """Rows in which only other columns go on, as beside a longer block."""
    empty = _are_empty(layout.table, [column.index for column in layout.columns])
    if not empty.any() or empty.all():
        return layout
    findings.assume(f"{empty.sum()} rows have nothing in the columns that are used, and are left out.")
    return layout.rows(~empty)


def without_missing(layouts: list[Layout], findings: Findings) -> list[Layout]:
    """Less the readings that were not taken, and on request those that failed."""
    kept, lines, skip = [], [], findings.hints.entry.missing == "skip"
    for layout in layouts:
        table, light = layout.table, light_columns(layout)
        gone = _are_empty(table, light if skip or layout.is_sparse else [])
        for index in light:
            if skip:
                gone |= np.array([bool(_NO_NUMBER.fullmatch(cell.strip())) for cell in table.cells(index)])
            elif ("n" in (text := table.columns[index]) or "N" in text) and (
                nan := _HAS_NO_NUMBER.search(text)
            ):
                remedy = "Correct it, or give missing: skip in a data entry to leave such readings out."
                error = table.cell_error(index, text.count(CELL_END, 0, nan.end()), "is not a number", remedy)
                raise Unclear(error, missing="skip")
        lines += table.lines[gone].tolist()
        if not gone.all():
            kept.append(layout.rows(~gone) if gone.any() else layout)
    if not kept:
        raise layouts[0].table.error("the file holds no readings: all are missing", "Measure them again.")
    if lines:
        total = sum(len(layout.table.lines) for layout in layouts)
        said = f"{len(lines):,} of {total:,} readings have no value, and are left out"
        findings.assume(f"{said}.")
        if skip:
            findings.warn(f"{said}; this is the first.", min(lines))
    return kept


def summary_rows(table: Table) -> int:
    """How many rows at the foot are totals, means and the like."""
    feet = [text[-2000:].split(CELL_END)[1:][::-1][:10] for text in table.columns[:3]]
    labels = [
        next((cell.strip() for cell in row if _SUMMARY.fullmatch(cell.strip())), "")
        for row in zip(*feet, strict=False)
    ]
    words = list(takewhile(bool, labels))
    # Alone, Min and Max may name black and white. A label that recurs names a run.
    return len(words) if len(set(words)) == len(words) and not all(map(_ENDS.fullmatch, words)) else 0
