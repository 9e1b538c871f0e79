"""The readings table: delimited text or a workbook, one reading a row."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.codes import Codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.sheet import MOST_CELLS, Sheet, Table, text_sheet, too_large
from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.formats.tables.columns import holds_spectra
from pytest_display.formats.tables.layout import Layout, find_table, layouts
from pytest_display.formats.tables.table_cells import Cells
from pytest_display.formats.tables.table_light import read_light
from pytest_display.model.data_entry import as_patch
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Dataset
from pytest_display.model.errors import InputError
from pytest_display.model.signal import COLOURS, Array, Rgb, Signal
from pytest_display.model.spectrum import Spectrum

TABLE_FORMAT = "readings table"
MOST_SWEEPS = 2_000
_YES_NO = {
    "true": True,
    "false": False,
    "yes": True,
    "no": False,
    "1": True,
    "0": False,
    "y": True,
    "n": False,
}
_YES_NO |= {"1.0": True, "0.0": False, "wahr": True, "falsch": False, "vrai": True, "faux": False}
_RANGES = {"full": "full", "narrow": "narrow", "limited": "narrow", "legal": "narrow", "video": "narrow"}
_CONTROL = re.compile(r"[\0-\x08\x0e-\x1a]")
_TELLING = ("pos_x", "pos_y", "theta", "phi", "area", "pattern")
_GEOMETRY = re.compile(r"\b(angle|deg|pos|position|point|location|row|col|cell|mm|px)\b")


class TableReader:
    def recognises(self, file: InputFile) -> bool:
        start = file.head[:4096]
        return len(_CONTROL.findall(start)) <= len(start) // 20

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        return read_sheets([text_sheet(file)], Findings(file, hints, TABLE_FORMAT))


@dataclass(frozen=True)
class _Part:
    """The readings that one layout finds in one table."""

    cells: Cells
    rgb: Array
    named: Array
    """Marks the rows whose ``rgb`` are levels from 0 to 1: colours by name, and percentages."""
    xyz: Array
    spectra: Spectrum | None
    columns: dict[str, Array]


def read_sheets(sheets: list[Sheet], findings: Findings) -> Dataset:
    """Each sheet with a readings table gives a sweep, or one for each label in its ``sweep`` column."""
    entry = findings.hints.entry
    tables = [(sheet, table) for sheet in sheets if (table := find_table(sheet, entry))]
    if len(tables) > 1:
        tables = [(s, t) for s, t in tables if _says_what_was_shown(t, findings)] or tables
    if not tables:
        raise _no_table(sheets[0], findings)
    if others := [shown(sheet.title) for sheet in sheets if all(sheet is not s for s, _ in tables)]:
        findings.assume(f"Sheets without a readings table are ignored: {', '.join(others)}.")
    parts = []
    for _, table in tables:
        found = layouts(table, entry)
        if len(found) * len(table.lines) * 8 > MOST_CELLS:
            raise too_large(table.name)
        parts.append([_read_part(Cells(table, layout, findings)) for layout in found])
        _note_unused(table, found, findings)
    coded = iter(_codes([part for group in parts for part in group], findings))
    for (sheet, _), group in zip(tables, parts, strict=True):
        _add_sweeps(group, [next(coded) for _ in group], sheet.title if len(tables) > 1 else "", findings)
    return findings.dataset()


def _says_what_was_shown(table: Table, findings: Findings) -> bool:
    entry = findings.hints.entry
    return bool(entry.patches) or all(_has_stimulus(layout) for layout in layouts(table, entry))


def _has_stimulus(layout: Layout) -> bool:
    given = {column.heading.name for column in layout.columns} | set(layout.constants)
    return "rgb" in given or given >= {"R", "G", "B"}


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


def _read_part(cells: Cells) -> _Part:
    xyz, spectra = read_light(cells)
    rgb, named = _stimulus(cells, xyz)
    numbers = {
        name: cells.number(name) for name in NUMBER_COLUMNS if name not in ("time_s", "taken_at", "cct")
    }
    x, y = numbers["pos_x"], numbers["pos_y"]
    if x is not None and y is not None:
        for name, values, fellow in (("pos_x", x, y), ("pos_y", y, x)):
            if column := cells.one(name):
                cells.numbers.filled(column.index, np.where(np.isnan(fellow), 0, values))
    if numbers["theta"] is not None and numbers["phi"] is not None and (column := cells.one("phi")):
        cells.numbers.filled(column.index, np.where(np.abs(numbers["theta"]) > 0, numbers["phi"], 0))
    numbers |= {"time_s": cells.time_s(), "taken_at": cells.taken_at(), "cct": cells.cct()}
    columns = {
        name: np.where(np.isnan(values), NUMBER_COLUMNS[name], values)
        for name, values in numbers.items()
        if values is not None
    }
    columns |= {name: text for name in (*TEXT_COLUMNS, "sweep") if (text := cells.label(name)) is not None}
    _read_marks(cells)
    return _Part(cells, rgb, named, xyz, spectra, columns | {"line": cells.table.lines})


def _read_marks(cells: Cells) -> None:
    findings = cells.findings
    for mark in ("simulated", "relative"):
        # A constant may add a mark, but never take the file's own away.
        own = (
            Cells(cells.table, Layout(cells.layout.columns, {}), findings)
            if cells.layout.constants
            else cells
        )
        if cells.layout.constants.get(mark) or True in own.choice(mark, _YES_NO):
            if mark == "relative":
                findings.mark_relative("The table is marked as having no absolute scale")
            else:
                findings.simulated = True
    if (meters := cells.label("meter")) is not None:
        findings.meter = ", ".join(filter(None, np.unique(meters).tolist()[:5]))
    if (applied := cells.label("applied_correction")) is not None:
        findings.corrections += filter(None, np.unique(applied).tolist()[:5])


def _stimulus(cells: Cells, xyz: Array) -> tuple[Array, Array]:
    table, layout, patches = cells.table, cells.layout, cells.findings.hints.entry.patches
    if patches and len(patches) != cells.count:
        cause = f"patches lists {len(patches)} colours for {cells.count} rows"
        raise table.error(cause, "List one for each row, in the order of the rows.")
    if patches or "rgb" in layout.constants:
        rgb, named = _from_patches(patches or [layout.constants["rgb"]])
        return np.broadcast_to(rgb, xyz.shape), np.broadcast_to(named, len(xyz))
    if column := cells.one("rgb"):
        found = []
        for row, cell in enumerate(table.cells(column.index)):
            try:
                found.append(as_patch(cell))
            except ValueError as error:
                raise table.cell_error(column.index, row, "is not a patch", f"Please {error}.") from None
        rgb, named = _from_patches(found)
        in_percent = column.heading.unit in ("%", "percent")
        return np.where(in_percent & ~named[:, None], rgb / 100, rgb), named | in_percent
    if not _has_stimulus(layout):
        missing = ",".join(name for name in "RGB" if not layout.named(name) and name not in layout.constants)
        cause = (
            f"the file holds no readings of known patches: it has no column {missing} to say what was shown "
            f"for its {cells.count} rows, with Y from {xyz[:, 1].min():g} to {xyz[:, 1].max():g}"
        )
        remedy = (
            "Add that, or give constants: {rgb: white} or a list of patches in a display file's data entry."
        )
        raise table.error(cause, remedy)
    channels, in_percent = [], False
    for name in "RGB":
        if name not in layout.constants and (column := cells.one(name)):
            channels.append(cells.numbers.filled(column.index, cells.values(column)))
            in_percent |= column.heading.unit in ("%", "percent", "0-100")
        else:
            channels.append(np.full(cells.count, layout.constants[name]))
    return np.column_stack(channels) / (100 if in_percent else 1), np.broadcast_to(in_percent, len(xyz))


def _from_patches(patches: list[str | Rgb]) -> tuple[Array, Array]:
    rgb = np.array([COLOURS[patch] if isinstance(patch, str) else patch for patch in patches], dtype=float)
    return rgb, np.array([isinstance(patch, str) for patch in patches])


def _stated_signal(cells: Cells, rgb: Array) -> Signal | None:
    """The depth and range of the table's own codes, if it or its data entry says."""
    depths = cells.number("bit_depth")
    stated = set() if depths is None else set(depths[~np.isnan(depths)].tolist())
    # Meters head their measuring range "Range" too.
    is_ours = stated or "range" in cells.layout.constants
    ranges = cells.choice("range", _RANGES) if is_ours else set()
    if not is_ours:
        return None
    if len(stated) > 1 or len(ranges) > 1 or not stated <= set(range(4, 17)):
        cause = "bit_depth and range must be the same in all rows, and bit_depth 4 to 16"
        raise cells.table.error(cause, "Correct them, or split the file.")
    other = cells.findings.hints.signal or codes.likely_signal(rgb)
    return Signal(int(stated.pop()) if stated else other.bit_depth, ranges.pop() if ranges else other.range)


def _codes(parts: list[_Part], findings: Findings) -> list[Codes]:
    """All parts of a file share one signal."""
    wanted = findings.hints.signal
    rgb, named = np.concatenate([p.rgb for p in parts]), np.concatenate([p.named for p in parts])
    given = rgb[~named]
    if own := _stated_signal(parts[0].cells, rgb):
        coded = codes.from_codes(given, own, wanted)
    elif wanted or not len(given):
        coded = Codes(given, wanted or Signal())
        _doubt_signal(given, coded.signal, findings)
    elif named.any():
        signal = codes.likely_signal(given)
        coded = Codes(given, signal, f"R, G and B are taken as {signal}.")
    else:
        coded = codes.from_any_scale(given, None)
    if named.any():
        findings.assume(f"Colours given by name or in percent are taken as codes in {coded.signal}.")
        rgb[named] = codes.from_levels(rgb[named], 1, coded.signal).rgb
    rgb[~named] = coded.rgb
    _doubt_scale(parts, codes.is_grey(rgb, coded.signal.white), findings)
    ends = np.cumsum([len(part.rgb) for part in parts])[:-1]
    return [Codes(piece, coded.signal, coded.assumption) for piece in np.split(rgb, ends)]


def _doubt_signal(rgb: Array, signal: Signal, findings: Findings) -> None:
    if not len(rgb) or rgb.max() >= signal.white:
        return
    likely = codes.likely_signal(rgb)
    if rgb.max() in (1, 100) and codes.is_grey(rgb, rgb.max()).any():
        findings.warn(
            f"its R, G and B end at {rgb.max():g}, and are taken as codes in {signal}. "
            "If they are shares of white, give percent under the headings R [%], G [%] and B [%]."
        )
    elif likely != signal and codes.is_grey(rgb, likely.white).any():
        findings.warn(
            f"its codes end at {rgb.max():g}, as in {likely}, but the display is {signal}. If the file's "
            "codes differ from the display's, give its bit_depth and range under constants."
        )


def _doubt_scale(parts: list[_Part], is_white: Array, findings: Findings) -> None:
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


def _add_sweeps(parts: list[_Part], coded: list[Codes], title: str, findings: Findings) -> None:
    absent: dict[str, Any] = {**NUMBER_COLUMNS, **dict.fromkeys((*TEXT_COLUMNS, "sweep"), "")}
    columns = {
        name: np.concatenate(
            [p.columns[name] if name in p.columns else np.full(len(p.xyz), absent[name]) for p in parts]
        )
        for name in dict.fromkeys(name for part in parts for name in part.columns)
    }
    rgb, xyz = np.concatenate([c.rgb for c in coded]), np.concatenate([part.xyz for part in parts])
    spectra = parts[0].spectra if len(parts) == 1 else None
    labels = columns.pop("sweep", None)
    groups: dict[str, Any] = {"": slice(None)}
    if labels is not None:
        names, first, which = np.unique(labels, return_index=True, return_inverse=True)
        if len(names) > MOST_SWEEPS:
            cause = f"the sweep column has more than the limit of {MOST_SWEEPS:,} labels"
            raise parts[0].cells.table.error(cause, "Give one label to all readings that belong together.")
        groups = {str(names[index]): which == index for index in np.argsort(first)}
    for label, rows in groups.items():
        findings.add(
            Codes(rgb[rows], coded[0].signal, coded[0].assumption),
            xyz[rows],
            label=", ".join(filter(None, (title, label))),
            spectra=spectra and Spectrum(spectra.wavelengths, spectra.values[rows]),
            **{name: values[rows] for name, values in columns.items()},
        )


def _note_unused(table: Table, found: list[Layout], findings: Findings) -> None:
    used = {c.index for layout in found for c in layout.columns if c.heading.scale is not None}
    unused = [index for index, heading in enumerate(table.headings) if heading and index not in used]
    if not unused:
        return
    listed = ", ".join(table.title(index) for index in unused[:12])
    findings.assume(f"These columns are ignored: {listed}{' and more' if len(unused) > 12 else ''}.")
    absent = [name for name in _TELLING if not any(layout.named(name) for layout in found)]
    for index in unused[:50]:
        if near := difflib.get_close_matches(table.headings[index].lower(), absent, n=1, cutoff=0.8):
            findings.warn(f"{table.title(index)} is ignored. Did you mean {near[0]}?", table.header_line)
    if any(layout.named("pos_x") or layout.named("theta") for layout in found):
        return
    for index in unused[:50]:
        words = re.sub(r"[\W_]", " ", table.headings[index].lower())
        if _GEOMETRY.search(words) and len(set(table.cells(index))) > 1:
            findings.warn(
                f"{table.title(index)} is ignored, so all rows count as read at the centre, on axis. "
                "If they were not, give pos_x and pos_y, or theta and phi.",
                table.header_line,
            )
            return
