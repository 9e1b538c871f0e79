"""The display file's sections as labelled lines."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from pytest_display.model.dataset import Source
from pytest_display.model.record import RunRecord
from pytest_display.report.text import capitalised, plain, when, with_unit

Facts: TypeAlias = list[tuple[str, str]]
_UNITS = {
    "mm": "mm",
    "deg": "°",
    "nm": "nm",
    "percent": "%",
    "lx": "lx",
    "c": "°C",
    "kpa": "kPa",
    "min": "min",
}
_NAMES = {"warm_up": "warm-up", "floor": "floor, cd/m²", "contact": "on the screen"}
_LOGO = re.compile(r"data:image/(png|jpeg|svg\+xml);base64,[A-Za-z0-9+/=]+")
_ON_FIRST_PAGE = ("model", "serial", "kind", "calibrated", "calibration_due", "traceable")


def facts_of(section: Mapping[str, Any]) -> Facts:
    facts = []
    for key, value in plain(section).items():
        stem, _, suffix = key.rpartition("_")
        name, unit = (stem, _UNITS[suffix]) if stem and suffix in _UNITS else (key, "")
        if value not in (None, "", [], {}):
            words = _words(value, " to " if unit else ", ")
            facts.append((capitalised(_NAMES.get(name, name).replace("_", " ")), with_unit(words, unit)))
    return facts


def _words(value: Any, between: str = ", ") -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_words(part)}" for name, part in value.items() if part is not None)
    if isinstance(value, list):
        return between.join(map(_words, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.9f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def logo_of(record: RunRecord) -> str:
    """Results can be edited, and the page must never fetch anything."""
    return record.logo if _LOGO.fullmatch(record.logo) else ""


def display_facts(record: RunRecord) -> Facts:
    given = plain(record.display)
    size = [given.get("width_mm"), given.get("height_mm")]
    depth, span = given.get("bit_depth"), given.get("range")
    hdr = {"pq": ", PQ", "hlg": ", HLG"}.get(str(given.get("transfer")), "")
    return facts_of(
        {key: given.get(key) for key in ("maker", "model", "serial")}
        | {"picture_mm": " × ".join(map(_words, size)) if all(size) else None}
        | {"pixels": _words(given.get("resolution", ""), " × ")}
        | {"signal": depth and f"{depth} bits, {span} range{hdr}"}
        | {key: record.production.get(key) for key in ("lot", "station", "operator")}
    )


def meter_facts(record: RunRecord) -> Facts:
    meters = [source.meter for source in record.sources if source.meter and not source.tied_to]
    read = {
        key: ", ".join(dict.fromkeys(filter(None, (getattr(m, key) for m in meters))))
        for key in _ON_FIRST_PAGE[:2]
    }
    given = {key: record.meter.get(key, read.get(key)) for key in _ON_FIRST_PAGE}
    given |= {key: given[key] or "not stated" for key in ("model", "calibrated")}
    loggers = [source.meter.model for source in record.sources if source.meter and source.tied_to]
    return facts_of(given | {"log taken by": ", ".join(dict.fromkeys(loggers))})


def run_facts(record: RunRecord) -> Facts:
    return facts_of(
        {
            "measured": when(*record.measured) or "not recorded",
            "judged": when(record.finished),
            "software": f"pytest-display {record.version}",
            "customer": record.lab.get("customer"),
        }
    )


def set_up_facts(record: RunRecord) -> dict[str, Facts]:
    groups = {
        "Display settings": [
            (str(name), str(value)) for name, value in record.display.get("settings", {}).items()
        ],
        "Room": facts_of(record.room),
        "Meter, as declared": facts_of({k: v for k, v in record.meter.items() if k not in _ON_FIRST_PAGE}),
        **{f"Claim for {each.title}": facts_of(each.claim) for each in record.standards if each.claimed},
    }
    return {title: facts for title, facts in groups.items() if facts}


def source_facts(source: Source) -> Facts:
    meter = source.meter
    about = (meter.model, meter.serial and f"serial {meter.serial}", meter.firmware) if meter else ()
    corrections = dict.fromkeys(filter(None, (*source.corrections, meter.correction if meter else "")))
    scale = "relative: the readings are not in cd/m²" if source.relative else ""
    given = {
        "format": source.format,
        "meter": ", ".join(filter(None, about)),
        "patterns": source.pattern_source,
    }
    return [
        *facts_of(given | {"scale": scale}),
        *(("Correction", text) for text in corrections or ["none"]),
        *(("Assumed", text) for text in source.assumptions),
    ]
