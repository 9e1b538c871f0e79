"""The display file's ``bench.meter``: how a driver sets its meter up."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from pytest_display.model.section import Section


class MeterOptions(Section):
    correction: str | None = Field(
        default=None, description="A .ccss or .ccmx file, relative to the display file"
    )
    display_type: str | None = Field(
        default=None, pattern=r"^\w{1,2}$", description="An ArgyllCMS colorimeter's letter for spotread -y"
    )
    high_resolution: bool = Field(
        default=False, description="Spectra in steps of 3.3 nm from an i1Pro or ColorMunki"
    )
    refresh_hz: float | None = Field(
        default=None, gt=0, description="Synchronise to a display that flickers at this frequency"
    )
    speed: Literal["slow", "normal", "fast"] = Field(
        default="normal", description="Slower readings reach further into the dark"
    )
    timeout_s: float | None = Field(
        default=None, gt=0, description="Replaces the meter's worst-case reading time"
    )
