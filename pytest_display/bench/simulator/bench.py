"""A simulated meter, pattern source, stage, operator and clock, around one simulated panel."""

from __future__ import annotations

import math
import time
import zlib
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_display.bench.connect import Clock, Devices
from pytest_display.bench.devices import Placement, Sample
from pytest_display.bench.meters.known import Known
from pytest_display.bench.operator import Operator, Reply, State, Task
from pytest_display.bench.simulator.panel import WAVELENGTHS, Panel, lamp_spectrum
from pytest_display.bench.simulator.settings import Simulation
from pytest_display.metrics.colorimetry import xy, xyz_from_xy
from pytest_display.metrics.spectral import tristimulus
from pytest_display.model.dataset import Answer
from pytest_display.model.display_file import Display
from pytest_display.model.meter import MeterInfo
from pytest_display.model.needs import Question
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Array, Rgb
from pytest_display.model.spectrum import Spectrum

_READING_S = 1.0
_DECLARED = {
    "kind": "spectroradiometer",
    "traceable": True,
    "contact": False,
    "half_angle_deg": 1.0,
    "field_angle_deg": 1.0,
    "floor": 0.0001,
    "accuracy_xy": 0.0015,
    "wavelengths_nm": (380, 780),
    "wavelength_step_nm": 5,
    "wavelength_uncertainty_nm": 0.3,
    "bandwidth_nm": 5,
    "polarisation_xy": 0.0005,
}


@dataclass
class World(Clock):
    """What the simulated devices share. Its time passes only when they wait."""

    model: Simulation
    panel: Panel
    picture: Picture
    time: float = field(default_factory=lambda: float(round(time.time())))
    power_on: float = 0.0
    shown_at: float = 0.0
    placement: Placement = field(default_factory=Placement)
    state: State = field(default_factory=State)
    readings: int = 0

    def now(self) -> float:
        return self.time

    def sleep(self, seconds: float) -> None:
        self.time += max(seconds, 0.0)

    def room_c(self) -> float:
        hours = (self.time - self.power_on) / 3600
        return round(self.model.room_c + self.model.room_swing_c * math.sin(2 * math.pi * hours / 4), 2)

    def recall(self, last_time: float, power_on: float | None) -> None:
        self.time = self.shown_at = last_time
        self.power_on = last_time - self.model.on_for_min * 60 if power_on is None else power_on

    def light(self) -> Array:
        on_s, shown_s = self.time - self.power_on, self.time - self.shown_at
        model, since = self.model, self.readings - self.model.upset_from
        if since < 0 or (model.upset_for is not None and since >= model.upset_for):
            return self.panel.spectrum(self.picture, self.placement, self.state, on_s, shown_s)
        if model.other_screen:
            return lamp_spectrum("D65") * model.other_screen * (1 + 0.02 * math.sin(2.4 * self.readings))
        picture = _through_computer(self.picture, model)
        return (1 - model.dimmed) * self.panel.spectrum(picture, self.placement, self.state, on_s, shown_s)


def _through_computer(picture: Picture, model: Simulation) -> Picture:
    if (model.profile_gamma, model.night_light, model.squeezed) == (1, 0, False):
        return picture
    signal, gains = picture.signal, (1, 1, (1 - model.night_light) ** (1 / model.gamma))
    sent = replace(signal, range="narrow") if model.squeezed else signal

    def changed(rgb: Rgb) -> Rgb:
        red, green, blue = sent.codes(np.maximum(signal.levels(rgb), 0) ** model.profile_gamma * gains)
        return red, green, blue

    boxes = tuple(replace(box, rgb=changed(box.rgb)) for box in picture.boxes)
    return replace(picture, ground=changed(picture.ground), boxes=boxes)


class _Meter:
    def __init__(self, world: World, display: Display) -> None:
        self._world, self._model, self._display = world, world.model, display
        self._weights = tristimulus(WAVELENGTHS, np.eye(len(WAVELENGTHS)))
        self._repeats: Counter[int] = Counter()
        self._before: Array | None = None

    def open(self) -> MeterInfo:
        model = self._model
        # The one distance that EBU Tech 3325 and IEC 61966-5 both allow.
        distance_mm = 4 * (self._display.height_mm or 300)
        declared = _DECLARED | {
            "field_mm": round(distance_mm * math.radians(1.0), 1),
            "distance_mm": distance_mm,
            "repeatability_percent": 2 * model.noise_percent,
            "repeatability_xy": 2 * model.noise_xy,
            "repeatability_uv": 2 * model.noise_xy,
            "polarisation_percent": 100 * model.polarisation,
        }
        declared |= model.meter.model_dump(mode="json", exclude_none=True)
        return MeterInfo("Simulated meter", "sim", "", model.spectral, "", True, _READING_S, declared)

    def read(self) -> Sample:
        world, model = self._world, self._model
        world.readings += 1
        light, before = world.light(), self._before
        self._before = light
        world.sleep(_READING_S)
        if model.lags_from is not None and world.readings >= model.lags_from and before is not None:
            light = before
        xyz = light @ self._weights
        if xyz[1] < 1e-9 or world.readings in model.zero_at:
            return Sample((0.0, 0.0, 0.0), Spectrum(WAVELENGTHS, light * 0) if model.spectral else None)
        # Noise hangs on what is read and not on when, so that a resumed run sees the same.
        key = zlib.crc32(repr((world.picture, world.placement, world.state)).encode())
        self._repeats[key] += 1
        noise = np.random.default_rng([abs(model.seed), key, self._repeats[key]]).standard_normal(3)
        gain = 1 + (model.error_percent + model.noise_percent * noise[2]) / 100
        x, y, z = xyz_from_xy(xy(xyz) + model.error_xy + model.noise_xy * noise[:2], xyz[1] * gain).tolist()
        return Sample((x, y, z), Spectrum(WAVELENGTHS, light * gain) if model.spectral else None)

    def close(self) -> None:
        """There is nothing to release."""


class _LogMeter(_Meter):
    """An uncorrected colorimeter."""

    def open(self) -> MeterInfo:
        return MeterInfo("Simulated colorimeter", "sim-2", simulated=True, seconds_per_reading=_READING_S)

    def read(self) -> Sample:
        x, y, z = super().read().xyz
        return Sample((1.06 * x, 1.04 * y, 0.97 * z))


def _only_shifted(before: Picture, after: Picture) -> bool:
    """By a few pixels, which gives the panel no rest."""
    if (before.ground, len(before.boxes)) != (after.ground, len(after.boxes)) or not after.boxes:
        return False
    return all(
        replace(one, x=other.x, y=other.y) == other and math.dist((one.x, one.y), (other.x, other.y)) < 0.01
        for one, other in zip(before.boxes, after.boxes, strict=True)
    )


@dataclass
class _Patterns:
    world: World

    def open(self) -> str:
        return "simulated"

    def cannot_draw(self, picture: Picture) -> str | None:
        return None

    def show(self, picture: Picture) -> None:
        world, stuck_from = self.world, self.world.model.stuck_from
        if stuck_from is None or world.readings < stuck_from:
            if not _only_shifted(world.picture, picture):
                world.panel.hold(world.picture, world.time - world.shown_at)
                world.shown_at = world.time
            world.picture = picture

    def close(self) -> None:
        """There is nothing to release."""


@dataclass
class _Stage:
    world: World

    def reaches(self, placement: Placement) -> bool:
        return True

    def move(self, placement: Placement) -> None:
        self.world.placement = placement
        self.world.sleep(2.0)

    def close(self) -> None:
        """There is nothing to release."""


class _Operator(Operator):
    """Does as told, and finds all well unless the simulation's ``answers`` say otherwise."""

    present = True

    def __init__(self, world: World) -> None:
        self._world = world

    def confirm(self, instruction: str) -> None:
        self._world.sleep(10.0)

    def carry_out(self, task: Task) -> Reply:
        world = self._world
        world.sleep(10.0)
        world.state = task.state or world.state
        if task.power_on:
            world.power_on = world.time
        return Reply.DONE

    def answer(self, question: Question, hint: str = "", with_note: bool = True) -> Answer | None:
        said = self._world.model.answers.get(question.key, question.example or "yes")
        if said == "skip":
            return None
        return Answer(True, said) if question.example else Answer(said != "no", "simulated answer")

    def seconds_on(self) -> float | None:
        return self._world.time - self._world.power_on


def simulated_devices(
    model: Simulation, display: Display, attended: bool = True, log_meter: bool = False
) -> Devices:
    signal = display.signal
    world = World(model, Panel(model, signal, display), Picture(signal, signal.grey(0)))
    world.recall(world.time, None)
    room = {
        **({} if model.room_light else {"dark": True, "illuminance_lx": 0.0}),
        "temperature_c": (model.room_c - model.room_swing_c, model.room_c + model.room_swing_c),
        "humidity_percent": 45.0,
        "pressure_kpa": 101.0,
    }
    operator, stage = (_Operator(world), _Stage(world)) if attended else (Operator(), None)
    devices = (_Meter(world, display), _Patterns(world), operator, stage, world)
    simulated = Devices(*devices, thermometer=world.room_c, room=room, recall=world.recall)
    simulated.known_as = Known(
        "simulated meter",
        _Meter(world, display).open().declared,
        calibration_s=60 * model.calibration_min or None,
    )
    simulated.log_meter = _LogMeter(world, display) if log_meter else None
    return simulated
