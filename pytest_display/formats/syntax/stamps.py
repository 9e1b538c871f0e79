"""Time stamps in their common spellings."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from pytest_display.model.signal import Array

_DAY_S = 86400
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|(?:utc|gmt)?[-+]\d{1,2}(?::?\d\d)?|utc|gmt)?(?![\d:])"
)
_DURATION = re.compile(r"(?:(\d{1,3}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))?", re.ASCII)
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_SPREADSHEET_DAYS, _SPREADSHEET_1970 = (30_000, 80_000), 25_569
_UNIX_SECONDS = (3e8, 5e9)


class BadStamp(Exception):
    def __init__(self, row: int, cause: str) -> None:
        self.row, self.cause = row, cause


def has_date(cell: str) -> bool:
    return bool(_CLOCK.sub("", cell.lower()).strip())


def read_stamps(cells: list[str], *, elapsed: bool = False) -> Array:
    """Seconds since 1970, or since the first stamp if ``elapsed``. Without a zone, a stamp is UTC."""
    with suppress(ValueError, OverflowError):
        return _since_first(np.array([_iso(cell) for cell in cells]), elapsed)
    readings, failures = [], []
    for day_first in (True, False):
        try:
            seconds = np.array([_seconds(row, cell, day_first, elapsed) for row, cell in enumerate(cells)])
            readings.append(_since_first(_past_midnight(seconds), elapsed))
        except BadStamp as failure:
            failures.append(failure)
    if not readings:
        raise max(failures, key=lambda failure: failure.row)
    if (differ := np.abs(readings[0] - readings[-1]) > 1e-3).any():
        raise BadStamp(int(np.argmax(differ)), "is ambiguous: the day or the month may come first")
    return readings[0]


def read_durations(cells: list[str], unit: str) -> Array | None:
    """Seconds for ``0:05:00`` and the like. None for times of day, told by a start after the first hour."""
    seconds, doubt = np.full(len(cells), np.nan), None
    in_hours, in_minutes = unit.startswith("h"), unit.startswith("m")
    for row, cell in enumerate(cells):
        if not cell:
            continue
        if not (found := _DURATION.fullmatch(cell.lower())):
            return None
        days, first, second, third, fraction = found.groups()
        parts = (first, second, third or 0) if third or (in_hours and not fraction) else (0, first, second)
        if not (third or fraction or in_hours or in_minutes or doubt) and cell.strip("0:"):
            doubt = BadStamp(row, "is ambiguous: it may be hours and minutes, or minutes and seconds")
        seconds[row] = int(days or 0) * _DAY_S + np.dot([int(part) for part in parts], (3600, 60, 1))
        seconds[row] += float(f"0.{fraction or 0}")
    known = seconds[~np.isnan(seconds)]
    if (
        not len(known)
        or known[0] > known.min()
        or (known[0] >= (60 if doubt else 3600) and known.max() < _DAY_S)
    ):
        return None
    if doubt:
        raise doubt
    return seconds


def stamp_or_nan(text: str) -> float:
    """For a file's own note of its date, which nothing is judged by."""
    try:
        return float(read_stamps([text])[0])
    except BadStamp:
        return np.nan


def _since_first(seconds: Array, elapsed: bool) -> Array:
    return np.round(seconds - np.fmin.reduce(seconds), 6) if elapsed else seconds


def _past_midnight(seconds: Array) -> Array:
    """Times of day without dates start again from zero."""
    if (seconds < _DAY_S).all():
        return seconds + _DAY_S * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -_DAY_S / 2)
    return seconds


def _iso(cell: str) -> float:
    if not cell:
        return np.nan
    if cell[4:5] != "-" and cell[8:9] != "T":
        raise ValueError
    moment = datetime.fromisoformat(cell)
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def _seconds(row: int, cell: str, day_first: bool, elapsed: bool) -> float:
    text = cell.strip().lower()
    if not text:
        return np.nan
    try:
        if len(text) > 80:
            raise ValueError
        if re.fullmatch(r"\d+([.,]\d+)?", text):
            return _counted(text)
        clock = _CLOCK.search(text)
        date = _WEEKDAY.sub("", _CLOCK.sub(" ", text, count=1)).strip(" ,t")
        if clock and not date and elapsed:
            return _time_of_day(clock)
        return _midnight(date, day_first) + (_time_of_day(clock) if clock else 0)
    except (ValueError, OverflowError):
        raise BadStamp(row, "is not a date and time") from None


def _counted(text: str) -> float:
    number = float(text.replace(",", "."))
    if _SPREADSHEET_DAYS[0] < number < _SPREADSHEET_DAYS[1]:
        return round((number - _SPREADSHEET_1970) * _DAY_S, 3)
    for seconds in (number, number / 1000):
        if _UNIX_SECONDS[0] < seconds < _UNIX_SECONDS[1]:
            return seconds
    return datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S").replace(tzinfo=UTC).timestamp()


def _time_of_day(clock: re.Match[str]) -> float:
    hour, minute, second = int(clock[1]), int(clock[2]), float((clock[3] or "0").replace(",", "."))
    if hour > (12 if clock[4] else 24) or minute > 59 or second >= 61:
        raise ValueError
    if clock[4]:
        hour = hour % 12 + 12 * (clock[4] == "p")
    offset = 0
    if zone := re.search(r"([-+])(\d{1,2}?):?(\d\d)?$", clock[5] or ""):
        hours, minutes = (zone[2], zone[3] or "0")
        offset = (int(hours) * 60 + int(minutes)) * (-60 if zone[1] == "-" else 60)
    return hour * 3600 + minute * 60 + second - offset


def _midnight(date: str, day_first: bool) -> float:
    numbers, words = re.findall(r"\d+", date), re.findall(r"[a-z]{3,}", date)
    if words:
        (word,) = words
        month = str(_MONTHS.index(word[:3]) + 1)
        day, year = numbers[::-1] if numbers and len(numbers[0]) == 4 else numbers
    elif numbers and len(numbers[0]) == 4:
        year, month, day = numbers
    elif day_first or "." in date:
        day, month, year = numbers
    else:
        month, day, year = numbers
    full_year = int(year) + 2000 * (len(year) == 2)
    if full_year < 1971:
        raise ValueError
    return datetime(full_year, int(month), int(day), tzinfo=UTC).timestamp()
