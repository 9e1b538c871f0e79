"""The display file's ``standards.iso12646``."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from pytest_display import Claim, Section

CLASS_A, CLASS_B = "class A", "class B"
LONGEST_SETTLING_MIN = 180


class Aim(Section):
    """The defaults are the aim of clause 4.1."""

    luminance: float = Field(default=160, gt=0, description="cd/m²")
    white_xy: tuple[float, float] = (0.3457, 0.3585)
    gamma: float = Field(default=2.2, gt=0)


class IsoClaim(Claim):
    class_: Literal["A", "B"] | None = Field(default=None, alias="class", description="Without it, either")
    aim: Aim | None = Field(
        default=None, description="What the display was calibrated to; {} is 160 cd/m², D50, gamma 2.2"
    )
    stable_within_min: float = Field(
        default=LONGEST_SETTLING_MIN, gt=0, description="The longest stabilisation time; at most 180 counts"
    )
    viewing_distance_mm: float = Field(default=500, gt=0)
    design_direction: tuple[float, float] = Field(default=(0, 0), description="θ and φ in degrees")
    step_deg: float = Field(default=10, ge=1, le=10, description="Between the directions of a live run")
    round_cone: Literal["nearest", "up"] = Field(default="nearest", description="θmax, to a whole step")
    check_meter: bool = Field(default=False, description="Measure repeatability and polarisation live")
    uniformity_correction: bool | None = Field(default=None, description="The display's own was on")
    calibration_process: str | None = None
    software: str | None = None
    icc_profile: str | None = None

    @property
    def claimed_grade(self) -> str | None:
        return self.class_ and f"class {self.class_}"
