"""Clauses 4 and 5: geometry, environment, dark room and stability."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pytest_display import (
    SHOULD,
    Conditions,
    Display,
    Evidence,
    Judge,
    Limit,
    NotMeasured,
    Question,
    Readings,
    at_least,
    at_most,
    below,
    between,
    requirement,
)

from . import figures, scopes
from .claim import FlexibleClaim
from .dark import DarkRoom
from .screen import LIT, WINDOW, window

GEOMETRY, ENVIRONMENT = "iec62715-5-1.geometry", "iec62715-5-1.environment"
NOMINAL_DISTANCE_MM = 500
POINTS_APART = 0.4
ASKED = {
    f"{GEOMETRY}/normal": "Will the meter look straight at the screen, within 1°?",
    f"{GEOMETRY}/places": "Will the meter be aimed within 7 % of the screen's size of each point?",
    f"{GEOMETRY}/field-angle": "Is the meter's field angle 2° or less?",
    f"{GEOMETRY}/overlap": "Is the measured spot small enough for no two points to overlap?",
    f"{GEOMETRY}/bend": "Is the measured spot's diameter under a sixth of the display's radius?",
    f"{GEOMETRY}/fold": "Will each measured spot be clear of the fold?",
    f"{ENVIRONMENT}/temperature": "Is the room at 22 to 28 °C?",
    f"{ENVIRONMENT}/humidity": "Is the room's humidity 25 to 85 %?",
    f"{ENVIRONMENT}/pressure": "Is the air pressure 86 to 106 kPa, as it is below about 1,300 m?",
}


def ask(whole: str, known: Mapping[str, Any], readings: Readings) -> list[Question]:
    """For each part that the display file leaves unknown, unless the whole is attested."""
    keys = [
        f"{whole}/{part}" for part, found in known.items() if found is None and not readings.answer(whole)
    ]
    return [Question(key, ASKED[key], when="start") for key in keys]


def or_answered(whole: str, known: Mapping[str, Any], readings: Readings) -> dict[str, Any]:
    return {
        part: readings.answer(f"{whole}/{part}") if found is None else found for part, found in known.items()
    }


def field_of(conditions: Conditions) -> tuple[float | None, float | None]:
    """The measured field's diameter in mm and its angle in degrees: as declared, or else by geometry."""
    meter = conditions.meter
    field, angle = meter.field_mm, meter.field_angle_deg
    if angle and not field:
        field = 2 * (meter.distance_mm or NOMINAL_DISTANCE_MM) * math.tan(math.radians(angle / 2))
    elif field and meter.distance_mm and not angle:
        angle = 2 * math.degrees(math.atan(field / 2 / meter.distance_mm))
    return field, angle


def geometry_of(display: Display, claim: FlexibleClaim, conditions: Conditions) -> dict[str, float | None]:
    field, angle = field_of(conditions)
    side = min(display.width_mm or 0, display.height_mm or 0)
    known = {"normal": None, "places": None, "field-angle": angle, "overlap": field if side else None}
    if claim.bend.radius and not field:
        return known | {"bend": None}
    return known | {"fold": None} if claim.bend.shape == "foldable" else known


def turned_away(claim: FlexibleClaim, conditions: Conditions) -> Limit | None:
    """Where the field is unknown, the operator is asked instead."""
    return None if claim.bend.radius and not field_of(conditions)[0] else below(5)


@requirement(
    GEOMETRY,
    clause="1, 4.1, 4.2, 5.3.1, 5.4",
    unit="°",
    limit=turned_away,
    needs=lambda readings, display, claim, conditions: ask(
        GEOMETRY, geometry_of(display, claim, conditions), readings
    ),
    condition=True,
    attestable=True,
    open_points=["field"],
)
def test_geometry(
    readings: Readings, display: Display, claim: FlexibleClaim, conditions: Conditions, judge: Judge
) -> None:
    """The radius r is 35 mm or more, and the meter is square to the screen. At the rim of its field, of
    diameter c, the screen is turned away by Δθ = asin(c / 2r)."""
    found = or_answered(GEOMETRY, geometry_of(display, claim, conditions), readings)
    radius, (field, _) = claim.bend.radius, field_of(conditions)
    if "bend" in found:
        judge.check("Δθ is under 5°", found["bend"])
    else:
        rim = min(field / 2 / radius, 1.0) if field and radius else 0.0
        judge(math.degrees(math.asin(rim)), at="Δθ", uncertainty=0)
    if radius:
        judge.check("radius", radius, at_least(35), "mm")
    judge.check("the meter is within 1° of the normal", found["normal"])
    judge.check("each field is within 7 % of its place", found["places"])
    judge.check("field angle", found["field-angle"], at_most(2), "°")
    apart = POINTS_APART * min(display.width_mm or 0, display.height_mm or 0)
    judge.check(
        "diameter of the field, for the fields not to overlap",
        found["overlap"],
        at_most(apart) if apart else None,
        "mm",
    )
    if "fold" in found:
        judge.check("each field is clear of the fold", found["fold"])
    pixels = math.pi * (field / 2) ** 2 / display.pixel_area_mm2 if field and display.pixel_area_mm2 else None
    judge.check("pixels in the field", pixels, at_least(500), level=SHOULD)

    judge.detail("shape", claim.bend.shape + f", about a {claim.bend.axis} axis" * bool(radius))
    judge.detail("radius", claim.bend.radius_mm, "mm")
    judge.detail("field", field, "mm")
    judge.detail("distance", conditions.meter.distance_mm, "mm")
    judge.detail("settings", "; ".join(map(": ".join, display.settings.items())) or "not declared")
    if radius:
        judge.draw(figures.turns, display, claim)


def air_of(conditions: Conditions) -> dict[str, Any]:
    room = conditions.room
    return {
        "temperature": conditions.temperature_c,
        "humidity": room.humidity_percent,
        "pressure": room.pressure_kpa,
    }


@requirement(
    ENVIRONMENT,
    clause="5.1",
    level=SHOULD,
    needs=lambda readings, conditions: ask(ENVIRONMENT, air_of(conditions), readings),
    condition=True,
    attestable=True,
)
def test_environment(readings: Readings, conditions: Conditions, judge: Judge) -> None:
    """The room is at 25 ± 3 °C, 25 to 85 % humidity and 86 to 106 kPa. The report notes anything else."""
    found = or_answered(ENVIRONMENT, air_of(conditions), readings)
    lowest, highest = conditions.temperature_c or [found["temperature"]] * 2
    judge.check("lowest temperature", lowest, between(22, 28), "°C")
    judge.check("highest temperature", highest, between(22, 28), "°C")
    judge.check("humidity", found["humidity"], between(25, 85), "%")
    judge.check("pressure", found["pressure"], between(86, 106), "kPa")


@requirement(
    "iec62715-5-1.dark-room",
    clause="5.2.1",
    unit="cd/m²",
    needs=scopes.room_light,
    condition=True,
    attestable=True,
    across_sweeps=True,
    open_points=["background"],
)
def test_dark_room(
    readings: Readings, display: Display, claim: FlexibleClaim, conditions: Conditions, judge: Judge
) -> None:
    """The room light that the screen reflects is at most 0.01 cd/m², and a twentieth of black. Otherwise it
    is subtracted from the readings."""
    scopes.room_light(readings, display, claim)
    rooms = {DarkRoom(sweep, display, claim, judge): sweep for sweep in readings.sweeps}
    floor, blacks = conditions.meter.floor, [room.black for room in rooms if room.black is not None]
    if floor and blacks and min(blacks) < floor:
        judge.note(f"Black is below the meter's floor of {floor:g} cd/m².")
    if not (read := [room.off for room in rooms if len(room.off)]):
        if conditions.room.dark is None:
            raise NotMeasured("needs a reading of the switched-off screen, or room.dark in the display file")
        judge.check("the room is declared dark", conditions.room.dark)
        return
    judge(np.concatenate([off.luminance for off in read], axis=-1).max(axis=-1), at="room light")

    # A sweep without a reading of its own is held to the highest of the others.
    background = max(off.measured[:, 1].max() for off in read)
    seen = max(off.measured[~off.too_dark, 1].max(initial=0) for off in read)
    lacking = (sweep for room, sweep in rooms.items() if not len(room.off) and seen > room.allowed)
    spoilt = any(sweep.peek(scope) for sweep in lacking for scope in scopes.without_a_lamp(display.signal))
    if spoilt or any(room.subtracts for room in rooms):
        judge.check("each file or sweep has its own reading of the room light, to subtract", not spoilt)
        allowed = min(room.allowed for room in rooms)
        judge.deviation(f"The room light of {background:.3g} cd/m² is over {allowed:.2g}, and is subtracted.")
    else:
        judge.check("the room light is within its limit, or too dark for the meter", True)


@requirement(
    "iec62715-5-1.stability",
    clause="5.3.2",
    unit="%",
    limit=below(scopes.STEADY_PERCENT),
    worst="highest",
    evidence={"whites": scopes.whole_run},
    condition=True,
    attestable=True,
    open_points=["stability"],
)
def test_stability(whites: Evidence, readings: Readings, display: Display, judge: Judge) -> None:
    """Over the whole run, each reading of one image is less than 5 % from the first."""
    phases, luminance = whites.text("phase"), whites.luminance
    started, ended = (np.flatnonzero(phases == end) for end in scopes.ENDS)
    first = luminance[..., started if len(started) else [0]]
    changes = np.maximum(
        luminance / first.min(axis=-1, keepdims=True) - 1, 1 - luminance / first.max(axis=-1, keepdims=True)
    )
    colour = next(name for name in LIT if display.signal.colour(name) == tuple(whites.rgb[0]))
    judge(100 * changes, at=[colour] * len(whites))

    judge.detail("first", first[..., 0], "cd/m²")
    judge.detail("last", luminance[..., ended[-1] if len(ended) else -1], "cd/m²")
    judge.detail("readings", len(whites))
    if colour == "white" and not (len(started) or len(ended)) and np.isnan(whites.time_s[0]):
        area = float(np.nan_to_num(whites.area[0], nan=WINDOW))
        image = window("white", display.signal).but(area=area, light=whites.text("light")[0])
        places = np.concatenate([readings.order(image.but(phase=phase)) for phase in set(phases)])
        if places.min() > 0.1 or places.max() < 0.9:
            judge.gap("white was repeated, but not at the start and the end of the readings")
