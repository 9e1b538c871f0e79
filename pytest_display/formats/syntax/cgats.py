"""CGATS text, the syntax of .ti3, .ccmx, .ccss, .sp and IDMS files."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array

MOST_FIELDS = 5_000
MOST_LINES = 300_000
MOST_VALUES = 3_000_000
MOST_HEADER_LINES = 20_000
_FORMAT = re.compile(r"^[ \t]*BEGIN_DATA_FORMAT\b", re.MULTILINE | re.IGNORECASE)
_TYPE_WORD = re.compile(r"\s*+(CTI[123]|CCMX|CCSS|SPECT|CGATS[.\d]*)[ \t]*+\n")
_TOKEN = re.compile(r'"((?:[^"]|"")*+)"|(#.*)|(\S+)')
_LINE = re.compile(r"^.*", re.MULTILINE)
_END = re.compile(r"\n[ \t]*END_DATA\b")
_PLAIN_QUOTES = re.compile(r'(?:[^"]++|(?<!\S)"[^\s"]++"(?!\S))*+')
_BAND = re.compile(r"(?:SPEC|SPECTRAL|SPECTRAL_NM|NM)_?(\d{3,4})")
_WHOLE = "Copy or export the file again."


def is_cgats(file: InputFile) -> bool:
    head = file.head
    return bool(_TYPE_WORD.match(head) or ("_DATA_FORMAT" in head.upper() and _FORMAT.search(head)))


@dataclass(frozen=True)
class Cgats:
    """A file's first table. A second one holds the video card's curves, which are not readings."""

    name: str
    kind: str
    """The type word, such as CTI3."""
    keywords: dict[str, str]
    fields: list[str]
    words: list[str]
    """Row after row."""
    lines: Array

    def error(self, cause: str, remedy: str, line: int | None = None) -> InputError:
        return InputError(cause, remedy=remedy, file=self.name, line=line)

    def has(self, *fields: str) -> bool:
        return set(fields) <= set(self.fields)

    def texts(self, field: str) -> list[str]:
        return self.words[self.fields.index(field) :: len(self.fields)]

    def numbers(self, *fields: str) -> Array:
        """One column a field."""
        columns = []
        for field in fields:
            column = _numbers(cells := self.texts(field))
            if not (finite := np.abs(column) < 1e15).all():
                row = int(np.argmin(finite))
                cause = f"{shown(cells[row])} under {field} is not a number"
                raise self.error(cause, "Measure it again, or correct it.", int(self.lines[row]))
            columns.append(column)
        return np.column_stack(columns)

    def keyword_numbers(self, key: str, count: int = 1) -> Array | None:
        if key not in self.keywords:
            return None
        values = np.array([_number(word) for word in self.keywords[key].split()])
        if len(values) != count or not (np.abs(values) < 1e12).all():
            wanted = "a number" if count == 1 else f"{count} numbers"
            raise self.error(f"{key} is {shown(self.keywords[key])}, not {wanted}", "Correct it.")
        return values

    def spectra(self) -> tuple[Array, Array] | None:
        """Wavelengths, and one row of values a set, in the file's own unit."""
        bands = sorted((int(m[1]), field) for field in self.fields if (m := _BAND.fullmatch(field)))
        if len(bands) < 2:
            return None
        named = np.array([nm for nm, _ in bands], dtype=float)
        if (np.diff(named) == 0).any():
            raise self.error("two fields name the same wavelength", "Remove one of them.")
        # Field names are rounded, and the header may contradict them: it counts only where it agrees.
        start, end = self.keyword_numbers("SPECTRAL_START_NM"), self.keyword_numbers("SPECTRAL_END_NM")
        ends = [] if start is None or end is None else [(start[0], end[0])]
        ends.append((named[0], named[-1]))
        grids = (np.linspace(first, last, len(named)) for first, last in ends)
        wavelengths = next((grid for grid in grids if np.abs(grid - named).max() <= 0.51), named)
        return wavelengths, self.numbers(*(field for _, field in bands))


def _numbers(words: list[str]) -> Array:
    with suppress(ValueError):
        if "_" not in "".join(words):
            return np.fromiter(map(float, words), float, len(words))
    return np.array([_number(word) for word in words])


def _number(word: str) -> float:
    """Tools that write in the user's locale put decimal commas; CGATS has no other use for a comma."""
    try:
        return float("nan" if "_" in word else word.replace(",", "."))
    except ValueError:
        return np.nan


def _words(line: str) -> list[str]:
    if '"' not in line and "#" not in line:
        return line.split()
    if (wrapped := line.strip()).startswith('"') and wrapped.endswith('"""'):
        line = wrapped[1:-1].replace('""', '"')  # A spreadsheet has saved the line as one cell.
    return [
        bare or quoted.replace('""', '"') for quoted, comment, bare in _TOKEN.findall(line) if not comment
    ]


def _too_large(name: str) -> InputError:
    cause = f"the file is past the limit of {MOST_LINES:,} lines or {MOST_VALUES:,} values"
    return InputError(cause, remedy="Check that it is the right file.", file=name)


def parse_cgats(text: str, name: str) -> Cgats:
    kind, block = "", ""
    keywords: dict[str, str] = {}
    fields: list[str] = []
    if text.count("\n") > MOST_LINES or text.count(" ") + text.count("\t") > 2 * MOST_VALUES:
        raise _too_large(name)
    for number, found in enumerate(_LINE.finditer(text), 1):
        if number > MOST_HEADER_LINES or len(fields) > MOST_FIELDS:
            cause = f"the header is past the limit of {MOST_HEADER_LINES} lines or {MOST_FIELDS} fields"
            raise InputError(cause, remedy="Check that it is the right file.", file=name, line=number)
        if not (words := _words(found[0])):
            continue
        key = words[0].upper()
        kind = kind or key
        if key == "BEGIN_DATA":
            break
        if key == "BEGIN_DATA_FORMAT" or block == "DATA_FORMAT":
            names = [word.upper() for word in words]
            fields += [word for word in names if not word.endswith("_DATA_FORMAT")]
            block = "" if "END_DATA_FORMAT" in names else "DATA_FORMAT"
        elif key.startswith(("BEGIN_", "END_")):
            block = key[6:] if key.startswith("BEGIN_") else ""
        elif not block:
            keywords[key] = " ".join(words[1:]).strip('" ')
    else:
        raise InputError("the file ends before BEGIN_DATA, so it is cut short", remedy=_WHOLE, file=name)
    table = Cgats(name, kind, keywords, fields, [], np.empty(0))
    if len(fields) * (text.count("\n") - number) > MOST_VALUES:
        raise _too_large(name)
    if len(set(fields)) < len(fields):
        raise table.error("a field is named twice after BEGIN_DATA_FORMAT", "Keep one of the two.")
    body = text[found.end() :]
    words, lines, end = _at_once(body, number, len(fields)) or _line_by_line(body, number, table)
    sets = table.keyword_numbers("NUMBER_OF_SETS")
    if sets is not None and sets[0] != len(lines):
        cause = f"NUMBER_OF_SETS is {sets[0]:g}, but there are {len(lines)} rows"
        raise table.error(cause, "If rows were added or removed on purpose, correct the number.", end)
    if not len(lines):
        raise table.error("the file holds no readings: its table is empty", "Name a measured file.", end)
    return replace(table, words=words, lines=lines)


def _at_once(body: str, begin: int, width: int) -> tuple[list[str], Array, int] | None:
    """The words, their rows' lines and the line of END_DATA, if every line is one row of plain words."""
    end = _END.search(body)
    rows = body[: end.start()] if end else ""
    if not rows or "#" in rows or "\0" in rows or ('"' in rows and not _PLAIN_QUOTES.fullmatch(rows)):
        return None
    words, count = rows.replace('"', "").replace("\n", " \0 ").split(), rows.count("\n")
    if len(words) != count * (width + 1) or words[:: width + 1].count("\0") != count:
        return None
    del words[:: width + 1]
    return words, np.arange(count) + begin + 1, begin + count + 1


def _line_by_line(body: str, begin: int, table: Cgats) -> tuple[list[str], Array, int]:
    every: list[str] = []
    lines: list[int] = []
    number = begin
    for number, line in enumerate(body.split("\n"), begin):
        if not (words := _words(line)):
            continue
        if words[0].upper() == "END_DATA":
            return every, np.array(lines), number
        if len(words) != len(table.fields):
            cause = f"{shown(line.strip())} has {len(words)} values for {len(table.fields)} fields"
            raise table.error(f"{cause}, so it is cut short or damaged", _WHOLE, number)
        every += words
        lines.append(number)
    raise table.error("the file ends before END_DATA, so it is cut short", _WHOLE, number)
