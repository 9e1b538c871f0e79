"""A display file to start from, for a table that was refused."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import yaml

from pytest_display.formats.syntax.sheet import MOST_COLUMNS, Sheet
from pytest_display.formats.tables.headings import LIGHT, level_rank, understand
from pytest_display.formats.tables.layout import Unclear
from pytest_display.formats.tables.names import patches_named
from pytest_display.formats.tables.numbers import is_number, rough_number
from pytest_display.model.errors import InputError

_MOST_LISTED = 40
_OUR_LIGHT = {"Lv": "Y"}


def starting_entry(name: str, sheets: list[Sheet], error: InputError) -> list[str]:
    """Lines of YAML; none if no sheet has a table of numbers."""
    named = [
        sheet for sheet in sheets if isinstance(error, Unclear) and error.keys.get("sheet") == sheet.title
    ]
    named = named or [sheet for sheet in sheets if str(error).startswith(sheet.name)] or sheets
    tables = [
        (sheet, table)
        for sheet in named
        for separator in sheet.separators
        if (table := _table(sheet, separator))
    ]
    if not tables:
        return []
    sheet, (headings, rows) = max(tables, key=lambda found: sum(map(is_number, found[1][1][0])))
    keys: dict[str, Any] = {"file": name} | ({"sheet": sheet.title} if len(sheets) > 1 else {})
    keys |= error.keys if isinstance(error, Unclear) else _guessed(headings, rows)
    lines = ["# A display file to start from. Its values are guesses: check each one.", "data:"]
    lines += [f"  {' ' if index else '-'} {_flow({key: keys[key]})[1:-1]}" for index, key in enumerate(keys)]
    if "constants" in keys:
        lines.append("    # If the rows show different patches, list them instead: patches: [0 to 255 by 15]")
    for index, (heading, cell) in enumerate(list(zip(headings, rows[0], strict=False))[:_MOST_LISTED], 1):
        if heading or cell:
            example = cell[:20].strip() or "nothing"
            lines.append(f"    # column {index}: {heading[:40] or 'no heading'}, such as {example}")
    return lines


def _flow(value: dict[str, Any]) -> str:
    return yaml.safe_dump(
        value, default_flow_style=True, allow_unicode=True, sort_keys=False, width=10_000
    ).strip()


def _table(sheet: Sheet, separator: str) -> tuple[list[str], list[list[str]]] | None:
    """The headings, and the first rows under them."""
    top = [cells[:MOST_COLUMNS] for _, cells in sheet.top(separator)]
    counts = [sum(map(is_number, cells)) for cells in top]
    usual = sorted(counts)[len(counts) // 2] if counts else 0
    if not usual:
        return None
    start = next(index for index, count in enumerate(counts) if count >= usual)
    above = [cell.strip() for cell in top[start - 1]] if start else []
    return (above + [""] * len(top[start]))[: len(top[start])], top[start:]


def _usual_headings(rows: list[list[str]]) -> list[str]:
    """For a table with none: perhaps a level or three codes, then a luminance or three figures of colour."""
    columns = [list(map(rough_number, cells)) for cells in zip(*rows, strict=False)]
    are_whole = [not any(value % 1 for value in column) for column in columns]
    has_codes = len(columns) in (4, 6) and all(are_whole[:3])
    light = ["Y"] if has_codes and len(columns) == 4 else []
    if not light and len(columns) in (3, 4, 6) and not any(are_whole[-3:]):
        orders = {(True, True, False): "xyY", (False, True, True): "Yxy"}
        light = list(orders.get(tuple(max(column) < 1 for column in columns[-3:]), "XYZ"))  # type: ignore[arg-type]
    lead = [*"RGB"] if has_codes else ["level"] * (len(columns) == 4 and bool(light))
    return [*lead, *[""] * (len(rows[0]) - len(lead) - len(light)), *light]


def _guessed(headings: list[str], rows: list[list[str]]) -> dict[str, Any]:
    meant = headings if any(headings) else _usual_headings(rows)
    known = [understand(heading) for heading in meant]
    columns: dict[str, Any] = {}

    def take(name: str, index: int) -> None:
        is_unique = headings[index] and headings.count(headings[index]) == 1
        columns.setdefault(
            name, headings[index] if is_unique and not is_number(headings[index]) else index + 1
        )

    for index, heading in enumerate(known):
        if heading.name in (*LIGHT, "R", "G", "B"):
            take(
                heading.name.upper()
                if heading.capital and len(heading.name) == 1
                else _OUR_LIGHT.get(heading.name, heading.name),
                index,
            )
    free = [i for i, heading in enumerate(known) if not heading.name and is_number(rows[0][i])]
    levels = [index for index in free if level_rank(meant[index]) is not None]
    if "Y" not in columns and (
        {"u'", "v'"} <= set(columns) or ({"x", "y"} <= set(columns) and "z" not in columns)
    ):
        columns["Y"] = None
    elif not {"Y", "y"} & set(columns) and (others := [index for index in free if index not in levels]):
        take("Y", others[-1])
        free.remove(others[-1])
        # Of two plain columns, one that rises in whole numbers is likely the level.
        values = [rough_number(row[free[0]]) for row in rows if free and len(row) > free[0]]
        rises = all(low < high for low, high in pairwise(values)) and max(values, default=0) > len(values)
        levels = levels or free[:1] * rises
    texts = {
        index: {row[index].strip() for row in rows if len(row) > index}
        for index, cell in enumerate(rows[0])
        if not is_number(cell)
    }
    levels = levels or [index for index, cells in texts.items() if len(patches_named(cells)) == len(cells)]
    if levels and not {"R", "G", "B"} <= set(columns):
        take("rgb", levels[0])
    has_patch = "rgb" in columns or {"R", "G", "B"} <= set(columns)
    return ({"columns": columns} if columns else {}) | ({} if has_patch else {"constants": {"rgb": "white"}})
