"""The display file's ``bench.meter``: how a driver sets its meter up."""

from __future__ import annotations

from pydantic import Field

from pytest_display.model.section import Section


class MeterOptions(Section):
    correction: str | None = Field(
        default=None, description="A .ccss or .ccmx file, relative to the display file"
    )
    timeout_s: float | None = Field(
        default=None, gt=0, description="Replaces the meter's worst-case reading time"
    )
