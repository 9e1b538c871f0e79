"""Joins the exhibits of one requirement that share a title."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

from pytest_display.model.exhibits import Exhibit, Plot, PolarMap, ScreenMap, Table
from pytest_display.report.text import plain

_JOINED = {
    Table: ("rows",),
    Plot: ("series",),
    ScreenMap: ("positions", "values", "names"),
    PolarMap: ("theta", "phi", "values", "judged"),
}


def merged(exhibits: Iterable[Exhibit]) -> list[Exhibit]:
    """Those with other columns, axes, units or limits stay apart, so that no point meets a wrong limit."""
    groups: dict[str, list[Exhibit]] = {}
    for at, exhibit in enumerate(exhibits):
        joined = _JOINED.get(type(exhibit))
        same = [f.name for f in fields(exhibit) if joined and f.name not in (*joined, "caption")]
        key = [_comparable(getattr(exhibit, name)) for name in same]
        groups.setdefault(repr([type(exhibit), key or at]), []).append(exhibit)
    return [group[0] if len(group) == 1 else _joined(group) for group in groups.values()]


def _comparable(value: Any) -> Any:
    if hasattr(value, "__dataclass_fields__"):
        return [_comparable(getattr(value, f.name)) for f in fields(value)]
    value = plain(value)
    if isinstance(value, list):
        return [_comparable(part) for part in value]
    return float(value) if isinstance(value, int) else value


def _joined(group: list[Any]) -> Exhibit:
    names = _JOINED[type(group[0])]
    parts: dict[str, Any] = {name: [] for name in names}
    seen: set[str] = set()
    for exhibit in group:
        columns = [list(getattr(exhibit, name)) for name in names]
        padded = [column + [""] * (len(columns[0]) - len(column)) for column in columns]
        entries = [(repr(_comparable(entry)), entry) for entry in zip(*padded, strict=False)]
        # Each case may bring the same guide or centre point along.
        for entry in (entry for key, entry in entries if key not in seen):
            for name, part in zip(names, entry, strict=True):
                parts[name].append(part)
        seen |= {key for key, _ in entries}
    caption = " ".join(dict.fromkeys(exhibit.caption for exhibit in group if exhibit.caption))
    return replace(group[0], **parts, caption=caption)
