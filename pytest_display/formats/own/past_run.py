"""``results.json`` for a trend. Figures and wording are most of the file, and are passed over."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal, Required

from pydantic import TypeAdapter, ValidationError
from typing_extensions import TypedDict

from pytest_display.formats.results import read_results
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.errors import InputError
from pytest_display.model.history import Limits, PastRun, Value
from pytest_display.model.limits import Limit
from pytest_display.model.record import FORMAT, numbers_in
from pytest_display.model.wording import parameters

MOST_PARTS = 9
"""A longer value is a curve, and has a trend only where a limit names a part of it."""
LARGEST = 1e100
_RESULT = b'\n  {"requirement": '


class _Limit(TypedDict, total=False):
    low: float | None
    high: float | None
    exclusive: bool


class _Line(TypedDict, total=False):
    text: Required[str]
    value: Any
    unit: str
    limit: _Limit | None


class _Result(TypedDict, total=False):
    requirement: Required[str]
    params: Required[dict[str, Any]]
    status: Required[str]
    value: Required[Any]
    unit: Required[str]
    limit: _Limit | None
    lower_bound: bool
    grades: list[_Line]
    own_limits: list[_Line]
    details: Any
    baseline: Any
    uncertainty: dict[str, Any]


class _Source(TypedDict, total=False):
    sha256: str
    meter: dict[str, Any] | None
    corrections: list[str]


class _Record(TypedDict, total=False):
    format: Required[int]
    simulated: Required[bool]
    verdicts: Required[dict[str, str]]
    results: Required[list[_Result]]
    exit_code: int
    started: str
    measured: list[str]
    display: dict[str, Any]
    meter: dict[str, Any]
    sources: list[_Source]


@cache
def _adapter() -> TypeAdapter[_Record]:
    return TypeAdapter(_Record)


def read_past_run(path: Path) -> PastRun:
    file = InputFile.open(path)
    try:
        try:
            record = _adapter().validate_json(_without_exhibits(file.content))
        except ValidationError:
            record = _adapter().validate_json(file.text)
        if record["format"] > FORMAT:
            raise ValueError
        values = [value for result in record["results"] for value in _values(result)]
    except (ValueError, TypeError, KeyError):
        read_results(path)  # It names the cause.
        raise InputError("the results are damaged", remedy="Leave this run out.", file=path) from None
    display, sources = record.get("display", {}), record.get("sources", [])
    return PastRun(
        path,
        *_time(record, path),
        model=str(display.get("model") or ""),
        serial=str(display.get("serial") or ""),
        meter=_meter(record.get("meter", {}), sources),
        simulated=record["simulated"],
        exit_code=record.get("exit_code", 0),
        verdicts=record["verdicts"],
        readings=tuple(source.get("sha256", "") for source in sources),
        values=values,
    )


def _without_exhibits(content: bytes) -> bytes:
    """As we write the file, they end a result's line. Any other layout is left whole, or fails to parse."""
    kept, at = [], 0
    while (start := content.find(b', "exhibits": [{"kind": ', at)) >= 0:
        end = content.find(b"\n", start)
        alone = end >= 0 and content.find(_RESULT.lstrip(), start, end) < 0
        if not (alone and content.startswith(_RESULT, content.rfind(b"\n", at, start))):
            break
        kept += [content[at:start], b"}," if content.startswith(_RESULT, end) else b"}"]
        at = end
    return b"".join([*kept, content[at:]])


def _time(record: _Record, path: Path) -> tuple[datetime, Literal["measuring", "judging", "file"]]:
    if time := _moment(next(iter(record.get("measured", ())), "")):
        return time, "measuring"
    if time := _moment(record.get("started", "")):
        return time, "judging"
    return datetime.fromtimestamp(path.stat().st_mtime).astimezone(), "file"


def _moment(stamp: str) -> datetime | None:
    try:
        time = datetime.fromisoformat(stamp)
    except ValueError:
        return None
    return (time if time.tzinfo else time.astimezone()) if 1970 < time.year < 3000 else None


def _meter(declared: dict[str, Any], sources: list[_Source]) -> str:
    """What a meter says of itself outranks the display file, which may not have followed a swap."""
    own = [meter for source in sources if (meter := source.get("meter"))]
    names = (
        ", ".join(filter(None, (str(model or ""), serial and f"serial {serial}")))
        for meter in own or [declared]
        for model, serial in [(meter.get(key) or declared.get(key) for key in ("model", "serial"))]
    )
    corrections = [str(meter.get("correction") or "") for meter in own]
    corrections += [text for source in sources for text in source.get("corrections", ())]
    calibrated = f"calibrated {declared['calibrated']}" if declared.get("calibrated") else ""
    return ", ".join(
        filter(None, dict.fromkeys([" and ".join(sorted(set(names))), calibrated, *corrections]))
    )


def _is_number(value: Any) -> bool:
    return type(value) in (float, int) and abs(value) < LARGEST


@lru_cache(maxsize=4096)
def _held(whose: str, low: float | None, high: float | None, exclusive: bool) -> Limits:
    return ((whose, Limit(low, high, exclusive)),)


def _limits(whose: str, limit: _Limit | None) -> Limits:
    return _held(whose, limit.get("low"), limit.get("high"), limit.get("exclusive", False)) if limit else ()


def _values(result: _Result) -> Iterator[Value]:
    status, requirement, value = result["status"], result["requirement"], result["value"]
    if status not in ("pass", "reported", "fail", "indicative"):
        return
    name = f"{requirement} [{parameters(result['params'])}]" if result["params"] else requirement
    rough = status == "indicative" or result.get("lower_bound", False)
    if _is_number(value) and "grades" not in result and "own_limits" not in result:
        parts = {"value": (value, result["unit"], _limits("standard", result.get("limit")))}
    else:
        parts = _parts(result)
    earlier = dict(numbers_in(result["baseline"], "value")) if "baseline" in result else {}
    within = status == "fail" and all(
        limit.admits(number) for number, _, limits in parts.values() for _, limit in limits
    )
    for part, (number, unit, limits) in parts.items():
        label = name if part == "value" else f"{name} {part.removeprefix('value.')}"
        before, spread = earlier.get(part), result.get("uncertainty", {}).get(part)
        before, spread = (before if _is_number(before) else None), (spread if _is_number(spread) else None)
        yield Value(requirement, label, unit, number, status, rough, limits, before, spread, within)


def _parts(result: _Result) -> dict[str, tuple[float, str, Limits]]:
    """By the names of ``Result.figures``, each with its unit and limits."""
    value, limit = result["value"], result.get("limit")
    numbers = {part: number for part, number in numbers_in(value, "value") if _is_number(number)}
    shown = numbers if len(numbers) <= MOST_PARTS else {}
    parts: dict[str, tuple[float, str, Limits]] = {part: (n, result["unit"], ()) for part, n in shown.items()}
    # A grade may be judged by another figure than the value.
    graded = next((line for line in result.get("grades", ()) if limit and line.get("limit") == limit), None)
    if graded and _is_number(graded.get("value")) and graded["value"] != value:
        parts[f"for {graded['text']}"] = (graded["value"], graded.get("unit", ""), _limits("standard", limit))
    elif "value" in parts:
        parts["value"] = (value, result["unit"], _limits("standard", limit))
    for line in result.get("own_limits", ()):
        kind, _, part = line["text"].removesuffix(":").partition(" of ")
        for name, detail in dict(result.get("details", ())).items():
            numbers |= numbers_in(detail["value"], name)
        bounds, part = line.get("limit"), part or "value"
        if not (
            bounds and _is_number(number := numbers.get(part, math.nan)) and _is_number(line.get("value"))
        ):
            continue
        if kind == "drift":
            baseline, allowed = number - line["value"], bounds.get("high") or 0.0
            bounds = {"low": float(f"{baseline - allowed:.12g}"), "high": float(f"{baseline + allowed:.12g}")}
        _, unit, held = parts.get(part, (number, line.get("unit", ""), ()))
        parts[part] = (number, unit, held + _limits("drift" if kind == "drift" else "own", bounds))
    return parts
