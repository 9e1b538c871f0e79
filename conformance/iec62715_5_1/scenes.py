"""Clauses 7.2 and 7.3: the display's own light, and what it would reflect of a scene's."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from pytest_display import (
    Array,
    Conditions,
    Display,
    InputError,
    NotMeasured,
    Readings,
    Stimulus,
    read_lamp,
)
from pytest_display.metrics.ambient import daylight, reflection_weights
from pytest_display.metrics.spectral import illuminant, resample

from .claim import FlexibleClaim
from .dark import DarkRoom, in_the_dark
from .reflection import DIFFUSE, DIRECTED, WAVELENGTHS, Reflectance, Reflection, to_read
from .remarks import Listener, Remarks
from .screen import window, windows

CIE_ILLUMINANTS = ("A", "D50", "D55", "D65", "D75")
PHOTOMETRIC = "Without broadband spectra the result is photometric: it holds only for the lamp that was used."


def lights_of(scene: str, claim: FlexibleClaim) -> dict[str, tuple[float, str]]:
    """The illuminance and illuminant of each geometry that the scene has."""
    given = claim.scene(scene)
    diffuse = given.illuminant or claim.illuminant
    lights = {
        DIFFUSE: (given.diffuse_lx, diffuse),
        DIRECTED: (given.directed_lx, given.directed_illuminant or diffuse),
    }
    return {light: (lux, name) for light, (lux, name) in lights.items() if lux}


def weights_of(name: str, folder: Path = Path()) -> Array:
    """See ``reflection_weights``. ``name`` is a CIE illuminant, a daylight's temperature or a file."""
    if name.upper() in CIE_ILLUMINANTS or re.fullmatch(r"\d+ ?K", name.upper()):
        return _of_cie(name.upper())
    if not (path := folder / name).is_file():
        remedy = f"Name {', '.join(CIE_ILLUMINANTS)}, a daylight such as '6000 K', or a spectrum's file."
        raise InputError(f"a scene's illuminant {name!r} is not known, and is no file", remedy=remedy)
    return _of_file(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=32)
def _of_cie(name: str) -> Array:
    try:
        power = (
            daylight(float(name[:-1]), WAVELENGTHS) if name.endswith("K") else illuminant(name, WAVELENGTHS)
        )
    except ValueError as why:
        raise InputError(f"a scene's illuminant: {why}", remedy="Name a spectrum's file.") from None
    return reflection_weights(WAVELENGTHS, power)


@lru_cache(maxsize=32)
def _of_file(path: Path, changed_at: int) -> Array:
    lamp = read_lamp(path)
    if lamp.wavelengths[0] > 400 or lamp.wavelengths[-1] < 700:
        raise InputError("the spectrum does not cover 400 to 700 nm", remedy="Name a wider one.", file=path)
    return reflection_weights(WAVELENGTHS, resample(lamp.wavelengths, lamp.values, WAVELENGTHS))


def for_scene(
    scene: str, colours: Sequence[str], display: Display, claim: FlexibleClaim, conditions: Conditions
) -> Iterator[Stimulus]:
    yield from in_the_dark(claim, (window(colour, display) for colour in colours))
    for light, (_, name) in lights_of(scene, claim).items():
        if scene in claim.scenes:
            # A slip in the name has to show before the readings are taken.
            weights_of(name, conditions.folder)
        yield from to_read(light, colours, display, claim)


class InScene:
    """Some colours in one scene. XYZ has one row a colour, and NaN where only luminance was read."""

    def __init__(
        self,
        scene: str,
        colours: Sequence[str],
        readings: Readings,
        display: Display,
        claim: FlexibleClaim,
        conditions: Conditions,
        judge: Listener,
        shared: Mapping[str, Reflection] | None = None,
    ) -> None:
        """``shared`` has a reflection for each geometry, where several scenes are to read it only once."""
        self.lights, remarks = lights_of(scene, claim), Remarks()
        self.reflectances: dict[str, list[Reflectance]] = {}
        for light in self.lights:
            reflection = shared[light] if shared else Reflection(light, readings, display, claim, remarks)
            self.reflectances[light] = [reflection.of(colour) for colour in colours]
        remarks.tell(judge)
        if not (claim.reflective or readings.absolute):
            raise NotMeasured("needs cd/m² to add a scene's light, but the readings are relative")
        self.spectral = all(
            each.spectral is not None for found in self.reflectances.values() for each in found
        )
        if not self.spectral:
            judge.note(PHOTOMETRIC)

        self.own = np.zeros((len(colours), 3))
        if not claim.reflective:
            shown, room = windows(readings, judge, display, *colours), DarkRoom(readings, display, judge)
            self.own = np.maximum(
                [readings.xyz(each, or_luminance=True) - room.subtracted for each in shown], 0
            )
        self.reflected: dict[str, Array] = {}
        for light, (lux, name) in self.lights.items():
            found = self.reflectances[light]
            if self.spectral:
                per_lux = np.array([each.spectral for each in found]) @ weights_of(name, conditions.folder)
            else:
                per_lux = np.array([each.xyz for each in found]) / math.pi
            self.reflected[light] = lux * per_lux

    @property
    def luminance(self) -> Array:
        return self._total[:, 1]

    @property
    def xyz(self) -> Array:
        if np.isnan(self._total).any():
            raise NotMeasured("needs colour, but the readings hold luminance only")
        return self._total

    @property
    def _total(self) -> Array:
        return np.asarray(self.own + sum(self.reflected.values()))
