"""The one step from a grid of cells to tidy tables, however its owner laid it out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from pytest_display.formats.syntax.sheet import NoRows, Row, Sheet, Table
from pytest_display.formats.tables.header import find_header, table_under
from pytest_display.formats.tables.headings import understand
from pytest_display.formats.tables.layout import Layout, stated_layouts
from pytest_display.formats.tables.matrix import matrix_layouts, unread_matrix
from pytest_display.formats.tables.numbers import is_number
from pytest_display.formats.tables.rows import chosen, cropped, summary_rows, unmerged
from pytest_display.formats.tables.wide import refuse_blocks, unfolded, without_derived_codes
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.errors import InputError

_MOST_TURNED = 1_000


def tidy(sheet: Sheet, entry: DataEntry) -> list[Layout]:
    """Empty if there is no table. Layouts that lack light or patches are the nearest miss, to be named."""
    sheet = cropped(sheet, entry.block) if entry.block else sheet
    header, upright, failure = find_header(sheet, entry), [], None
    try:
        if table := table_under(sheet, header, entry):
            upright = _layouts(table, entry)
    except InputError as error:
        if header and header.is_sure and sum(map(is_number, header.row[1])) < 2:
            raise
        failure = error
    if is_whole(upright, entry) and not upright[0].guesses:
        return upright
    is_mapped = entry.columns or entry.series or entry.where or entry.patches or entry.grid
    if not is_mapped and (matrices := matrix_layouts(sheet, entry.constants.given())):
        return matrices
    if is_whole(upright, entry):
        return upright
    try:
        turned = _turned(sheet, entry)
    except NoRows:
        turned = []
    except InputError as error:
        turned, failure = [], failure or error
    if is_whole(turned, entry):
        return turned
    if failure := (not (is_mapped or turned) and unread_matrix(sheet)) or failure:
        raise failure
    return upright if upright and upright[0].has_light else turned or upright


def is_whole(layouts: list[Layout], entry: DataEntry) -> bool:
    return bool(layouts) and all(each.has_light and (each.has_stimulus or entry.patches) for each in layouts)


def _layouts(table: Table, entry: DataEntry) -> list[Layout]:
    if not (entry.columns or entry.series):
        refuse_blocks(table)
    remarks: tuple[str, ...] = ()
    if count := summary_rows(table) * (not entry.where):
        remarks = (
            f"The last {count} rows are taken as totals or means, and are left out."
            if count > 1
            else "The last row is taken as a total or a mean, and is left out.",
        )
        table = table.rows(np.arange(len(table.lines)) < len(table.lines) - count)
    stated = stated_layouts(table, entry)
    stated = stated if "R" in entry.columns else list(map(without_derived_codes, stated))
    layouts = [each for layout in stated for each in unfolded(layout, bool(entry.patches))]
    table = chosen(unmerged(table, layouts) if entry.merged else table, entry.where)
    return [replace(layout, table=table, guesses=layout.guesses + remarks) for layout in layouts]


def _turned(sheet: Sheet, entry: DataEntry) -> list[Layout]:
    """One reading a column, with the headings down the left."""
    mapped = {
        h.lower() for part in (entry, *entry.series) for h in part.columns.values() if h and not h.isdecimal()
    }
    for separator in sheet.separators if sheet.line_count <= _MOST_TURNED else "":
        rows = [row for row in sheet.top(separator) if sum(bool(cell.strip()) for cell in row[1]) > 1]
        names = [
            cell.strip() for _, cells in rows for cell in cells[:4] if cell.strip() and not is_number(cell)
        ]
        if not any(understand(name).name in ("y", "Lv") or name.lower() in mapped for name in names):
            continue
        if not any(is_number(cell) for _, cells in rows for cell in cells):
            continue  # These are the words of a title.
        columns = [list(cells) for cells in zip_longest(*(cells for _, cells in rows), fillvalue="")]
        turned = _sheet_of(sheet.name, columns)
        if not (header := find_header(turned, entry)) or header.row[0] > 4:
            continue
        if table := table_under(turned, header, entry):
            lines = [line for line, _ in rows]
            titles = sheet.titles(separator, lines[0])
            table = replace(table, separator=separator, header_line=lines[0], turned=lines, titles=titles)
            layouts = _layouts(table, entry)
            if all(layout.has_luminance or layout.is_colour_only for layout in layouts):
                return [layout.guessing("Each column is taken as one reading.") for layout in layouts]
    return []


def _sheet_of(name: str, grid: list[list[str]]) -> Sheet:
    def rows(_: str) -> Iterator[Row]:
        return ((number, cells.copy()) for number, cells in enumerate(grid, 1) if any(cells))

    return Sheet(name, rows, "\t", "turned", len(grid))
