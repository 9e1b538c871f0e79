"""Measured outranks declared: the set-up as the readings and the figures show it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pytest_display.model.dataset import Sweep
from pytest_display.model.display_file import Room
from pytest_display.model.meter import MeterData

DARK_BELOW_LX, LIT_FROM_LX = 1.0, 10.0


@dataclass(frozen=True)
class SetUp:
    meter: MeterData
    room: Room
    of_room: str
    """How the room's figures contradict its description; empty if they do not."""
    of_spectra: str
    """How the spectra contradict the meter's data."""
    temperature_c: tuple[float, float] | None


def as_measured(meter: MeterData, room: Room, sweeps: Sequence[Sweep]) -> SetUp:
    of_room, lux = "", room.illuminance_lx
    if lux is not None and (lux >= LIT_FROM_LX or (lux < DARK_BELOW_LX and room.dark is None)):
        of_room = f"the room is declared dark, and at {lux:g} lx" if room.dark else ""
        room = room.model_copy(update={"dark": lux < DARK_BELOW_LX})
    if room.dark and room.ambient_included and (seen := room.ambient_cd_m2 or 0) > DARK_BELOW_LX / np.pi:
        of_room = f"the room is declared dark, and to add {seen:g} cd/m² to the readings"
        room = room.model_copy(update={"dark": False})

    of_spectra = ""
    for sweep in sweeps:
        if not (bands := _bands(sweep)):
            continue
        first, last, step = bands
        span, declared_step = meter.wavelengths_nm, meter.wavelength_step_nm
        # A grid may stop just short of the meter's range.
        if span and (first >= span[0] + step or last <= span[1] - step):
            of_spectra = (
                f"the spectra of {sweep.name} cover {first:g} to {last:g} nm, but meter.wavelengths_nm is"
                f" {span[0]:g} to {span[1]:g}"
            )
            meter = meter.model_copy(update={"wavelengths_nm": (max(first, span[0]), min(last, span[1]))})
        if declared_step and step > 1.05 * declared_step:
            of_spectra = (
                f"the spectra of {sweep.name} have steps of {step:g} nm, but meter.wavelength_step_nm is"
                f" {declared_step:g}"
            )
            meter = meter.model_copy(update={"wavelength_step_nm": step})
    known = np.concatenate([room.temperature_c or (), *(s.room_c[~np.isnan(s.room_c)] for s in sweeps)])
    span_c = (float(known.min()), float(known.max())) if len(known) else None
    return SetUp(meter, room, of_room, of_spectra, span_c)


def _bands(sweep: Sweep) -> tuple[float, float, float] | None:
    """The range that all of its spectra cover, and their largest step."""
    if not sweep.spectra:
        return None
    known = ~np.isnan(sweep.spectra.values)
    known = known[known.any(axis=1)]
    bands = sweep.spectra.wavelengths[known.all(axis=0)]
    if not len(known) or len(bands) < 2:
        return None
    return float(bands[0]), float(bands[-1]), float(np.diff(bands).max())
