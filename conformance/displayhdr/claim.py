"""The display file's ``standards.displayhdr``."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, PositiveInt, WithJsonSchema, field_validator, model_validator

from pytest_display import Claim, Section

from .tiers import LATER, TIERS, TRUE_BLACK, grade_of

Share: TypeAlias = Annotated[float, Field(gt=0, lt=1)]
Xy: TypeAlias = tuple[Share, Share]
_NUMBERS = [int(tier) for tier in TIERS if tier.isdecimal()]


class Primaries(Section):
    red: Xy = (0.680, 0.320)
    green: Xy = (0.265, 0.690)
    blue: Xy = (0.150, 0.060)
    white: Xy = (0.3127, 0.3290)

    @model_validator(mode="after")
    def _around_white(self) -> Self:
        red, green, blue = (
            complex(*each) - complex(*self.white) for each in (self.red, self.green, self.blue)
        )
        if (
            min((one.conjugate() * other).imag for one, other in ((red, green), (green, blue), (blue, red)))
            < 1e-4
        ):
            raise ValueError("red, green and blue must lie around white. Give each as [x, y].")
        return self


class RiseTime(Section):
    trace: str | None = Field(
        default=None, description="An oscilloscope's CSV of a photodiode, over five rises"
    )
    columns: tuple[PositiveInt, PositiveInt] = Field(default=(1, 2), description="Of its time and its light")
    ms: float | None = Field(default=None, gt=0, description="In place of a trace: the longest of the five")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.trace is None) == (self.ms is None):
            raise ValueError("give either trace or ms")
        return self


class HdrClaim(Claim):
    tier: Annotated[str, WithJsonSchema({"enum": [*TIERS, *_NUMBERS]})] | None = Field(
        default=None, description=f"Required. One of: {', '.join(TIERS)}"
    )
    edition: Annotated[Literal["1.1", "1.2"], WithJsonSchema({"enum": ["1.1", "1.2", 1.1, 1.2]})] | None = (
        Field(default=None, description="Of the CTS: 1.1 or 1.2. By default 1.1, if that has the tier")
    )
    edid: str | None = Field(
        default=None,
        description="A file of the EDID, as bytes or in hex, for the flags and the next two keys",
    )
    peak_cd_m2: float | None = Field(
        default=None, ge=50, le=10_000, description="M, as the EDID declares it. By default the tier's number"
    )
    primaries: Primaries | None = Field(default=None, description="As the EDID declares them, in x and y")
    rise_time: RiseTime | None = Field(default=None, description="Without it, a live run asks")
    small_checkerboard: bool = Field(default=False, description="4 × 3 and its mirror image, under 20 inches")
    ground: Literal["stars", "flat"] = Field(
        default="stars", description="In 1.2: flat is a substitute, for a generator that cannot draw stars"
    )
    more_tracking_codes: list[Annotated[int, Field(gt=592, le=1023)]] = Field(
        default=[], max_length=32, description="In 1.2: the upper codes of tracking, which are not known"
    )
    colour_whites_cd_m2: tuple[PositiveInt, PositiveInt, PositiveInt] = Field(
        default=(50, 100, 200), description="In 1.2: the whites of the 96 colours, which are not known"
    )

    @field_validator("tier", mode="before")
    @classmethod
    def _as_on_the_logo(cls, given: Any) -> str:
        words = re.sub(r"displayhdr|tier|hdr|[\s_-]", "", str(given).lower())
        number = re.sub("trueblack|tb", "", words, count=1)
        if (tier := TRUE_BLACK * (number != words) + number) not in TIERS:
            raise ValueError(f"there is no tier {str(given)[:40]!r}. Choose from: {', '.join(TIERS)}.")
        return tier

    @model_validator(mode="after")
    def _fits_its_edition(self) -> Self:
        if self.tier in LATER and self.edition == "1.1":
            raise ValueError(f"CTS 1.1 has no tier {self.tier}. Write edition: '1.2'.")
        if len({*self.colour_whites_cd_m2}) < 3 or max(self.colour_whites_cd_m2) > 10_000:
            raise ValueError("colour_whites_cd_m2 takes three different whites, of at most 10000")
        return self

    @property
    def cts(self) -> str:
        return self.edition or ("1.2" if self.tier in LATER else "1.1")

    @property
    def is_true_black(self) -> bool:
        return bool(self.tier and self.tier.startswith(TRUE_BLACK))

    @property
    def claimed_grade(self) -> str | None:
        return self.tier and grade_of(self.tier)

    @property
    def implied_display(self) -> Mapping[str, Any]:
        return {"transfer": "pq", "bit_depth": 10}
