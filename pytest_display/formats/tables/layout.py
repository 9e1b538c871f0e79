"""Finds a readings table's header, and which column holds what."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, dropwhile, islice
from typing import Any, TypeAlias

from pytest_display.formats.syntax.sheet import MOST_COLUMNS, Row, Sheet, Table, collect, too_large
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import Heading, is_unit, split_unit, understand
from pytest_display.formats.tables.numbers import is_number
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.errors import suggest

ColumnMap: TypeAlias = Mapping[str, str | None]
LIGHT = ("x", "y", "z", "Lv", "u'", "v'")
_SURE = 4
_MOST_CELLS_SEARCHED = 50_000


@dataclass(frozen=True)
class Column:
    index: int
    heading: Heading


@dataclass(frozen=True)
class Layout:
    """Where one reading of each row stands."""

    columns: list[Column]
    constants: dict[str, Any]

    def named(self, name: str) -> list[Column]:
        return [column for column in self.columns if column.heading.name == name]


def find_table(sheet: Sheet, entry: DataEntry) -> Table | None:
    wanted = [h for part in (entry, *entry.series) for h in part.columns.values() if h is not None]
    named = {spelling.lower() for h in wanted if not h.isdecimal() for spelling in (h, split_unit(h)[0])}
    best, found = 0, None
    for score, separator, header in _scored_rows(sheet, named):
        if score > best:
            best, found = score, (separator, header)
        if score >= _SURE + 2 * bool(named):
            break
    if not found:
        return _by_position(sheet) if wanted else None
    separator, header = found
    rows = dropwhile(lambda row: row[0] <= header[0], sheet.rows(separator))
    below = list(islice(rows, 1))
    if not (below and _is_units_row(below[0][1])):
        return collect(sheet, separator, header)
    table = collect(sheet, separator, header, below[0][0] + 1)
    units = chain(below[0][1], [""] * len(table.headings))
    joined = [
        f"{heading} [{unit.strip(' []()')}]" if unit.strip(" []()-") and heading else heading
        for heading, unit in zip(table.headings, units, strict=False)
    ]
    return replace(table, headings=joined)


def _scored_rows(sheet: Sheet, named: set[str]) -> Iterator[tuple[int, str, Row]]:
    """How much each row looks like the header, under each separator."""
    for separator in sheet.separators:
        budget = _MOST_CELLS_SEARCHED
        for line, cells in sheet.top(separator):
            headings = [understand(cell.strip()) for cell in cells[:MOST_COLUMNS]]
            names = {heading.name for heading in headings} - {""}
            mapped = sum(heading.text.lower() in named for heading in headings) if named else 0
            is_header = mapped or names & {*LIGHT, "R"}
            # Words of a title, split at spaces, and "Y = 100" above the table, are no header.
            is_note = not mapped and len(names) < 3 and (separator == " " or _is_setting(cells))
            if is_header and not is_note:
                if len(cells) > MOST_COLUMNS:
                    raise too_large(sheet.name)
                has_bands = any(heading.wavelength for heading in headings)
                yield len(names) + 3 * mapped + has_bands, separator, (line, cells)
            if (budget := budget - len(cells)) < 0:
                break


def _is_setting(cells: list[str]) -> bool:
    return any(is_number(cell) and not understand(cell.strip()).wavelength for cell in cells[:MOST_COLUMNS])


def _is_units_row(cells: list[str]) -> bool:
    if any(map(is_number, cells)):
        return False
    filled = [cell.strip() for cell in cells if cell.strip()]
    return any(map(is_unit, filled)) or all(cell[0] in "[(-" for cell in filled)


def _by_position(sheet: Sheet) -> Table | None:
    """For a map of column numbers: the table starts at the first row of mostly numbers."""
    for separator in sheet.separators:
        above: list[str] = []
        for line, cells in sheet.top(separator):
            if 2 * sum(map(is_number, cells)) > sum(map(bool, cells)) and (
                len(cells) > 1 or separator in ", "
            ):
                header = above if len(above) == len(cells) else [""] * len(cells)
                return collect(sheet, separator, (max(line - 1, 1), header), line)
            above = cells
    return None


def layouts(table: Table, entry: DataEntry) -> list[Layout]:
    every = [Column(index, understand(text)) for index, text in enumerate(table.headings)]
    constants = entry.constants.given()
    plain = [c for c in every if (c.heading.name or c.heading.wavelength) and not c.heading.colour]
    if entry.series:
        return [
            Layout(_mapped(table, plain, entry.columns | part.columns), constants | part.constants.given())
            for part in entry.series
        ]
    layout = Layout(_mapped(table, plain, entry.columns), constants)
    colours = dict.fromkeys(column.heading.colour for column in every if column.heading.colour)
    is_log = layout.named("time_s") and not any(map(layout.named, (*LIGHT, "R", "rgb")))
    if not (colours and is_log) or "rgb" in constants:
        return [layout]
    return [
        Layout(layout.columns + [c for c in every if c.heading.colour == name], constants | {"rgb": name})
        for name in colours
    ]


def _mapped(table: Table, found: list[Column], columns: ColumnMap) -> list[Column]:
    """The columns that their headings give away, with the user's map laid over them."""
    chosen: list[Column] = []
    for key, wanted in columns.items():
        ours = understand(key) if key != "rgb" else Heading(key, "rgb")
        found = [column for column in found if _quantity(column.heading) != _quantity(ours)]
        if wanted is not None:
            index, unit = _column(table, key, wanted)
            found = [column for column in found if column.index != index]
            chosen.append(Column(index, replace(ours, text=table.headings[index], unit=unit)))
    return sorted(found + chosen, key=lambda column: column.index)


def _quantity(heading: Heading) -> str:
    if heading.name in ("x", "y", "z"):
        return heading.name.upper() if heading.capital else heading.name
    return {"Lv": "Y", "time": "taken_at"}.get(heading.name, heading.name)


def _column(table: Table, key: str, wanted: str) -> tuple[int, str]:
    """A column's index and unit. The map may add a unit that the heading lacks: ``t [min]``."""
    for name, unit in ((wanted, ""), split_unit(wanted)):
        matches = (
            [i for i, heading in enumerate(table.headings) if heading == name]
            or [i for i, heading in enumerate(table.headings) if heading.lower() == name.lower()]
            or [
                i
                for i, heading in enumerate(table.headings)
                if split_unit(heading)[0].lower() == name.lower()
            ]
        )
        if len({table.columns[i] for i in matches}) > 1:
            cause = f"columns.{key} is {shown(wanted)}, but several columns have that heading"
            raise table.error(cause, f"Give its number: {' or '.join(str(i + 1) for i in matches[:9])}.")
        if not matches and name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(table.headings):
            matches = [int(name) - 1]
        if matches:
            return matches[0], unit or split_unit(table.headings[matches[0]])[1]
    cause = f"columns.{key} is {shown(wanted)}, but the table has no such column"
    raise table.error(cause, suggest(wanted, filter(None, table.headings)))
