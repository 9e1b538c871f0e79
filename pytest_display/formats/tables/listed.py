"""What a data entry lists for a table's rows: their patches, perhaps in a second file, and their grid."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.formats.syntax.cgats import is_cgats, parse_cgats
from pytest_display.formats.syntax.sheet import NoRows, Sheet, collect
from pytest_display.formats.syntax.text import InputFile, refuse_excess
from pytest_display.formats.tables.columns import first_sheet
from pytest_display.formats.tables.header import find_header, table_under
from pytest_display.formats.tables.headings import Heading
from pytest_display.formats.tables.layout import Column, Layout, stated_layouts
from pytest_display.formats.tables.names import shown_by
from pytest_display.formats.tables.numbers import is_number
from pytest_display.formats.tables.stimulus import Stimuli, of_levels, read_stimuli, stated
from pytest_display.formats.tables.table_cells import Cells
from pytest_display.formats.tables.wide import with_patch_columns
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.errors import InputError

_RGB = ("RGB_R", "RGB_G", "RGB_B")


def listed_patches(findings: Findings) -> Stimuli | None:
    entry = findings.hints.entry
    if not isinstance(entry.patches, str):
        return stated(entry.patches) if entry.patches else None
    file = InputFile.open(findings.folder / entry.patches)
    findings.assume(f"What each row shows is taken from {entry.patches} (SHA-256 {file.sha256}), row by row.")
    return patches_in(file, findings)


def patches_in(file: InputFile, findings: Findings) -> Stimuli:
    if is_cgats(file):
        refuse_excess(file)
        if (chart := parse_cgats(file.text, file.name)).has(*_RGB):
            return of_levels(chart.numbers(*_RGB), in_percent=chart.kind.startswith("CTI"))
    elif layout := _patch_layout(first_sheet(file)):
        return read_stimuli(Cells(layout, findings))
    remedy = "Give columns R,G,B, or one column of grey codes, colours' names or #rrggbb."
    raise InputError("the file lists no patches", remedy=remedy, file=file.name)


def _patch_layout(sheet: Sheet) -> Layout | None:
    bare = DataEntry(file=sheet.name)
    with suppress(NoRows):
        if table := table_under(sheet, find_header(sheet, bare), bare):
            (layout,) = stated_layouts(table, bare)
            if (layout := layout if layout.has_codes else with_patch_columns(layout)).has_stimulus:
                return layout
    for separator in sheet.separators:
        for line, cells in sheet.top(separator):
            names = {3: "RGB", 1: ["rgb"] * (separator == sheet.separators[-1])}.get(len(cells))
            if names and all(
                is_number(c) or ((patch := shown_by(c)) and not patch.lacks_level) for c in cells
            ):
                columns = [Column(index, Heading(name, name)) for index, name in enumerate(names)]
                return Layout(collect(sheet, separator, (line, [""] * len(cells)), line), columns, {})
    return None


def with_lists(layout: Layout, patches: Stimuli | None, grid: tuple[int, int] | None) -> Layout:
    table, listed = layout.table, dict(layout.listed)
    count = len(table.lines)
    if patches:
        if len(patches.kind) != count:
            cause = f"patches lists {len(patches.kind)} colours for {count} rows"
            raise table.error(cause, "List one for each row, in the order of the rows.")
        listed["patch"] = np.arange(count)
    if grid:
        across, down = grid
        if across * down != count:
            cause = f"a grid of {across} × {down} has {across * down} cells, and the table {count} rows"
            raise table.error(cause, "Correct grid, or choose the rows of one patch with where or block.")
        row, column = np.divmod(np.arange(count), across)
        listed |= {"pos_x": (column + 0.5) / across, "pos_y": (row + 0.5) / down}
    return replace(layout, listed=listed)
