"""The display file's ``standards.dicom``."""

from __future__ import annotations

from typing import Literal

from pydantic import Field, field_validator

from pytest_display import Claim

LEVELS = 18


class DicomClaim(Claim):
    ambient_cd_m2: float | None = Field(
        default=None,
        ge=0,
        description="Lamb: room light that the switched-off screen reflects. Never assumed",
    )
    ambient_included: bool | None = Field(
        default=None, description="The readings already hold Lamb, as a distant meter's do in a lit room"
    )
    levels: int = Field(default=LEVELS, description="Greys that a live run reads: 18, 52, 86 or 256")
    pattern: Literal["tg18-ln", "tg270-uln"] = Field(
        default="tg18-ln", description="That a live run shows them in"
    )

    @field_validator("levels")
    @classmethod
    def _holds_the_eighteen(cls, levels: int) -> int:
        if levels not in (LEVELS, 52, 86, 256):
            raise ValueError("give 18, 52, 86 or 256, which all hold the 18 levels that are judged")
        return levels
