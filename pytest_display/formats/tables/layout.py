"""Which column holds what: by the headings, with the user's map laid over them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pytest_display.formats.syntax.sheet import Table
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import LIGHT, RELATIVE_UNITS, Heading, split_unit, understand
from pytest_display.formats.tables.names import Shown
from pytest_display.model.data_entry import DataEntry, Series
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.signal import Array

FEWEST_BANDS = 8


class Unclear(InputError):
    """A table that only its owner can explain. ``keys`` are one answer, as keys of a data entry."""

    def __init__(self, error: InputError, **keys: Any) -> None:
        Exception.__init__(self, str(error))
        self.cause, self.remedy, self.keys = error.cause, error.remedy, keys


@dataclass(frozen=True)
class Column:
    index: int
    heading: Heading


@dataclass(frozen=True)
class Layout:
    """Where one reading of each row stands. Every way of laying out a sheet comes down to a list of these."""

    table: Table
    columns: list[Column]
    constants: dict[str, Any]
    shown: Shown | None = None
    """What the heading or title says of the patch."""
    listed: dict[str, Array] = field(default_factory=dict)
    """Values for each row that no cell holds, such as the places of a matrix."""
    guesses: tuple[str, ...] = ()
    is_sparse: bool = False
    """An empty cell is a reading that was not taken."""
    denied: frozenset[str] = frozenset()
    """The columns that the map says there are none of."""

    def named(self, name: str) -> list[Column]:
        return [column for column in self.columns if column.heading.name == name]

    def guessing(self, sentence: str, **changes: Any) -> Layout:
        return replace(self, guesses=(*self.guesses, sentence), **changes)

    def rows(self, which: Array) -> Layout:
        listed = {name: values[which] for name, values in self.listed.items()}
        return replace(self, table=self.table.rows(which), listed=listed)

    @property
    def has_codes(self) -> bool:
        given = {column.heading.name for column in self.columns} | set(self.constants)
        return "rgb" in self.constants or given >= {"R", "G", "B"}

    @property
    def has_stimulus(self) -> bool:
        return self.has_codes or bool(self.shown or self.named("rgb"))

    @property
    def has_luminance(self) -> bool:
        xs, ys, zs, lvs = ([c for c in self.named(name) if c.heading.scale] for name in ("x", "y", "z", "Lv"))
        return bool(lvs) or len(ys) > (1 if xs and not zs else 0)

    @property
    def has_light(self) -> bool:
        bands = sum(bool(column.heading.wavelength) for column in self.columns)
        return self.has_luminance or bands >= FEWEST_BANDS or self.is_colour_only

    @property
    def is_colour_only(self) -> bool:
        has_colour = (self.named("x") and self.named("y")) or (self.named("u'") and self.named("v'"))
        return bool(self.denied & {"Y", "Lv"} and has_colour) and not self.has_luminance


def stated_layouts(table: Table, entry: DataEntry) -> list[Layout]:
    """What the headings and the map say, with nothing guessed."""
    every = [Column(index, understand(text)) for index, text in enumerate(table.headings)]
    plain = [c for c in every if (c.heading.name or c.heading.wavelength) and not c.heading.tag]
    # A script's workbook may work out x and y from X, Y and Z, and save no results.
    saved = [c for c in plain if not (c.heading.name in LIGHT and table.columns[c.index].startswith("="))]
    plain = saved if {c.heading.name for c in saved} >= {"x", "y", "z"} else plain
    # Beside the luminance, its share of white is worked out from it.
    absolute = [c for c in plain if not (c.heading.name in LIGHT and c.heading.unit in RELATIVE_UNITS)]
    plain = absolute if Layout(table, absolute, {}).has_luminance else plain
    layouts = []
    for part in entry.series or [Series()]:
        columns, constants = entry.columns | part.columns, entry.constants.given() | part.constants.given()
        denied = frozenset(key for key, heading in columns.items() if heading is None)
        layouts.append(Layout(table, _mapped(table, plain, columns), constants, denied=denied))
    return layouts


def _mapped(table: Table, found: list[Column], columns: Mapping[str, str | None]) -> list[Column]:
    chosen: list[Column] = []
    for key, wanted in columns.items():
        ours = understand(key) if key != "rgb" else Heading(key, "rgb")
        replaced = ("R", "G", "B") if key == "rgb" and wanted else (_quantity(ours),)
        found = [column for column in found if _quantity(column.heading) not in replaced]
        if wanted is not None:
            index, unit = column_of(table, f"columns.{key}", wanted)
            found = [column for column in found if column.index != index]
            chosen.append(Column(index, replace(ours, text=table.headings[index], unit=unit)))
    return sorted(found + chosen, key=lambda column: column.index)


def _quantity(heading: Heading) -> str:
    if heading.name in ("x", "y", "z"):
        return heading.name.upper() if heading.capital else heading.name
    return {"Lv": "Y", "time": "taken_at"}.get(heading.name, heading.name)


def column_of(table: Table, key: str, wanted: str) -> tuple[int, str]:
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
            cause = f"{key} is {shown(wanted)}, but several columns have that heading"
            raise table.error(cause, f"Give its number: {' or '.join(str(i + 1) for i in matches[:9])}.")
        if not matches and name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(table.headings):
            matches = [int(name) - 1]
        if matches:
            heading = table.headings[matches[0]]
            return matches[0], unit or (
                understand(heading).unit if understand(heading).tag else split_unit(heading)[1]
            )
    cause = f"{key} is {shown(wanted)}, but the table has no such column"
    raise table.error(cause, suggest(wanted, filter(None, table.headings)))
