"""Clauses 7.2 and 7.3: the display's own light, and what it would reflect of a scene's."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from pytest_display import (
    Array,
    Conditions,
    Display,
    InputError,
    Judge,
    NotMeasured,
    Readings,
    Scope,
    Stimulus,
    read_lamp,
)
from pytest_display.metrics.ambient import daylight, reflection_weights
from pytest_display.metrics.spectral import illuminant, resample

from . import scopes
from .claim import FlexibleClaim
from .dark import DarkRoom
from .lamp_scopes import to_read
from .reflection import WAVELENGTHS, Reflection, reflection_of
from .scopes import DIFFUSE, DIRECTED
from .screen import applies
from .white import duv, mired

CIE_ILLUMINANTS = ("A", "D50", "D55", "D65", "D75")
PHOTOMETRIC = "Without broadband spectra the result is photometric: it holds only for the lamp that was used."
SIMILAR_MIRED, SIMILAR_DUV = 25, 0.02
_WIDEST_SUN_DEG = 1.0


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
) -> Iterator[Scope | Stimulus]:
    for colour in colours:
        applies(colour, claim)
    if not claim.reflective:
        yield scopes.windows(tuple(colours), display.signal)
    for light, (_, name) in lights_of(scene, claim).items():
        if scene in claim.scenes:
            # A slip in the name has to show before the readings are taken.
            weights_of(name, conditions.folder)
        yield from to_read(light, colours, display, claim)


class Ambient:
    """Some colours in any scene. Each geometry's readings are taken once, for the first scene with it."""

    def __init__(
        self,
        colours: Sequence[str],
        readings: Readings,
        display: Display,
        claim: FlexibleClaim,
        conditions: Conditions,
        judge: Judge,
    ) -> None:
        for colour in colours:
            applies(colour, claim)
        self._colours, self._given = tuple(colours), (readings, display, claim, judge)
        self._folder, self._reflections = conditions.folder, dict[str, Reflection]()

    def seen_in(self, scene: str) -> Seen:
        """Nothing of this is said to the judge."""
        readings, display, claim, _ = self._given
        lights = lights_of(scene, claim)
        for light in (light for light in lights if light not in self._reflections):
            self._reflections[light] = reflection_of(light, self._colours, *self._given)
        reflections = {light: self._reflections[light] for light in lights}
        own = measured = np.zeros((len(self._colours), 3))
        unseen = own[:, 1]
        if any(each.emits for each in reflections.values()):
            shown, room = readings.take(scopes.windows(self._colours, display.signal)), DarkRoom(*self._given)
            if not shown.absolute or scopes.COLOUR_ONLY in shown.text("target"):
                raise NotMeasured("needs cd/m² to add a scene's light, but the readings are relative")
            own, measured = np.maximum(room.xyz_or_nan(shown), 0), np.maximum(room.measured(shown), 0)
            most, bounded = room.at_most(shown)
            unseen = bounded * (np.atleast_2d(most)[0] - measured[:, 1])
        return Seen(lights, reflections, own, measured, unseen, self._folder)

    def judged_in(self, scene: str) -> Seen:
        seen, (_, _, claim, judge) = self.seen_in(scene), self._given
        for reflection in seen.reflections.values():
            reflection.remark(claim, judge, judge.note)
        for doubt in seen.unlike_lamps:
            judge.indicative(doubt)
        if any(each.spectral is None for each in seen.reflections.values()):
            judge.note(PHOTOMETRIC)
        if scene == "daylight" and (subtense := claim.directed_source.subtense_deg or 0) > _WIDEST_SUN_DEG:
            judge.deviation(f"The directed source subtends {subtense:g}°, and the sun about 0.5° (5.2.2).")
        return seen


class Seen:
    """Those colours in one scene. XYZ has one row a colour, and NaN where only luminance was read."""

    def __init__(
        self,
        lights: dict[str, tuple[float, str]],
        reflections: dict[str, Reflection],
        own: Array,
        measured: Array,
        unseen: Array,
        folder: Path,
    ) -> None:
        self.lights, self.reflections, self.own, self.measured = lights, reflections, own, measured
        self.unseen = unseen
        """How much more luminance of its own each may have, where that is too dark for the meter."""
        self.reflected: dict[str, Array] = {}
        self.illuminants: dict[str, str] = {}
        self.unlike_lamps: list[str] = []
        for light, (lux, name) in lights.items():
            found, weights = reflections[light], weights_of(name, folder)
            if found.spectral is None:
                per_lux, moved = found.measured / math.pi, found.xyz / math.pi
                self.illuminants[light] = f"the lamp, for {name}"
                self.unlike_lamps += _unlike(found, name, weights.sum(axis=0))
            else:
                per_lux, self.illuminants[light] = found.spectral @ weights, name
                moved = per_lux + weights.sum(axis=0) * found.change
            self.reflected[light], self.measured = lux * moved, self.measured + lux * per_lux
        self._total: Array = own + sum(self.reflected.values())

    @property
    def doubts(self) -> list[str]:
        return [doubt for each in self.reflections.values() for doubt in each.doubts()] + self.unlike_lamps

    @property
    def illumination(self) -> str:
        parts = (f"{lux:g} lx {light} ({self.illuminants[light]})" for light, (lux, _) in self.lights.items())
        return " and ".join(parts)

    @property
    def luminance(self) -> Array:
        return self._total[..., 1]

    @property
    def xyz(self) -> Array:
        if np.isnan(self.measured).any():
            raise NotMeasured("needs colour, but the readings hold luminance only")
        return self._total


def _unlike(found: Reflection, name: str, illuminant_xyz: Array) -> Iterator[str]:
    """A photometric result holds only for a similar spectrum."""
    lamp, wanted = found.lamp_mired, mired(illuminant_xyz)
    if math.isnan(lamp):
        yield f"without spectra, the lamp is not known to resemble {name}"
    elif found.lamp_has_gaps or not abs(lamp - wanted) <= SIMILAR_MIRED:
        yield f"without broadband spectra, a lamp of {round(1e6 / lamp, -1):.0f} K cannot stand for {name}"
    elif abs(tint := duv(found.lamp.measured[0]) - duv(illuminant_xyz)) > SIMILAR_DUV:
        yield f"without spectra, a lamp so much {'greener' if tint > 0 else 'pinker'} cannot stand for {name}"
