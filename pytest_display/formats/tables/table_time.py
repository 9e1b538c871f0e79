"""A readings table's times: the clock of a log, and the dates of its readings."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import takewhile

import numpy as np

from pytest_display.formats.syntax.stamps import BadStamp, has_date, read_durations, read_stamps
from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import UNITS, understand
from pytest_display.formats.tables.layout import Column
from pytest_display.formats.tables.numbers import is_number
from pytest_display.formats.tables.table_cells import Cells
from pytest_display.model.signal import Array

_TEN_YEARS_S = 3e8
_WITH_UNIT = re.compile(rf"[\d.,]+ ?({'|'.join(UNITS['time_s'])})", re.IGNORECASE)
# "1h 30m", and ISO 8601's "PT1H30M".
_SPELT = re.compile(
    r"(?:pt)?(?=\d)(?:(\d{1,5}) ?h ?)?(?:(\d{1,6}) ?m(?:in)? ?)?(?:(\d{1,8}(?:\.\d+)?) ?s)?", re.IGNORECASE
)
_DURATION = re.compile(rf"(?:{_WITH_UNIT.pattern}|{_SPELT.pattern})$|\d+ days?\b", re.IGNORECASE)


def _texts(cells: Cells, column: Column) -> list[str]:
    return list(map(str.strip, cells.table.cells(column.index)))


def _first(cells: Cells, column: Column) -> str:
    return next(iter(cells.table.sample(column.index)), "")


def time_s(cells: Cells, is_steady: Callable[[], bool]) -> Array | None:
    """A log's clock: seconds, durations, time stamps or times of day. ``is_steady``: the patches recur."""
    named = cells.candidates("time_s")
    if "time_s" in cells.layout.constants:
        return cells.number("time_s")
    if not named:
        return _from_plain_time(cells, is_steady)
    table, column, title = cells.table, named[0].index, cells.table.title(named[0].index)
    if ":" not in table.columns[column] and understand(named[0].heading.text).name != "taken_at":
        seconds = cells.number("time_s")
        if seconds is None or not np.fmin.reduce(seconds) > _TEN_YEARS_S:
            if "elapsed" in title.lower():
                cells.findings.assume(f"{title} is taken to count from power-on.")
            return seconds
    if (durations := _durations(cells, named[0])) is not None:
        return durations
    try:
        seconds = read_stamps(_texts(cells, named[0]), elapsed=True)
    except BadStamp as bad:
        raise table.cell_error(
            column, bad.row, bad.cause, "Write it as 2025-01-31 14:05:00, or give seconds."
        ) from None
    cells.findings.assume(f"The earliest time under {title} is taken as power-on.")
    return seconds


def _from_plain_time(cells: Cells, is_steady: Callable[[], bool]) -> Array | None:
    """Durations under a heading such as Time make a log, unless they only time a series of patches."""
    for column in cells.layout.named("time")[:1]:
        first = _first(cells, column)
        if (_WITH_UNIT.fullmatch(first) or _SPELT.fullmatch(first)) and is_steady():
            cells.findings.assume(
                f"The durations under {cells.table.title(column.index)} count from power-on."
            )
            spelt = list(takewhile(bool, map(_SPELT.fullmatch, _texts(cells, column))))
            if len(spelt) == cells.count:
                return np.array([each.groups("0") for each in spelt if each], float) @ (3600, 60, 1)
            return cells.numbers.column(column.index, 1, UNITS["time_s"])
        is_clock = cells.layout.named("taken_at") and first.strip("0:.,")
        if ":" in first and not is_clock and is_steady():
            return _durations(cells, column)
    return None


def _durations(cells: Cells, column: Column) -> Array | None:
    try:
        seconds = read_durations(_texts(cells, column), column.heading.unit)
    except BadStamp as bad:
        remedy = "Write it as 0:05:00, or head the column Time [h:mm] or Time [mm:ss]."
        raise cells.table.cell_error(column.index, bad.row, bad.cause, remedy) from None
    if seconds is not None:
        cells.findings.assume(
            f"The times under {cells.table.title(column.index)} are taken as durations from power-on."
        )
    return seconds


def taken_at(cells: Cells, is_log: bool, is_steady: Callable[[], bool]) -> Array | None:
    """Nothing is judged by the date, so stamps that cannot be read are left out with a warning."""
    table, findings = cells.table, cells.findings
    firsts = {
        column: _first(cells, column)
        for name in ("taken_at", "time")
        for column in cells.layout.named(name)[:1]
    }
    firsts = {column: first for column, first in firsts.items() if first and not _DURATION.match(first)}
    counts = [
        column for column, first in firsts.items() if is_number(first) and len(re.split("[.,]", first)[0]) < 5
    ]
    dated = next((c for c, first in firsts.items() if has_date(first) and c not in counts), None)
    clock = next((column for column, first in firsts.items() if not has_date(first)), None)
    for column in counts if not is_log else ():
        remedy = "If the table is a log, head the column time_s or time [min]."
        findings.warn(f"{table.title(column.index)} has no unit, and is ignored. {remedy}", table.header_line)
    if clock and not (dated or is_log) and is_steady():
        remedy = "If the table is a log from power-on, head the column time_s."
        findings.warn(
            f"{table.title(clock.index)} holds times of day, and is ignored. {remedy}", table.header_line
        )
    if not dated:
        return None
    texts = _texts(cells, dated)
    if clock and ":" not in firsts[dated]:
        texts = [f"{day} {time}".strip() for day, time in zip(texts, _texts(cells, clock), strict=True)]
    try:
        return read_stamps(texts)
    except BadStamp as bad:
        what = f"{shown(texts[bad.row])} under {table.title(dated.index)} {bad.cause}"
        remedy = "The time stamps are left out; write them as 2025-01-31 14:05:00."
        findings.warn(f"{what}. {remedy}", int(table.lines[bad.row]))
        return None
