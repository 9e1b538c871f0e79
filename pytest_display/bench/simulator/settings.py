"""The display file's ``simulator``: a good panel, bench and room, and faults that stack on them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pydantic import Field, PositiveInt, field_validator

from pytest_display.model.errors import InputError, suggest
from pytest_display.model.hdr import P3
from pytest_display.model.meter import MeterData
from pytest_display.model.requirement import Standard
from pytest_display.model.section import Document, Section
from pytest_display.model.signal import Signal, Transfer

Pair = tuple[float, float]


def _share(default: float, description: str) -> Any:
    return Field(default=default, ge=0, le=1, description=description)


class Simulation(Section):
    presets: list[str] = Field(default=[], description="Applied in order; the keys here go on top")

    luminance: float = Field(default=100, gt=0, description="White, cd/m². In HDR the peak, by default 1000")
    luminance_range: Pair = Field(default=(40, 450), description="How far white can be set")
    white_xy: Pair = (0.3127, 0.3290)
    red_xy: Pair = (0.640, 0.330)
    green_xy: Pair = (0.300, 0.600)
    blue_xy: Pair = (0.150, 0.060)
    gamma: float = Field(default=2.4, gt=0)
    tone_curve: list[float] = Field(
        default=[], description="In place of gamma: the light, in any unit, at even steps from black to white"
    )
    black: float = _share(0.0002, "Black over white")
    flare: float = _share(0.001, "Share of the picture's mean light that spreads over all of it")
    clips_super_white: bool = False
    monochrome: bool = Field(default=False, description="It shows each colour as the grey of its luma")
    range: Literal["full", "narrow"] | None = Field(default=None, description="If not the signal's range")
    grey_tint: float = Field(default=0, description="Red gain at black; it fades towards white")
    interaction: float = _share(0, "What a channel loses to each other channel at full drive")
    area_falloff: float = _share(0, "Luminance lost at full-screen white")
    cross_talk: float = _share(0, "Luminance change from a box of full contrast in the same row or column")
    burn_in: float = _share(0, "Luminance lost for each hour of a white pattern that is held")

    transfer: Transfer | None = Field(default=None, description="If not the signal's transfer")
    container: Literal["bt2020", "p3", "native"] = Field(
        default="bt2020", description="The primaries that it takes an HDR signal to have"
    )
    eotf_gain: float = Field(default=1, gt=0, description="In HDR, its light over what the signal asks for")
    roll_off: float = _share(0, "The top share of its light, into which PQ up to MaxCLL is squeezed; 0 clips")
    power_limit: float = _share(1, "The most that the picture's mean can be, over white")
    boost_s: float = Field(default=10, ge=0, description="How long a picture stays before the next two act")
    sustained_limit: float = _share(1, "The power limit from then on")
    static_dimming: float = _share(0, "Luminance lost from then on")
    dimming_zones: tuple[PositiveInt, PositiveInt] | None = Field(
        default=None, description="Columns and rows of a backlight that dims, and black with it"
    )
    dimming_power: float = Field(
        default=1, gt=0, description="A zone follows its brightest part to this power"
    )
    dimming_floor: float = _share(0, "The least that a zone dims to")
    blooming: float = _share(0, "Share of the brightest zone's backlight that reaches all others")
    highlight_loss: float = _share(0, "Luminance lost by a highlight that is small against its zone")

    vignetting: float = _share(0.03, "Luminance lost in the corners")
    edge_tint: float = Field(default=0.002, description="Red gain at the right edge; a loss at the left")
    corner_gamma: float = Field(default=0.01, description="Added to gamma in the corners")
    angle_falloff: float = _share(0.08, "Luminance lost at 45°")
    angle_tint: float = Field(default=0.01, description="Blue gain at 45°")
    angle_gamma: float = Field(default=-0.05, description="Added to gamma at 45°")
    angle_black: float = Field(default=0.0001, ge=0, description="Added to black over white at 45°")
    bend_radius_mm: float = Field(default=0, description="Above zero convex, below zero concave; 0 is flat")
    bend_axis: Literal["vertical", "horizontal"] = "vertical"

    warm_up_excess: float = Field(default=0.05, gt=-1, description="Extra luminance at power-on, a share")
    warm_up_tint: float = Field(default=0.01, description="Blue gain at power-on")
    warm_up_min: float = Field(default=20, gt=0, description="Time constant of both")
    drift: float = Field(default=0, description="Change of luminance an hour, a share")
    on_for_min: float = Field(default=180, ge=0, description="How long it has been on when the run starts")

    emits: bool = Field(default=True, description="False for a reflective display")
    diffuse_reflectance: float = _share(0.04, "Of black")
    directed_reflectance: float = _share(0.005, "Of black, at 45°")
    white_reflectance: float = _share(0, "What white reflects beyond black")
    reflectance_slope: float = Field(default=0, description="Relative change for each 100 nm from 555 nm")
    lamp: Literal["A", "D50", "D65"] = "A"
    lamp_lx: float = Field(default=30_000, gt=0)
    white_standard: float = _share(0.99, "Its reflectance")
    room_light: float = Field(default=0, ge=0, description="Reflected by the screen, cd/m²")
    room_c: float = 23.5
    room_swing_c: float = Field(default=0.2, ge=0, description="Amplitude of the room's temperature")

    seed: int = 0
    noise_percent: float = Field(default=0.02, ge=0, description="Standard deviation of luminance")
    noise_xy: float = Field(default=0.00002, ge=0, description="Standard deviation of x and of y")
    error_percent: float = Field(default=0, description="The meter's error of scale")
    error_xy: Pair = Field(default=(0, 0), description="The meter's error of x and y")
    polarisation: float = _share(0.005, "Change of luminance as the meter turns about its axis")
    spectral: bool = True
    meter: MeterData = Field(default_factory=MeterData, description="Replaces what the meter declares")
    calibration_min: float = Field(default=0, ge=0, description="What a plan takes its calibration to last")
    lags_from: int | None = Field(default=None, description="From this reading, it is one patch behind")
    stuck_from: int | None = Field(default=None, description="From this reading, the picture stays")
    zero_at: list[int] = Field(default=[], description="Readings that come out as zero")
    upset_from: int = Field(default=1, description="From this reading, the next five act")
    upset_for: int | None = Field(default=None, ge=0, description="For so many readings; by default for good")
    dimmed: float = _share(0, "Luminance that the computer takes away")
    night_light: float = _share(0, "Blue that the computer takes away")
    profile_gamma: float = Field(default=1, gt=0, description="A profile raises each level to this power")
    squeezed: bool = Field(default=False, description="The computer squeezes its codes into narrow range")
    other_screen: float = Field(
        default=0, ge=0, description="The meter sees this instead, in cd/m², flickering by 2 %"
    )
    answers: dict[str, str] = Field(default={}, description="By key: no, skip, or the text to type")

    @field_validator("tone_curve")
    @classmethod
    def _rises(cls, table: list[float]) -> list[float]:
        if table and table[-1] <= table[0]:
            raise ValueError("give at least black and white, with white last and the brighter")
        return table

    def for_signal(self, signal: Signal) -> Simulation:
        """An HDR display is brighter and has P3's primaries, unless its keys say otherwise."""
        if signal.transfer == "sdr":
            return self
        usual = {"luminance": 1000.0, "red_xy": P3[0], "green_xy": P3[1]}
        return self.model_copy(update={k: v for k, v in usual.items() if k not in self.model_fields_set})


PRESETS: dict[str, Mapping[str, Any]] = {
    "ideal": dict.fromkeys(
        (
            *("flare", "vignetting", "edge_tint", "corner_gamma", "warm_up_excess", "warm_up_tint"),
            *("angle_falloff", "angle_tint", "angle_gamma", "angle_black"),
            *("noise_percent", "noise_xy", "polarisation"),
        ),
        0,
    ),
    "oled": {"black": 0, "angle_black": 0, "flare": 0, "area_falloff": 0.3, "interaction": 0.02},
    "wide-gamut": {"red_xy": (0.680, 0.319), "green_xy": (0.265, 0.690)},
    "roll-off": {"luminance": 600, "roll_off": 0.5},
    "power-limit": {"power_limit": 0.25},
    "local-dimming": {"dimming_zones": (24, 16), "black": 0.001, "blooming": 0.02, "highlight_loss": 0.5},
    "lagging-meter": {"lags_from": 1},
    "stuck-patterns": {"stuck_from": 1},
    "other-screen": {"other_screen": 60},
    "dimming-computer": {"dimmed": 0.1, "upset_from": 8},
    "night-light": {"night_light": 0.3, "upset_from": 8},
    "passing-profile": {"profile_gamma": 1.1, "upset_from": 8, "upset_for": 3},
    "squeezed-range": {"squeezed": True},
    "monochrome": {"monochrome": True},
}


def all_presets(standards: Iterable[Standard]) -> dict[str, Mapping[str, Any]]:
    return PRESETS | {name: preset for standard in standards for name, preset in standard.presets.items()}


def simulation_of(
    document: Document,
    given: Mapping[str, Any],
    names: Iterable[str],
    presets: Mapping[str, Mapping[str, Any]],
) -> Simulation:
    """The file's presets, then its keys, then the presets in ``names``."""
    own = document.validate(Simulation, given, ("simulator",))

    def layers(names: Iterable[str]) -> list[Mapping[str, Any]]:
        for name in (chosen := [name.lower() for name in names]):
            if name not in presets:
                raise InputError(f"the simulator has no preset {name!r}", remedy=suggest(name, presets))
        return [presets[name] for name in chosen]

    merged: dict[str, Any] = {}
    for layer in (*layers(own.presets), own.model_dump(exclude_unset=True), *layers(names)):
        for key, value in layer.items():
            merged[key] = {**merged.get(key, {}), **value} if isinstance(value, Mapping) else value
    return Simulation.model_validate(merged)
