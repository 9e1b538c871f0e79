"""Readings laid out like the screen: a matrix under a title, perhaps with labels along its edges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Any

import numpy as np

from pytest_display.formats.syntax.sheet import CELL_END, DEEPEST_HEADER, Sheet, Table, column_letters
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import NO_READING, Heading, light_unit_in, quantity_in
from pytest_display.formats.tables.layout import Column, Layout, Unclear
from pytest_display.formats.tables.names import Shown, is_count, patches_named, place_named
from pytest_display.formats.tables.numbers import is_number, rough_number
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array

_FEWEST, _LARGEST, _WIDEST_SHEET = 3, 100, 200
_SUMMARY = re.compile(r"av|mean|min|max|uniform", re.IGNORECASE)
# No screen is this uneven. A table of levels and luminances is.
_MOST_UNEVEN = 10
_SIZE = re.compile(r"\d+ ?[x×] ?\d+|\d+[ -]?(?:points?|pts?|zones?)\b")
# "Black level" names one patch, and so does "Grey level 128".
_IDLE_LEVEL = re.compile(r"(?<=white|black) level\b(?![ _(]*\d)|(?<=gr[ae]y) level\b")
_LEVEL = r"\d+(?:[.,]\d+)? ?%?"
_COLOUR = r"(?:white|black|gr[ae]y|red|green|blue|cyan|magenta|yellow|level|code)"
_WINDOW = re.compile(
    r"(\d+(?:\.\d+)?) ?% ?(?:window|area|apl)|(?:window|area|apl)(?: size)?\W{0,3}(\d+(?:\.\d+)?) ?%"
)
_SETTING = re.compile(r"\d+ ?% ?(?:brightness|backlight|osd)|(?:backlight|osd|at brightness)\W{0,3}\d+ ?%")
_NO_SCREEN = re.compile(
    r"(?<!\d)(?<!\d )%|\b(?:by|over|vs|versus|against)\b[\w. ]*\b(?:time|angle|temperature)"
)
_PATCH = re.compile(
    rf"#[0-9a-f]{{6}}|\d+, ?\d+, ?\d+|{_LEVEL} ?{_COLOUR}|\b{_COLOUR}[ _(]*{_LEVEL}|\b{_COLOUR}\b"
    r"|\d+ ?%|\b[wl]\d+"
)


@dataclass(frozen=True)
class _Matrix:
    title: str
    patch: Shown | None
    quantity: Heading
    block: str
    lines: list[int]
    cells: list[list[str]]
    across: Array
    down: Array


class _Cells:
    def __init__(self, sheet: Sheet, separator: str) -> None:
        self.rows = {
            line: [cell.strip() for cell in cells[:_WIDEST_SHEET]] for line, cells in sheet.top(separator)
        }

    def at(self, line: int, column: int) -> str:
        return "".join(self.rows.get(line, [])[column : column + 1]) if column >= 0 else ""

    def titles(self) -> Iterator[tuple[int, int, str, int]]:
        """Line, column, the text with any subtitles, and the line on which a matrix would start."""
        for line, cells in self.rows.items():
            for column, text in enumerate(cells):
                if not text or self.at(line, column - 1) or is_number(text):
                    continue
                # A title may also stand in the corner of the labels.
                is_corner = len({text, "", self.at(line, column + 1), self.at(line, column + 2)}) == 4
                words = [text]
                for top in [line] if is_corner else range(line + 1, line + 6):
                    if self.at(top, column + 1) or self.at(top, column + 2):
                        yield line, column, " ".join(words), top
                        break
                    words += [subtitle] if (subtitle := self.at(top, column)) and subtitle[0] != "#" else []

    def matrices(self, sheet: Sheet) -> Iterator[_Matrix]:
        doubted = set()
        for line, column, text, top in self.titles():
            if not (title := _title(text)):
                # Under "Grey", a "Luminance" that names no patch is not white's.
                doubted |= {(column, top)} if re.search(_COLOUR, text.lower()) else set()
                continue
            if not (patch := title[0]) and re.search(_COLOUR, sheet.title.lower()):
                patch = (_title(f"{sheet.title} luminance") or (None,))[0]
                doubted |= set() if patch else {(column, top)}
            found = self._under(line, column, top) if patch or (column, top) not in doubted else None
            if found and _is_like_a_screen(found[2], patch):
                yield _Matrix(text, patch, title[1], *found)

    def lines_from(self, top: int, left: int) -> list[int]:
        """Empty lines do not end a matrix, or its upper part would pass for the screen."""
        below = (line for line, cells in self.rows.items() if line > top and any(cells[left : left + 3]))
        return [top, *takewhile(lambda line: self._has_figures(line, left), islice(below, _LARGEST))]

    def _under(
        self, line: int, column: int, top: int
    ) -> tuple[str, list[int], list[list[str]], Array, Array] | None:
        # A title over the figures leaves their labels to its left.
        left = column - bool(self.at(top + 1, column - 1))
        lines = self.lines_from(top, left)
        filled = list(takewhile(lambda c: any(self.at(n, c) for n in lines), range(left, left + _LARGEST)))
        if min(len(lines), len(filled)) < _FEWEST or any(self.at(n, left - 1) for n in lines):
            return None
        grid = [[self.at(n, c) for c in filled] for n in lines]
        block = f"{column_letters(left)}{line}:{column_letters(filled[-1])}{lines[-1]}"
        for first_row, first_column in ((1, 1), (1, 0), (0, 1), (0, 0)):
            cells = [row[first_column:] for row in grid[first_row:]]
            if min(len(cells), len(cells[0])) < _FEWEST or not cells[0][0]:
                continue
            if not all(
                2 * sum(map(is_number, edge)) > len(edge) for edge in (cells[0], [row[0] for row in cells])
            ):
                continue
            is_parted = len(set(np.diff(lines[first_row:]))) > 1 and len(cells) > len(cells[0])
            if (top == line and not first_row) or ((left < column or is_parted) and not first_column):
                continue
            across = _places(grid[0][first_column:], 0) if first_row else _centres(len(cells[0]))
            down = _places([row[0] for row in grid[first_row:]], 1) if first_column else _centres(len(cells))
            if across is not None and down is not None:
                return block, lines[first_row:], cells, across, down
        return None

    def _has_figures(self, line: int, left: int) -> bool:
        is_summary = _SUMMARY.match(self.at(line, left))
        return not is_summary and any(is_number(self.at(line, left + step)) for step in (1, 2))

    def count_numbers(self) -> int:
        return sum(is_number(cell) for cells in self.rows.values() for cell in cells)


def _title(text: str) -> tuple[Shown | None, Heading] | None:
    plain = _IDLE_LEVEL.sub("", _WINDOW.sub(" ", _SIZE.sub(" ", text[:200].lower())))
    if is_number(text) or NO_READING.search(plain) or _NO_SCREEN.search(plain):
        return None
    # With no colour beside it, "50% brightness" may be a grey or a setting.
    if _SETTING.search(plain) and not re.search(_COLOUR, plain := _SETTING.sub(" ", plain)):
        return None
    mentions = _PATCH.findall(plain)
    patch = next(iter(patches_named(mentions).values()), None) if len(mentions) == 1 else None
    rest = _PATCH.sub(" ", plain)
    name, unit = quantity_in(rest), light_unit_in(plain)
    if (mentions and not patch) or (patch and patch.lacks_level):
        return None
    if not (name or unit or (patch and re.fullmatch(r"(?:\W|uniformity|full|field|screen|grid)*", rest))):
        return None
    capital = bool(re.search(r"\b[XYZ]\b", _SIZE.sub(" ", text)))
    return patch, Heading(text, name or "Lv", unit, capital)


def _centres(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def _places(labels: list[str], axis: int) -> Array | None:
    """Where the labels along one edge put their cells; None if they are no such labels."""
    if all(places := [place_named(label) for label in labels]):
        named = np.array([place[axis] for place in places if place])
        return named if len(set(named)) == len(named) else None
    ends = [
        re.fullmatch(r"(?:(?:row|col|column|[rcxy])\W*)?(?:(\d{1,2})(?:[.,]0+)?|([a-z]))", label.lower())
        for label in labels
    ]
    if all(ends) and is_count([int(end[1]) if end[1] else ord(end[2]) - ord("a") for end in ends if end]):
        return _centres(len(labels))
    shares = np.array([rough_number(label) / (100 if "%" in label else 1) for label in labels])
    is_even = np.allclose(shares, 1 - shares[::-1], atol=0.011) and (np.diff(shares) > 0.01).all()
    return shares if is_even and shares[0] >= 0 else None


def _is_like_a_screen(cells: list[list[str]], patch: Shown | None) -> bool:
    values = np.array([rough_number(cell) for row in cells for cell in row if is_number(cell)])
    is_black = patch and patch.colour == "black"
    return len(values) >= 5 and bool(is_black or np.median(values) < _MOST_UNEVEN * np.quantile(values, 0.1))


def matrix_layouts(sheet: Sheet, constants: dict[str, Any]) -> list[Layout]:
    """One for each patch. Matrices of one patch, such as its x, y and luminance, make one reading a cell."""
    for separator in sheet.separators if sheet.line_count <= DEEPEST_HEADER else "":
        cells = _Cells(sheet, separator)
        # Of two titles above one matrix, the upper comes first and includes the lower.
        found: dict[str, _Matrix] = {}
        for matrix in cells.matrices(sheet):
            found.setdefault(matrix.block.partition(":")[2], matrix)
        by_patch: dict[Shown | None, list[_Matrix]] = {}
        for matrix in found.values():
            by_patch.setdefault(matrix.patch, []).append(matrix)
        if layouts := [_layout(sheet, separator, matrices, constants) for matrices in by_patch.values()]:
            taken = sum((len(each.across) + 1) * (len(each.down) + 1) for each in found.values())
            if cells.count_numbers() - taken >= _FEWEST:
                return [
                    each.guessing("Figures under other titles, or none, are ignored.") for each in layouts
                ]
            return layouts
    return []


def unread_matrix(sheet: Sheet) -> InputError | None:
    """Why figures under a fitting title were not taken for a matrix."""
    for separator in sheet.separators if sheet.line_count <= DEEPEST_HEADER else "":
        cells = _Cells(sheet, separator)
        for line, column, text, top in cells.titles():
            if (
                top > line
                and _title(text)
                and len(cells.lines_from(top, column)) >= _FEWEST
                and cells.at(top + 1, column + 2)
            ):
                cause = (
                    f"the file holds no readings: the figures under {shown(text)} are no matrix of a screen"
                )
                remedy = (
                    "Give 3 × 3 or more, with labels such as 1, 2, 3 or none; or a header such as R,G,B,Y."
                )
                return InputError(cause, remedy=remedy, file=sheet.name, line=line)
    return None


def _layout(sheet: Sheet, separator: str, matrices: list[_Matrix], constants: dict[str, Any]) -> Layout:
    first, titles = matrices[0], [matrix.title for matrix in matrices]
    kinds = [matrix.quantity.name for matrix in matrices]
    shapes = {(len(matrix.down), len(matrix.across)) for matrix in matrices}
    if len(shapes) > 1 or len(kinds) - len(set(kinds)) > (kinds.count("y") == 2 and "x" in kinds):
        listed = " and ".join(map(shown, titles[:4]))
        cause = f"the matrices under {listed} show the same patch, and any may be meant"
        remedy = f"Give block: {' or '.join(matrix.block for matrix in matrices[:9])} in a data entry."
        raise Unclear(
            InputError(cause, remedy=remedy, file=sheet.name, line=first.lines[0]), block=first.block
        )
    across, down = len(first.across), len(first.down)
    texts = [CELL_END.join(cell for row in matrix.cells for cell in row) for matrix in matrices]
    table = Table(sheet.name, titles, texts, np.repeat(first.lines, across), first.lines[0], separator)
    table = replace(table, titles=sheet.titles(separator, first.lines[0]))
    if window := _WINDOW.search(first.title.lower()):
        constants = {"area": float(window[1] or window[2])} | constants
    where = "at its label" if not np.allclose(first.across, _centres(across)) else "at the centre of its cell"
    guesses = [
        f"The {across} × {down} figures under {shown(first.title)} are taken as laid out like the screen, "
        f"seen from the front, each read {where}."
    ]
    if not first.patch and "rgb" not in constants:
        guesses.append(f"{shown(first.title)} names no patch, which is taken to be white.")
    return Layout(
        table,
        [Column(index, matrix.quantity) for index, matrix in enumerate(matrices)],
        constants,
        first.patch or Shown("white"),
        {"pos_x": np.tile(first.across, down), "pos_y": np.repeat(first.down, across)},
        tuple(guesses),
        is_sparse=True,
    )
