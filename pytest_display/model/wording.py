"""Numbers and lists as people read them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pytest_display.model.limits import Limit


def number(value: float, limit: Limit | None = None) -> str:
    """Three figures or all whole digits, and more where rounding would hide which side of ``limit`` it is."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    decimals = min(max(2 - math.floor(math.log10(abs(value))), int(100 <= abs(value) < 1000)), 6)
    while limit and decimals < 9 and limit.admits(round(value, decimals)) != limit.admits(value):
        decimals += 1
    return str(value) if isinstance(value, int) else f"{round(value, decimals) + 0.0:.{decimals}f}"


def quantity(value: Any, unit: str = "", limit: Limit | None = None) -> str:
    """``ΔE00 3.21``, ``160.2 cd/m²``, or a text, list or matrix with its unit."""
    text = number(value, limit) if isinstance(value, int | float) else _compound(value)
    if unit.startswith("Δ"):
        return f"{unit} {text}"
    return f"{text}{unit}" if unit in ("°", ":1", "") else f"{text} {unit}"


def _compound(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_compound(part)}" for name, part in value.items())
    if isinstance(value, list):
        return f"[{', '.join(_compound(part) for part in value)}]"
    if isinstance(value, float):
        return f"{value:.4f}" if abs(value) < 10 else number(value)
    return str(value)


def parameters(params: Mapping[str, Any]) -> str:
    """``grey, azimuth 90``: a word speaks for itself, a number needs its name."""
    return ", ".join(value if isinstance(value, str) else f"{name} {value}" for name, value in params.items())


def some(items: Sequence[str], most: int = 4) -> str:
    more = f"; and {len(items) - most} more" if len(items) > most else ""
    return "; ".join(items[:most]) + more


def listed(items: Iterable[str], last: str = "and") -> str:
    *others, final = [*items] or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def count(how_many: int, thing: str) -> str:
    return f"{how_many} {thing}{'' if how_many == 1 else 's'}"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def spelt_out(requirement: str) -> str:
    """The name in a requirement's id, as a sentence has it."""
    words = requirement.partition(".")[2].replace("-", " ").replace(" up", "-up")
    return re.sub(r"\b(eotf|[b-df-hj-np-tv-xz]{2,})\b", lambda initials: initials[0].upper(), words)
