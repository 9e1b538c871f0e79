"""Clauses 5 and 6: the conditions and the meter."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from pytest_display import (
    SHOULD,
    Conditions,
    Display,
    Judge,
    Need,
    Question,
    Readings,
    Scope,
    Stimulus,
    WarmUp,
    above,
    at_least,
    at_most,
    below,
    between,
    requirement,
)
from pytest_display.metrics.stability import shortest_warm_up

from . import scopes
from .claim import CharacterisationClaim

WARM_UP_MIN, FIELD_H = 60, between(0.05, 0.15)
# More than even a white screen reflects of 1 lx.
LIT_CD_M2 = 0.32
INSTRUMENT = Question(
    "iec61966-5.instrument",
    "Does the meter meet IEC 61966-5, clause 6?",
    when="start",
    parts=(
        (
            "Is the meter's field of view 0.1° to 2°, or is it a colorimeter in contact?",
            "meter.field_angle_deg",
        ),
        ("Does it repeat x and y to within 0.001?", "meter.repeatability_xy"),
        ("Does it repeat luminance to within 0.5 %?", "meter.repeatability_percent"),
        ("Are its x and y right to within 0.005?", "meter.accuracy_xy"),
        ("Is its luminance right to within 4 %?", "meter.accuracy_percent"),
        (
            "If it reads spectra, are its wavelengths right to under 0.5 nm?",
            "meter.wavelength_uncertainty_nm",
        ),
        ("If it reads spectra, are its bands at most 5 nm wide?", "meter.bandwidth_nm"),
    ),
)


def in_heights(length_mm: float | None, display: Display) -> float | None:
    return length_mm / display.height_mm if length_mm and display.height_mm else None


def needs(claim: CharacterisationClaim, conditions: Conditions) -> Iterator[Need]:
    parts = [("Is the room dark?", "room.dark")]
    if claim.rated_mains is None:
        parts.append(("Is the mains at the display's rated voltage?", ""))
    if claim.strict and claim.mains_variation_percent is None:
        parts.append(("Does the mains stay within 5 % of that?", ""))
    if claim.factory_settings is None:
        parts.append(("Are the display's settings as its maker set them?", "display.settings"))
    if not conditions.meter.contact:
        parts.append(
            ("Is the meter on the screen, or else at least 4 picture heights away?", "meter.distance_mm")
        )
    parts.append(
        ("Is the spot that the meter reads 5 to 15 % of the picture's height across?", "meter.field_mm")
    )
    yield Question(
        "iec61966-5.conditions", "Is the set-up as in IEC 61966-5, clause 5?", when="start", parts=(*parts,)
    )
    yield WarmUp(WARM_UP_MIN * 60)


@requirement(
    "iec61966-5.conditions", clause="5", needs=needs, condition=True, attestable=True, across_sweeps=True
)
def test_conditions(
    readings: Readings, display: Display, claim: CharacterisationClaim, conditions: Conditions, judge: Judge
) -> None:
    """The room is dark, the mains at its rated value, and the presets the maker's or else reported. The
    meter is in contact or at least 4 h away, and its field is 0.05 h to 0.15 h across. The display should
    have been on for an hour."""
    meter, room, pixel = conditions.meter, conditions.room, display.pixel_area_mm2
    off = Scope(Stimulus(display.signal.colour("black"), setting="off"), ["rgb", "position"], least=0)
    seen = (sweep.peek(off) for sweep in readings.sweeps if sweep.peek(scopes.peaks(display).but(least=0)))
    lit = any(each.absolute and (each.measured[:, 1] > LIT_CD_M2).any() for each in seen if len(each))
    judge.check("dark room", False if lit else room.dark)
    if lit:
        judge.note(f"The switched-off screen reads over {LIT_CD_M2:g} cd/m², so the room is not dark.")
    judge.check("mains at its rated value", claim.rated_mains)
    judge.check("variation of the mains", claim.mains_variation_percent, at_most(5), "%", level=SHOULD)
    judge.check("presets are the maker's, or reported", bool(display.settings) or claim.factory_settings)
    if not meter.contact:
        judge.check("distance of the meter", in_heights(meter.distance_mm, display), at_least(4), "h")
    field = meter.field_mm
    if not (field or meter.contact) and meter.field_angle_deg and meter.distance_mm:
        # Geometry leaves out the meter's optics, so it can only show a miss.
        rough = 2 * meter.distance_mm * math.tan(math.radians(meter.field_angle_deg / 2))
        field = rough if display.height_mm and not FIELD_H.admits(rough / display.height_mm) else None
    judge.check("diameter of the field", in_heights(field, display), FIELD_H, "h")
    pixels = math.pi * (field / 2) ** 2 / pixel if field and pixel else None
    judge.check("pixels in the field", pixels, above(500), level=SHOULD)
    minutes = shortest_warm_up(readings.seconds_on() / 60, room.warm_up_min, WARM_UP_MIN)
    judge.check("warm-up", minutes, at_least(WARM_UP_MIN), "min", level=SHOULD)

    for name, key, figure, unit in (
        ("temperature", "temperature_c", conditions.temperature_c, "°C"),
        ("humidity", "humidity_percent", room.humidity_percent, "%"),
    ):
        judge.detail(name, figure, unit)
        if figure is None:
            judge.detail(name, "missing")
            judge.note(f"The room's {name} is missing from this report: give room.{key}.")
    unlisted = "as the maker set them" if claim.factory_settings else "not declared"
    judge.detail("settings", ", ".join(map(": ".join, display.settings.items())) or unlisted)


@requirement(
    INSTRUMENT.key,
    clause="6",
    level=SHOULD,
    needs=lambda: [INSTRUMENT],
    condition=True,
    attestable=True,
    across_sweeps=True,
)
def test_instrument(readings: Readings, display: Display, conditions: Conditions, judge: Judge) -> None:
    """The meter should meet the standard's figures, by its declared data and by the spectra that it gave.
    One that falls short is reported, with its model and data."""
    meter, peaks = conditions.meter, scopes.peaks(display).but(least=0)
    bands = [found.wavelengths for sweep in readings.sweeps if (found := sweep.peek(peaks).spectra)]
    spectral = bool(bands) or meter.kind == "spectroradiometer"
    if meter.contact and (meter.kind == "colorimeter" or not spectral):
        judge.check("diameter of the field, in contact", in_heights(meter.field_mm, display), FIELD_H, "h")
    else:
        judge.check("field of view", meter.field_angle_deg, between(0.1, 2), "°")
    judge.check("repeatability of xy", meter.repeatability_xy, at_most(0.001))
    judge.check("repeatability of luminance", meter.repeatability_percent, at_most(0.5), "%")
    judge.check("uncertainty of xy", meter.accuracy_xy, at_most(0.005))
    judge.check("uncertainty of luminance", meter.accuracy_percent, at_most(4), "%")
    if spectral:
        ranges = [*bands, *map(np.array, filter(None, [meter.wavelengths_nm]))]
        steps = [
            *(np.diff(nm).max(initial=0).round(2) for nm in bands),
            *filter(None, [meter.wavelength_step_nm]),
        ]
        judge.check("first wavelength", max((nm[0] for nm in ranges), default=None), at_most(380), "nm")
        judge.check("last wavelength", min((nm[-1] for nm in ranges), default=None), at_least(780), "nm")
        judge.check("wavelength uncertainty", meter.wavelength_uncertainty_nm, below(0.5), "nm")
        judge.check("wavelength step", max(steps, default=None), at_most(5), "nm")
        judge.check("bandpass", meter.bandwidth_nm, at_most(5), "nm")
    elif meter.kind is None:
        judge.check("kind of meter", None)
    judge.detail("meter", meter.model)
