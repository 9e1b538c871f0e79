"""As much of a past run as a trend needs."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from pytest_display.model.errors import Exit
from pytest_display.model.limits import Limit

Limits: TypeAlias = tuple[tuple[str, Limit], ...]
"""Each with whose it is: the standard's, the user's own, or the drift that the user allows."""


class Value(NamedTuple):
    requirement: str
    name: str
    """With the test's parameters, and the part of its value."""
    unit: str
    number: float
    status: str
    rough: bool
    """Only indicative, or a lower bound."""
    limits: Limits
    baseline: float | None
    uncertainty: float | None
    failed_within: bool
    """Its test failed with no number outside a limit: by a guard band, say, or a line of its checklist."""


@dataclass
class PastRun:
    path: Path
    time: datetime
    dated_by: Literal["measuring", "judging", "file"]
    model: str
    serial: str
    meter: str
    """Its model, serial, date of calibration and correction, as far as they are known."""
    simulated: bool
    exit_code: int
    verdicts: dict[str, str]
    readings: tuple[str, ...]
    """The hashes of their files."""
    values: list[Value]

    @property
    def reliable(self) -> bool:
        return self.exit_code in (Exit.MET, Exit.MISSED, Exit.INCOMPLETE)
