"""Rows of text cells, from delimited text or a workbook, and the table that stands under a header."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import chain, compress, islice, takewhile
from typing import TypeAlias

import numpy as np

from pytest_display.formats.syntax.text import LONGEST_LINE, MOST_LINES, InputFile, refuse_excess, shown
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array

MOST_CELLS = 30_000_000
MOST_COLUMNS = 5_000
DEEPEST_HEADER = 300
LONGEST_LABEL = 500
CELL_END = "\0"
# Commas come late, because they also stand in decimal numbers.
_SEPARATORS = "\t;|, "
_BLOCK = 1 << 18
_MOST_CELLS_ON_TOP = 200_000
_MOST_TITLES = 40
_WRAPPED = re.compile(r'^"((?:[^"\n]|"")*+)"[;,\t]*$', re.MULTILINE)
_REMARK = re.compile(r"#(?![0-9a-fA-F]{6}\s*$)|```")
_NUMBER_CELL = re.compile(r"(?:^|\0) *-?[\d.,]+ *(?:\0|$)")

Row: TypeAlias = tuple[int, list[str]]
"""A line number and its cells."""


@dataclass(frozen=True)
class Sheet:
    name: str
    """For messages."""
    rows: Callable[[str], Iterator[Row]]
    """The rows as one of ``separators`` splits them, without empty lines."""
    separators: str = ","
    """Those that may be the right one, likeliest first."""
    title: str = ""
    """Its name in a workbook."""
    line_count: int = 0
    open_ended: bool = False
    """The last line has no line end, so it may have been cut."""
    text: str = ""
    """Of delimited text, as long as ``rows`` gives just its lines."""

    def top(self, separator: str) -> Iterator[Row]:
        """The rows among which a header may stand."""
        budget = _MOST_CELLS_ON_TOP
        try:
            for row in islice(self.rows(separator), DEEPEST_HEADER):
                yield row
                if (budget := budget - len(row[1])) < 0:
                    return
        except InputError:
            if separator == self.separators[0] and self.title:
                raise

    def titles(self, separator: str, line: int) -> tuple[str, ...]:
        """Its name, and the last rows above ``line``, each as one text."""
        above = [cells for _, cells in takewhile(lambda row: row[0] < line, self.top(separator))]
        texts = (" ".join(" ".join(cells[:20]).split())[:LONGEST_LABEL] for cells in above[-_MOST_TITLES:])
        return tuple(filter(None, (self.title, *texts)))


@dataclass(frozen=True)
class Table:
    name: str
    headings: list[str]
    columns: list[str]
    """Each column's cells joined by ``CELL_END``: a tenth of the memory of a list, and quick to search."""
    lines: Array
    header_line: int = 0
    separator: str = ","
    notes: tuple[str, ...] = ()
    """The cells just above the header."""
    titles: tuple[str, ...] = ()
    """As ``Sheet.titles`` gives them."""
    turned: Sequence[int] = ()
    """If its columns were the file's rows, their lines. ``lines`` then number the file's columns."""
    headers_again: Sequence[int] = ()
    """The lines on which the header is repeated."""

    def cells(self, column: int) -> list[str]:
        return self.columns[column].split(CELL_END)

    def sample(self, column: int) -> list[str]:
        """The filled cells among the first few hundred."""
        return [
            cell.strip() for cell in self.columns[column][:40_000].split(CELL_END, 300)[:300] if cell.strip()
        ]

    def rows(self, which: Array) -> Table:
        """The rows that a mask picks."""
        mask = which.tolist()
        columns = [CELL_END.join(compress(text.split(CELL_END), mask)) for text in self.columns]
        return replace(self, columns=columns, lines=self.lines[which])

    def title(self, column: int) -> str:
        return shown(self.headings[column]) if self.headings[column] else f"column {column + 1}"

    def error(self, cause: str, remedy: str, row: int | None = None, column: int = 0) -> InputError:
        """About a row, or else about the header."""
        line = self.header_line if row is None else int(self.lines[row])
        if self.turned and row is not None:
            key = f"column {column_letters(line - 1)}"
            return InputError(cause, remedy=remedy, file=self.name, line=self.turned[column], key=key)
        return self.line_error(cause, remedy, line)

    def line_error(self, cause: str, remedy: str, line: int) -> InputError:
        if line + 1 in self.headers_again or (line + 2 in self.headers_again and line + 1 not in self.lines):
            top = max(each for each in (self.header_line, *self.headers_again) if each <= line)
            block = f'block: "{top}:{line - 1}"'
            remedy += (
                f" If it is the title of a further table, give each its own data entry, as with {block}."
            )
        return InputError(cause, remedy=remedy, file=self.name, line=line)

    def cell_error(self, column: int, row: int, cause: str, remedy: str) -> InputError:
        cell = self.cells(column)[row].strip()
        what = shown(cell) if cell else "the empty cell"
        return self.error(
            f"{what} {'beside' if self.turned else 'under'} {self.title(column)} {cause}", remedy, row, column
        )


class NoRows(InputError):
    """A header with nothing under it, as on a blank template."""


def too_large(name: str) -> InputError:
    limits = f"{MOST_LINES:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
    return InputError(f"the table is past the limit of {limits}", remedy="Split it.", file=name)


def column_index(letters: str) -> int:
    """From 0, of a spreadsheet's column such as AB."""
    return reduce(lambda index, letter: index * 26 + ord(letter) - ord("@"), letters.upper(), 0) - 1


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _is_past_limits(content: bytes) -> bool:
    """Tells before the file is decoded. Spaces also pad, so they are counted as words, in its middle."""
    if len(content) <= MOST_CELLS:
        return False
    middle = content[len(content) // 2 : len(content) // 2 + 2 * LONGEST_LINE]
    cells = max(len(middle.split()), *map(middle.count, b"\t;|,"))
    lines = max(map(middle.count, b"\n\r")) + 1
    return cells > lines * MOST_COLUMNS or max(map(content.count, b"\t;|,")) > MOST_CELLS


def text_sheet(file: InputFile) -> Sheet:
    refuse_excess(file)
    if _is_past_limits(file.content):
        raise too_large(file.name)
    text = file.text.replace("\0", "")
    last = text[-2000:].rstrip().rpartition("\n")[2]
    if (wrapped := _WRAPPED.fullmatch(last)) and len(re.findall(r"[,;\t]", wrapped[1])) > 2:
        # A spreadsheet that expected another separator has saved each row as one quoted cell.
        text = _WRAPPED.sub(lambda row: row[1].replace('""', '"'), text)
    start = text[: 1 << 16]
    separators = "".join(mark for mark in _SEPARATORS if mark in start) or ","
    return Sheet(
        file.name,
        lambda separator: _split(text, separator, file.name),
        separators,
        line_count=text.count("\n"),
        open_ended=not text.endswith("\n"),
        text=text,
    )


def _blocks(text: str, start: int = 0) -> Iterator[str]:
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def _split(text: str, separator: str, name: str) -> Iterator[Row]:
    lines = chain.from_iterable(map(io.StringIO, _blocks(text)))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            end = reader.line_num
            if end > line and any(cell.partition("\n")[2].count(separator) > 2 for cell in cells):
                raise csv.Error
            if any(cells):
                yield line, cells
            line = end + 1
    except csv.Error:
        cause = "a quotation mark is never closed, or a cell is far too long"
        raise InputError(cause, remedy="Close the quote, or remove it.", file=name, line=line) from None


def collect(sheet: Sheet, separator: str, header: Row, first: int = 0, *, ragged: bool = False) -> Table:
    """The table from line ``first``, or else under the header. Unless it may be ``ragged``, rows must fit."""
    header_line, raw = header
    if len(raw) > MOST_COLUMNS or len(raw) * sheet.line_count > MOST_CELLS:
        raise too_large(sheet.name)
    first, fitted = first or header_line + 1, _Fitter(sheet, raw, ragged)
    blocks, lines = _at_once(sheet.text, separator, raw, first) or _row_by_row(
        (row for row in sheet.rows(separator) if row[0] >= first), fitted
    )
    if not blocks:
        cause = "the file holds no readings: there is a header, but no rows under it"
        raise NoRows(cause, remedy="Export it again.", file=sheet.name, line=header_line)
    columns = [CELL_END.join(parts) for parts in zip(*blocks, strict=True)]
    table = Table(sheet.name, [cell.strip() for cell in raw], columns, lines, header_line, separator)
    table = replace(table, headers_again=fitted.headers_again)
    fitted.refuse_short_rows(table)
    if sheet.open_ended and table.lines[-1] > sheet.line_count:
        _refuse_cut_number(table)
    return table


def _at_once(
    text: str, separator: str, header: list[str], first: int
) -> tuple[list[list[str]], Array] | None:
    """Blocks of columns and their lines, if every line is one plain row of the header's width."""
    start, width, blocks, count = 0, len(header), [], 0
    for _ in range(first - 1):
        start = text.find("\n", start) + 1 or len(text)
    for block in _blocks(text, start):
        if separator == " " or any(mark in block for mark in ('"', "#", "`", f"{separator} ", "\n ")):
            return None
        cells = block.removesuffix("\n").replace("\n", f"{separator}\n{separator}").split(separator)
        ends, firsts = cells[width :: width + 1], set(cells[:: width + 1])
        is_even = len(cells) % (width + 1) == width and ends.count("\n") == len(ends) == block.count(
            "\n", 0, -1
        )
        if not is_even or header[0] in firsts or not all(map(str.strip, firsts)):
            return None
        blocks.append([CELL_END.join(cells[column :: width + 1]) for column in range(width)])
        count += len(ends) + 1
    return (blocks, np.arange(first, first + count)) if blocks else None


def _row_by_row(rows: Iterator[Row], fitted: _Fitter) -> tuple[list[list[str]], Array]:
    first, width = fitted.header[0], len(fitted.header)
    blocks, lines = [], [np.empty(0, int)]
    while batch := list(islice(rows, max(16, 4096 // width))):
        kept = [
            row
            for row in batch
            if (len(row[1]) == width and row[1][0] != first and row[1][0][:1] != "#") or fitted(row)
        ]
        if kept:
            numbers, cells = zip(*kept, strict=True)
            lines.append(np.array(numbers))
            blocks.append([CELL_END.join(column) for column in zip(*cells, strict=True)])
    return blocks, np.concatenate(lines)


def _refuse_cut_number(table: Table) -> None:
    """In a column with a fixed count of decimals, a file that was cut inside its last number shows it."""
    *above, last = table.columns[-1][-2000:].split(CELL_END)
    fractions = [_fraction(cell) for cell in above[-20:]]
    is_fixed = (
        len(fractions) > 2 and len(set(map(len, fractions))) == 1 and any(f[-1:] == "0" for f in fractions)
    )
    if is_fixed and len(_fraction(last)) < len(fractions[0]) and _NUMBER_CELL.fullmatch(last):
        cause = "has fewer decimals than the rows above and no line end, so the file may be cut short"
        remedy = "Copy the file again, or add the line end if the number is right."
        raise table.cell_error(len(table.columns) - 1, len(table.lines) - 1, cause, remedy)


def _fraction(cell: str) -> str:
    return cell.strip().replace(",", ".").partition(".")[2]


class _Fitter:
    """Looks at the rows that are out of the ordinary: brings them to the header's width, or drops them."""

    def __init__(self, sheet: Sheet, header: list[str], ragged: bool) -> None:
        self.sheet, self.header, self.ragged = sheet, header, ragged
        self.short: dict[int, tuple[int, str]] = {}
        """The last row of each length."""
        self.headers_again: list[int] = []

    def __call__(self, row: Row) -> bool:
        line, cells = row
        width = len(self.header)
        is_remark = _REMARK.match(cells[0]) and sum(map(bool, cells)) <= max(1, width // 2)
        if is_header := cells + [""] * (width - len(cells)) == self.header:
            self.headers_again.append(line)
        if is_header or is_remark or not "".join(cells).strip():
            return False
        if not (self.ragged or self.sheet.title) and len(cells) != width:
            if len(cells) < width:
                self.short[len(cells)] = (line, ", ".join(cells))
            elif "".join(cells[width - (not self.header[-1].strip()) :]).strip():
                cause = f"{shown(', '.join(cells))} has {len(cells)} cells under a header of {width}"
                remedy = (
                    "With decimal commas, separate the cells by semicolons. Quote text that holds a comma."
                )
                raise InputError(cause, remedy=remedy, file=self.sheet.name, line=line)
        cells[:] = (cells + [""] * width)[:width]
        return True

    def refuse_short_rows(self, table: Table) -> None:
        """A row may leave out remarks at its end. If numbers are missing, the others may have shifted."""
        for length, (line, text) in sorted(self.short.items()):
            cut = self.sheet.open_ended and line > self.sheet.line_count and any(table.headings[length:])
            if cut or any(_NUMBER_CELL.search(column) for column in table.columns[length:]):
                cause = (
                    f"{shown(text)} has only {length} of {len(self.header)} cells, so the row is cut short"
                )
                remedy = "Complete the row, or remove it."
                if length == 1 and self.headers_again and not _NUMBER_CELL.fullmatch(text):
                    cause = f"{shown(text)} stands between two tables, and may name a run, a patch or a place"
                    remedy = "Choose the lines of one with block in a data entry, such as block: '5:20'."
                raise table.line_error(cause, remedy, line)
