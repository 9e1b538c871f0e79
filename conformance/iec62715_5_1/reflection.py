"""Clause 7.1.2: from readings of the screen and the white standard, lamp on and off, to reflectance."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pytest_display import (
    Array,
    Display,
    Evidence,
    Judge,
    NotMeasured,
    Readings,
    Scope,
    Spectrum,
    Untrustworthy,
)
from pytest_display.metrics.ambient import has_lines
from pytest_display.metrics.spectral import resample

from . import lamp_scopes, scopes
from .claim import FlexibleClaim
from .dark import NOT_REFLECTIVE
from .scopes import DIFFUSE
from .screen import EIGHT, WINDOW
from .white import mired

WAVELENGTHS = np.arange(380.0, 781.0)
MUCH_LARGER, ALIKE = 1.1, 0.02
# The share of the display's own light that its drift and the meter's noise may add to a difference.
_UNSTEADY = 0.01
# A lamp has to give this share of its peak for a band to count, and to do so all over this range.
_USABLE, _BROADBAND_NM = 0.005, (420, 680)


@dataclass(frozen=True)
class Added:
    """The light that the lamp adds to some readings."""

    on: Evidence
    off: Evidence | None

    @cached_property
    def xyz(self) -> Array:
        return self.on.xyz_or_nan - (0 if self.off is None else self.off.xyz_or_nan)

    @cached_property
    def unlit(self) -> Array:
        return np.zeros((len(self.on), 3)) if self.off is None else self.off.measured

    @cached_property
    def measured(self) -> Array:
        return np.asarray(self.on.measured - self.unlit)

    @cached_property
    def spectra(self) -> Spectrum | None:
        """On less off, in the bands that both cover."""
        on = self.on.measured_spectra
        if not on or self.off is None or not (lit := self.unlit[:, 1] > 0).any():
            return on
        if not (off := self.off.only(lit).measured_spectra):
            return None
        both = (on.wavelengths >= off.wavelengths[0]) & (on.wavelengths <= off.wavelengths[-1])
        bands, values = on.wavelengths[both], on.values[:, both]
        values[lit] -= resample(off.wavelengths, off.values, bands)
        return Spectrum(bands, values) if len(bands) > 1 else None


def _holds(readings: Readings, scope: Scope) -> bool:
    """Unlike ``has``, this can ask another sweep than the one that is judged."""
    try:
        readings.peek(scope)
    except NotMeasured:
        return False
    return True


class Reflection:
    """Some colours in one geometry, the sphere or the directed source. Arrays have one row a colour."""

    def __init__(
        self,
        light: str,
        colours: Sequence[str],
        readings: Readings,
        display: Display,
        claim: FlexibleClaim,
        peek: bool = False,
    ) -> None:
        take = readings.peek if peek else readings.take
        signal, known = display.signal, claim.white_standard
        self.light, self.colours, self.emits = light, colours, scopes.emits(readings, display, claim)
        self.standard = known.diffuse if light == DIFFUSE else known.directed
        self._declared_k = (claim.sphere if light == DIFFUSE else claim.directed_source).cct
        self._on_the_normal = False

        read = lamp_scopes.read_under(light, "", readings, signal)
        lit = take(lamp_scopes.screens(light, colours, read, signal))
        unlit = lamp_scopes.lamp_off(light, lit, self.emits)
        if unlit and not _holds(readings, unlit):
            if not self.emits:
                unlit = None
            elif _holds(readings, normal := lamp_scopes.on_the_normal(lit)):
                unlit, self._on_the_normal = normal, True
        self.screen = Added(lit, take(unlit) if unlit else None)
        on, off = lamp_scopes.standards(light, lit, readings, signal)
        self.lamp = Added(take(on), take(off) if off else None)

    @cached_property
    def xyz(self) -> Array:
        """Under the lamp that it was read with, where a perfect diffuser has Y = 1. Y is ρ or R."""
        return np.asarray(self.standard * self.screen.xyz / self.lamp.xyz[..., 1:2])

    @cached_property
    def measured(self) -> Array:
        return np.asarray(self.standard * self.screen.measured / self.lamp.measured[:, 1:2])

    @property
    def change(self) -> Array:
        """What a trial adds to the share of the lamp's X, Y and Z that is reflected. Spectra follow it."""
        change = self.screen.xyz / self.lamp.xyz - self.screen.measured / self.lamp.measured
        return self.standard * np.where(np.isnan(change), change[..., 1:2], change)

    @property
    def is_weak(self) -> Array:
        return np.asarray(self.screen.on.measured[:, 1] < (MUCH_LARGER - 1e-9) * self.screen.unlit[:, 1])

    @cached_property
    def lamp_mired(self) -> float:
        """As read, or else as declared; NaN where the lamp's colour is unknown, or far from white."""
        lamp = self.lamp.measured[0]
        return 1e6 / (self._declared_k or np.nan) if np.isnan(lamp).any() else mired(lamp)

    @cached_property
    def spectral(self) -> Array | None:
        """At ``WAVELENGTHS``. Beyond the bands in which the lamp is bright enough, the nearest stands."""
        lamp, seen = self.lamp.spectra, self.screen.spectra
        if not (lamp and seen) or self.lamp_has_gaps:
            return None
        bands, power = seen.wavelengths, resample(lamp.wavelengths, lamp.values, seen.wavelengths)
        usable = (power > _USABLE * power.max(axis=1, keepdims=True)).all(axis=0)
        if not usable.any() or bands[usable][0] > _BROADBAND_NM[0] or bands[usable][-1] < _BROADBAND_NM[1]:
            return None
        ratio, bands = self.standard * seen.values[:, usable] / power[:, usable], bands[usable]
        return resample(bands, ratio, np.clip(WAVELENGTHS, bands[0], bands[-1]))

    @cached_property
    def lamp_has_gaps(self) -> bool:
        if not (lamp := self.lamp.spectra):
            return False
        inner = (lamp.wavelengths >= _BROADBAND_NM[0]) & (lamp.wavelengths <= _BROADBAND_NM[1])
        return bool((lamp.values[:, inner] <= _USABLE * lamp.values.max(axis=1, keepdims=True)).any())

    def _figures(self, at: int) -> str:
        on, off = self.screen.on.measured[at, 1], self.screen.unlit[at, 1]
        return f"{self.colours[at]} reads {on:.4g} with the {self.light} lamp and {off:.4g} without"

    def vouched(self) -> Reflection:
        """Raises what cannot be so."""
        if (self.lamp.measured[:, 1] <= 2 * _UNSTEADY * np.abs(self.lamp.on.measured[:, 1])).any():
            cause = f"the white standard is no brighter with the {self.light} lamp on than off"
            raise Untrustworthy(cause, remedy="Check the lamp, and measure again.")
        for at in np.flatnonzero(self.screen.on.measured[:, 1] <= np.maximum(self.screen.unlit[:, 1], 0))[:1]:
            remedy = (
                "Use a stronger lamp or, if reflectance is the same for all colours, set same_reflectance."
            )
            raise Untrustworthy(f"the lamp is too weak to show: {self._figures(at)}", remedy=remedy)
        for at in np.flatnonzero(self.measured[:, 1] > 1 + 1e-9)[:1]:
            cause = f"{self.colours[at]} has a {self.light} reflectance of {self.measured[at, 1]:.3g}, over 1"
            remedy = "Check that the screen and the white standard are not swapped, and had the same light."
            raise Untrustworthy(
                cause, remedy=remedy + " Is the display really reflective?" * (not self.emits)
            )
        return self

    def doubts(self) -> Iterator[str]:
        """Why the result is only indicative."""
        lit, (nearest, farthest) = self.screen.on, lamp_scopes.VIEWED_FROM[self.light]
        for theta in lit.theta[~lamp_scopes.in_method(self.light, lit.theta)][:1]:
            wanted = f"{nearest:g}° to {farthest:g}° off" if farthest else "on"
            yield f"under {self.light} light the meter is at {theta:g}°, not {wanted} the normal"
        for area in lit.area[(np.abs(lit.area - WINDOW) > 0.3) & lit.levels.any(axis=1)][:1]:
            yield f"under {self.light} light the patch fills {area:g} % of the screen"
        if self._on_the_normal:
            yield "the display's own light was read on the normal, and not as under the lamp"
        for at in np.flatnonzero(self.is_weak)[:1]:
            yield f"the lamp is too weak against the display's own light: {self._figures(at)}"

    def remark(self, claim: FlexibleClaim, judge: Judge, say: Callable[[str], None]) -> None:
        """``say`` is told where the method was not followed."""
        for doubt in self.doubts():
            judge.indicative(doubt)
        if not judge.shows:
            return
        if claim.reflective and self.emits:
            judge.warn(NOT_REFLECTIVE)
        if self.light not in claim.white_standard.model_fields_set:
            assumed = f"The white standard's {'ρ' if self.light == DIFFUSE else 'R'} is assumed to be"
            say(f"{assumed} {self.standard:g}: declare white_standard.{self.light}.")
        if self.light == DIFFUSE and self.lamp.off is None and self.emits:
            judge.note("The white standard was not read with the sphere off, and that is taken as zero.")
        if lamp := self.lamp.spectra:
            power = lamp.values[0]
            flaws = {
                "spectral lines": has_lines(lamp.wavelengths, power),
                "gaps in its spectrum": self.lamp_has_gaps,
                "ultraviolet": (power[lamp.wavelengths < WAVELENGTHS[0]] > 2 * _USABLE * power.max()).any(),
            }
            if found := " and ".join(flaw for flaw, has in flaws.items() if has):
                rule = "5.2.2 asks for a smooth, broadband lamp with nothing below 380 nm"
                say(f"The {self.light} lamp has {found}: {rule}.")


def reflection_of(
    light: str,
    colours: Sequence[str],
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    judge: Judge,
) -> Reflection:
    """One colour serves for the others where reflectance does not depend on the colour (7.4.3): as white and
    black show, or as is claimed. Any colour that was read can contradict both."""
    claimed, read = claim.same_reflectance, _colours_read(light, readings, display)
    if read and (claimed or (not {*colours} <= {*read} and {"white", "black"} <= {*read})):
        seen = _all_read(light, readings, display, claim)
        others = (_all_read(light, sweep, display, claim, True) for sweep in readings.all_sweeps if claimed)
        unlike = next(filter(None, (_unlike(each, claimed) for each in (seen, *others) if each)), "")
        if unlike and claimed:
            void = f"same_reflectance is claimed, but under {light} light {unlike}"
            judge.warn(f"iec62715-5-1: {void}. Each colour needs its own readings.")
            if lacking := [colour for colour in colours if colour not in read]:
                raise NotMeasured(f"needs {', '.join(lacking)} under the lamp: {void}")
        elif seen and not unlike and seen.emits:
            sound = {colour for colour, weak in zip(read, seen.is_weak, strict=True) if not weak}
            if unread := [colour for colour in colours if colour not in sound and colour != read[0]]:
                judge.note(f"Under {light} light, {read[0]} serves for {', '.join(unread)}.")
            colours = [colour if colour in sound else read[0] for colour in colours]
    return Reflection(light, colours, readings, display, claim).vouched()


def _colours_read(light: str, readings: Readings, display: Display) -> list[str]:
    """Of the eight, with black first."""
    codes = {*map(tuple, lamp_scopes.read_under(light, "", readings, display.signal)[:, :3].tolist())}
    return [colour for colour in reversed(EIGHT) if display.signal.colour(colour) in codes]


def _all_read(
    light: str, readings: Readings, display: Display, claim: FlexibleClaim, peek: bool = False
) -> Reflection | None:
    """A peek only looks for a contradiction, which takes two colours."""
    if len(read := _colours_read(light, readings, display)) > peek:
        with suppress(NotMeasured):
            return Reflection(light, read, readings, display, claim, peek)
    return None


def _unlike(seen: Reflection, claimed: bool) -> str:
    """A colour that does not reflect as the first does. Doubt counts for a claim, and against a proof."""
    noise = _UNSTEADY * np.abs(seen.screen.unlit) / seen.lamp.measured[:, 1:2]
    apart = (
        np.abs(seen.measured - seen.measured[0])
        > ALIKE * seen.measured[0].clip(seen.measured[0, 1]) + claimed * noise
    )
    unlike = apart.any(axis=1) | (seen.is_weak & (not claimed))
    return f"{seen.colours[unlike.argmax()]} does not reflect as {seen.colours[0]} does" * bool(unlike.any())
