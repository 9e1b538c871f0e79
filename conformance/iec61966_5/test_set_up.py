"""Clauses 5 and 6: the conditions and the meter."""

from __future__ import annotations

import math

from pytest_display import (
    SHOULD,
    Conditions,
    Display,
    Judge,
    Question,
    Readings,
    WarmUp,
    above,
    at_least,
    at_most,
    below,
    between,
    requirement,
)
from pytest_display.metrics.stability import shortest_warm_up

from .claim import CharacterisationClaim

WARM_UP_MIN = 60
CONDITIONS = Question(
    "iec61966-5.conditions",
    "Is the set-up as IEC 61966-5, clause 5 has it: a dark room, mains at its rated value, the maker's"
    " presets (or yours in display.settings), a round field 0.05 to 0.15 picture heights across, and the"
    " meter in contact or at least 4 picture heights away?",
    when="start",
)
INSTRUMENT = Question(
    "iec61966-5.instrument",
    "Does the meter meet IEC 61966-5, clause 6 (field of view 0.1° to 2°, repeatability 0.001 in xy and"
    " 0.5 %, uncertainty 0.005 and 4 %; if spectral, 380 to 780 nm to under 0.5 nm, in bands of"
    " 5 nm or less)?",
    when="start",
)


@requirement(
    CONDITIONS.key,
    clause="5",
    needs=lambda: [CONDITIONS, WarmUp(WARM_UP_MIN * 60)],
    condition=True,
    attestable=True,
    across_sweeps=True,
)
def test_conditions(
    readings: Readings, display: Display, claim: CharacterisationClaim, conditions: Conditions, judge: Judge
) -> None:
    """The room is dark, the mains at its rated value, and the presets the maker's or else reported. The
    meter is in contact or at least 4 h away, and its field is 0.05 h to 0.15 h across. The display should
    have been on for an hour."""
    meter, room, pixel = conditions.meter, conditions.room, display.pixel_area_mm2

    def in_heights(length_mm: float | None) -> float | None:
        return length_mm / display.height_mm if length_mm and display.height_mm else None

    judge.check("dark room", room.dark)
    judge.check("mains at its rated value", claim.rated_mains)
    judge.check("variation of the mains", claim.mains_variation_percent, at_most(5), "%", level=SHOULD)
    judge.check("presets are the maker's, or reported", bool(display.settings) or claim.factory_settings)
    if not meter.contact:
        judge.check("distance of the meter", in_heights(meter.distance_mm), at_least(4), "h")
    judge.check("diameter of the field", in_heights(meter.field_mm), between(0.05, 0.15), "h")
    pixels = math.pi * (meter.field_mm / 2) ** 2 / pixel if meter.field_mm and pixel else None
    judge.check("pixels in the field", pixels, above(500), level=SHOULD)
    minutes = shortest_warm_up(readings.seconds_on() / 60, room.warm_up_min, WARM_UP_MIN)
    judge.check("warm-up", minutes, at_least(WARM_UP_MIN), "min", level=SHOULD)

    judge.detail("temperature", room.temperature_c, "°C")
    judge.detail("humidity", room.humidity_percent, "%")
    judge.detail("settings", ", ".join(f"{name}: {text}" for name, text in display.settings.items()) or None)


@requirement(
    INSTRUMENT.key, clause="6", level=SHOULD, needs=lambda: [INSTRUMENT], condition=True, attestable=True
)
def test_instrument(conditions: Conditions, judge: Judge) -> None:
    """The meter should meet the standard's figures, by its declared data. One that falls short is reported,
    with its model and data."""
    meter = conditions.meter
    judge.check("field of view", meter.field_angle_deg, between(0.1, 2), "°")
    judge.check("repeatability of xy", meter.repeatability_xy, at_most(0.001))
    judge.check("repeatability of luminance", meter.repeatability_percent, at_most(0.5), "%")
    judge.check("uncertainty of xy", meter.accuracy_xy, at_most(0.005))
    judge.check("uncertainty of luminance", meter.accuracy_percent, at_most(4), "%")
    if meter.kind is None:
        judge.check("kind of meter", None)
    elif meter.kind == "spectroradiometer":
        first, last = meter.wavelengths_nm or (None, None)
        judge.check("first wavelength", first, at_most(380), "nm")
        judge.check("last wavelength", last, at_least(780), "nm")
        judge.check("wavelength uncertainty", meter.wavelength_uncertainty_nm, below(0.5), "nm")
        judge.check("wavelength step", meter.wavelength_step_nm, at_most(5), "nm")
        judge.check("bandpass", meter.bandwidth_nm, at_most(5), "nm")
    judge.detail("meter", meter.model)
