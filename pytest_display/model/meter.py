"""What is known about a meter: what the user declares, and what the meter says of itself."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from pydantic import Field

from pytest_display.model.section import Section


class MeterData(Section):
    """The display file's ``meter``: figures from the data sheet and the calibration certificate."""

    model: str | None = None
    serial: str | None = None
    kind: Literal["spectroradiometer", "colorimeter"] | None = None
    calibrated: date | None = Field(default=None, description="Date of the last calibration")
    calibration_due: date | None = Field(
        default=None, description="Last day on which the calibration is valid"
    )
    traceable: bool | None = Field(
        default=None, description="The calibration is traceable to a national standard"
    )
    contact: bool | None = Field(default=None, description="The meter rests on the screen")
    distance_mm: float | None = Field(default=None, gt=0, description="From the screen, when not in contact")
    half_angle_deg: float | None = Field(
        default=None, gt=0, le=90, description="Half angle of the sensing cone"
    )
    field_angle_deg: float | None = Field(default=None, gt=0, le=90, description="Field of view")
    field_mm: float | None = Field(
        default=None, gt=0, description="Diameter of the measured field on the screen"
    )
    floor: float | None = Field(default=None, ge=0, description="Lowest luminance that it can read, cd/m²")
    accuracy_xy: float | None = Field(default=None, ge=0, description="On an incandescent source, k = 2")
    accuracy_percent: float | None = Field(default=None, ge=0, description="Of luminance, k = 2")
    repeatability_xy: float | None = Field(default=None, ge=0)
    repeatability_uv: float | None = Field(default=None, ge=0)
    repeatability_percent: float | None = Field(default=None, ge=0, description="Of luminance")
    wavelengths_nm: tuple[float, float] | None = Field(default=None, description="First and last")
    wavelength_step_nm: float | None = Field(default=None, gt=0)
    wavelength_uncertainty_nm: float | None = Field(default=None, ge=0, description="k = 2")
    bandwidth_nm: float | None = Field(default=None, gt=0, description="Full width at half maximum")
    polarisation_percent: float | None = Field(
        default=None, ge=0, description="Luminance change with azimuth"
    )
    polarisation_xy: float | None = Field(default=None, ge=0, description="Chromaticity change with azimuth")


@dataclass(frozen=True)
class MeterInfo:
    """What a driver learnt from the meter when it opened it."""

    model: str
    serial: str = ""
    firmware: str = ""
    spectral: bool = False
    """Its samples carry a spectrum."""
    correction: str = ""
    """The correction that is really being applied, if any."""
    simulated: bool = False
    seconds_per_reading: float = 2.0
    """A typical time, for estimates."""
    declared: dict[str, Any] = field(default_factory=dict)
    """Keys of ``MeterData`` that the driver can vouch for. The display file's own take precedence."""
