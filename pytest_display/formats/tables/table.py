"""The readings table: from the sheets of delimited text or a workbook to sweeps."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.codes import Codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.sheet import MOST_CELLS, NoRows, Sheet, text_sheet, too_large
from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.formats.tables.columns import holds_spectra
from pytest_display.formats.tables.headings import NO_READING
from pytest_display.formats.tables.layout import Layout, Unclear
from pytest_display.formats.tables.listed import listed_patches, with_lists
from pytest_display.formats.tables.numbers import is_number
from pytest_display.formats.tables.part import Part, read_part
from pytest_display.formats.tables.rows import is_blank, without_empty_rows, without_missing
from pytest_display.formats.tables.runs import (
    GEOMETRY,
    numbered,
    refuse_aims,
    run_columns,
    settle_unit,
    unlike_repeats,
    words_of,
)
from pytest_display.formats.tables.stimulus import coded, stated_signal
from pytest_display.formats.tables.table_cells import factorised
from pytest_display.formats.tables.tidy import is_whole, tidy
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Dataset
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array
from pytest_display.model.spectrum import Spectrum

TABLE_FORMAT = "readings table"
MOST_SWEEPS = 2_000
_NO_READINGS = "the file holds no readings"
_MOST_COMPARED = 20_000
_CONTROL = re.compile(r"[\0-\x08\x0e-\x1a]")
_TELLING = ("pos_x", "pos_y", "theta", "phi", "area", "pattern")
_STIMULUS = ("pos_x", "pos_y", "theta", "phi", "area", "time_s", *TEXT_COLUMNS)


class TableReader:
    def recognises(self, file: InputFile) -> bool:
        start = file.head[:4096]
        return len(_CONTROL.findall(start)) <= len(start) // 20

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        return read_sheets([text_sheet(file)], Findings(file, hints, TABLE_FORMAT))


def read_sheets(sheets: list[Sheet], findings: Findings) -> Dataset:
    """Each sheet with readings gives a sweep, or one for each of its runs."""
    found = _with_readings(sheets, findings)
    groups = {title: _read_parts(layouts, findings) for title, layouts in found.items()}
    parts = [part for group in groups.values() for part in group]
    own = stated_signal(parts[0].cells, parts[0].stimuli.levels)
    every = coded([part.stimuli for part in parts], own, findings)
    _doubt_scale(parts, codes.is_grey(every.rgb, every.signal.white), findings)
    ends = np.cumsum([sum(len(part.xyz) for part in group) for group in groups.values()])[:-1]
    for (title, group), rgb in zip(groups.items(), np.split(every.rgb, ends), strict=True):
        _add_sweeps(group, replace(every, rgb=rgb), title if len(groups) > 1 else "", findings)
    return findings.dataset()


def _with_readings(sheets: list[Sheet], findings: Findings) -> dict[str, list[Layout]]:
    """By title. Among several sheets, those are passed over that are blank or do not say what was shown."""
    entry, found, blank, refused = findings.hints.entry, {}, None, None
    for sheet in sheets:
        try:
            found[sheet.title] = tidy(sheet, entry)
        except NoRows as error:
            blank = blank or error
        except InputError as error:
            if "limit of" in error.cause:
                raise
            refused = refused or (sheet, error)
    if refused:
        raise _naming_others(*refused, [title for title, each in found.items() if is_whole(each, entry)])
    tables = {title: layouts for title, layouts in found.items() if layouts}
    if not tables:
        raise blank or _no_table(sheets[0], findings)
    if len(tables) > 1:
        whole = {
            title: each for title, each in tables.items() if is_whole(each, entry) and not is_blank(each)
        }
        aims = {
            title for title, each in whole.items() if each[0].guesses and NO_READING.search(title.lower())
        }
        tables = {title: each for title, each in whole.items() if title not in aims} or whole or tables
    if others := [shown(sheet.title) for sheet in sheets if sheet.title not in tables]:
        findings.assume(f"Sheets without readings of known patches are ignored: {', '.join(others)}.")
    return tables


def _naming_others(sheet: Sheet, error: InputError, whole: list[str]) -> InputError:
    """A sheet that is not understood may hold readings all the same, so it is not passed over unasked."""
    if not whole or not error.cause.startswith(_NO_READINGS):
        return error
    cause = f"this sheet is not understood{error.cause.removeprefix(_NO_READINGS)}"
    remedy = f"To read another alone, give sheet: {' or '.join(map(shown, whole[:6]))} in a data entry."
    return Unclear(InputError(cause, remedy=remedy, file=sheet.name), sheet=whole[0])


def _no_table(sheet: Sheet, findings: Findings) -> InputError:
    if not (first := next(sheet.rows(sheet.separators[0]), None)):
        return findings.error("the file holds no readings: it is empty", "Export it again.")
    if holds_spectra(sheet):
        cause = (
            "the file holds no readings of known patches: it lists spectra, with no R,G,B and no sure unit"
        )
        return findings.error(cause, "Give a table with R,G,B and one column a wavelength.")
    cause = f"the file holds no readings that are understood: it starts {shown(', '.join(first[1]))}"
    remedy = "A table needs a header such as R,G,B,X,Y,Z, or a columns: map in a display file."
    return findings.error(cause, remedy, first[0])


def _read_parts(layouts: list[Layout], findings: Findings) -> list[Part]:
    entry, table = findings.hints.entry, layouts[0].table
    if len(layouts) * len(table.lines) * 8 > MOST_CELLS:
        raise too_large(table.name)
    for layout in layouts:
        for guess in layout.guesses:
            findings.assume(f"The layout is a guess. {guess}")
    listed = listed_patches(findings)
    if not (listed or entry.grid):
        layouts = [each if each.is_sparse else without_empty_rows(each, findings) for each in layouts]
    layouts = [with_lists(layout, listed, entry.grid) for layout in layouts]
    kept = without_missing(layouts, findings) if all(each.has_light for each in layouts) else layouts
    return [read_part(layout, listed, findings) for layout in kept]


def _doubt_scale(parts: list[Part], is_white: Array, findings: Findings) -> None:
    luminance = np.concatenate([part.xyz[:, 1] for part in parts])
    if findings.relative or any(
        c.heading.unit for c in parts[0].cells.layout.columns if c.heading.name in ("y", "Lv")
    ):
        return
    if (luminance[is_white] == 1).any() and luminance.max() < 1.5:
        findings.mark_relative("White's Y is exactly 1")
    elif (luminance[is_white] == 100).any():
        findings.assume(
            "White's Y is exactly 100, and is taken as cd/m². If it was normalised, mark it relative."
        )


def _joined(pieces: list[Array]) -> Array:
    return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)


def _add_sweeps(parts: list[Part], every: Codes, title: str, findings: Findings) -> None:
    absent: dict[str, Any] = {**NUMBER_COLUMNS, **dict.fromkeys((*TEXT_COLUMNS, "sweep"), "")}
    columns = {
        name: _joined(
            [p.columns[name] if name in p.columns else np.full(len(p.xyz), absent[name]) for p in parts]
        )
        for name in dict.fromkeys(name for part in parts for name in part.columns)
    }
    xyz = _joined([part.xyz for part in parts])
    spectra = parts[0].spectra if len(parts) == 1 else None
    for label, rows in _runs(
        [part.cells.layout for part in parts], every.rgb, xyz, columns, findings
    ).items():
        findings.add(
            replace(every, rgb=every.rgb[rows]),
            xyz[rows],
            label=", ".join(filter(None, (title, label))),
            spectra=spectra and Spectrum(spectra.wavelengths, spectra.values[rows]),
            **{name: values[rows] for name, values in columns.items() if name != "sweep"},
        )


def _runs(
    layouts: list[Layout], rgb: Array, xyz: Array, columns: dict[str, Array], findings: Findings
) -> dict[str, Any]:
    """The rows of each sweep, by its label."""
    table = layouts[0].table
    used = {
        c.index for layout in layouts for c in layout.columns if c.heading.scale or c.heading.name == "time"
    }
    unused = [index for index in range(len(table.headings)) if index not in used]
    refuse_aims(table, unused)
    patches = cache(
        lambda: numbered([*rgb.T, *(columns[name] for name in (*_STIMULUS, "sweep") if name in columns)])
    )
    if all(layout.table.headings == table.headings for layout in layouts):
        settle_unit(layouts, patches, findings)
    labels, which = (
        factorised(columns["sweep"].tolist()) if "sweep" in columns else ([""], np.zeros(len(rgb), int))
    )
    for index, names, own in run_columns(layouts, unused, patches):
        pairs, refined = np.unique(which * len(names) + own, return_inverse=True)
        unused = [other for other in unused if other != index]
        if len(labels) < len(pairs) and len(labels) <= MOST_SWEEPS:
            heading = "" if index is None else table.headings[index]
            names = [f"{heading} {name}" if is_number(name) else name for name in names]
            labels = [
                ", ".join(filter(None, (labels[p // len(names)], names[p % len(names)]))) for p in pairs
            ]
            which = refined
            title = "copy of the header" if index is None else table.title(index)
            findings.assume(f"The same patches recur under each {title}, which is taken as a sweep.")
    if unused := [index for index in unused if table.headings[index]]:
        is_small = len(rgb) <= _MOST_COMPARED
        telling = unlike_repeats(layouts, unused, numbered([patches(), which]), xyz) if is_small else []
        _note_unused(layouts, unused, telling, findings)
    if len(labels) > MOST_SWEEPS:
        cause = f"the table has more than the limit of {MOST_SWEEPS:,} sweeps"
        raise table.error(
            cause, "Give one label to all readings that belong together, or choose some with where."
        )
    if len(labels) == 1:
        return {labels[0]: slice(None)}
    rows = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    taken = Counter(labels)
    return {
        label if taken[label] == 1 else f"{label} ({n})": each
        for n, (label, each) in enumerate(zip(labels, rows, strict=True), 1)
    }


def _note_unused(layouts: list[Layout], unused: list[int], telling: list[int], findings: Findings) -> None:
    table = layouts[0].table
    listed = ", ".join(table.title(index) for index in unused[:12])
    findings.assume(f"These columns are ignored: {listed}{' and more' if len(unused) > 12 else ''}.")
    absent = [name for name in _TELLING if not any(layout.named(name) for layout in layouts)]
    for index in unused[:50]:
        if near := difflib.get_close_matches(table.headings[index].lower(), absent, n=1, cutoff=0.8):
            findings.warn(f"{table.title(index)} is ignored. Did you mean {near[0]}?", table.header_line)
    if telling := [index for index in telling if not GEOMETRY.search(words_of(table.headings[index]))]:
        findings.warn(
            f"rows that differ in their light and under {' and '.join(map(table.title, telling[:3]))} "
            "are taken as repeats. If they are none, map that to sweep, area or the like in a data entry.",
            table.header_line,
        )
    if any(
        "pos_x" in each.listed or any(map(each.named, ("pos_x", "theta", "place", "row"))) for each in layouts
    ):
        return
    for index in unused[:50]:
        if GEOMETRY.search(words_of(table.headings[index])) and len(set(table.cells(index))) > 1:
            findings.warn(
                f"{table.title(index)} is ignored, so all rows count as read at the centre, on axis. "
                "If they were not, give pos_x and pos_y, or theta and phi, or a grid in a data entry.",
                table.header_line,
            )
            return
