"""The display file: the display, what is claimed for it, and where its readings are."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, PositiveInt, field_validator, model_validator

from pytest_display.model.data_entry import DataEntry
from pytest_display.model.meter import MeterData
from pytest_display.model.meter_options import MeterOptions
from pytest_display.model.section import Section
from pytest_display.model.signal import Signal, Transfer
from pytest_display.model.stage_options import StageOptions

FORMAT = 1


class Display(Section):
    model: str | None = None
    maker: str | None = None
    serial: str | None = None
    width_mm: float | None = Field(default=None, gt=0, description="Of the picture, without the bezel")
    height_mm: float | None = Field(default=None, gt=0, description="Of the picture, without the bezel")
    resolution: tuple[PositiveInt, PositiveInt] | None = Field(
        default=None, description="Pixels: width, height"
    )
    bit_depth: int = Field(default=8, ge=4, le=16)
    range: Literal["full", "narrow"] = "full"
    transfer: Transfer = Field(default="sdr", description="The signal's curve. A claim may imply it")
    settings: dict[str, str] = Field(default={}, description="The display's menu settings, for the report")

    @property
    def signal(self) -> Signal:
        return Signal(self.bit_depth, self.range, self.transfer)

    @property
    def aspect(self) -> float:
        """Width over height; 16:9 where the file gives neither size nor resolution."""
        if self.width_mm and self.height_mm:
            return self.width_mm / self.height_mm
        return self.resolution[0] / self.resolution[1] if self.resolution else 16 / 9

    @property
    def pixel_area_mm2(self) -> float | None:
        if not (self.width_mm and self.height_mm and self.resolution):
            return None
        return self.width_mm * self.height_mm / (self.resolution[0] * self.resolution[1])


class Attestation(Section):
    result: Literal["pass", "fail"]
    note: str = ""

    @model_validator(mode="before")
    @classmethod
    def _from_result(cls, given: Any) -> Any:
        return {"result": given.lower()} if isinstance(given, str) else given


class Room(Section):
    dark: bool | None = Field(default=None, description="The room was dark for the readings")
    illuminance_lx: float | None = Field(default=None, ge=0, description="On the screen")
    ambient_cd_m2: float | None = Field(
        default=None, ge=0, description="The room's light as the switched-off screen reflects it"
    )
    ambient_included: bool | None = Field(
        default=None, description="The readings already hold that light, as a distant meter's do"
    )
    temperature_c: tuple[float, float] | None = Field(
        default=None, description="Lowest and highest over the run"
    )
    humidity_percent: float | None = Field(default=None, ge=0, le=100)
    pressure_kpa: float | None = Field(default=None, gt=0)
    warm_up_min: float | None = Field(
        default=None, ge=0, description="How long the display was on before readings"
    )

    @field_validator("temperature_c", mode="before")
    @classmethod
    def _a_range(cls, given: Any) -> Any:
        if isinstance(given, str | float | int):
            raise ValueError("give the lowest and the highest temperature, such as [22.6, 23.3]")
        return given


class BenchOptions(Section):
    settle_s: float = Field(default=0.5, ge=0, le=600, description="Wait after each change of picture")
    average: int = Field(default=1, ge=1, le=100, description="Readings taken of each patch")
    retries: int = Field(default=2, ge=0, le=10, description="Further tries after a bad reading")
    signal_check: bool = Field(
        default=True, description="Check once that the patches arrive, in the right range"
    )
    on_for_min: float | None = Field(
        default=None, ge=0, description="How long the display is on when the run starts"
    )
    reuse: list[str] = Field(
        default=[], description="Files of data whose readings a live run need not take again"
    )
    log_meter: str | None = Field(
        default=None, description="NAME[:PORT] of a second meter, which takes the logs from power-on"
    )
    positioner: str | None = Field(default=None, description="NAME[:PORT] of a stage that moves the meter")
    stage: StageOptions = Field(default_factory=StageOptions, description="Its axes: see the page on stages")
    connect_timeout_s: float = Field(
        default=120, gt=0, description="How long to wait for a pattern generator"
    )
    meter: MeterOptions = Field(default_factory=MeterOptions)


class Lab(Section):
    name: str | None = None
    address: str | None = None
    logo: str | None = Field(
        default=None, description="A PNG, JPEG or SVG file, relative to the display file"
    )
    report_number: str | None = None
    customer: str | None = None
    tested_by: str | None = None
    approved_by: str | None = None


class Production(Section):
    lot: str | None = None
    station: str | None = None
    operator: str | None = None
    overdue_meter: Literal["flag", "stop"] = Field(
        default="flag", description="What happens once meter.calibration_due has passed"
    )


@dataclass(frozen=True)
class Conditions:
    """The ``conditions`` fixture: what is declared of the set-up, by the display file or the meter itself."""

    meter: MeterData
    room: Room
    folder: Path
    """The display file's folder, which file names in a claim are relative to."""
    temperature_c: tuple[float, float] | None = None
    """The lowest and highest of the room's own key and every reading's ``room_c``."""


class DisplayFile(Section):
    format: int = Field(default=FORMAT, ge=1, description="The version of this file format")
    display: Display = Field(default_factory=Display)
    standards: dict[str, Any] = Field(
        default={}, description="What is claimed. With none, the run is a survey"
    )
    data: list[DataEntry] = Field(default=[], description="Files of readings, relative to this file")
    attested: dict[str, Attestation] = Field(default={}, description="Conditions and visual checks, by id")
    meter: MeterData = Field(default_factory=MeterData)
    room: Room = Field(default_factory=Room)
    bench: BenchOptions = Field(default_factory=BenchOptions)
    simulator: dict[str, Any] = Field(default={}, description="The model behind --instrument=sim")
    lab: Lab = Field(default_factory=Lab)
    production: Production = Field(default_factory=Production)
    decision_rule: Literal["simple", "guard-band"] = Field(
        default="simple", description="With a guard band, a value within its uncertainty of a limit fails"
    )

    @model_validator(mode="before")
    @classmethod
    def _of_a_known_format(cls, given: Any) -> Any:
        version = str(given.get("format", "")) if isinstance(given, dict) else ""
        if version.isdecimal() and int(version) > FORMAT:
            raise ValueError(f"format {version} is newer than this release reads. Upgrade pytest-display.")
        return given

    @field_validator("data", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | dict) else given

    @field_validator("standards", "attested", mode="before")
    @classmethod
    def _by_lower_case_id(cls, given: Any) -> Any:
        if isinstance(given, list) and all(isinstance(name, str) for name in given):
            given = dict.fromkeys(given)
        return {key.lower(): value for key, value in given.items()} if isinstance(given, dict) else given
