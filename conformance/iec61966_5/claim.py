"""The display file's ``standards.iec61966-5``."""

from __future__ import annotations

from pydantic import Field

from pytest_display import Claim


class CharacterisationClaim(Claim):
    rated_mains: bool | None = Field(default=None, description="The mains was at the display's rated value")
    mains_variation_percent: float | None = Field(
        default=None, ge=0, description="Its largest departure from that value"
    )
    factory_settings: bool | None = Field(
        default=None, description="The presets were the maker's; if not, list them in display.settings"
    )
    white_standard: float | None = Field(
        default=None, gt=0, le=1.1, description="Its luminance factor βp at 45/0; a live run asks without it"
    )
