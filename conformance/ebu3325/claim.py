"""The display file's ``standards.ebu3325``."""

from __future__ import annotations

from typing import Any, Literal, Self

from pydantic import Field, PositiveInt, field_validator, model_validator

from pytest_display import Claim, Display, Graded, Section

from .grades import BANDS_HZ, GRADE_1, HIGHEST_IN_BRIGHT_ROOMS, HIGHEST_WHITE, LOWEST_WHITE, METHOD_WHITE

_BEYOND = 0.03
"""Nobody sets a white exactly, and 99.9 cd/m² does not show 100: so the operator aims past each end."""
_LEVELS_DB = (-30, 140)


class Delay(Section):
    format: str = Field(default="", description="Such as 1080i")
    mode: str = Field(default="", description="Such as normal or short-delay")
    place: Literal["top", "centre"] | None = Field(default=None, description="Sequence 9-top or 9-centre")
    ms: float | None = Field(default=None, ge=0, description="As read, with the converter's delay in it")
    trace: str | None = Field(default=None, description="An oscilloscope's CSV, relative to the display file")
    columns: tuple[PositiveInt, PositiveInt, PositiveInt] = Field(
        default=(1, 2, 3), description="Which of the trace's columns of numbers are time, signal and light"
    )
    converter_ms: float = Field(default=0, ge=0, description="The delay of a converter, which is subtracted")

    @model_validator(mode="after")
    def _has_one_figure(self) -> Self:
        if (self.ms is None) == (self.trace is None):
            raise ValueError("a delay takes either ms or trace. Give one of them.")
        if self.ms is not None and self.converter_ms > self.ms:
            raise ValueError("converter_ms is more than ms. Give ms as it was read.")
        if len(set(self.columns)) < 3:
            raise ValueError("time, signal and light cannot share a column. Name three.")
        return self

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.format, self.mode, self.place))) or self.trace or "delay"


class PixelDefects(Section):
    lit: int = Field(ge=0, le=10**9, description="Pixels that are always lit")
    dark: int = Field(ge=0, le=10**9, description="Pixels that are always dark")
    sub_pixel: int = Field(ge=0, le=10**9, description="Pixels with a faulty sub-pixel")
    clusters: int = Field(ge=0, le=10**9, description="Blocks of 5 × 5 with several lit or dark pixels")
    sub_pixel_clusters: int = Field(ge=0, le=10**9, description="Blocks with several faulty sub-pixels")
    central: int | None = Field(
        default=None, ge=0, le=10**9, description="How many of them all are in the middle half of the area"
    )


class Interfaces(Section):
    inputs: str = Field(min_length=1, description="The interfaces, and the standards that they meet")
    report: str = Field(min_length=1, description="The test report on which that rests")


def octave_bands(levels: dict[float, float]) -> dict[float, float]:
    if strangers := [band for band in levels if band not in BANDS_HZ]:
        known = ", ".join(f"{band:g}" for band in BANDS_HZ)
        raise ValueError(f"{strangers[0]:g} Hz is not a band of the noise rating. Use {known}.")
    if not levels or not all(_LEVELS_DB[0] <= level <= _LEVELS_DB[1] for level in levels.values()):
        raise ValueError("give each band's level in dB, from {} to {}.".format(*_LEVELS_DB))
    return dict(sorted(levels.items()))


def setting_for(end: float) -> str:
    return f"white-{round(end * (1 - _BEYOND if end == LOWEST_WHITE.high else 1 + _BEYOND))}"


class EbuClaim(Claim):
    grade: Literal[1, 2, 3] | None = Field(default=None, description="Without it, any grade will do")
    gamma: float = Field(
        default=2.4,
        ge=1,
        le=4,
        description="Nominal: 2.4 since 2014, and 2.35 before. No other earns a grade",
    )
    definition: Literal["sd", "hd"] | None = Field(
        default=None, description="Decides the primaries' limit. By default hd, but sd up to 576 lines"
    )
    crt: bool = Field(default=False, description="A CRT, whose luminance may fall to 80 % at the edges")
    bright_room: bool = Field(default=False, description="Grade 3 has to reach the white for bright rooms")
    holds_full_white: bool = Field(default=True, description="If false, uniformity is read on patches")
    formats: list[Literal["1080i", "720p", "576i"]] = Field(
        default=["1080i", "720p", "576i"], min_length=1, description="Those of the scaling form"
    )
    image_sticking: bool = Field(default=False, description="Runs that test, which can harm the panel")
    delay: list[Delay] = Field(default=[], description="One entry for each format, mode and place")
    noise: dict[str, dict[float, float]] = Field(
        default={}, description="For each position of the microphone, dB by octave band in Hz"
    )
    pixel_defects: PixelDefects | None = Field(default=None, description="Counts over the whole screen")
    interfaces: Interfaces | None = None

    @field_validator("delay", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return [given] if isinstance(given, dict) else given

    @field_validator("noise")
    @classmethod
    def _in_octave_bands(cls, given: dict[str, dict[float, float]]) -> dict[str, dict[float, float]]:
        return {position: octave_bands(levels) for position, levels in given.items()}

    @property
    def claimed_grade(self) -> str | None:
        return f"grade {self.grade}" if self.grade else None

    @property
    def method_white(self) -> int:
        return METHOD_WHITE[self.claimed_grade or GRADE_1]

    @property
    def highest_white(self) -> Graded:
        return HIGHEST_IN_BRIGHT_ROOMS if self.bright_room else HIGHEST_WHITE

    @property
    def settings(self) -> list[str]:
        """Of white: for the claimed grade, and the lower ones that a monitor may earn instead."""
        tops = list(self.highest_white.limits.values())[(self.grade or 1) - 1 :]
        return ["", *(setting_for(limit.ends[0]) for limit in (LOWEST_WHITE, *tops))]

    def is_hd(self, display: Display) -> bool:
        if self.definition:
            return self.definition == "hd"
        return not display.resolution or min(display.resolution) > 576
