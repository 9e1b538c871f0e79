"""Values as the page writes them, and anybody's text as harmless text."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from markupsafe import Markup

from pytest_display.model.limits import Limit
from pytest_display.model.record import Result
from pytest_display.model.wording import number

GAP = "–"
# Control characters, halves of surrogate pairs, and the marks that turn the text after them round.
_UNSHOWABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
SPACES = {
    "adobe-rgb": "Adobe RGB",
    "bt2020": "BT.2020",
    "bt709": "BT.709",
    "display-p3": "Display P3",
    "p3": "P3",
    "srgb": "sRGB",
}


def showable(text: str) -> str:
    return _UNSHOWABLE.sub("\ufffd", text.replace("\r\n", "\n"))


def shortened(text: str, most: int) -> str:
    line = re.sub(r"[ \t\n]+", " ", showable(text)).strip()
    return line if len(line) <= most else f"{line[: most - 1]}…"


def css_string(text: str) -> Markup:
    """One line in quotes, with no sign that could end the string or the style sheet."""
    signs = (c if c.isalnum() or c in " .,-" else f"\\{ord(c):06x} " for c in shortened(text, 70))
    return Markup(f'"{"".join(signs)}"')


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def plain(value: Any) -> Any:
    """As ``results.json`` gives it back, so that a live record and a stored one make the same page."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {str(name): plain(part) for name, part in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def figure(value: Any, limit: Limit | None = None, decimals: int | None = None) -> str:
    """Any value of a result or a table, without its unit."""
    value = plain(value)
    if value is None:
        return GAP
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(f"{name} {_part(part)}" for name, part in value.items())
    if isinstance(value, list):
        return ", ".join(map(_part, value))
    if not is_number(value):
        return str(value)
    if decimals is None or (limit and limit.admits(round(value, decimals)) != limit.admits(value)):
        text = number(value, limit)
        return (text if float(text) else "0").replace("-", "−")
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def _part(value: Any) -> str:
    if isinstance(value, list | dict):
        return f"({figure(value)})"
    return figure(value, decimals=4 if isinstance(value, float) and abs(value) < 10 else None)


def with_unit(text: str, unit: str) -> str:
    if not unit or text == GAP:
        return text
    return f"{text}{unit}" if unit in ("°", ":1") else f"{text}\u00a0{unit}"


def signed(value: float | None, like: str | None = None) -> str:
    """With as many decimals as the figure ``like``, unless it would then look like zero."""
    if value is None:
        return GAP
    decimals = min(len((like or "").partition(".")[2]), 3 if abs(value) >= 1 else 9)
    text = figure(float(value), decimals=decimals if like and round(value, decimals) else None)
    return f"+{text}" if value > 0 and text != "0" else text


def bounds(limit: Limit | None) -> str:
    return re.sub(r"(?<!e)-", "−", str(limit)).replace(" ", "\u00a0") if limit else GAP


def probability(share: float | None) -> str:
    """Never rounded to a certainty."""
    if share is None:
        return GAP
    words = "> 99.9" if share > 0.999 else "< 0.1" if share < 0.001 else f"{100 * share:.1f}"
    return f"{words} %".replace(" ", "\u00a0")


def moment(stamp: str) -> datetime | None:
    try:
        found = datetime.fromisoformat(stamp)
        return found if found.tzinfo else found.astimezone()
    except (ValueError, OverflowError, OSError):
        return None


def when(*stamps: str) -> str:
    """One time or a period, in the zone that it was recorded in."""
    times = [time for time in map(moment, stamps) if time]
    if not times:
        return " to ".join(stamps)
    first, last = times[0], times[-1].astimezone(times[0].tzinfo)
    start, end = (f"{time:%Y-%m-%d %H:%M}" for time in (first, last))
    until = "" if start == end else f" to {end.removeprefix(f'{first:%Y-%m-%d} ')}"
    return f"{start}{until} {first.tzname()}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def title_of(result: Result) -> str:
    return capitalised(result.in_words)
