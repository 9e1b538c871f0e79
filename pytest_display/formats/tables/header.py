"""Finds a table's header among titles and notes, and joins the rows that belong to it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, dropwhile, islice, pairwise, zip_longest

from pytest_display.formats.syntax.sheet import MOST_COLUMNS, Row, Sheet, Table, collect, too_large
from pytest_display.formats.tables.headings import (
    LIGHT,
    is_unit,
    level_rank,
    split_unit,
    understand,
    unit_key,
)
from pytest_display.formats.tables.names import patches_named
from pytest_display.formats.tables.numbers import is_number
from pytest_display.model.data_entry import DataEntry

_SURE = 4
_MOST_CELLS_SEARCHED = 50_000
_MOST_ROWS_ABOVE = 2
_KEYS = {"pos_x", "theta", "time", "time_s", "area"}
_PATCH_HEADINGS = ("colour", "color", "channel", "patch", "position", "place", "row")


@dataclass(frozen=True)
class Header:
    score: float
    separator: str
    row: Row

    @property
    def is_sure(self) -> bool:
        return self.score >= _SURE


def find_header(sheet: Sheet, entry: DataEntry) -> Header | None:
    named = {
        spelling.lower() for h in _mapped(entry) if not h.isdecimal() for spelling in (h, split_unit(h)[0])
    }
    best = None
    for header in _candidates(sheet, named):
        best = header if not best or header.score > best.score else best
        if header.score >= _SURE + 2 * bool(named):
            break
    return best


def _mapped(entry: DataEntry) -> list[str]:
    return [heading for part in (entry, *entry.series) for heading in part.columns.values() if heading]


def _candidates(sheet: Sheet, named: set[str]) -> Iterator[Header]:
    """The rows that look like a header, under each separator."""
    for separator in sheet.separators:
        budget = _MOST_CELLS_SEARCHED
        for line, cells, below in _with_next(sheet.top(separator)):
            if score := _score(cells[:MOST_COLUMNS], below[:MOST_COLUMNS], separator, named):
                if len(cells) > MOST_COLUMNS:
                    raise too_large(sheet.name)
                yield Header(score, separator, (line, cells))
            if (budget := budget - len(cells)) < 0:
                break


def _with_next(rows: Iterator[Row]) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each row, and the next that is no row of units."""
    ends: list[Row] = [(0, []), (0, [])]
    for ((line, cells), (_, second)), (_, (_, third)) in pairwise(pairwise(chain(rows, ends))):
        yield line, cells, third if second and _is_units_row(second[:MOST_COLUMNS]) else second


def _score(cells: list[str], below: list[str], separator: str, named: set[str]) -> float:
    headings = [understand(cell.strip()) for cell in cells]
    plain = {heading.name for heading in headings if not heading.tag} - {""}
    mapped = sum(heading.text.lower() in named for heading in headings) if named else 0
    # Words of a title, split at spaces, and "Y = 100" above the table, are no header.
    is_note = len(plain) < 3 and (
        separator == " " or any(is_number(h.text) and not h.wavelength for h in headings)
    )
    is_header = mapped or ((plain & set(LIGHT) or plain >= {"R", "G"}) and not is_note)
    names = {heading.name for heading in headings} - {""}
    has_level = any(level_rank(h.text) is not None or h.text.lower() in _PATCH_HEADINGS for h in headings)
    if not (is_header or has_level or names & {*LIGHT, *_KEYS}):
        return 0
    extra, numbers = sum(map(bool, below)) - sum(map(bool, cells)), sum(map(is_number, below))
    is_title = sum(map(bool, cells)) == 1 and extra > 0
    fits = len(cells) == len(below) if separator == " " else extra <= 1 and not is_title
    heads_numbers = fits and 2 * numbers >= sum(map(bool, below)) > 0
    # In a turned table, each row starts with a heading.
    if not is_header and (not heads_numbers or understand(below[0].strip()).name in LIGHT or len(cells) < 2):
        return 0
    has_bands = any(heading.wavelength for heading in headings)
    return len(names) + 3 * mapped + has_bands + 0.4 * has_level + 0.5 * heads_numbers


def table_under(sheet: Sheet, header: Header | None, entry: DataEntry) -> Table | None:
    if not header:
        return _by_position(sheet, entry.columns.get("rgb") or "") if _mapped(entry) else None
    separator, (line, cells) = header.separator, header.row
    under = list(islice(dropwhile(lambda row: row[0] <= line, sheet.rows(separator)), 2))
    if sheet.title and under:
        cells = cells + [""] * (len(under[0][1]) - len(cells))  # A workbook's row ends at its last value.
    headings, first = [cell.strip() for cell in cells], line + 1
    above = [
        row for number, row in islice(sheet.top(separator), line) if number < line and row[0][:1] != "#"
    ][-_MOST_ROWS_ABOVE:]
    for upper in reversed(above if separator != " " else []):
        headings = _under_labels(upper, headings)
    for number, below in under:
        if _is_sub_header(headings, below) or _names_light_under_patches(headings, below):
            headings = _over_labels(headings, below)
        elif _is_units_row(below):
            units = (
                "" if unit.strip() in headings else unit.strip(" []()")
                for unit in chain(below, [""] * len(cells))
            )
            headings = [
                f"{h} [{u}]" if h and u.strip("-") and unit_key(u) != split_unit(h)[1] else h
                for h, u in zip(headings, units, strict=False)
            ]
        else:
            break
        first = number + 1
    notes = tuple(cell.strip() for row in above for cell in row[:MOST_COLUMNS] if cell.strip())
    table = collect(sheet, separator, (line, cells), first)
    return replace(table, headings=headings, notes=notes, titles=sheet.titles(separator, line))


def _spread(cells: list[str], width: int) -> list[str]:
    """A label holds for the empty cells to its right, which a merged cell leaves in a CSV."""
    spread = [""]
    for cell in islice(chain(cells, [""] * width), width):
        spread.append(cell.strip() or spread[-1])
    return spread[1:]


def _under_labels(upper: list[str], headings: list[str]) -> list[str]:
    """``White`` and ``Black`` above two sets of ``X,Y,Z`` tell them apart."""
    labels = _spread(upper, len(headings))
    counts = Counter(heading for heading in headings if understand(heading).name in LIGHT)
    pairs = {pair for pair in zip(labels, headings, strict=True) if counts[pair[1]] > 1}
    if pairs and all(label for label, _ in pairs) and len(pairs) > len({heading for _, heading in pairs}):
        headings = [f"{a} {h}" if (a, h) in pairs else h for a, h in zip(labels, headings, strict=True)]
    if sum(bool(cell.strip()) for cell in upper) < 2:
        return headings
    own = (cell.strip() for cell in chain(upper, [""] * len(headings)))
    return [h or (a if _is_key(a) else "") for a, h in zip(own, headings, strict=False)]


def _is_key(heading: str) -> bool:
    return understand(heading).name not in ("", *LIGHT) or level_rank(heading) is not None


def _is_sub_header(headings: list[str], below: list[str]) -> bool:
    """``1,2,3`` under one ``Luminance``, with nothing new under the other headings."""
    spread = _spread(headings, len(headings))
    counts = Counter(heading for heading in spread if understand(heading).name in LIGHT)
    pairs = list(zip_longest(spread, (cell.strip() for cell in below), fillvalue=""))
    others = [cell in ("", heading) for heading, cell in pairs if heading and counts[heading] < 2]
    labels = [cell for heading, cell in pairs if counts[heading] > 1 and cell]
    return bool(others) and all(others) and len(set(labels)) > 1


def _names_light_under_patches(headings: list[str], below: list[str]) -> bool:
    """``x,y,Y`` under each of ``Red``, ``Green`` and ``Blue``."""
    pairs = zip(_spread(headings, len(below)), below, strict=True)
    over = {heading for heading, cell in pairs if understand(cell.strip()).name in LIGHT}
    return len(patches_named(over)) > 1 and not any(map(is_number, below))


def _over_labels(headings: list[str], below: list[str]) -> list[str]:
    labels = (cell.strip() for cell in chain(below, [""] * len(headings)))
    triples = zip(headings, _spread(headings, len(headings)), labels, strict=False)
    return [f"{label} {over}" if label and label != over else own for own, over, label in triples]


def _is_units_row(cells: list[str]) -> bool:
    if any(map(is_number, cells)):
        return False
    filled = [cell.strip() for cell in cells if cell.strip()]
    # A K or a C alone is more likely black or cyan, in a row that was not measured.
    return any(is_unit(cell) and cell.lower() not in "kc" for cell in filled) or all(
        c[0] in "[(-" for c in filled
    )


def _by_position(sheet: Sheet, rgb: str) -> Table | None:
    """For a map of column numbers: it starts at the first row of mostly numbers, or a patch under ``rgb``."""
    for separator in sheet.separators:
        above: list[str] = []
        for line, cells in sheet.top(separator):
            numbers = sum(map(is_number, cells))
            patch = "".join(cells[int(rgb) - 1 : int(rgb)]) if numbers and rgb.isdecimal() else ""
            numbers += not is_number(patch) and bool(patches_named([patch]))
            if 2 * numbers > sum(map(bool, cells)) and (len(cells) > 1 or separator in ", " or sheet.title):
                header = above if len(above) == len(cells) else [""] * len(cells)
                return collect(sheet, separator, (max(line - 1, 1), header), line)
            above = cells
    return None
