"""The room's light (PS3.14, D.1.1). It is never assumed, and never added twice."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pytest_display import (
    Array,
    Conditions,
    Display,
    Evidence,
    Judge,
    NotMeasured,
    Readings,
    Scope,
    Undeclared,
    Untrustworthy,
    requirement,
)

from . import scopes
from .claim import DicomClaim

KEY = "room.ambient_cd_m2 or standards.dicom.ambient_cd_m2"
_CONTRADICTS, _NOISE, _LIT_LX = 0.2, 0.02, 10
_LEAST_REFLECTED = 1e-4
"""cd/m² for each lx. That is a reflectance of 0.03 %, which no screen comes near."""


def _declared(claim: DicomClaim, conditions: Conditions) -> float | None:
    return conditions.room.ambient_cd_m2 if claim.ambient_cd_m2 is None else claim.ambient_cd_m2


def _stated_included(claim: DicomClaim, conditions: Conditions) -> bool | None:
    """A meter that rests on the screen cannot see the room."""
    stated = conditions.room.ambient_included if claim.ambient_included is None else claim.ambient_included
    return False if stated is None and conditions.meter.contact else stated


def _is_distant(conditions: Conditions) -> bool:
    meter = conditions.meter
    return bool(meter.distance_mm) if meter.contact is None else not meter.contact


def needs_ambient(display: Display, claim: DicomClaim, conditions: Conditions) -> Iterator[Scope]:
    """A distant meter reads it. With any other, a live run does not start without the figure."""
    distant, declared = _is_distant(conditions), _declared(claim, conditions)
    if declared is None and not distant:
        raise Undeclared(KEY)
    if declared is None or (
        declared and distant and _stated_included(claim, conditions) is None and not conditions.room.dark
    ):
        yield scopes.switched_off(display)


with_room_light = partial(requirement, needs=needs_ambient, across_sweeps=True)
"""A requirement on L′. Lamb may be in another file than the readings."""


@dataclass(frozen=True)
class Ambient:
    level: Any
    """Lamb in cd/m². Where it was measured, it has the trials and then an axis of one."""
    included: bool

    def seen(self, luminance: Array) -> Array:
        """L′, of readings along the last axis."""
        return np.asarray(np.maximum(luminance, 0) + self.level * (not self.included))

    def own(self, luminance: Array) -> Array:
        """L."""
        return np.asarray(luminance - self.level * self.included)


def ambient_for(
    greys: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> Ambient:
    if not greys.absolute:
        raise NotMeasured("needs cd/m², but the readings are relative")
    conditions = greys.read_in(conditions)
    declared, included = _declared(claim, conditions), _stated_included(claim, conditions)
    if included and conditions.meter.contact:
        cause = "ambient_included is true, but a meter in contact cannot see the room's light"
        raise Untrustworthy(cause, remedy="Correct one of ambient_included and meter.contact.")

    off, beside = scopes.switched_off(display), readings.beside(greys)
    source = next(
        (each for each in (beside, readings) if not conditions.meter.contact and each.has(off)), None
    )
    measured = _measured(source.take(off), declared, conditions) if source else None
    if measured is None and declared is None:
        raise NotMeasured(f"needs the room's light, which is never assumed: give {KEY} (0 if it is dark)")
    if included is None and measured is not None and source is beside:
        included = True
    if included is False and source is beside and np.any(measured) and not conditions.room.dark:
        judge.warn(
            "Lamb is added, as ambient_included is false. But the meter saw the room's light in the same"
            " sweep: unless the room was darkened for the greys, it counts twice."
        )
    level: Any = declared if measured is None else measured
    nominal, lux = np.ravel(level)[0], conditions.room.illuminance_lx or 0
    if lux >= _LIT_LX and nominal < _LEAST_REFLECTED * lux:
        cause = f"Lamb is {nominal:.3g} cd/m², but the room has {lux:g} lx on the screen"
        raise Untrustworthy(cause, remedy="Measure the switched-off screen from a distance.")
    for words, matters in _overruled(claim, conditions, greys.floor):
        judge.warn(f"The claim's {words}.")
        if matters and judge.limit:
            judge.indicative(f"the claim's {words}")
    if included is None and np.any(level) and _is_distant(conditions) and not conditions.room.dark:
        raise NotMeasured(
            "needs standards.dicom.ambient_included: a distant meter may have seen the room's light"
        )

    found, darkest = Ambient(level, bool(included)), greys.measured[:, 1].min()
    if judge.shows and included and darkest < (1 - _NOISE) * np.max(level) - greys.floor:
        cause = f"a grey reads {darkest:.4g} cd/m², so it cannot include the room's {np.max(level):.4g}"
        raise Untrustworthy(cause, remedy="Correct ambient_included or ambient_cd_m2.")
    judge.detail("Lamb", np.squeeze(level)[()], "cd/m²")
    origin = "provided" if measured is None else "measured"
    judge.detail("room light", f"{origin}, and {'already in' if included else 'added to'} the readings")
    return found


def _overruled(claim: DicomClaim, conditions: Conditions, floor: float) -> Iterator[tuple[str, bool]]:
    """Where the claim contradicts ``room`` or a file, and whether by too much for a limit to rest on it."""
    room, words = conditions.room, "{} is used, but the room or the data has {}"
    own, other = claim.ambient_cd_m2, room.ambient_cd_m2
    if own is not None and other is not None and own != other:
        darkened = room.dark and other < own
        far = abs(own - other) > _CONTRADICTS * max(own, other) + floor
        yield words.format(f"Lamb of {own:g} cd/m²", f"{other:g}"), far and not darkened
    if {claim.ambient_included, room.ambient_included} == {True, False}:
        yield words.format("ambient_included", "the opposite"), _declared(claim, conditions) != 0


def _measured(off: Evidence, declared: float | None, conditions: Conditions) -> Array | None:
    """None where the room was darkened for the readings, and the declared figure is that of its use."""
    if not off.absolute:
        return None
    low, high = off.measured[:, 1].min(), off.measured[:, 1].max()
    if declared is not None and conditions.room.dark and high < (1 - _CONTRADICTS) * declared:
        return None
    if np.ptp([low, high, high if declared is None else declared]) > _CONTRADICTS * high + off.floor:
        other = f"{low:.4g}" if declared is None else f"ambient_cd_m2 is {declared:g}"
        cause = f"the switched-off screen reads {high:.4g} cd/m², but {'also ' * (declared is None)}{other}"
        raise Untrustworthy(cause, remedy="Correct the display file, or measure the room's light again.")
    return np.asarray(np.maximum(off.luminance.mean(axis=-1, keepdims=True), 0))
