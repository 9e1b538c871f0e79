"""Clause 7.1.2: from readings of the screen and the white standard, lamp on and off, to reflectance."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from pytest_display import Array, Display, NotMeasured, Readings, Spectrum, Stimulus, Untrustworthy

from .claim import FlexibleClaim
from .remarks import Listener
from .screen import full, window

DIFFUSE, DIRECTED, SPHERE_OFF, WHITE_STANDARD = "diffuse", "directed", "diffuse-off", "white-standard"
WAVELENGTHS = np.arange(380.0, 781.0)
VIEWED_FROM = {DIFFUSE: (8.0, 10.0), DIRECTED: (0.0, 0.0)}
_MUCH_LARGER = 10
# Reflected light under this share of the display's own is lost in its drift and the meter's noise.
_RESOLVED = 0.02
_ALIKE = 0.02
# A lamp has to give this share of its peak for a band to count, and to do so all over this range.
_USABLE, _BROADBAND_NM = 0.005, (420, 680)


def screen_lit(light: str, colour: str, display: Display) -> Stimulus:
    return _under(light, window(colour, display))


def standard_lit(light: str, display: Display) -> Stimulus:
    return _under(light, full("black", display), WHITE_STANDARD)


@lru_cache(maxsize=256)
def _under(light: str, shown: Stimulus, target: str = "") -> Stimulus:
    return shown.but(light=light, theta=VIEWED_FROM[light][0], target=target)


@lru_cache(maxsize=256)
def lamp_off(lit: Stimulus, sphere_stays: bool = True) -> Stimulus:
    return lit.but(light=SPHERE_OFF if sphere_stays and lit.light == DIFFUSE else "")


def to_read(light: str, colours: Iterable[str], display: Display, claim: FlexibleClaim) -> Iterator[Stimulus]:
    screens = [
        screen_lit(light, each, display) for each in (["black"] if claim.same_reflectance else colours)
    ]
    standard = standard_lit(light, display)
    yield from (*screens, standard)
    if not claim.reflective:
        yield from map(lamp_off, [*screens, standard] if light == DIFFUSE else screens)


@dataclass(frozen=True)
class Added:
    """The light that the lamp adds to a reading."""

    on: Array
    off: Array
    spectrum: Spectrum | None

    @property
    def xyz(self) -> Array:
        return self.on - self.off


@dataclass(frozen=True)
class Reflectance:
    readings: Added
    xyz: Array
    """Under the lamp that it was read with, where a perfect diffuser has Y = 1. Y is ρ or R."""
    spectral: Array | None
    """At ``WAVELENGTHS``."""


@dataclass
class Reflection:
    """One geometry: the sphere, or the directed source."""

    light: str
    readings: Readings
    display: Display
    claim: FlexibleClaim
    judge: Listener
    _found: dict[str, Reflectance] = field(default_factory=dict)

    @property
    def standard(self) -> float:
        known = self.claim.white_standard
        return known.diffuse if self.light == DIFFUSE else known.directed

    @property
    def illuminance(self) -> float:
        return math.pi * float(self.lamp.xyz[1]) / self.standard

    @cached_property
    def lamp(self) -> Added:
        """As the white standard returns it."""
        lit = self._recorded(standard_lit(self.light, self.display), "rgb")
        dark = [
            each for each in (lamp_off(lit), lamp_off(lit, sphere_stays=False)) if self.readings.has(each)
        ]
        lamp = self._added(lit, dark[0] if dark and self.light == DIFFUSE else None)
        if self.light == DIFFUSE and not (dark or self.claim.reflective):
            self.judge.note("The white standard was not read with the sphere off, and that is taken as zero.")
        if lamp.xyz[1] <= _RESOLVED * abs(lamp.on[1]):
            cause = f"the white standard is no brighter with the {self.light} lamp on than off"
            raise Untrustworthy(cause, remedy="Check the lamp, and measure again.")
        return lamp

    def of(self, colour: str) -> Reflectance:
        if colour not in self._found:
            self._found[colour] = self._read(colour)
        return self._found[colour]

    def _read(self, colour: str) -> Reflectance:
        """Black serves for a colour that was not read, where reflectance does not depend on the colour."""
        lit = self._recorded(screen_lit(self.light, colour, self.display))
        if colour != "black" and not self.readings.has(lit) and self._is_same_for_all(colour):
            return self.of("black")
        self._check_method(lit, colour)
        screen = self._added(lit, self._unlit(lit))
        self._check_lamp(screen, colour)
        xyz = self.standard * screen.xyz / self.lamp.xyz[1]
        return Reflectance(screen, xyz, self._spectral(screen))

    def _is_same_for_all(self, colour: str) -> bool:
        if self.claim.same_reflectance:
            return True
        white = self._recorded(screen_lit(self.light, "white", self.display))
        if colour == "white" or self.claim.reflective or not self.readings.has(white):
            return False
        return bool(abs(self.of("white").xyz[1] / self.of("black").xyz[1] - 1) <= _ALIKE)

    def _recorded(self, planned: Stimulus, *free: str) -> Stimulus:
        """The planned reading, or else the nearest to it in another direction or patch size."""
        if self.readings.has(planned):
            return planned
        found = self.readings.find(planned, "theta", "phi", *free)
        found = found or self.readings.find(planned, "theta", "phi", "area", *free)
        return min(found, key=lambda each: abs(each.theta - planned.theta), default=planned)

    def _check_method(self, lit: Stimulus, colour: str) -> None:
        nearest, farthest = VIEWED_FROM[self.light]
        if not nearest - 0.5 <= lit.theta <= farthest + 1:
            wanted = f"{nearest:g}° to {farthest:g}° off" if farthest else "on"
            self.judge.indicative(
                f"under {self.light} light the meter is at {lit.theta:g}°, not {wanted} the normal"
            )
        if colour != "black" and lit.area != window(colour, self.display).area:
            self.judge.indicative(f"under {self.light} light the patch fills {lit.area:g} % of the screen")

    def _unlit(self, lit: Stimulus) -> Stimulus | None:
        for unlit in (lamp_off(lit), lamp_off(lit, sphere_stays=False)):
            if self.readings.has(unlit) and (unlit.light or not self.claim.reflective):
                return unlit
        if self.claim.reflective:
            return None
        if self.readings.has(on_axis := lit.but(light="", theta=0.0, phi=0.0)):
            self.judge.indicative("the display's own light was read on the normal, and not in the sphere")
            return on_axis
        return lamp_off(lit)

    def _added(self, lit: Stimulus, unlit: Stimulus | None) -> Added:
        on = self.readings.xyz(lit, or_luminance=True)
        off = self.readings.xyz(unlit, or_luminance=True) if unlit else np.zeros(3)
        try:
            spectrum = self.readings.spectrum(lit)
            if unlit and off[1] > 0:
                spectrum = _difference(spectrum, self.readings.spectrum(unlit))
        except NotMeasured:
            return Added(on, off, None)
        return Added(on, off, spectrum)

    def _check_lamp(self, screen: Added, colour: str) -> None:
        on, off = screen.on[1], screen.off[1]
        figures = f"{colour} reads {on:.4g} with the {self.light} lamp and {off:.4g} without"
        remedy = "Use a stronger lamp or, if reflectance is the same for all colours, set same_reflectance."
        if on <= max(off, 0):
            raise Untrustworthy(f"the lamp is too weak to show: {figures}", remedy=remedy)
        if on - off < _RESOLVED * off:
            self.judge.indicative(f"the lamp is too weak against the display's own light: {figures}")
        elif on < _MUCH_LARGER * off:
            self.judge.note(
                f"Warning: the {self.light} lamp is weak. With it, the screen should read {_MUCH_LARGER}"
                " times its own light or more."
            )

    def _spectral(self, screen: Added) -> Array | None:
        """Beyond the bands in which the lamp is bright enough, the nearest of them stands."""
        lamp, seen = self.lamp.spectrum, screen.spectrum
        if not (lamp and seen and len(lamp.values) and len(seen.values)):
            return None
        power = np.interp(seen.wavelengths, lamp.wavelengths, lamp.values, left=0, right=0)
        usable = power > _USABLE * max(power.max(), 0)
        bands, (first, last) = seen.wavelengths, _BROADBAND_NM
        if bands[0] > first or bands[-1] < last or not usable[(bands >= first) & (bands <= last)].all():
            return None
        ratio = self.standard * seen.values[usable] / power[usable]
        return np.asarray(np.interp(WAVELENGTHS, bands[usable], ratio))


def _difference(on: Spectrum, off: Spectrum) -> Spectrum:
    """On less off, at those of the first's wavelengths that both cover."""
    both = (on.wavelengths >= off.wavelengths[0]) & (on.wavelengths <= off.wavelengths[-1])
    bands = on.wavelengths[both]
    return Spectrum(bands, on.values[both] - np.interp(bands, off.wavelengths, off.values))
