"""The display file's ``standards.accuracy``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from pytest_display import Claim

from .targets import TARGETS


class AccuracyClaim(Claim):
    target: Literal["srgb", "bt709", "display-p3", "adobe-rgb", "bt2020", "pq", "p3-pq", "hlg"] | None = (
        Field(default=None, description="Without it the nearest is guessed, and decides nothing")
    )
    gamma: float | None = Field(
        default=None, ge=1, le=4, description="A plain power in place of an SDR curve"
    )
    peak_cd_m2: float | None = Field(
        default=None,
        ge=1,
        le=10_000,
        description="Lw of BT.1886 and HLG, and PQ's peak. By default as measured",
    )
    black_cd_m2: float | None = Field(
        default=None, ge=0, lt=1, description="Lb of BT.1886 and HLG. By default as measured"
    )
    gamut: Literal["srgb", "display-p3", "adobe-rgb", "bt2020"] | None = Field(
        default=None, description="In HDR, patches outside it are not judged"
    )
    percentile: float = Field(default=95, ge=0, le=100, description="Which one accuracy.percentile gives")
    patches: str | None = Field(
        default=None,
        min_length=1,
        description="short (a live run's default), long, or a .ti1 or table of R,G,B. All must then be read",
    )
    area: float | None = Field(
        default=None,
        gt=0,
        le=100,
        description="Percent of the screen. Live, by default 100 in SDR and 10 in HDR; recorded, each size",
    )

    @model_validator(mode="after")
    def _fits_its_target(self) -> Self:
        is_sdr = self.target and TARGETS[self.target].transfer == "sdr"
        if self.gamma and not is_sdr:
            raise ValueError("gamma replaces the curve of an SDR target. Name one, or remove gamma.")
        if self.gamut and is_sdr:
            raise ValueError("gamut is for HDR, as an SDR target is to be shown whole. Remove it.")
        return self

    @property
    def implied_display(self) -> Mapping[str, Any]:
        return {"transfer": TARGETS[self.target].transfer} if self.target else {}
