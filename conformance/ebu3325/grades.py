"""The three grades, and their limits from ``grades.toml``."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from pytest_display import Graded, Limit, above, at_least, at_most, below, between

GRADES = GRADE_1, GRADE_2, GRADE_3 = ("grade 1", "grade 2", "grade 3")
FIGURES = tomllib.loads(Path(__file__).with_name("grades.toml").read_text(encoding="utf-8"))
_KINDS = {kind.__name__: kind for kind in (at_most, below, at_least, above)}


def provenance(entry: dict[str, Any]) -> str:
    return f"{entry['source']}; confidence: {entry['confidence']}"


@cache
def graded(*names: str, nominal: float = 0.0) -> Graded:
    """The limits on file under these names. A later name replaces an earlier one's, grade by grade."""
    entries = [entry for name in names for entry in FIGURES["limits"][name]]
    return Graded({f"grade {entry['grade']}": _limit(entry, nominal) for entry in entries}, correctable=True)


def _limit(entry: dict[str, Any], nominal: float) -> Limit:
    if "within" in entry:
        return between(nominal - entry["within"], nominal + entry["within"], source=provenance(entry))
    (kind,) = entry.keys() & _KINDS
    return _KINDS[kind](entry[kind], source=provenance(entry))
